"""The collapsed Gibbs sampler (Snyder et al. 2009, sections 3.6 and 3.7).

All languages lie end to end in one row of *places*. Tag K is the edge of a sentence: two edges
come before each sentence, and the first after it is its end tag. Where `sets[n]` is not -1, place
n is under the superlingual tag `values[sets[n]]`.

Counts: trigrams [L, K + 1, K + 1, K + 1], emitted [words, K], tagged [L, K], under [L, K, Z].
"""

import math

import numpy as np

from ...runtime.compiling import kernel, no_alloc_kernel

OMEGA = 1.0  # the Dirichlet prior of a superlingual tag's distributions
CONCENTRATION = 1.0  # of the Dirichlet process


@no_alloc_kernel
def tag_conditional(
    n: int,
    word: int,
    tags: np.ndarray,
    experts: np.ndarray,
    allowed: np.ndarray,
    trigrams: np.ndarray,
    emitted: np.ndarray,
    tagged: np.ndarray,
    licensed: np.ndarray,
    alpha: float,
    beta: float,
    out: np.ndarray,
) -> float:
    """out[t] is proportional to the probability of tag t at place n. Returns the sum of out.

    The counts are one language's, without this word and the three trigrams that span it.
    experts [3, K + 1] are for places n to n + 2: where aligned, the superlingual counts plus OMEGA,
    and 0 for the edge; elsewhere ones.

        out[t] = (emitted[word, t] + beta) / (tagged[t] + licensed[t] * beta) * prod_m p(tag at m)
        p(c after a, b) = (trigrams[a, b, c] + alpha) * expert[c] / its sum over c   (equation 1)

    As in Goldwater and Griffiths (2007), each trigram is counted before the next is predicted.
    """
    size = len(out)
    a, b, c, d = tags[n - 2], tags[n - 1], tags[n + 1], tags[n + 2]
    total = 0.0
    for t in range(size):
        out[t] = 0
        if not allowed[word, t]:
            continue
        # The first normalizer is the same for every t.
        above = (emitted[word, t] + beta) * (trigrams[a, b, t] + alpha) * experts[0, t]
        below = tagged[t] + licensed[t] * beta

        repeats = a == b == t  # the first trigram has the context of the second
        norm = repeats * experts[1, t]
        for k in range(size + 1):
            norm += (trigrams[b, t, k] + alpha) * experts[1, k]
        above *= (trigrams[b, t, c] + alpha + (repeats and c == t)) * experts[1, c]
        below *= norm

        if c != size:
            like_first, like_second = a == t and b == c, b == t == c
            norm = like_first * experts[2, t] + like_second * experts[2, c]
            for k in range(size + 1):
                norm += (trigrams[t, c, k] + alpha) * experts[2, k]
            seen = trigrams[t, c, d] + (like_first and d == t) + (like_second and d == c)
            above *= (seen + alpha) * experts[2, d]
            below *= norm
        out[t] = above / below
        total += out[t]
    return total


@no_alloc_kernel
def _draw(weights: np.ndarray, point: float) -> int:
    choice = 0
    for k in range(len(weights)):
        if weights[k] > 0:
            choice, point = k, point - weights[k]
            if point < 0:
                break
    return choice


