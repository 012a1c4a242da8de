"""The aligner's expectation step: the posterior of every possible link in a sentence pair.

Start with `expect`, at the end, which calls the other kernels once for each direction. In one
direction, the J tokens of one sentence are generated in order, and j is a *step*. The I tokens of
the other sentence are the hidden *states*: state i at step j means that token j translates token i.

A *position* is a state, or one of two boundaries: 0 precedes the sentence, 1..I are its tokens, and
I + 1 follows it. The matrices here are scratch space, with a row for each step. Position p is in
column MARGIN + p:

    column     0 .. MARGIN - 1   MARGIN   MARGIN + 1 .. MARGIN + I   MARGIN + I + 1   ...
    position   (none)            0        1 .. I                     I + 1            (none)

The kernels work on whole vectors of LANES columns (see `runtime.simd`), and `c` is the first column
of one. The margins let a vector be read at any near jump from a position, with no bounds check.
Emissions are zero in the columns that are not tokens, so those add nothing to any sum. The formulas
in the docstrings are indexed by position, not by column.
"""

import numpy as np

from ..runtime.compiling import inline_kernel, no_alloc_kernel
from ..runtime.simd import loader, store, total

# The HMM has a weight for each *near* jump d from -REACH to REACH, at index REACH + d. The last
# weight is for a *far* jump, which goes to any position with equal probability. With a reach of 7,
# the weights fill a vector of 16 lanes exactly.
REACH = 7
JUMPS = 2 * REACH + 2
_FAR = JUMPS - 1

LANES = JUMPS  # so one vector holds all the near jumps from a position
MARGIN = LANES
load, zeros = loader(LANES)

# The columns of an array of word statistics [tokens, 3], which describes each token's word.
LINKED = 0  # its expected number of links in the whole text, including those of the priors
FREQUENCY = 1  # its share of the tokens of its side
UNLINKED = 2  # the weight of leaving it unlinked: the prior odds of that, times p(word | unlinked)

# The rows of the scratch matrix `work`.
_NORMALIZER = 0  # by position: 1 / the sum that turns weights into probabilities
_VALUES = 1  # by position: the input of `_sum_near_jumps`
_BETA = 2  # by position: the backward probabilities of the current step
_SCALE = 3  # by step, from column 0: the factor that makes a row of alpha sum to 1
_NEAR_COUNTS = 4  # by near jump, from column 0: a vector that is stored to read its lanes


def scratch(longest: int) -> np.ndarray:
    """Return the six matrices that `expect` needs, for sentences of up to `longest` tokens."""
    # alpha needs a row more than there are steps, and `work` needs its five rows.
    rows = longest + _NEAR_COUNTS + 2
    # The positions take up to `longest // LANES + 2` vectors. The margin before them takes one
    # more, and the zeros after them two.
    vectors = longest // LANES + 5
    return np.zeros((6, rows, vectors * LANES), np.float32)


@inline_kernel
def model1_posteriors(
    steps: int, states: int, emissions: np.ndarray, step_stats: np.ndarray, posteriors: np.ndarray
) -> None:
    """Compute the posteriors of IBM Model 1, in which all states are equally likely at first.

        posteriors[j, i] = emissions[j, i] / (I * unlinked[j] + sum_k emissions[j, k])

    Args:
        steps: J, the number of generated tokens.
        states: I, the number of tokens that they may translate.
        emissions: A scratch matrix that holds p(word j | word i).
        step_stats: [J, 3], the word statistics of the generated tokens, for unlinked[j].
        posteriors: A scratch matrix for the result.
    """
    for j in range(steps):
        sums = zeros(emissions)
        for c in range(MARGIN, MARGIN + states + 2, LANES):
            sums += load(emissions, j, c)
        scale = np.float32(1) / (np.float32(states) * step_stats[j, UNLINKED] + total(sums))
        for c in range(MARGIN, MARGIN + states + 2, LANES):
            store(posteriors, j, c, load(emissions, j, c) * scale)


@inline_kernel
def _sum_near_jumps(work: np.ndarray, column: int, jumps: np.ndarray, arriving: bool) -> np.ndarray:
    """Return a weighted sum over the near jumps, for the vector of positions p at `column`.

    With values = work[_VALUES], and d from -REACH to REACH, this is

        sum_d jumps[REACH + d] * values[p - d]   for the jumps `arriving` at p, or else
        sum_d jumps[REACH + d] * values[p + d]   for the jumps that leave p.
    """
    sign = -1 if arriving else 1
    # Two running sums, which do not wait for each other, keep the processor busy.
    leftward = jumps[REACH] * load(work, _VALUES, column)
    rightward = zeros(work)
    for d in range(1, REACH + 1):
        leftward += jumps[REACH - d] * load(work, _VALUES, column - sign * d)
        rightward += jumps[REACH + d] * load(work, _VALUES, column + sign * d)
    return leftward + rightward


