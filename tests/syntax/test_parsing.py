"""The parser's mathematics, each part against something independent."""

import tracemalloc
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos.syntax import network
from spacy_xpos.syntax.decoding import RelationRules, best_trees
from spacy_xpos.syntax.learning.fitting import WIDTH, initial_weights
from spacy_xpos.syntax.learning.gradients import Targets, gradients_of
from spacy_xpos.syntax.learning.projection import LinkedTrees, project
from spacy_xpos.syntax.learning.shipped import priors_for, shipped_priors
from spacy_xpos.syntax.model import PARSER, Parser
from spacy_xpos.syntax.noun_phrases import chunks_of_tags, chunks_of_tree
from spacy_xpos.syntax.vocabulary import Vocabulary
from spacy_xpos.syntax.word_order import modifiers_before
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.tags import UD_TAGS, one_hot
from spacy_xpos.text.trees import RELATIONS, Trees, flaw_of

PUNCT = UD_TAGS.index("PUNCT")
_random = np.random.default_rng(0)
_EMPTY = Vocabulary([])
UNTRAINED = Parser(
    _EMPTY, 3 * _random.standard_normal((len(_EMPTY), WIDTH), np.float32), initial_weights(_random)
)
[BLOCK] = network.blocks_of(np.array([0, 2, 5]), np.array([2, 3, 5]), 100)


def is_tree(heads):
    reached = list(heads)
    for _ in heads:
        reached = [heads[each] for each in reached]
    return len(set(reached)) == 1


@given(st.integers(1, 5), st.integers(0, 10**6))
def test_the_tree_is_the_best_of_all_with_the_likeliest_root(length, seed):
    arcs = np.random.default_rng(seed).random((1, 6, 6)) ** 4 + 1e-9
    heads, root = (
        best_trees(arcs, np.array([length]))[0, :length],
        arcs[0].diagonal()[:length].argmax(),
    )
    trees = (x for x in product(range(length), repeat=length) if x[root] == root and is_tree(x))
    assert tuple(heads) == max(trees, key=lambda tree: arcs[0, range(length), tree].prod())


@given(st.lists(st.none() | st.integers(0, 5), min_size=1, max_size=4))
def test_heads_have_a_flaw_just_if_no_tree_has_them(heads):
    size = len(heads)
    known = {n: head - 1 if head else n for n, head in enumerate(heads) if head is not None}
    # One more word, as the root, stands for any that unknown heads may lead to.
    trees = product(range(size + 1), repeat=size + 1)
    fits = any(is_tree(x) and all(x[n] == head for n, head in known.items()) for x in trees)
    is_own_head = any(head == n for n, head in enumerate(heads, 1))
    assert bool(flaw_of(heads)) == (not fits or is_own_head or max(x or 0 for x in heads) > size)


def test_the_gradient_is_that_of_finite_differences():
    random = np.random.default_rng(1)
    weights = {name: x.astype(float) for name, x in UNTRAINED.weights.items()}
    vectors, mask = random.standard_normal((5, 3, WIDTH)), BLOCK.is_token.T * random.random((3, 5))
    heads = random.integers(BLOCK.lengths[:, None], size=(3, 5))
    targets = Targets(heads, mask, random.integers(30, size=(3, 5)), mask / 2)

    def run():
        return gradients_of(weights, BLOCK, vectors, targets, 0.25, np.random.default_rng(2))

    _, found, of_vectors = run()
    for values, gradient in [*((weights[x], found[x]) for x in weights), (vectors, of_vectors)]:
        step = 1e-7 * random.standard_normal(values.shape)
        values += step
        higher = run()[0]
        values -= 2 * step
        assert (higher - run()[0]) / 2 == pytest.approx((gradient * step).sum(), rel=1e-3)
        values += step


def test_a_sentence_has_the_same_scores_beside_longer_ones_and_in_training():
    vectors = np.random.default_rng(1).standard_normal((10, WIDTH), np.float32)
    [alone] = network.blocks_of(np.array([2]), np.array([3]), 100)
    together, own = (
        network.arc_probabilities(
            network.roles_of(UNTRAINED.weights, x, vectors[x.tokens]), x.lengths
        )
        for x in (BLOCK, alone)
    )
    assert together[1, :3, :3] == pytest.approx(own[0], abs=1e-5)
    zeros = np.zeros((1, 3), int)
    targets = Targets(zeros, zeros + 1.0, zeros, zeros * 0.0)
    loss = gradients_of(UNTRAINED.weights, alone, vectors[alone.tokens], targets, 0, _random)[0]
    assert loss == pytest.approx(-np.log(own[0, :, 0]).sum(), rel=1e-4)


@given(
    st.lists(st.lists(st.sampled_from([0, 7, 15, PUNCT, PUNCT]), max_size=9), max_size=4),
    st.booleans(),
)
def test_any_text_gets_trees_that_keep_the_rules(sentences, is_long):
    sentences = [x * 20 + [PUNCT] * 130 for x in sentences] if is_long else sentences
    text = Corpus.from_sentences(list(map(str, each)) for each in sentences)
    found = UNTRAINED.parse(text, np.array([x for each in sentences for x in each], int)).trees
    for start, tags in zip(text.offsets, sentences, strict=False):
        heads = found.heads[start : start + len(tags)].tolist()
        relations = [RELATIONS[x] for x in found.relations[start : start + len(tags)]]
        assert not tags or (is_tree(heads) and relations.count("root") == 1)
        assert set(tags) == {PUNCT} or all(tags[head] != PUNCT for head in heads)
        assert all(
            (x == PUNCT) == (y == "punct") or y == "root"
            for x, y in zip(tags, relations, strict=True)
        )


