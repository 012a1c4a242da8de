"""Accounting for the pairs that a bitext cannot use."""

import numpy as np

from ...errors import file_error
from ...text.drift import true_runs
from .. import limits
from ..reading import Reading

OUT_OF_STEP = "out of step"
TOO_LONG = f"over {limits.SENTENCE_TOKENS:,} tokens"


def out_of_step_warnings(
    name: str, slipped: np.ndarray, lines: list[int] | np.ndarray
) -> list[str]:
    """One warning for each run of pairs that have slipped."""
    return [
        f"{name}, line {lines[start]}: the text falls out of step with its translation about "
        f"here, up to line {lines[end - 1]}. These pairs are left out. "
        "Look for a missing or stray line in either."
        for start, end in true_runs(slipped)
    ]


def require_pairs(reading: Reading) -> None:
    """Refuse a bitext that is mostly out of step, or that has nothing to give."""
    if reading.skipped.get(OUT_OF_STEP, 0) > reading.used:
        raise file_error(
            reading.name,
            reading.first_skipped[OUT_OF_STEP],
            "the two sides fall out of step about here, and most pairs do not match. "
            "Look for a missing or stray line in either, and check that they are the same text.",
        )
    if not reading.used and "duplicates" not in reading.skipped:
        causes = "; ".join(reading.describe_skipped()) or "there is no text"
        raise file_error(
            reading.name, None, f"no pair can be used ({causes}). Give a text and its translation."
        )