@inline_kernel
def hmm_posteriors(
    steps: int,
    states: int,
    emissions: np.ndarray,
    step_stats: np.ndarray,
    jumps: np.ndarray,
    posteriors: np.ndarray,
    jump_counts: np.ndarray,
    alpha: np.ndarray,
    work: np.ndarray,
) -> None:
    """Compute the posteriors of the HMM of Vogel et al. (1996), by forward-backward.

    The chain starts at position 0, and ends with a jump to I + 1. At each step, it either jumps
    to a token and links to it, or leaves token j unlinked and stays where it is. A jump from k to
    i has the probability

        move(k, i) = w(i - k) / sum_{n=1..I+1} w(n - k),   w(d) = jumps[REACH + d] + jumps[-1] / I

    in which the first term of w is 0 beyond REACH. The second term is the same for all positions,
    so the far jumps need only one sum for each step. That makes the time O(I * J * REACH), where a
    full transition matrix would take O(I * I * J).

    alpha[j, k] is the weight of being at k before step j, and beta[j, k] that of finishing from
    there. From alpha[0, 0] = 1 and beta[J, k] = move(k, I + 1):

        linked[j, i]     = emissions[j, i] * sum_k alpha[j, k] * move(k, i)
        alpha[j + 1, i]  = linked[j, i] + unlinked[j] * alpha[j, i]
        beta[j, k]       = sum_i move(k, i) * emissions[j, i] * beta[j + 1, i]
                           + unlinked[j] * beta[j + 1, k]
        posteriors[j, i] = linked[j, i] * beta[j + 1, i] / Z,   Z = sum_k alpha[J, k] * beta[J, k]

    Each row of alpha is scaled to sum to 1 when it is used, and beta by the same factors, so long
    sentences do not underflow.

    Args:
        steps: J, the number of generated tokens.
        states: I, the number of tokens that they may translate.
        emissions: A scratch matrix that holds p(word j | word i).
        step_stats: [J, 3], the word statistics of the generated tokens, for unlinked[j].
        jumps: [JUMPS], the weights of the jumps.
        posteriors: A scratch matrix for the result.
        jump_counts: [JUMPS], to which the expected number of each jump is added, apart from the
            final one to I + 1. Pass an empty array to save that work.
        alpha: A scratch matrix.
        work: A scratch matrix.
    """
    end = MARGIN + states + 2  # the column after position I + 1
    far_weight = jumps[_FAR] / np.float32(states)

    # The denominator of move(k, i) is a sum over jumps, with a value of 1 at positions 1..I + 1.
    for c in range(MARGIN, end + 2 * LANES, LANES):
        store(work, _VALUES, c, zeros(work))
    for column in range(MARGIN + 1, end):
        work[_VALUES, column] = 1
    for c in range(MARGIN, end, LANES):
        near = _sum_near_jumps(work, c, jumps, arriving=False)
        store(work, _NORMALIZER, c, near + far_weight * np.float32(states + 1))
        store(alpha, 0, c, zeros(alpha))
    for column in range(MARGIN, end):
        work[_NORMALIZER, column] = np.float32(1) / work[_NORMALIZER, column]

    # The forward pass. It leaves linked[j, i] in `posteriors`.
    alpha[0, MARGIN] = work[_SCALE, 0] = 1
    for j in range(steps):
        sums = zeros(alpha)
        for c in range(MARGIN, end, LANES):
            store(work, _VALUES, c, load(alpha, j, c) * load(work, _NORMALIZER, c))
            sums += load(work, _VALUES, c)
        scale = work[_SCALE, j]
        far_arriving = far_weight * total(sums)
        sums = zeros(alpha)
        for c in range(MARGIN, end, LANES):
            near = _sum_near_jumps(work, c, jumps, arriving=True)
            linked = (near + far_arriving) * (load(emissions, j, c) * scale)
            store(posteriors, j, c, linked)
            store(alpha, j + 1, c, linked + load(alpha, j, c) * (step_stats[j, UNLINKED] * scale))
            sums += load(alpha, j + 1, c)
        work[_SCALE, j + 1] = np.float32(1) / total(sums)

    # The final jump, to position I + 1, gives beta[J]. The first `scale` below is 1 / Z.
    for c in range(MARGIN, end, LANES):
        store(work, _VALUES, c, zeros(work))
    work[_VALUES, end - 1] = 1
    sums = zeros(alpha)
    for c in range(MARGIN, end, LANES):
        near = _sum_near_jumps(work, c, jumps, arriving=False)
        store(work, _BETA, c, (near + far_weight) * load(work, _NORMALIZER, c))
        sums += load(work, _BETA, c) * load(alpha, steps, c)
    scale = np.float32(1) / total(sums)

    # The backward pass. It keeps a single row of beta, which goes from step j + 1 to step j.
    near_counts = zeros(alpha)
    far_count = np.float32(0)
    for j in range(steps - 1, -1, -1):
        sums = zeros(alpha)
        for c in range(MARGIN, end, LANES):
            beta = load(work, _BETA, c) * scale
            store(posteriors, j, c, load(posteriors, j, c) * beta)
            store(work, _BETA, c, beta * step_stats[j, UNLINKED])
            store(work, _VALUES, c, load(emissions, j, c) * beta)
            sums += load(work, _VALUES, c)
        far_leaving = far_weight * total(sums)
        scale = work[_SCALE, j]
        for c in range(MARGIN, end, LANES):
            near = _sum_near_jumps(work, c, jumps, arriving=False)
            by_jumping = (near + far_leaving) * load(work, _NORMALIZER, c)
            store(work, _BETA, c, by_jumping + load(work, _BETA, c))
        # Count the jumps that leave each position. Lane REACH + d of the vector is the jump by d.
        for column in range(MARGIN, end if len(jump_counts) else 0):
            leaving = alpha[j, column] * work[_NORMALIZER, column] * scale
            near_counts += leaving * load(work, _VALUES, column - REACH)
            far_count += leaving * far_leaving

    if len(jump_counts):
        # A near jump's own weight is the same at every step, so it is multiplied in only now.
        store(work, _NEAR_COUNTS, 0, near_counts)
        for jump in range(_FAR):
            jump_counts[jump] += work[_NEAR_COUNTS, jump] * jumps[jump]
        jump_counts[_FAR] += far_count


