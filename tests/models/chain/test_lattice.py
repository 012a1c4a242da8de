"""The lattice kernels against a listing of every path."""

from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos.models.chain.decoding import Decoder
from spacy_xpos.models.numerics.lattice import forward_backward
from spacy_xpos.text.corpus import offsets_from

shapes = st.tuples(st.lists(st.integers(0, 4), min_size=1, max_size=3), st.integers(1, 4))


def random_lattice(lengths, tags, seed):
    rng = np.random.default_rng(seed)
    nodes = rng.random((sum(lengths), tags)) * (rng.random((sum(lengths), tags)) > 0.3)
    nodes[np.arange(len(nodes)), rng.integers(tags, size=len(nodes))] += 0.1
    return nodes, rng.random((tags + 1, tags + 1)) + 0.01, offsets_from(np.array(lengths))


def paths(nodes, edges):
    """Yield each path through one sentence, with its edges and its weight."""
    edge = nodes.shape[1]
    for path in product(range(edge), repeat=len(nodes)):
        steps = list(pairwise([edge, *path, edge]))
        yield path, steps, nodes[range(len(path)), path].prod() * np.prod([edges[s] for s in steps])


@given(shapes, st.integers(0, 999))
def test_forward_backward_sums_every_path(shape, seed):
    nodes, edges, offsets = random_lattice(*shape, seed)
    log_z, marginals, flow = 0.0, np.zeros_like(nodes), np.zeros_like(edges)
    for start, end in pairwise(offsets):
        listed = list(paths(nodes[start:end], edges)) if end > start else []
        total = sum(weight for *_, weight in listed)
        log_z += np.log(total) if listed else 0
        for path, steps, weight in listed:
            marginals[range(start, end), path] += weight / total
            for step in steps:
                flow[step] += weight / total
    found = np.empty_like(nodes)
    found_log_z, found_flow = forward_backward(nodes, edges, offsets, found)
    assert found_log_z == pytest.approx(log_z)
    np.testing.assert_allclose(found, marginals, atol=1e-9)
    np.testing.assert_allclose(found_flow, flow, atol=1e-9)
    np.testing.assert_allclose(Decoder(np.log(edges)).marginals(nodes, offsets), found, atol=1e-9)


@pytest.mark.parametrize("strength", [0.1, 0.4, 1, 5])  # the weaker, the more tokens are settled
@given(shapes, st.integers(0, 999))
def test_viterbi_finds_the_best_path(strength, shape, seed):
    nodes, edges, offsets = random_lattice(*shape, seed)
    edges **= strength
    expected = []
    for start, end in pairwise(offsets):
        if end > start:
            expected += max(paths(nodes[start:end], edges), key=lambda item: item[2])[0]
    scores = np.log(np.maximum(nodes, 1e-30)).astype(np.float32)
    assert Decoder(np.log(edges)).best_path(scores, offsets).tolist() == expected


def test_a_long_chain_does_not_underflow():
    nodes, edges, offsets = random_lattice([10_000], 3, 0)
    marginals = np.empty_like(nodes)
    log_z, _ = forward_backward(nodes * 1e-5, edges, offsets, marginals)
    assert np.isfinite(log_z)
    np.testing.assert_allclose(marginals.sum(axis=1), 1)
    np.testing.assert_allclose(Decoder(np.log(edges)).marginals(nodes * 1e-5, offsets), marginals)
