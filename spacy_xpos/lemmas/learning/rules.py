"""From forms with their lemmas to the rules for all other words."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...text.corpus import numbered
from ..edits import Edit, edit_between, key_of
from ..lemmatizer import LONGEST_AFFIX, SHORTEST_STEM, Change, Lemmatizer
from .affixes import outcomes_by_ending

_MOST_CHANGES = 4  # for one ending
_RARE_CHANGES = 0.04  # if no more of a tag's words change at one end, it gets no rules there

Tables = dict[str, dict[str, list[Change]]]


class Lesson(NamedTuple):
    """How much a form counts for an edit."""

    key: str
    tag: str
    edit: Edit
    weight: float


def learn_rules(lessons: Iterable[Lesson]) -> tuple[Tables, Tables]:
    """Return the `endings` and the `beginnings` of a `Lemmatizer`."""
    by_tag = defaultdict(list)
    for lesson in lessons:
        key, _, edit, _ = lesson
        is_short = max(len(edit.old_start), len(edit.old_end)) <= LONGEST_AFFIX
        if is_short and edit.stem_length(key) >= SHORTEST_STEM:
            by_tag[lesson.tag].append(lesson)
    endings, beginnings = {}, {}
    for tag, each in sorted(by_tag.items()):
        weights = [x.weight for x in each]
        endings[tag] = _changes([x.key for x in each], [x.edit[2:] for x in each], weights)
        changes = [(x.edit.old_start[::-1], x.edit.new_start[::-1]) for x in each]
        beginnings[tag] = _changes([x.key[::-1] for x in each], changes, weights)
    return _filled(endings), _filled(beginnings)


def lemmatizer_of(lemmas: Mapping[str, Mapping[str, str]]) -> Lemmatizer:
    """Return a lemmatizer that has learned only from the lemma of some words, for each tag."""
    tables = {
        tag: dict(sorted((key_of(word), lemma) for word, lemma in lemmas[tag].items()))
        for tag in sorted(lemmas)
    }
    endings, beginnings = learn_rules(
        Lesson(key, tag, edit_between(key, key_of(lemma)), 1)
        for tag, table in tables.items()
        for key, lemma in table.items()
    )
    return Lemmatizer(tables, endings=endings, beginnings=beginnings)


def _changes(
    words: list[str], changes: list[tuple[str, str]], weights: list[float]
) -> dict[str, list[Change]]:
    distinct, outcomes = numbered([("", ""), *changes])
    if np.dot(outcomes[1:] > 0, weights) <= _RARE_CHANGES * sum(weights):
        return {}
    shape = len(words), len(distinct)
    counts = sparse.csr_array((weights, (np.arange(len(words)), outcomes[1:])), shape)
    needs = np.array([len(old) for old, _ in distinct])
    return {
        ending: [(len(distinct[n][0]), distinct[n][1], p) for n, p in found[:_MOST_CHANGES]]
        for ending, found in sorted(outcomes_by_ending(words, counts, needs))
    }


def _filled(tables: Tables) -> Tables:
    return {tag: table for tag, table in tables.items() if table}