@inline_kernel
def _counts_to_emissions(
    state_stats: np.ndarray,
    state_links: np.ndarray,
    step_stats: np.ndarray,
    smoothing: float,
    leave_out: float,
    emissions: np.ndarray,
    work: np.ndarray,
) -> None:
    """Turn the link counts in `emissions` into probabilities, in place.

        p(word j | word i) = (count[j, i] + smoothing * frequency[j])
                             / (linked[i] - leave_out * state_links[i] + smoothing)

    So a word with few links generates each word about as often as that occurs in the text. The
    counts, before smoothing, are kept from falling below 0. Columns that are not tokens become 0.

    Args:
        state_stats: [I, 3], the word statistics of the states, for linked[i].
        state_links: [at least I], the expected links of each state's token, within this pair.
        step_stats: [J, 3], the word statistics of the generated tokens, for frequency[j].
        smoothing: See `Aligner`.
        leave_out: See `Aligner`.
        emissions: A scratch matrix that holds count[j, i], the expected links between the two
            words. The share `leave_out` of this very link is already subtracted.
        work: A scratch matrix.
    """
    end = MARGIN + len(state_stats) + 2
    for c in range(MARGIN, end, LANES):
        store(work, _NORMALIZER, c, zeros(work))
    for i in range(len(state_stats)):
        other_links = max(state_stats[i, LINKED] - leave_out * state_links[i], np.float32(0))
        work[_NORMALIZER, MARGIN + 1 + i] = np.float32(1) / (other_links + smoothing)
    for j in range(len(step_stats)):
        prior_count = smoothing * step_stats[j, FREQUENCY]
        for c in range(MARGIN, end, LANES):
            smoothed = max(load(emissions, j, c), 0) + prior_count
            store(emissions, j, c, smoothed * load(work, _NORMALIZER, c))


