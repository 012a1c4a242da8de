"""The vectorized and merged forms must give what the plain ones do."""

import numpy as np
import pytest
from scipy import sparse
from support import INDONESIAN

from spacy_xpos.models.features.matrix import Features, token_rows
from spacy_xpos.models.features.templates import NO_WORD
from spacy_xpos.models.learners.crf import CrfLearner
from spacy_xpos.models.learners.crf_loss import CrfLoss
from spacy_xpos.models.numerics.lattice import forward_backward
from spacy_xpos.models.numerics.sparse import RowBlocks
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.lattice import Lattice


@pytest.mark.parametrize("tags", [17, 24, 25, 60])
def test_rows_of_several_vectors(tags):
    rng = np.random.default_rng(tags)
    nodes, edges = rng.random((2, tags)), rng.random((tags + 1, tags + 1))
    paths = (edges[-1, :-1] * nodes[0])[:, None] * edges[:-1, :-1] * nodes[1] * edges[:-1, -1]
    offsets, marginals = np.array([0, 2]), np.empty_like(nodes)
    log_z, flow = forward_backward(nodes, edges, offsets, marginals)
    assert log_z == pytest.approx(np.log(paths.sum()))
    np.testing.assert_allclose(flow[:-1, :-1], paths / paths.sum())
    np.testing.assert_allclose(marginals[1], paths.sum(axis=0) / paths.sum())
    matrix = sparse.csr_array(rng.random((40, 2)).round())
    np.testing.assert_allclose(RowBlocks(matrix) @ nodes, matrix @ nodes)


def test_merging_features_leaves_the_loss_as_it_is():
    text, rng = Corpus.from_sentences(map(str.split, INDONESIAN[:5])), np.random.default_rng(0)
    lattice = Lattice(text, rng.random((len(text.ids), 3)))
    names, expansion, merged = CrfLearner().set_up(lattice, ("A", "B", "C"), Features())
    feature_matrix = Features().index([*text.words, NO_WORD])[1]
    plain = CrfLoss(token_rows(text), feature_matrix, text.offsets, lattice.weights, 1.0)
    small, large = np.zeros_like(merged.curvature()), np.zeros_like(plain.curvature())
    merged.unpack(small)[0][:] = rng.normal(0, 0.2, (expansion.shape[1], 3))
    plain.unpack(large)[0][:] = expansion @ merged.unpack(small)[0]
    assert expansion.shape[1] < len(names) / 2
    assert merged(small)[0] == pytest.approx(plain(large)[0], rel=1e-5)
