from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.special import log_softmax

from recipes.judge import fit_ranker, ranker_gradients
from spacy_xpos.models.chain.model import Chain
from spacy_xpos.models.chain.piece_scores import LONGEST_PIECE, PieceList, PieceScores
from spacy_xpos.models.features.matrix import Features
from spacy_xpos.models.learners.distillation import DistillationLoss, Pupil, distil
from spacy_xpos.models.learners.refit import RefitLoss
from spacy_xpos.models.networks.network import Network
from spacy_xpos.models.networks.ranker import rank
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.encoded import PieceVectors
from spacy_xpos.text.lattice import Lattice

spellings = st.text("ab", min_size=1, max_size=20)


@given(st.lists(spellings | spellings.map(" ".__add__), unique=True), st.lists(spellings))
def test_the_longest_pieces_are_those_of_a_full_search(pieces, words):
    def longest(word, fits):
        matches = [x for x in pieces if fits(f" {word}", x) and len(x) <= LONGEST_PIECE]
        return pieces.index(max(matches, key=len)) if matches else -1

    expected = [[longest(word, str.startswith), longest(word, str.endswith)] for word in words]
    assert PieceList(pieces).of_words(words).tolist() == expected


def test_a_word_gets_the_scores_of_its_first_and_last_piece():
    scores = np.arange(12).reshape(3, 2, 2)
    model = PieceScores.rounded(PieceList([" play", "ing", " p"]), scores)
    assert model(["playing", "play", "pot", "sing", "x"]).tolist() == [
        [0 + 6, 1 + 7],
        [0 + 2, 1 + 3],
        [8, 9],
        [6, 7],
        [0, 0],
    ]


def assert_is_formula(loss, formula, theta):
    value, gradient = loss(theta)
    assert value == pytest.approx(formula(theta))
    steps = 1e-5 * np.eye(len(theta))
    differences = [(formula(theta + d) - formula(theta - d)) / 2e-5 for d in steps]
    assert gradient == pytest.approx(differences, abs=1e-4)


def test_the_refit_loss_is_its_formula_and_has_its_gradient():
    random = np.random.default_rng(0)
    offsets, targets = random.normal(size=(9, 3)), random.random((9, 3))
    features = (random.random((9, 4)) < 0.5).astype(float)
    loss = RefitLoss(offsets, targets, sparse.csr_array(features), 0.3)

    def formula(theta):
        scores = offsets + features @ theta.reshape(4, 3)
        return 0.3 * (theta**2).sum() - (targets * log_softmax(scores, 1)).sum()

    assert_is_formula(loss, formula, random.normal(size=12))


def test_the_distillation_loss_is_a_sum_over_all_paths_and_has_its_gradient():
    random = np.random.default_rng(0)
    scores, transitions = random.normal(size=(8, 3)), random.normal(size=(4, 4))
    targets, offsets = random.dirichlet(np.ones(3), 8), np.array([0, 4, 5, 8])
    features = (random.random((8, 4)) < 0.5).astype(float)
    pieces, embeddings = random.integers(-1, 5, (8, 2)), random.normal(size=(6, 2))
    pupil = Pupil(offsets, scores, transitions, sparse.csr_array(features), pieces, embeddings)

    def formula(theta):
        a, b, c = theta[:12].reshape(4, 3), theta[12:24].reshape(2, 2, 3), theta[24:].reshape(4, 4)
        nodes, edges = scores + features @ a, transitions + c
        for token, end in zip(*np.nonzero(pieces >= 0), strict=True):
            nodes[token] += embeddings[pieces[token, end]] @ b[:, end]
        total = 0.3 * ((a**2).sum() + (c**2).sum()) + 0.7 * (b**2).sum()
        for start, end in pairwise(offsets):
            tokens, paths = np.arange(start, end), list(product(range(3), repeat=end - start))
            sums = [nodes[tokens, y].sum() + edges[(3, *y), (*y, 3)].sum() for y in paths]
            total -= np.dot([targets[tokens, y].prod() for y in paths], log_softmax(sums))
        return total

    assert_is_formula(DistillationLoss(pupil, targets, 0.3, 0.7), formula, random.normal(size=40))


def test_a_distilled_tagger_learns_an_order_of_tags_that_serves_unknown_words():
    """The words share no letter, and each tag stands in each place, so only the order can tell."""
    labels, words = ("ADJ", "NOUN", "VERB"), [chr(0x4E00 + n) for n in range(600)]
    sentences = [["abc"[n % 3], *words[3 * n : 3 * n + 3]] for n in range(200)]
    tags = np.array([(n + np.arange(4)) % 3 for n in range(200)])
    lattice = Lattice(
        Corpus.from_sentences(sentences[:150]), np.eye(3, dtype="f4")[tags[:150].ravel()]
    )
    no_pieces = PieceVectors([], np.zeros((0, 0), np.float16))
    model = distil(Chain.untrained(labels, Features()), lattice, no_pieces, 2.0, 1.0)
    assert (
        model.predict(Corpus.from_sentences(sentences[150:])).tolist()
        == tags[150:].ravel().tolist()
    )


def test_the_rankers_gradient_agrees_with_finite_differences():
    random = np.random.default_rng(0)
    inputs, tags = random.normal(size=(7, 4, 3)), random.integers(4, size=7)
    network = Network(*(random.normal(size=shape) for shape in ((4, 1), (4, 5), (5, 1))))

    def loss():
        return -np.log(rank(network, inputs)[np.arange(7), tags]).mean()

    gradients = ranker_gradients(network, inputs, tags)
    for layer, gradient in zip(network.layers, gradients, strict=True):
        for index in np.ndindex(layer.shape):
            layer[index] += 1e-6
            above = loss()
            layer[index] -= 2e-6
            assert gradient[index] == pytest.approx((above - loss()) / 2e-6, abs=1e-5)
            layer[index] += 1e-6


def test_a_ranker_learns_whom_to_believe_and_serves_another_number_of_tags():
    def examples(tags):
        """Two advisers each mark a tag, and the third column says which of them is right."""
        marks, second_is_right = random.integers(tags, size=(2, 500)), random.integers(2, size=500)
        columns = [*np.eye(tags)[marks], np.repeat(second_is_right[:, None], tags, axis=1)]
        return np.stack(columns, axis=2), marks[second_is_right, np.arange(500)]

    random = np.random.default_rng(0)
    network = fit_ranker(*examples(4), np.ones(500), np.zeros(3), units=8, steps=300, members=1)
    inputs, tags = examples(9)
    assert (rank(network, inputs).argmax(axis=1) == tags).all()