@no_alloc_kernel
def expect(
    start_pair: int,
    end_pair: int,
    source_offsets: np.ndarray,
    target_offsets: np.ndarray,
    cell_offsets: np.ndarray,
    token_rows: np.ndarray,
    cell_slots: np.ndarray,
    counts: np.ndarray,
    source_stats: np.ndarray,
    target_stats: np.ndarray,
    source_links: np.ndarray,
    target_links: np.ndarray,
    jumps: np.ndarray,
    smoothing: float,
    leave_out: float,
    use_hmm: bool,
    jump_stride: int,
    posteriors: np.ndarray,
    jump_counts: np.ndarray,
    matrices: np.ndarray,
) -> None:
    """Run the expectation step on a range of sentence pairs, in both directions.

    The forward direction generates the target from the source, and the reverse direction generates
    the source from the target. The link between source token i and target token j gets the product
    of its two posteriors (Liang et al. 2006):

        posteriors[cell of i and j] = forward[j, i] * reverse[i, j]

    A pair with an empty side is skipped. `table` explains cells, rows and slots.

    Args:
        start_pair: The first pair.
        end_pair: The pair after the last.
        source_offsets: [pairs + 1], the first token of each source sentence.
        target_offsets: [pairs + 1], the first token of each target sentence.
        cell_offsets: [source tokens + 1], the first cell of each source token.
        token_rows: [source tokens], where the row of each token's word starts in `counts`.
        cell_slots: [cells], the slot of each cell within that row.
        counts: [slots of all rows], the translation table.
        source_stats: [source tokens, 3], the statistics of each token's word.
        target_stats: [target tokens, 3], the same for the target.
        source_links: [source tokens], the sum of each token's `posteriors`. Read, then replaced.
        target_links: [target tokens], the same for the target.
        jumps: [2, JUMPS], the jump weights of the forward and of the reverse direction.
        smoothing: See `Aligner`.
        leave_out: See `Aligner`.
        use_hmm: Whether to use the HMM, and not Model 1.
        jump_stride: Jumps are counted only in the pairs whose number is a multiple of this.
        posteriors: [cells], those of the last iteration. Read, then replaced.
        jump_counts: [2, JUMPS], to which the HMM's expected jumps are added.
        matrices: The result of `scratch`, for the longest sentence in the range.
    """
    forward_emissions, reverse_emissions = matrices[0], matrices[1]
    forward, reverse = matrices[2], matrices[3]
    alpha, work = matrices[4], matrices[5]
    # The column of a sentence's first token. Unsigned indices save numba's check for negative ones.
    first_column = np.uint64(MARGIN + 1)
    for pair in range(start_pair, end_pair):
        source_start, target_start = source_offsets[pair], target_offsets[pair]
        source = source_stats[source_start : source_offsets[pair + 1]]
        target = target_stats[target_start : target_offsets[pair + 1]]
        source_length, target_length = len(source), len(target)
        if source_length == 0 or target_length == 0:
            continue
        pair_source_links = source_links[source_start:]
        pair_target_links = target_links[target_start:]

        # Look up the count of each two words, without a share of this link's own part in it.
        for i in range(source_length):
            row = counts[token_rows[source_start + i] :]
            first_cell = cell_offsets[source_start + i]
            slots = cell_slots[first_cell:]
            token_posteriors = posteriors[first_cell:]
            for j in range(target_length):
                count = row[np.uint32(slots[j])] - leave_out * token_posteriors[j]
                forward_emissions[j, first_column + np.uint64(i)] = count
                reverse_emissions[i, first_column + np.uint64(j)] = count
        _counts_to_emissions(
            source, pair_source_links, target, smoothing, leave_out, forward_emissions, work
        )
        _counts_to_emissions(
            target, pair_target_links, source, smoothing, leave_out, reverse_emissions, work
        )

        if use_hmm:
            counted_jumps = JUMPS if pair % jump_stride == 0 else 0
            forward_jump_counts = jump_counts[0][:counted_jumps]
            reverse_jump_counts = jump_counts[1][:counted_jumps]
            hmm_posteriors(
                steps=target_length,
                states=source_length,
                emissions=forward_emissions,
                step_stats=target,
                jumps=jumps[0],
                posteriors=forward,
                jump_counts=forward_jump_counts,
                alpha=alpha,
                work=work,
            )
            hmm_posteriors(
                steps=source_length,
                states=target_length,
                emissions=reverse_emissions,
                step_stats=source,
                jumps=jumps[1],
                posteriors=reverse,
                jump_counts=reverse_jump_counts,
                alpha=alpha,
                work=work,
            )
        else:
            model1_posteriors(target_length, source_length, forward_emissions, target, forward)
            model1_posteriors(source_length, target_length, reverse_emissions, source, reverse)

        # Keep the product of the two directions, and its sum for each token.
        for j in range(target_length):
            pair_target_links[j] = 0
        for i in range(source_length):
            token_posteriors = posteriors[cell_offsets[source_start + i] :]
            token_sum = np.float32(0)
            for j in range(target_length):
                product = (
                    forward[j, first_column + np.uint64(i)]
                    * reverse[i, first_column + np.uint64(j)]
                )
                token_posteriors[j] = product
                pair_target_links[j] += product
                token_sum += product
            pair_source_links[i] = token_sum
