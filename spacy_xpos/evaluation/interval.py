"""A confidence interval for an accuracy that was measured on a random sample of sentences.

The errors within a sentence are not independent, so its words count for less than their number.
Following Korn and Graubard (1998), the variance between sentences gives an effective number of
words, and Student's t allows for there being few sentences. These go into Wilson's interval.
"""

import numpy as np

_CONFIDENCE = 0.95


def accuracy_interval(right: np.ndarray, sizes: np.ndarray) -> tuple[float, float] | None:
    """Return the 95% interval, from 0 to 1, or None for a single sentence.

    Args:
        right: [sentences], the number of words in each that have the right tag.
        sizes: [sentences], the number of scored words in each.
    """
    from scipy.special import stdtrit  # imported here, as tagging has no need of it

    sentences, words = len(sizes), float(sizes.sum())
    if sentences < 2:
        return None
    accuracy = right.sum() / words
    variance = np.sum((right - accuracy * sizes) ** 2) / words**2 * sentences / (sentences - 1)
    effective_words = min(accuracy * (1 - accuracy) / variance, words) if variance else words
    spread = stdtrit(sentences - 1, (1 + _CONFIDENCE) / 2) ** 2 / effective_words
    centre = (accuracy + spread / 2) / (1 + spread)
    margin = np.sqrt(spread * accuracy * (1 - accuracy) + spread**2 / 4) / (1 + spread)
    return float(max(centre - margin, 0)), float(min(centre + margin, 1))