@no_alloc_kernel
def sweep_tags(
    language: int,
    places: np.ndarray,
    words: np.ndarray,
    tags: np.ndarray,
    sets: np.ndarray,
    values: np.ndarray,
    allowed: np.ndarray,
    trigrams: np.ndarray,
    emitted: np.ndarray,
    tagged: np.ndarray,
    under: np.ndarray,
    licensed: np.ndarray,
    alpha: float,
    beta: float,
    uniforms: np.ndarray,
    marginals: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Resample the tags at one language's `places`, touching no other language's counts.

    Each conditional is added to marginals [places, K], if that has any rows (equation 4).
    scratch is [4, K + 1].
    """
    size = allowed.shape[1]
    experts, weights = scratch[:3], scratch[3, :size]
    for draw, n in enumerate(places):
        spans = 3 if tags[n + 1] != size else 2
        for change in (-1, 1):
            emitted[words[n], tags[n]] += change
            tagged[tags[n]] += change
            for m in range(n, n + spans):
                trigrams[tags[m - 2], tags[m - 1], tags[m]] += change
                if sets[m] >= 0:
                    under[language, tags[m], values[sets[m]]] += change
            if change == 1:
                break
            for m in range(spans):
                is_aligned = sets[n + m] >= 0
                for k in range(size):
                    experts[m, k] = (
                        under[language, k, values[sets[n + m]]] + OMEGA if is_aligned else 1
                    )
                experts[m, size] = not is_aligned
            total = tag_conditional(
                n,
                words[n],
                tags,
                experts,
                allowed,
                trigrams,
                emitted,
                tagged,
                licensed,
                alpha,
                beta,
                weights,
            )
            tags[n] = _draw(weights, uniforms[draw] * total)
            if len(marginals):
                for k in range(size):
                    marginals[n, k] += weights[k] / total


@no_alloc_kernel
def value_conditional(
    members: np.ndarray,
    languages: np.ndarray,
    tags: np.ndarray,
    trigrams: np.ndarray,
    under: np.ndarray,
    uses: np.ndarray,
    alphas: np.ndarray,
    norms: np.ndarray,
    out: np.ndarray,
) -> float:
    """out[z] is proportional to the probability of value z for the set with these places.

    `under` and `uses` [Z] leave the set out. The first unused value stands for a new one:

        out[z] = (uses[z], or CONCENTRATION if new) * prod_members p(its tag | two before, z)

    norms [Z] is scratch.
    """
    has_new = False
    for z in range(len(out)):
        out[z] = uses[z] if uses[z] or has_new else CONCENTRATION
        has_new |= uses[z] == 0
    total = 1.0
    for n in members:
        language, tag = languages[n], tags[n]
        norms[:] = 0
        for k in range(under.shape[1]):
            move = trigrams[language, tags[n - 2], tags[n - 1], k] - (k == tag) + alphas[language]
            weight, counts = np.float32(move), under[language, k]
            for z in range(len(out)):
                norms[z] += weight * (counts[z] + np.float32(OMEGA))
        scale, total = 1 / total, 0.0  # or many languages would underflow
        for z in range(len(out)):
            out[z] *= scale * (under[language, tag, z] + OMEGA) / norms[z]
            total += out[z]
    return total


@kernel
def sweep_values(
    member_offsets: np.ndarray,
    members: np.ndarray,
    languages: np.ndarray,
    tags: np.ndarray,
    values: np.ndarray,
    trigrams: np.ndarray,
    under: np.ndarray,
    alphas: np.ndarray,
    uniforms: np.ndarray,
) -> None:
    """Resample the superlingual tag of every set."""
    uses, weights = np.zeros(under.shape[2], np.int64), np.empty(under.shape[2])
    norms = np.empty(len(uses), np.float32)
    for value in values:
        uses[value] += 1
    for number in range(len(values)):
        places = members[member_offsets[number] : member_offsets[number + 1]]
        uses[values[number]] -= 1
        for n in places:
            under[languages[n], tags[n], values[number]] -= 1
        total = value_conditional(
            places, languages, tags, trigrams, under, uses, alphas, norms, weights
        )
        values[number] = _draw(weights, uniforms[number] * total)
        uses[values[number]] += 1
        for n in places:
            under[languages[n], tags[n], values[number]] += 1


@kernel
def log_evidence(counts: np.ndarray, outcomes: np.ndarray, prior: float) -> float:
    """log p(counts [n, columns]), where column c is drawn from a symmetric Dirichlet-multinomial
    with `outcomes[c]` possible outcomes.
    """
    total, sums, empty = 0.0, np.zeros(counts.shape[1]), math.lgamma(prior)
    for row in range(len(counts)):
        for c in range(len(sums)):
            if counts[row, c]:
                sums[c] += counts[row, c]
                total += (
                    math.log(prior)
                    if counts[row, c] == 1
                    else math.lgamma(counts[row, c] + prior) - empty
                )
    for c in range(len(sums)):
        if sums[c]:
            total += math.lgamma(outcomes[c] * prior) - math.lgamma(sums[c] + outcomes[c] * prior)
    return total
