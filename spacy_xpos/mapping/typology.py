"""The five word-order features of WALS that the paper uses (its Table 1)."""

from collections.abc import Mapping

import numpy as np

from ..errors import XposError, suggest

# Feature -> its number in WALS, and its values in WALS's order.
FEATURES = {
    "clause": ("81A", ("SOV", "SVO", "VSO", "VOS", "OVS", "OSV", "mixed")),
    "adposition": ("85A", ("after", "before", "inside", "mixed", "none")),
    "genitive": ("86A", ("before", "after", "mixed")),
    "adjective": ("87A", ("before", "after", "mixed", "none")),
    "demonstrative": ("88A", ("before", "after", "prefix", "suffix", "both", "mixed")),
}

WordOrder = Mapping[str, str]  # any of the features; "before" means before the noun


def checked_word_order(given: WordOrder) -> dict[str, str]:
    order = {}
    for feature, value in given.items():
        if feature not in FEATURES:
            raise XposError(
                f"'{feature}' is not a fact of word order. {suggest(feature, FEATURES)}"
            )
        values = {name.lower(): name for name in FEATURES[feature][1]}
        if value.lower() not in values:
            raise XposError(
                f"The {feature} order cannot be '{value}'. {suggest(value, values.values())}"
            )
        order[feature] = values[value.lower()]
    return order


def differences(first: WordOrder, second: WordOrder) -> np.ndarray:
    """(v_S - v_T) ** 2 for the binary vectors of section 5.3. An unknown feature adds nothing."""
    return np.array(
        [
            name in first and name in second and (first[name] == value) != (second[name] == value)
            for name, (_, values) in FEATURES.items()
            for value in values
        ],
        float,
    )
