"""The aligner's expectation step.

Matrices here are scratch, with a row for each step and a column for each position. Position 0
precedes the sentence, 1..I are its words and I + 1 ends it. Position p is column MARGIN + p, and
whatever is not a word is zero, so that whole vectors can be read at any jump.
"""

import numpy as np

from ..runtime.compiling import inline_kernel, no_alloc_kernel
from ..runtime.simd import loader, store, total

# Jumps of up to this many words have a weight each; longer ones share the last weight.
REACH = 7
JUMPS = 2 * REACH + 2

LANES = JUMPS
MARGIN = LANES
load, zeros = loader(LANES)

# What is known of a word: its expected links, its share of the text, and the weight of leaving it
# unlinked.
LINKED, FREQUENCY, UNLINKED = range(3)

_NORM, _VALUES, _REST, _SCALE, _MOVES = range(5)  # the rows of `work`


def scratch(longest: int) -> np.ndarray:
    """Six matrices for sentences of up to this length."""
    return np.zeros((6, longest + _MOVES + 2, (longest // LANES + 5) * LANES), np.float32)


@inline_kernel
def model1_posteriors(
    steps: int, states: int, emit: np.ndarray, facts: np.ndarray, out: np.ndarray
) -> None:
    """IBM Model 1, for J steps and I states. facts [J, 3] give unlinked[j].

    out[j, i] = emit[j, i] / (I * unlinked[j] + sum_k emit[j, k])
    """
    for j in range(steps):
        summed = zeros(emit)
        for c in range(MARGIN, MARGIN + states + 2, LANES):
            summed += load(emit, j, c)
        scale = np.float32(1) / (np.float32(states) * facts[j, UNLINKED] + total(summed))
        for c in range(MARGIN, MARGIN + states + 2, LANES):
            store(out, j, c, load(emit, j, c) * scale)


@inline_kernel
def _spread(work: np.ndarray, column: int, jumps: np.ndarray, reverse: bool) -> np.ndarray:
    """One vector of sum_d jumps[REACH + d] * values[p + d], or of values[p - d] in reverse."""
    sign = -1 if reverse else 1
    left, right = jumps[REACH] * load(work, _VALUES, column), zeros(work)
    for d in range(1, REACH + 1):
        left += jumps[REACH - d] * load(work, _VALUES, column - sign * d)
        right += jumps[REACH + d] * load(work, _VALUES, column + sign * d)
    return left + right


@inline_kernel
def hmm_posteriors(
    steps: int,
    states: int,
    emit: np.ndarray,
    facts: np.ndarray,
    jumps: np.ndarray,
    out: np.ndarray,
    counts: np.ndarray,
    at: np.ndarray,
    work: np.ndarray,
) -> None:
    """The HMM of Vogel et al. (1996), with unlinked words, in time O(I * J * REACH).

    Expected jumps are added to counts [JUMPS], unless that is empty. An unlinked word keeps the
    position. With w(d) = jumps[REACH + d] + jumps[-1] / I, the first term only within reach, and
    move(k, i) = w(i - k) / sum_{n=1..I+1} w(n - k):

        linked[j, i]  = emit[j, i] * sum_k at[j, k] * move(k, i)
        at[j + 1, i]  = linked[j, i] + unlinked[j] * at[j, i]
        rest[j, k]    = sum_i move(k, i) * emit[j, i] * rest[j + 1, i]
                        + unlinked[j] * rest[j + 1, k]
        out[j, i]     = linked[j, i] * rest[j + 1, i] / Z

    from at[0, 0] = 1 and rest[J, k] = move(k, I + 1). Row j of `at` times scale[j] sums to 1.
    """
    end, far = MARGIN + states + 2, jumps[JUMPS - 1] / np.float32(states)
    for c in range(MARGIN, end + 2 * LANES, LANES):
        store(work, _VALUES, c, zeros(work))
    for p in range(MARGIN + 1, end):
        work[_VALUES, p] = 1
    for c in range(MARGIN, end, LANES):
        store(work, _NORM, c, _spread(work, c, jumps, False) + far * np.float32(states + 1))
        store(at, 0, c, zeros(at))
    for p in range(MARGIN, end):
        work[_NORM, p] = np.float32(1) / work[_NORM, p]

    at[0, MARGIN] = work[_SCALE, 0] = 1
    for j in range(steps):
        summed = zeros(at)
        for c in range(MARGIN, end, LANES):
            store(work, _VALUES, c, load(at, j, c) * load(work, _NORM, c))
            summed += load(work, _VALUES, c)
        scale, from_afar, summed = work[_SCALE, j], far * total(summed), zeros(at)
        for c in range(MARGIN, end, LANES):
            linked = (_spread(work, c, jumps, True) + from_afar) * (load(emit, j, c) * scale)
            store(out, j, c, linked)
            store(at, j + 1, c, linked + load(at, j, c) * (facts[j, UNLINKED] * scale))
            summed += load(at, j + 1, c)
        work[_SCALE, j + 1] = np.float32(1) / total(summed)

    for c in range(MARGIN, end, LANES):
        store(work, _VALUES, c, zeros(work))
    work[_VALUES, end - 1], summed = 1, zeros(at)
    for c in range(MARGIN, end, LANES):
        store(work, _REST, c, (_spread(work, c, jumps, False) + far) * load(work, _NORM, c))
        summed += load(work, _REST, c) * load(at, steps, c)
    scale, near_moves, far_moves = np.float32(1) / total(summed), zeros(at), np.float32(0)
    for j in range(steps - 1, -1, -1):
        summed = zeros(at)
        for c in range(MARGIN, end, LANES):
            rest = load(work, _REST, c) * scale
            store(out, j, c, load(out, j, c) * rest)
            store(work, _REST, c, rest * facts[j, UNLINKED])
            store(work, _VALUES, c, load(emit, j, c) * rest)
            summed += load(work, _VALUES, c)
        to_afar, scale = far * total(summed), work[_SCALE, j]
        for c in range(MARGIN, end, LANES):
            moved = (_spread(work, c, jumps, False) + to_afar) * load(work, _NORM, c)
            store(work, _REST, c, moved + load(work, _REST, c))
        for p in range(MARGIN, end if len(counts) else 0):
            here = at[j, p] * work[_NORM, p] * scale
            near_moves += here * load(work, _VALUES, p - REACH)
            far_moves += here * to_afar
    if len(counts):
        store(work, _MOVES, 0, near_moves)
        for d in range(JUMPS - 1):
            counts[d] += work[_MOVES, d] * jumps[d]
        counts[JUMPS - 1] += far_moves


@inline_kernel
def _emissions(
    givers: np.ndarray,
    own: np.ndarray,
    takers: np.ndarray,
    smoothing: float,
    leave_out: float,
    emit: np.ndarray,
    work: np.ndarray,
) -> None:
    """Turn the links that other pairs give two words into p(word j | word i):

        (emit[j, i] + smoothing * frequency[j]) / (linked[i] - leave_out * own[i] + smoothing)

    With this pair's own links in the counts, a word seen once would confirm whatever it was
    first linked to.
    """
    end = MARGIN + len(givers) + 2
    for c in range(MARGIN, end, LANES):
        store(work, _NORM, c, zeros(work))
    for i in range(len(givers)):
        others = max(givers[i, LINKED] - leave_out * own[i], np.float32(0))
        work[_NORM, MARGIN + 1 + i] = np.float32(1) / (others + smoothing)
    for j in range(len(takers)):
        background = smoothing * takers[j, FREQUENCY]
        for c in range(MARGIN, end, LANES):
            store(emit, j, c, (max(load(emit, j, c), 0) + background) * load(work, _NORM, c))


@no_alloc_kernel
def expect(
    first: int,
    last: int,
    source_offsets: np.ndarray,
    target_offsets: np.ndarray,
    token_cells: np.ndarray,
    token_rows: np.ndarray,
    cells: np.ndarray,
    counts: np.ndarray,
    source_facts: np.ndarray,
    target_facts: np.ndarray,
    source_links: np.ndarray,
    target_links: np.ndarray,
    jumps: np.ndarray,
    smoothing: float,
    leave_out: float,
    use_hmm: bool,
    stride: int,
    posteriors: np.ndarray,
    jump_counts: np.ndarray,
    matrices: np.ndarray,
) -> None:
    """The expectation step for pairs first..last, in both directions. See `table` for the cells.

    *_facts [tokens, 3] describe each token's word, and jumps are [2, JUMPS]. Replaces posteriors
    [cells] with the product of the two directions (Liang et al. 2006), and *_links [tokens] with
    their sums. Adds the jumps of every `stride`th pair to jump_counts [2, JUMPS].
    """
    emit_target, emit_source, forward = matrices[0], matrices[1], matrices[2]
    reverse, at, work = matrices[3], matrices[4], matrices[5]
    one = np.uint64(MARGIN + 1)  # the column of the first word; unsigned, it needs no sign check
    for pair in range(first, last):
        start, target_start = source_offsets[pair], target_offsets[pair]
        source = source_facts[start : source_offsets[pair + 1]]
        target = target_facts[target_start : target_offsets[pair + 1]]
        rows, columns = len(source), len(target)
        if rows == 0 or columns == 0:
            continue
        own_source, own_target = source_links[start:], target_links[target_start:]
        for i in range(rows):
            row, cell = counts[token_rows[start + i] :], token_cells[start + i]
            places, own = cells[cell:], posteriors[cell:]
            for j in range(columns):
                others = row[np.uint32(places[j])] - leave_out * own[j]
                emit_target[j, one + np.uint64(i)] = emit_source[i, one + np.uint64(j)] = others
        _emissions(source, own_source, target, smoothing, leave_out, emit_target, work)
        _emissions(target, own_target, source, smoothing, leave_out, emit_source, work)
        if use_hmm:
            wanted = JUMPS if pair % stride == 0 else 0
            moves, back_moves = jump_counts[0][:wanted], jump_counts[1][:wanted]
            hmm_posteriors(columns, rows, emit_target, target, jumps[0], forward, moves, at, work)
            hmm_posteriors(
                rows, columns, emit_source, source, jumps[1], reverse, back_moves, at, work
            )
        else:
            model1_posteriors(columns, rows, emit_target, target, forward)
            model1_posteriors(rows, columns, emit_source, source, reverse)
        for j in range(columns):
            own_target[j] = 0
        for i in range(rows):
            own, summed = posteriors[token_cells[start + i] :], np.float32(0)
            for j in range(columns):
                agreed = forward[j, one + np.uint64(i)] * reverse[i, one + np.uint64(j)]
                own[j] = agreed
                own_target[j] += agreed
                summed += agreed
            own_source[i] = summed
