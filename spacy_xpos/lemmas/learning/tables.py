"""From each form's chosen candidate to a `Lemmatizer`."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...text.lexicon import Lexicon
from ..lemmatizer import Lemmatizer, by_ending, in_order
from .candidates import Candidates
from .forms import Forms
from .known import Known, tags_of
from .rows import Rows
from .rules import Lesson, learn_rules
from .spellings import Spellings

# Joining a word to a stranger is worse than leaving it alone, so the form itself counts this much.
_ALONE_ODDS = 1.5
_LEAST_PROBABILITY = 0.1  # of a candidate that teaches the rules
_KNOWN_WEIGHT = 4  # of a form whose lemma the user has given, beside one of the text
_PLAUSIBLE = 0.1  # the probability of staying as it is, with which a headword may be a lemma


def lemmatizer_from(
    forms: Forms,
    found: Candidates,
    rows: Rows,
    chosen: np.ndarray,
    known: Known,
    spellings: Spellings,
) -> Lemmatizer:
    """`chosen` is each row's probability."""
    pairs = forms.pairs
    weights = chosen * (forms.weights * np.where(forms.is_sample, _KNOWN_WEIGHT, 1))[rows.forms]
    taught = np.flatnonzero(chosen > _LEAST_PROBABILITY)
    columns = (each[taught].tolist() for each in (rows.forms, found.edit_ids, weights))
    endings, beginnings = learn_rules(
        Lesson(pairs[form][0], pairs[form][1], found.edits[edit], weight)
        for form, edit, weight in zip(*columns, strict=True)
    )
    stems = Lemmatizer(stems=known.stems)

    order = np.lexsort((-chosen * np.where(rows.is_own, _ALONE_ODDS, 1), rows.forms))
    best = [found.lemmas[n] for n in found.lemma_ids[order[rows.first]].tolist()]
    lemmas: dict[str, dict[str, str]] = defaultdict(dict)
    for (key, tag), lemma in zip(pairs, spellings.of_lemmas(forms, best), strict=True):
        given = known.lemma_of(key, tag) if known.lemmas else None
        if not given and tag in known.stems and not spellings.is_name(key):
            given = stems.by_stem(key, tag)
        lemmas[tag][key] = given or lemma
    learned = Lemmatizer(
        lemmas, {}, endings, beginnings, capitalized_tags=spellings.capitalized_tags
    )
    return lemmatizer_of_known(known, learned)


def lemmatizer_of_known(known: Known, learned: Lemmatizer) -> Lemmatizer:
    """Add the user's own lemmas, stems and headwords to a lemmatizer."""
    lemmas = defaultdict(dict, {tag: dict(table) for tag, table in learned.lemmas.items()})
    for (key, tag), lemma in known.lemmas.items():
        lemmas[tag][key] = lemma
    headwords = _plausible(known.headwords, learned)
    return replace(learned, lemmas=dict(lemmas), stems=in_order(known.stems), headwords=headwords)


def _plausible(headwords: Lexicon, rules: Lemmatizer) -> Lexicon:
    """Leave out the words whose endings show that they are inflected. Many lists have such."""

    def may_stay(key: str, tag: str) -> bool:
        changes = by_ending(rules.endings.get(tag, {}), key)
        return not changes or any(not (cut or new) and p >= _PLAUSIBLE for cut, new, p in changes)

    entries = headwords.entries.items()
    kept = (x for x in entries if any(may_stay(x[0], tag) for tag in tags_of(x[1])))
    return replace(headwords, entries=dict(sorted(kept)))
