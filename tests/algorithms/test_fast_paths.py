"""Each shortcut against the plain way."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from support import INDONESIAN

from spacy_xpos import kernels, simd
from spacy_xpos.alignment.counts import LinkCounts
from spacy_xpos.alignment.table import Table
from spacy_xpos.constraints.coupling import Lattice
from spacy_xpos.corpus import Corpus
from spacy_xpos.models.crf import CrfLearner, CrfLoss
from spacy_xpos.models.features import NO_WORD, Features, fillers
from spacy_xpos.models.lattice import forward_backward, viterbi
from spacy_xpos.models.sparse import RowBlocks
from spacy_xpos.spelling import is_separator
from spacy_xpos.tokenization.languages import blank_pipeline, shared_splitter

sentences = st.lists(st.lists(st.sampled_from("abcde"), max_size=5), min_size=1, max_size=6)


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float32, 1e-5), (np.float64, 1e-12)])
def test_vector_arithmetic_matches_numpy(dtype, tolerance):
    def work(rows):
        simd.store(rows, 1, 0, simd.exp(max(simd.load(rows, 0, 0) * 2 - 1, -60)))
        return simd.total(simd.load(rows, 0, 0)), simd.largest(simd.load(rows, 0, 0))

    rows = np.random.default_rng(0).uniform(-35, 35, (2, simd.LANES)).astype(dtype)
    found = kernels.numba.njit(work)(rows)
    np.testing.assert_allclose(found, [rows[0].sum(), rows[0].max()], rtol=tolerance)
    np.testing.assert_allclose(rows[1], np.exp(np.maximum(rows[0] * 2 - 1, -60)), rtol=tolerance)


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
    assert tuple(viterbi(np.log(nodes), np.log(edges), offsets)) == divmod(paths.argmax(), tags)
    matrix = sparse.csr_array(rng.random((40, 2)).round())
    np.testing.assert_allclose(RowBlocks(matrix) @ nodes, matrix @ nodes)


def test_merging_features_leaves_the_loss_as_it_is():
    text, rng = Corpus.from_sentences(map(str.split, INDONESIAN[:5])), np.random.default_rng(0)
    lattice = Lattice(text, rng.random((len(text.ids), 3)))
    names, spread, merged = CrfLearner().pose(lattice, ("A", "B", "C"), Features())
    described = Features().index([*text.words, NO_WORD])[1]
    plain = CrfLoss(fillers(text), described, text.offsets, lattice.weights, 1.0)
    small, large = np.zeros_like(merged.curvature()), np.zeros_like(plain.curvature())
    merged.unpack(small)[0][:] = rng.normal(0, 0.2, (spread.shape[1], 3))
    plain.unpack(large)[0][:] = spread @ merged.unpack(small)[0]
    assert spread.shape[1] < len(names) / 2
    assert merged(small)[0] == pytest.approx(plain(large)[0], rel=1e-5)


@given(st.data())
def test_the_table_sums_the_posteriors_of_each_word_pair(data):
    ours = data.draw(sentences.filter(any))
    theirs = data.draw(
        st.lists(
            st.lists(st.sampled_from("xyz"), min_size=1, max_size=4),
            min_size=len(ours),
            max_size=len(ours),
        )
    )
    source, target = Corpus.from_sentences(ours), Corpus.from_sentences(theirs)
    expected = np.random.default_rng(0).random((len(source.words), len(target.words))).round()
    table = Table(source, target, sparse.csr_array(expected))
    pairs = [
        (source.words.index(a), target.words.index(b))
        for s, t in zip(ours, theirs, strict=True)
        for a in s
        for b in t
    ]
    posteriors = np.arange(len(pairs), dtype=np.float32)
    table.recount(posteriors)
    np.add.at(expected, tuple(zip(*pairs, strict=True)), posteriors)
    found = [
        table.counts[table.rows[a] + cell] for (a, _), cell in zip(pairs, table.cells, strict=True)
    ]
    assert found == [expected[pair] for pair in pairs]


def test_counts_of_other_shards_are_found_by_word():
    first = LinkCounts(["a", "b"], ["x", "y"], sparse.csr_array([[1.0, 2], [0, 4]]))
    second = LinkCounts(["c", "b"], ["y", "z"], sparse.csr_array([[5.0, 0], [6, 7]]))
    elsewhere = (first + second).without(first)
    assert elsewhere.links.toarray().tolist() == [[0, 0], [0, 6]]
    assert [totals.tolist() for totals in elsewhere.totals] == [[0, 13], [0, 11]]


@given(sentences, st.integers(-3, 3))
def test_shifting_stays_within_sentences(text, places):
    corpus = Corpus.from_sentences(text)
    expected = [
        s[n + places] if 0 <= n + places < len(s) else "" for s in text for n in range(len(s))
    ]
    assert [[*corpus.words, ""][word] for word in corpus.shifted(places)] == expected
    assert list(Corpus.joined([corpus, Corpus.from_sentences(text[::-1])])) == text + text[::-1]


@pytest.mark.parametrize("lang", ["es", "sw"])
def test_splitting_piece_by_piece_gives_the_same_words(lang):
    nlp, split = blank_pipeline(lang), shared_splitter(lang, None)
    pieces = [
        "EE.",
        "UU.",
        " ",
        " ",
        "'",
        "ng'ombe",
        "(a)",
        "3.5km",
        ".",
        "\u00a0",
        "a-b",
        ":)",
        "12",
        "p.m.",
    ]

    @given(st.lists(st.sampled_from(pieces), max_size=10).map("".join))
    def check(piece):
        for text in (piece, f"los EE. UU. {piece}"):
            split.expect([text])
            assert split(text) == [
                token.text for token in nlp(text) if not is_separator(token.text)
            ]

    check()


def test_an_error_in_one_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        kernels.in_parallel(lambda n: 1 / (n - 9), range(16))
    assert (
        kernels.in_parallel(lambda n: sum(kernels.in_parallel(abs, range(n))), range(40))[5] == 10
    )
