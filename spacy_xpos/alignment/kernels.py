"""The aligner's inner loops.

A pair of I source and J target words owns I * J consecutive *cells*, source-major. A cell holds
the index of its word pair in the translation table.
"""

import numpy as np

from ..kernels import kernel

# Jumps of up to this many words have a weight each; longer ones share the last weight.
REACH = 7
JUMPS = 2 * REACH + 2

# What is known of a word: its expected links, its share of the text, and the weight of leaving it
# unlinked.
LINKED, FREQUENCY, UNLINKED = range(3)


@kernel
def index_cells(
    source: np.ndarray,
    source_offsets: np.ndarray,
    target: np.ndarray,
    target_offsets: np.ndarray,
    cell_offsets: np.ndarray,
    by_word: np.ndarray,
    sentence_of: np.ndarray,
    target_words: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Number the word pairs that co-occur. Returns the cells and each entry's two words.

    `by_word` lists source token positions grouped by word, so one array over the target
    vocabulary serves in place of a hash table.
    """
    cells = np.empty(cell_offsets[-1], np.int32)
    entry_source = np.empty(len(cells), np.int32)
    entry_target = np.empty(len(cells), np.int32)
    entry_of = np.full(target_words, -1, np.int32)
    entries, first_entry, word = 0, 0, -1
    for token in by_word:
        if source[token] != word:
            word, first_entry = source[token], entries
        pair = sentence_of[token]
        start, length = target_offsets[pair], target_offsets[pair + 1] - target_offsets[pair]
        row = cell_offsets[pair] + (token - source_offsets[pair]) * length
        for j in range(length):
            other = target[start + j]
            if entry_of[other] < first_entry:
                entry_of[other] = entries
                entry_source[entries] = word
                entry_target[entries] = other
                entries += 1
            cells[row + j] = entry_of[other]
    return cells, entry_source[:entries].copy(), entry_target[:entries].copy()


@kernel
def model1_posteriors(emit: np.ndarray, unlinked: np.ndarray, out: np.ndarray) -> None:
    """IBM Model 1. emit [J, I], unlinked [J], out [J, I]:

    out[j, i] = emit[j, i] / (I * unlinked[j] + sum_k emit[j, k])
    """
    steps, states = emit.shape
    for j in range(steps):
        total = np.float32(states) * unlinked[j]
        for i in range(states):
            total += emit[j, i]
        for i in range(states):
            out[j, i] = emit[j, i] / total


@kernel
def _spread(values: np.ndarray, near: np.ndarray, far: float, out: np.ndarray) -> None:
    """out[i] = far * sum(values) + sum_d near[d] * values[i + d]; values has REACH zeros a side."""
    total = np.float32(0)
    for i in range(len(values)):
        total += values[i]
    for i in range(len(out)):
        weighted = far * total
        for d in range(2 * REACH + 1):
            weighted += near[d] * values[i + d]
        out[i] = weighted


@kernel
def hmm_posteriors(
    emit: np.ndarray, unlinked: np.ndarray, jumps: np.ndarray, out: np.ndarray, counts: np.ndarray
) -> None:
    """The HMM of Vogel et al. (1996), with unlinked words, in time O(I * J * REACH).

    emit [J, I], unlinked [J], jumps [JUMPS], out [J, I]; expected jumps are added to counts.
    Position 0 precedes the sentence, 1..I are its words and I + 1 ends it. An unlinked word
    keeps the position. With w(d) = jumps[REACH + d] + jumps[-1] / I, the first term only within
    reach, and move(k, i) = w(i - k) / sum_{n=1..I+1} w(n - k):

        linked[j, i]  = emit[j, i] * sum_k at[j, k] * move(k, i)
        at[j + 1, i]  = linked[j, i] + unlinked[j] * at[j, i]
        rest[j, k]    = sum_i move(k, i) * emit[j, i] * rest[j + 1, i]
                        + unlinked[j] * rest[j + 1, k]
        out[j, i]     = linked[j, i] * rest[j + 1, i] / Z

    from at[0, 0] = 1 and rest[J, k] = move(k, I + 1). Each row of `at` is scaled to sum to 1.
    """
    steps, states = emit.shape
    size = states + 2
    ahead = jumps[:-1]
    behind = ahead[::-1].copy()
    far = jumps[-1] / np.float32(states)
    padded = np.zeros(size + 2 * REACH, np.float32)
    inner = padded[REACH : REACH + size]
    moved = np.empty(size, np.float32)
    norm = np.empty(size, np.float32)
    inner[1:] = 1
    _spread(padded, ahead, far, norm)
    for k in range(size):
        norm[k] = np.float32(1) / norm[k]

    at = np.zeros((steps + 1, size), np.float32)
    scale = np.empty(steps, np.float32)
    at[0, 0] = 1
    for j in range(steps):
        for k in range(size):
            inner[k] = at[j, k] * norm[k]
        _spread(padded, behind, far, moved)
        total = at[j + 1, 0] = unlinked[j] * at[j, 0]
        for i in range(states):
            out[j, i] = emit[j, i] * moved[i + 1]
            at[j + 1, i + 1] = out[j, i] + unlinked[j] * at[j, i + 1]
            total += at[j + 1, i + 1]
        scale[j] = np.float32(1) / total
        for k in range(size):
            at[j + 1, k] *= scale[j]

    inner[:] = 0
    inner[-1] = 1
    rest = np.empty(size, np.float32)
    _spread(padded, ahead, far, rest)
    total = np.float32(0)
    for k in range(size):
        rest[k] *= norm[k]
        total += rest[k] * at[steps, k]
    for k in range(size):
        rest[k] /= total
    inner[-1] = 0
    near_mass = np.zeros(2 * REACH + 1, np.float32)
    for j in range(steps - 1, -1, -1):
        arriving = np.float32(0)
        for i in range(states):
            inner[i + 1] = emit[j, i] * rest[i + 1] * scale[j]
            arriving += inner[i + 1]
            out[j, i] *= rest[i + 1] * scale[j]
        _spread(padded, ahead, far, moved)
        leaving = np.float32(0)
        for k in range(size):
            here = at[j, k] * norm[k]
            leaving += here
            for d in range(2 * REACH + 1):
                near_mass[d] += here * padded[k + d]
            rest[k] = moved[k] * norm[k] + unlinked[j] * scale[j] * rest[k]
        counts[-1] += far * leaving * arriving
    for d in range(2 * REACH + 1):
        counts[d] += near_mass[d] * ahead[d]


@kernel
def _emissions(
    others: np.ndarray,
    own: np.ndarray,
    givers: np.ndarray,
    takers: np.ndarray,
    smoothing: float,
    emit: np.ndarray,
) -> None:
    """emit[j, i] = p(word j | word i), with this pair's own links left out of the counts:

        (others[j, i] + smoothing * frequency[j]) / (linked[i] - own[i] + smoothing)

    Otherwise a word seen once would confirm whatever it was first linked to.
    """
    scale = np.empty(len(own), np.float32)
    for i in range(len(own)):
        scale[i] = 1 / (max(givers[i, LINKED] - own[i], 0) + smoothing)
    for j in range(len(takers)):
        background = np.float32(smoothing * takers[j, FREQUENCY])
        for i in range(len(own)):
            emit[j, i] = (others[j, i] + background) * scale[i]


@kernel
def expect(
    first: int,
    last: int,
    source_offsets: np.ndarray,
    target_offsets: np.ndarray,
    cell_offsets: np.ndarray,
    cells: np.ndarray,
    counts: np.ndarray,
    source_facts: np.ndarray,
    target_facts: np.ndarray,
    jumps: np.ndarray,
    smoothing: float,
    leave_out: float,
    use_hmm: bool,
    posteriors: np.ndarray,
) -> np.ndarray:
    """The expectation step for pairs first..last, in both directions.

    counts [entries] are expected links; *_facts [tokens, 3] describe each token's word; jumps
    [2, JUMPS]. Replaces posteriors [cells] with the product of the two directions (Liang et al.
    2006), and returns the expected jumps [2, JUMPS].
    """
    jump_counts = np.zeros((2, JUMPS))
    share = np.float32(leave_out)
    for pair in range(first, last):
        source = source_facts[source_offsets[pair] : source_offsets[pair + 1]]
        target = target_facts[target_offsets[pair] : target_offsets[pair + 1]]
        rows, columns = len(source), len(target)
        if rows == 0 or columns == 0:
            continue
        start = cell_offsets[pair]
        emit_target = np.empty((columns, rows), np.float32)
        emit_source = np.empty((rows, columns), np.float32)
        own_source, own_target = np.zeros(rows, np.float32), np.zeros(columns, np.float32)
        for i in range(rows):
            for j in range(columns):
                cell = start + i * columns + j
                own = share * posteriors[cell]
                emit_target[j, i] = emit_source[i, j] = max(counts[cells[cell]] - own, 0)
                own_source[i] += own
                own_target[j] += own
        _emissions(emit_target, own_source, source, target, smoothing, emit_target)
        _emissions(emit_source, own_target, target, source, smoothing, emit_source)
        source_null, target_null = source[:, UNLINKED].copy(), target[:, UNLINKED].copy()
        forward, reverse = np.empty_like(emit_target), np.empty_like(emit_source)
        if use_hmm:
            hmm_posteriors(emit_target, target_null, jumps[0], forward, jump_counts[0])
            hmm_posteriors(emit_source, source_null, jumps[1], reverse, jump_counts[1])
        else:
            model1_posteriors(emit_target, target_null, forward)
            model1_posteriors(emit_source, source_null, reverse)
        for i in range(rows):
            for j in range(columns):
                posteriors[start + i * columns + j] = forward[j, i] * reverse[i, j]
    return jump_counts


@kernel
def scatter_add(positions: np.ndarray, values: np.ndarray, totals: np.ndarray) -> None:
    """totals[positions] += values, with repeats: np.bincount without its copies."""
    for n in range(len(positions)):
        totals[positions[n]] += values[n]
