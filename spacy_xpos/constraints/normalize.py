"""Three ways to divide rows by their sums. They differ in how they treat a small sum."""

import numpy as np


def normalize_rows(counts: np.ndarray, smoothing: float = 1e-6) -> np.ndarray:
    """Return `counts / (row sum + smoothing)`, where rows run along the last axis.

    A row with many counts sums to almost 1, and a row whose sum equals `smoothing` sums to 0.5.
    So a rare word's row stays near zero, which shows how little is known about the word. The
    default only guards against division by zero.
    """
    return counts / (counts.sum(axis=-1, keepdims=True) + np.float32(smoothing))


def to_distributions(counts: np.ndarray) -> np.ndarray:
    """Return `counts / row sum`, with no smoothing. A row of zeros stays zero."""
    return counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-12)


def cap_row_sums(votes: np.ndarray) -> np.ndarray:
    """Return `votes / max(row sum, 1)`, so that no token has more than one vote in total."""
    return votes / np.maximum(votes.sum(axis=1, keepdims=True), 1)
