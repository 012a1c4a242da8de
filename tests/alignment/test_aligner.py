from itertools import product

import numpy as np
import pytest

from spacy_xpos.alignment import kernels
from spacy_xpos.alignment.aligner import Aligner
from spacy_xpos.text.corpus import Corpus


def random_pair(steps, states):
    """Return random emissions [J, I], unlinked weights [J] and jump weights [JUMPS]."""
    rng = np.random.default_rng(steps * 100 + states)
    sizes = (steps, states), steps, kernels.JUMPS
    return [rng.random(size, np.float32) + np.float32(0.01) for size in sizes]


def words_of(matrix, like):
    """Return the part of a scratch matrix that stands for tokens, with the shape of `like`."""
    return matrix[: like.shape[0], kernels.MARGIN + 1 :][:, : like.shape[1]]


def laid_out(emit):
    """Return the scratch matrices, with the emissions in the first."""
    matrices = kernels.scratch(max(emit.shape))
    words_of(matrices[0], emit)[:] = emit
    return matrices


@pytest.mark.parametrize(
    ("steps", "states"), [(1, 1), (1, 4), (4, 2), (3, 3), (3, 11), (2, 14), (2, 15), (2, 40)]
)
def test_hmm_posteriors_match_every_alignment(steps, states):
    emit, unlinked, jumps = random_pair(steps, states)

    def parts(jump):
        near = jumps[kernels.REACH + jump] if abs(jump) <= kernels.REACH else 0
        return near, jumps[-1] / states

    def move(start, end):
        return sum(parts(end - start)) / sum(sum(parts(n - start)) for n in range(1, states + 2))

    posteriors, counts, total = np.zeros((steps, states + 1)), np.zeros(kernels.JUMPS), 0.0
    for links in product(range(states + 1), repeat=steps):  # 0 is no link
        weight, at, used = 1.0, 0, np.zeros(kernels.JUMPS)
        for j, i in enumerate(links):
            weight *= emit[j, i - 1] * move(at, i) if i else unlinked[j]
            if i:
                near, far = parts(i - at)
                used[-1] += far / (near + far)
                if near:
                    used[kernels.REACH + i - at] += near / (near + far)
                at = i
        weight *= move(at, states + 1)
        posteriors[range(steps), links] += weight
        counts += weight * used
        total += weight
    found_counts, (table, found, alpha, work, *_) = np.zeros(kernels.JUMPS), laid_out(emit)
    word_stats = np.tile(unlinked[:, None], 3)
    kernels.hmm_posteriors(
        steps, states, table, word_stats, jumps, found, found_counts, alpha, work
    )
    np.testing.assert_allclose(words_of(found, emit), posteriors[:, 1:] / total, atol=1e-5)
    np.testing.assert_allclose(found_counts, counts / total, atol=1e-5)


def test_model1_posteriors_match_every_alignment():
    emit, unlinked, _ = random_pair(3, 2)
    choices = np.column_stack([unlinked, emit / 2])
    posteriors = np.zeros((3, 3))
    for links in product(range(3), repeat=3):
        posteriors[range(3), links] += choices[range(3), links].prod()
    table, found, *_ = laid_out(emit)
    kernels.model1_posteriors(3, 2, table, np.tile(unlinked[:, None], 3), found)
    np.testing.assert_allclose(
        words_of(found, emit), posteriors[:, 1:] / posteriors[0].sum(), atol=1e-6
    )


def test_a_reversed_cipher_is_recovered():
    rng = np.random.default_rng(0)
    sentences = [rng.permutation(60)[: rng.integers(3, 9)] for _ in range(300)]
    source = Corpus.from_sentences([f"s{word}" for word in words] for words in sentences)
    target = Corpus.from_sentences([f"t{word}" for word in words[::-1]] for words in sentences)
    links = Aligner()(source, target)
    links = links.select(links.posterior > 0.5)
    assert len(links.pair) == len(source.ids)
    assert (links.source + links.target == source.lengths[links.pair] - 1).all()