def test_the_surer_of_two_subjects_stays_one_and_a_conjunct_follows_its_head():
    chances = np.zeros((4, len(RELATIONS)))
    for word, own in enumerate(
        [{"conj": 9, "nsubj": 5, "obj": 4, "obl": 1}, {"nsubj": 6}, {}, {"obj": 7}]
    ):
        chances[word, list(map(RELATIONS.index, own))] = list(own.values())
    found = RelationRules(RELATIONS).choose(chances, np.full(4, 2), np.full(4, 7))
    assert [RELATIONS[x] for x in found] == ["obl", "nsubj", "root", "obj"]


def test_a_relation_suits_its_tag_unless_labelled_trees_have_the_pair():
    pronoun, aux, subject = UD_TAGS.index("PRON"), *map(RELATIONS.index, ("aux", "nsubj"))
    (chances := np.zeros((2, len(RELATIONS))))[0, [aux, subject]] = 0.9, 0.1
    for attested, expected in (([], subject), ([[pronoun, aux]], aux)):
        rules = RelationRules(RELATIONS, attested)
        assert rules.choose(chances, np.ones(2, int), np.full(2, pronoun))[0] == expected


def test_a_very_long_sentence_needs_no_square_of_memory():
    tracemalloc.start()
    heads = UNTRAINED.parse(Corpus.from_sentences([["a"] * 10_000]), np.full(10_000, 7)).trees.heads
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (heads == np.arange(10_000)).sum() == 1 and peak < 10_000**2 * 4 / 2


def test_storing_again_changes_nothing():
    stored = PARSER.to_bytes(UNTRAINED)
    assert PARSER.to_bytes(loaded := PARSER.from_bytes(stored)) == stored
    assert loaded.vectors == pytest.approx(UNTRAINED.vectors, abs=0.06)


def test_arcs_are_carried_over_the_links_and_past_a_word_that_has_none():
    english, target = Corpus.from_sentences(["abcd"]), Corpus.from_sentences(["xyz"])
    names = ["nsubj", "root", "xcomp", "obj"]  # a wants c d, as z x y with no word for c
    trees = Trees(np.array([1, 1, 1, 2]), np.array(list(map(RELATIONS.index, names))))
    links = np.array([0, 1, 3]), np.array([2, 0, 1]), np.array([1, 0.8, 1])
    source = LinkedTrees(english, one_hot(["X"] * 4), trees, np.ones(4), *links)
    found = project(target, one_hot(["X"] * 3), [source])
    assert found.arcs.toarray() == pytest.approx(np.array([[0.8, 0, 0], [0.4, 0, 0], [0.8, 0, 0]]))
    assert [RELATIONS[x] for x in found.relations.argmax(axis=1)] == ["root", "obj", "nsubj"]


def test_no_language_gets_a_network_that_saw_its_gold():
    seen = {lang for prior in shipped_priors() for lang in prior.left_out}
    assert len(seen) > 60 and len(priors_for("qaa")) == 4
    for lang in ["deu", *seen]:
        assert [lang.replace("deu", "de") in x.left_out for x in priors_for(lang)] == [True, True]


def test_chunks_follow_the_languages_order_and_stay_inside_a_sentence():
    tags = ["DET", "NOUN", "ADJ", "NOUN", "VERB", "PRON", "ADP", "PROPN", "PROPN", "NUM"]
    before, after = dict.fromkeys(("DET", "ADJ", "NUM"), 0.9), {"DET": 0.9, "ADJ": 0.3, "NUM": 0.3}
    assert chunks_of_tags(tags, before) == [(0, 2), (2, 4), (5, 6), (7, 9)]
    assert chunks_of_tags(tags, after) == [(0, 3), (3, 4), (5, 6), (7, 10)]
    assert chunks_of_tags(tags, after, {1, 8}) == [(1, 3), (3, 4), (5, 6), (7, 8), (8, 10)]
    relations = ["det", "nsubj", "amod", "compound", "root", "obj", "case", "obl", "flat", "obl"]
    assert chunks_of_tree(tags, [1, 4, 1, 1, 4, 4, 7, 4, 7, 4], relations) == [
        (0, 4),
        (5, 6),
        (7, 9),
    ]


def test_linked_neighbours_decide_the_order_of_modifiers():
    text = Corpus.from_sentences(["abc", "ab"])
    tags = np.array(list(map(UD_TAGS.index, ["ADJ", "NOUN", "ADJ", "ADJ", "NOUN"])))
    assert modifiers_before(text, tags, [])["ADJ"] > 0.5
    assert modifiers_before(text, tags, [(np.array([4, 5]), np.array([2, 1]))])["ADJ"] < 0.2
