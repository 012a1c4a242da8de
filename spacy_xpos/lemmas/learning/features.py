"""Learning grammatical features from the forms that a user has given them for."""

from collections import Counter

import numpy as np
from scipy import sparse

from ...text.annotations import Form, features_text, is_stem, parse_features
from ...text.corpus import numbered
from ..features import FeatureTables
from ..lemmatizer import by_ending
from .affixes import outcomes_by_ending
from .known import KeyAndTag, Known, by_tag

_SURE = 0.6  # the probability with which an unknown word gets a value
_MOST_EXAMPLES = 20_000  # for one tag
_TESTED_LETTERS = 3


def learn_features(known: Known) -> FeatureTables:
    """Only running text and whole tables teach rules, since a dictionary may list only plurals."""
    forms = known.forms
    sample = _agreed(known, forms.tables) | _commonest(known, forms.labelled)
    tables, examples = by_tag(_agreed(known, forms.entries) | sample), by_tag(sample)
    endings, beginnings = {}, {}
    for tag, table in examples.items():
        keys = list(table)[:: len(table) // _MOST_EXAMPLES + 1]
        parsed = [parse_features(table[key]) for key in keys]
        at_end, at_start = {}, {}
        for name in sorted({name for each in parsed for name in each}):
            values, backwards = [each.get(name, "") for each in parsed], [x[::-1] for x in keys]
            if _predictability(backwards, values) > _predictability(keys, values):
                at_start[name] = _values_by_ending(backwards, values)
            else:
                at_end[name] = _values_by_ending(keys, values)
        endings[tag], beginnings[tag] = _merged(at_end), _merged(at_start)
    return FeatureTables(tables, endings, beginnings)


def _agreed(known: Known, forms: list[Form]) -> dict[KeyAndTag, str]:
    """Return the features that all the readings of each form share."""
    agreed: dict[KeyAndTag, str] = {}
    for pair, form in known.each_reading([x for x in forms if x.features and not is_stem(x.word)]):
        if (earlier := agreed.setdefault(pair, form.features)) != form.features:
            shared = parse_features(earlier).items() & parse_features(form.features).items()
            agreed[pair] = features_text(dict(shared))
    return agreed


def _commonest(known: Known, tokens: list[Form]) -> dict[KeyAndTag, str]:
    """A word with no features has none, unless no word of its tag has any."""
    taught = {form.bits for form in tokens if form.features}
    counts = Counter(Form(x.word, x.bits, features=x.features) for x in tokens if x.bits in taught)
    rarest_first = [form for form, _ in reversed(counts.most_common()) if form.bits]
    return {pair: form.features for pair, form in known.each_reading(rarest_first)}


def _predictability(words: list[str], values: list[str]) -> float:
    """Return how often the other words with the same last letters have a word's value."""
    ids = numbered(values)[1]
    shares = np.bincount(ids)[ids] / len(ids)
    for length in range(1, _TESTED_LETTERS + 1):
        endings = numbered(word[-length:] for word in words)[1]
        both = endings * (ids.max() + 1) + ids
        shares = (np.bincount(both)[both] - 1 + shares) / np.bincount(endings)[endings]
    return float(shares.mean())


def _values_by_ending(words: list[str], values: list[str]) -> dict[str, str]:
    distinct, ids = numbered(["", *values])
    shape = len(words), len(distinct)
    counts = sparse.csr_array((np.ones(len(words)), (np.arange(len(words)), ids[1:])), shape)
    return {
        ending: distinct[found[0][0]] if found and found[0][1] >= _SURE else ""
        for _, ending, found in outcomes_by_ending(
            words, counts, np.zeros(len(distinct)), 0 * ids[1:]
        )
    }


def _merged(tables: dict[str, dict[str, str]]) -> dict[str, str]:
    """Turn a table for each feature into one for all, with only the endings that it needs."""
    merged: dict[str, str] = {}
    for ending in sorted(
        {x for table in tables.values() for x in table}, key=lambda x: (len(x), x)
    ):
        values = {name: value for name in tables if (value := by_ending(tables[name], ending))}
        if (text := features_text(values)) != (by_ending(merged, ending) or ""):
            merged[ending] = text
    return merged
