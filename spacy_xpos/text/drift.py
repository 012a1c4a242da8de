"""Finding where a text and its translation fall out of step, from the lengths of their lines.

Line n of the target should translate line n of the source. After a missing or an extra line, it
translates a nearby one. The *shift* of source line n is the d for which target line n + d is its
translation, and a *slip* is a change of shift.

As in Gale and Church (1993), the evidence is that long sentences have long translations. The model
here is our own: the shifts are the hidden states of a chain, and Viterbi finds the best sequence.

This module is in `text`, and not in `alignment`, because it needs only lengths, and because the
readers in `formats` use it to name a line in their messages. `alignment.mismatches` makes a second
test later, from the links between words.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ..runtime.compiling import kernel

# The log odds against a slip at any one line. If it were much lower, a few odd lengths in a row
# would count as a slip. If it were much higher, short shifted stretches would be missed.
SLIP_COST = 12.0

_LARGEST_SHIFT = 12  # lines, in either direction; each further shift is one more state
_NEARBY_LINES = 25  # `nearby_mean` takes this many values on either side

# Characters added to a length before its log is taken. Without them, the small differences
# between very short lines would count as large ratios.
_LENGTH_SMOOTHING = 8
_VARIANCE_FLOOR = 0.01  # guards against division by zero where nearby lines have equal lengths

# The assumed correlation between the standardized lengths of a line and of its translation. The
# closer it is to 1, the more a difference in length counts against a pair.
_CORRELATION = 0.88
# The assumed shares of true pairs whose lengths have that correlation, and whose lengths are
# unrelated. The second keeps one free translation from costing more than log(0.1).
_CORRELATED_SHARE = 0.9
_UNRELATED_SHARE = 0.1

# Tuned biases, in log odds for each line, that favour "no shift" in the first pass of `shifts`.
_UNSHIFTED_EVIDENCE_FLOOR = -1
_SHIFT_PENALTY = np.float32(0.15)

# Two texts are unrelated if their log lengths correlate less than this. The correlation is trusted
# only if there are enough pairs, and if the log lengths of both sides vary enough.
_UNRELATED_CORRELATION = 0.25
_MIN_PAIRS_TO_CORRELATE = 100
_MIN_STANDARD_DEVIATION = 0.2


def out_of_step(source: Sequence[str], target: Sequence[str]) -> np.ndarray:
    """Return which pairs of lines seem not to translate each other, as bool [pairs].

    These are the pairs with a shift. If the lengths of the other pairs are unrelated, those are
    marked too. The sides must have the same number of lines.
    """
    is_out_of_step = shifts(source, target) != 0
    others = [list(compress(side, ~is_out_of_step)) for side in (source, target)]
    return is_out_of_step | _lengths_are_unrelated(*others)


def first_slip(source: Sequence[str], target: Sequence[str]) -> int | None:
    """Return the index of the first source line that has a shift, or None if there is none."""
    shifted_lines = np.flatnonzero(shifts(source, target))
    return int(shifted_lines[0]) if len(shifted_lines) else None


def shifts(source: Sequence[str], target: Sequence[str]) -> np.ndarray:
    """Return the most probable shift of each source line, as [source lines].

    The two sides may have different numbers of lines.
    """
    # The states are the shifts 0, -1, 1, -2, 2 ..., so state 0 is "in step".
    state_shifts = np.array(sorted(range(-_LARGEST_SHIFT, _LARGEST_SHIFT + 1), key=abs))
    evidence = _shift_evidence(source, target, state_shifts)

    # The first pass decides where there are shifts at all. It is biased against them, so that a
    # shift must fit well, and not merely less badly than no shift.
    biased_evidence = np.where(
        state_shifts == 0,
        np.maximum(evidence, _UNSHIFTED_EVIDENCE_FLOOR),
        evidence - _SHIFT_PENALTY,
    )
    is_shifted = best_states(biased_evidence, SLIP_COST) != 0

    # That bias would make a shift start too late. So the second pass finds the boundaries without
    # it, and only rules out shifts that are far from those of the first pass.
    is_far_from_shift = nearby_mean(is_shifted) == 0
    evidence[is_far_from_shift, 1:] = -SLIP_COST
    return state_shifts[best_states(evidence, SLIP_COST)]


def _shift_evidence(
    source: Sequence[str], target: Sequence[str], state_shifts: np.ndarray
) -> np.ndarray:
    """Return the log likelihood ratio of each shift at each line, as [source lines, states].

    Let x be the standardized length of the source line, and y that of the shifted target line. For
    a translation, y is normal with mean r * x and variance 1 - r ** 2, where r is the correlation.
    For an unrelated line, y is standard normal. With N(y; mean, variance) as the density:

        evidence = log(correlated share * N(y; r * x, 1 - r ** 2) / N(y; 0, 1) + unrelated share)

    The evidence is 0 where either line is blank, or the target line does not exist.
    """
    x = _standardized_lengths(source)
    padded_target = np.pad(
        _standardized_lengths(target),
        (_LARGEST_SHIFT, _LARGEST_SHIFT + len(x)),
        constant_values=np.nan,
    )
    variance = 1 - _CORRELATION**2
    evidence = np.empty((len(x), len(state_shifts)), np.float32)
    for state, shift in enumerate(state_shifts):
        y = padded_target[_LARGEST_SHIFT + shift :][: len(x)]
        exponential = np.exp(y**2 / 2 - (y - _CORRELATION * x) ** 2 / (2 * variance))
        ratio = _CORRELATED_SHARE * exponential / np.sqrt(variance) + _UNRELATED_SHARE
        evidence[:, state] = np.nan_to_num(np.log(ratio))
    return evidence


def _standardized_lengths(lines: Sequence[str]) -> np.ndarray:
    """Return the log length of each line as a z-score, or NaN for a blank line.

    The mean and the variance are those of the nearby lines, because a file may be sorted by
    length, or may mix different kinds of text.
    """
    lengths = np.fromiter(map(len, lines), float, len(lines))
    has_text = lengths > 0
    scores = np.log(lengths[has_text] + _LENGTH_SMOOTHING)
    scores -= nearby_mean(scores)
    scores /= np.sqrt(nearby_mean(scores**2) + _VARIANCE_FLOOR)
    standardized = np.full(len(lines), np.nan)
    standardized[has_text] = scores
    return standardized


def _lengths_are_unrelated(source: Sequence[str], target: Sequence[str]) -> bool:
    lengths = np.array([[len(a), len(b)] for a, b in zip(source, target, strict=True) if a and b])
    if len(lengths) < _MIN_PAIRS_TO_CORRELATE:
        return False
    log_lengths = np.log(lengths + _LENGTH_SMOOTHING)
    both_vary = log_lengths.std(axis=0).min() > _MIN_STANDARD_DEVIATION
    return both_vary and np.corrcoef(log_lengths.T)[0, 1] < _UNRELATED_CORRELATION


@kernel
def best_states(evidence: np.ndarray, switch_cost: float) -> np.ndarray:
    """Return the best sequence of states, as int8 [items], by the Viterbi algorithm.

    `evidence` [items, states] holds log scores, for at most 128 states. The chain is in state 0
    before the first item, and every change of state costs `switch_cost`:

        best[n, s] = evidence[n, s] + max(best[n - 1, s], max_r best[n - 1, r] - switch_cost)

    As all changes cost the same, a change always comes from the best state. So the time is linear
    in the number of states.
    """
    items, states = evidence.shape
    best = np.full(states, -switch_cost)  # only the current row of the recurrence is kept
    best[0] = 0
    came_from = np.empty((items + 1, states), np.int8)
    best_state = 0
    for n in range(items):
        after_switch = best[best_state] - switch_cost
        for state in range(states):
            came_from[n, state] = state if best[state] >= after_switch else best_state
            best[state] = max(best[state], after_switch) + evidence[n, state]
        for state in range(states):
            if best[state] > best[best_state]:
                best_state = state
    path = np.empty(items, np.int8)
    for n in range(items - 1, -1, -1):
        path[n] = best_state
        best_state = came_from[n, best_state]
    return path


def nearby_mean(values: np.ndarray) -> np.ndarray:
    """Return the moving average of `values` [n]. The window is cut short at both ends."""
    running_sums = np.append(0, np.cumsum(values))
    centres = np.arange(len(values))
    starts = np.maximum(centres - _NEARBY_LINES, 0)
    ends = np.minimum(centres + _NEARBY_LINES + 1, len(values))
    return (running_sums[ends] - running_sums[starts]) / (ends - starts)


def true_runs(flags: np.ndarray) -> list[tuple[int, int]]:
    """Return the start and the exclusive end of each run of True in a boolean array."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(changes[::2], changes[1::2], strict=True))
