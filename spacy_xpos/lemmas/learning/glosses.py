"""Choosing each lemma's gloss: the user's own, or else the meaning that its forms are linked to."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...text.annotations import Form
from ...text.corpus import numbered
from ...text.tags import UD_TAGS
from ..edits import key_of
from ..lemmatizer import Lemmatizer
from ..model import KIND_OF_TAG
from .known import KeyAndTag, Known, by_tag
from .translations import Translations

# A meaning needs this score to be given as a gloss. docs/benchmarks.md says how often it is right.
ENOUGH_EVIDENCE = 0.12
_CONTENT_TAGS = ("ADJ", "ADV", "INTJ", "NOUN", "NUM", "PROPN", "VERB")
# A word's affixes are often linked to function words, so those count less than its stem's meaning.
_FUNCTION_WEIGHT = 0.3
_SMOOTHING = 2  # uses
_DOT_IN_PHRASE = re.compile(r"(?<=[a-z]{2})[._](?=[a-z])")  # as in "go.out", and not "p.m."

Tables = dict[str, dict[str, str]]


class Meaning(NamedTuple):
    gloss: str
    score: float  # from 0 to 1


def linked_meanings(
    linked: Translations, lemmas: dict[KeyAndTag, str], uses: dict[KeyAndTag, float], most: int = 1
) -> dict[KeyAndTag, list[Meaning]]:
    """Return the best meanings of each lemma's key and tag, given each form's lemma and uses."""
    numbers = {word: number for number, word in enumerate(linked.words)}
    forms = [form for form in uses if form[0] in numbers and uses[form]]
    if not (forms and len(linked.meaning_tags)):
        return {}
    names, groups = numbered((key_of(lemmas[form]), form[1]) for form in forms)
    words, counts = np.array([numbers[key] for key, _ in forms]), np.array([uses[x] for x in forms])
    # The links were summed without the target's tags, so a word's tags share them.
    shares = counts / np.bincount(words, counts)[words]
    members = sparse.csr_array((shares, (groups, words)), (len(names), len(numbers)))
    of_tags = np.where(np.isin(UD_TAGS, _CONTENT_TAGS), 1, _FUNCTION_WEIGHT)
    weights = linked.meaning_tags @ of_tags / linked.meaning_tags.sum(axis=1)
    # A name that the source has only once may be as private as one of the target.
    is_single = linked.meaning_tags.sum(axis=1) == 1
    weights *= ~(is_single & linked.meaning_tags[:, np.isin(UD_TAGS, ("PROPN", "X"))].any(axis=1))
    weights *= [any(map(str.isalpha, name)) for name in linked.meanings[: len(weights)]]
    links = (members @ linked.matrix(len(numbers))[:, : len(weights)]).tocoo()
    scores = links.data * weights[links.col] / ((members @ linked.uses)[links.row] + _SMOOTHING)

    order = np.lexsort((links.col, -scores, links.row))
    rows = links.row[order]
    best = order[(np.arange(len(rows)) - np.searchsorted(rows, rows) < most) & (scores[order] > 0)]
    meanings = defaultdict(list)
    for row, column, score in zip(
        *(x[best].tolist() for x in (links.row, links.col, scores)), strict=True
    ):
        meanings[names[row]].append(Meaning(linked.meanings[column], score))
    return meanings


def learn_glosses(
    known: Known,
    lemmatizer: Lemmatizer,
    meanings: dict[KeyAndTag, list[Meaning]],
    uses: dict[KeyAndTag, float],
) -> tuple[Tables, Tables]:
    """Return the `form_glosses` and the `glosses` of a `LemmaModel`."""
    given = known.forms
    # In each of these, a later gloss overrules an earlier one.
    listed = [form for form in reversed(given.tables + given.entries) if form.gloss]
    counts = Counter(Form(x.word, x.bits, gloss=x.gloss) for x in given.glossed + given.labelled)
    in_texts = [form for form, _ in reversed(counts.most_common()) if form.gloss]
    linked = sorted(meanings.items(), key=lambda item: item[1][0].score)
    corrected = [form for form in given.answers if form.gloss]

    own: dict[KeyAndTag, str] = {}
    words = {key for key, _ in uses}
    for (key, tag), form in known.each_reading(in_texts + listed + corrected):
        # A word that comes with no class has those that the tagger gives it, if it has met it.
        if form.bits or (key, tag) in uses or (key not in words and tag in _CONTENT_TAGS):
            lemma = key_of(form.lemma or lemmatizer(key, tag))
            own[lemma, tag] = own[lemma, KIND_OF_TAG[tag]] = _spaced(form.gloss)
    of_lemmas = dict(own)
    for (lemma, tag), (best, *_) in linked:
        if best.score >= ENOUGH_EVIDENCE and (lemma, KIND_OF_TAG[tag]) not in own:
            of_lemmas[lemma, tag] = of_lemmas[lemma, KIND_OF_TAG[tag]] = best.gloss
    of_forms = {pair: _spaced(form.gloss) for pair, form in known.each_reading(in_texts)}
    for pair, _ in known.each_reading(corrected):
        of_forms.pop(pair, None)

    # A tag's table needs only the glosses that differ from those of its kind.
    needed = {
        (key, tag): gloss
        for (key, tag), gloss in of_lemmas.items()
        if tag not in KIND_OF_TAG or of_lemmas[key, KIND_OF_TAG[tag]] != gloss
    }
    return by_tag(of_forms), by_tag(needed)


def _spaced(gloss: str) -> str:
    return _DOT_IN_PHRASE.sub(" ", gloss)
