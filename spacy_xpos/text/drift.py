"""Finding where two texts fall out of step, from the lengths of their sentences."""

from collections.abc import Sequence

import numpy as np

from ..runtime.compiling import kernel

_LARGEST_SHIFT = 12
_NEARBY = 25  # lines on either side
_CORRELATION = 0.88
# Log odds against a slip at any one line: a few odd lengths in a row must not count as one.
SLIP_COST = 12.0


@kernel
def best_states(evidence: np.ndarray, switch_cost: float) -> np.ndarray:
    """Viterbi over evidence [items, states], starting in state 0, with one cost for any change.

    best[n, s] = evidence[n, s] + max(best[n - 1, s], max_r best[n - 1, r] - switch_cost)
    """
    items, states = evidence.shape
    best = np.full(states, -switch_cost)
    best[0] = 0
    came_from = np.empty((items + 1, states), np.int8)
    leader = 0
    for n in range(items):
        switched = best[leader] - switch_cost
        for state in range(states):
            came_from[n, state] = state if best[state] >= switched else leader
            best[state] = max(best[state], switched) + evidence[n, state]
        for state in range(states):
            if best[state] > best[leader]:
                leader = state
    path = np.empty(items, np.int8)
    for n in range(items - 1, -1, -1):
        path[n] = leader
        leader = came_from[n, leader]
    return path


def shifts(source: Sequence[str], target: Sequence[str]) -> np.ndarray:
    """For each source line n, the d for which target line n + d best fits its length.

    As in Gale and Church (1993), a translation's length follows the original's. The evidence for
    d is how much likelier the two lengths are as correlated than as independent normal variables.
    """
    ours, theirs = _standard_lengths(source), _standard_lengths(target)
    options = np.array(sorted(range(-_LARGEST_SHIFT, _LARGEST_SHIFT + 1), key=abs))
    padded = np.pad(theirs, (_LARGEST_SHIFT, _LARGEST_SHIFT + len(ours)), constant_values=np.nan)
    evidence = np.empty((len(ours), len(options)), np.float32)
    spread = 1 - _CORRELATION**2
    for column, shift in enumerate(options):
        other = padded[_LARGEST_SHIFT + shift :][: len(ours)]
        odds = np.exp(other**2 / 2 - (other - _CORRELATION * ours) ** 2 / (2 * spread))
        evidence[:, column] = np.nan_to_num(np.log(0.9 * odds / np.sqrt(spread) + 0.1))
    # To be believed, a shift must fit well, not merely less badly. That bias would put its start
    # too late, so the shifts that pass are then placed without it.
    wary = np.where(options == 0, np.maximum(evidence, -1), evidence - np.float32(0.15))
    believed = best_states(wary, SLIP_COST) != 0
    evidence[nearby_mean(believed) == 0, 1:] = -SLIP_COST
    return options[best_states(evidence, SLIP_COST)]


def _standard_lengths(texts: Sequence[str]) -> np.ndarray:
    """Log lengths against those of nearby lines, as a file may be sorted or mixed. Blank is NaN."""
    lengths = np.fromiter(map(len, texts), float, len(texts))
    filled, values = lengths > 0, np.log(lengths[lengths > 0] + 8)
    values -= nearby_mean(values)
    values /= np.sqrt(nearby_mean(values**2) + 0.01)
    lengths[filled], lengths[~filled] = values, np.nan
    return lengths


def nearby_mean(values: np.ndarray) -> np.ndarray:
    sums, places = np.append(0, np.cumsum(values)), np.arange(len(values))
    first, last = np.maximum(places - _NEARBY, 0), np.minimum(places + _NEARBY + 1, len(values))
    return (sums[last] - sums[first]) / (last - first)


def out_of_step(source: Sequence[str], target: Sequence[str]) -> np.ndarray:
    """bool [pairs]: the shifted pairs, or all if the lengths of the two sides are unrelated."""
    slipped = shifts(source, target) != 0
    lengths = np.array([[len(a), len(b)] for a, b in zip(source, target, strict=True) if a and b])
    if not slipped.any() and len(lengths) >= 100:
        logs = np.log(lengths + 8)
        slipped[:] = logs.std(axis=0).min() > 0.2 and np.corrcoef(logs.T)[0, 1] < 0.25
    return slipped


def first_slip(source: Sequence[str], target: Sequence[str]) -> int | None:
    return next((start for start, _ in true_runs(shifts(source, target) != 0)), None)


def true_runs(flags: np.ndarray) -> list[tuple[int, int]]:
    """The start and end of each run of True."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
