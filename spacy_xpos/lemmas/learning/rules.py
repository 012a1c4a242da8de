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
    kept = [
        each
        for each in lessons
        if max(len(each.edit.old_start), len(each.edit.old_end)) <= LONGEST_AFFIX
        and each.edit.stem_length(each.key) >= SHORTEST_STEM
    ]
    starts = [(x.edit.old_start[::-1], x.edit.new_start[::-1]) for x in kept]
    return (
        _changes(kept, [x.key for x in kept], [x.edit[2:] for x in kept]),
        _changes(kept, [x.key[::-1] for x in kept], starts),
    )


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


def _changes(lessons: list[Lesson], words: list[str], changes: list[tuple[str, str]]) -> Tables:
    """Return each tag's rules for one end of its words, given each lesson's word and change."""
    tags, classes = numbered(lesson.tag for lesson in lessons)
    weights = np.array([lesson.weight for lesson in lessons], float)
    distinct, outcomes = numbered([("", ""), *changes])
    changed = np.bincount(classes, weights * (outcomes[1:] > 0))
    kept = np.flatnonzero((changed > _RARE_CHANGES * np.bincount(classes, weights))[classes])
    if not len(kept):
        return {}
    places = np.arange(len(kept)), outcomes[1:][kept]
    counts = sparse.csr_array((weights[kept], places), (len(kept), len(distinct)))
    needs = np.array([len(old) for old, _ in distinct])
    found = outcomes_by_ending([words[n] for n in kept.tolist()], counts, needs, classes[kept])
    tables: Tables = defaultdict(dict)
    for tag, ending, best in sorted((tags[n], ending, best) for n, ending, best in found):
        tables[tag][ending] = [
            (len(distinct[n][0]), distinct[n][1], p) for n, p in best[:_MOST_CHANGES]
        ]
    return dict(tables)
