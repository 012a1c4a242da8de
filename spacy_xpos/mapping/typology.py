"""The five features of word order by which a source is chosen (Zhang et al. 2012, Table 1).

They come from the World Atlas of Language Structures (WALS). Users know them as "facts".
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..errors import XposError, suggest


class Feature(NamedTuple):
    """A feature of word order, as WALS records it."""

    wals_id: str
    values: tuple[str, ...]  # in WALS's order, since its files give a value by its number


# "before" and "after" say where the word stands in relation to its noun. The names of the features
# and of their values are stored, and `Parameters.distance` has a weight for each value, in order.
FEATURES = {
    "clause": Feature("81A", ("SOV", "SVO", "VSO", "VOS", "OVS", "OSV", "mixed")),
    "adposition": Feature("85A", ("after", "before", "inside", "mixed", "none")),
    "genitive": Feature("86A", ("before", "after", "mixed")),
    "adjective": Feature("87A", ("before", "after", "mixed", "none")),
    "demonstrative": Feature("88A", ("before", "after", "prefix", "suffix", "both", "mixed")),
}

# The value of each feature that is known for a language, such as {"clause": "SOV"}.
WordOrder = Mapping[str, str]


def checked_word_order(word_order: WordOrder) -> dict[str, str]:
    """Return a user's word order with its values spelled as in `FEATURES`.

    The values may be in upper or lower case. An unknown feature or value raises `XposError`.
    """
    checked = {}
    for feature, value in word_order.items():
        if feature not in FEATURES:
            raise XposError(
                f"'{feature}' is not a fact of word order. {suggest(feature, FEATURES)}"
            )
        spellings = {name.lower(): name for name in FEATURES[feature].values}
        if value.lower() not in spellings:
            raise XposError(
                f"The {feature} order cannot be '{value}'. {suggest(value, spellings.values())}"
            )
        checked[feature] = spellings[value.lower()]
    return checked


def squared_differences(first: WordOrder, second: WordOrder) -> np.ndarray:
    """Return (v_S - v_T) ** 2 for the binary typological vectors of section 5.3.

    The vectors have an element for each value of each feature. The result is 1 where just one of
    the two languages has that value. It is 0 for a feature that is unknown for either language.
    """
    differs = []
    for name, feature in FEATURES.items():
        is_known = name in first and name in second
        for value in feature.values:
            differs.append(is_known and (first[name] == value) != (second[name] == value))
    return np.array(differs, float)
