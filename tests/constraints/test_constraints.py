from dataclasses import replace

import numpy as np
import pytest

from spacy_xpos.constraints.coupling import HardCoupling, SoftCoupling
from spacy_xpos.constraints.projection import HardProjection, LinkedSource, SoftProjection
from spacy_xpos.constraints.reliability import reliabilities
from spacy_xpos.constraints.types import Evidence, SoftTypes, TagDictionary
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.lexicon import Lexicon
from spacy_xpos.text.tags import COARSE_TAGS, UD_TAGS, one_hot, tag_bits

TARGET = Corpus.from_sentences([["Ani", "makan", "nasi", "."], ["makan", "lah"]])


def linked_source(*links, lang="fr"):
    """From (source tag, target token, posterior)."""
    tags, tokens, posteriors = zip(*links, strict=True)
    text = Corpus.from_sentences([tags])
    places = np.arange(len(links))
    return LinkedSource(
        lang,
        text,
        one_hot(list(tags)),
        text.word_counts(),
        places,
        np.array(tokens),
        np.array(posteriors),
    )


def project(links):
    return SoftProjection(fertility_power=0)(TARGET, [links], UD_TAGS).tags


def named(row, labels=UD_TAGS):
    return {labels[k]: pytest.approx(float(row[k])) for k in np.flatnonzero(row)}


def test_soft_votes_are_squared_posteriors_that_respect_spelling():
    links = linked_source(("PROPN", 0, 1.0), ("VERB", 1, 0.5), ("PROPN", 2, 0.9), ("NOUN", 3, 1.0))
    votes = project(links)
    expected = [{"PROPN": 1}, {"VERB": 0.25}, {"NOUN": 0.81}, {"PUNCT": 1}, {}, {}]
    assert [named(row) for row in votes] == expected


def test_a_word_that_seldom_links_counts_for_less():
    links = linked_source(("DET", 1, 1.0), ("NOUN", 2, 1.0))
    votes = SoftProjection()(TARGET, [replace(links, uses=np.array([30, 1]))], UD_TAGS).tags
    assert votes[1].sum() < 0.1 and votes[2].sum() == 1


def test_reliability_follows_accuracy_and_closeness_without_gold():
    rng = np.random.default_rng(0)
    text = Corpus.from_sentences(rng.integers(400, size=(300, 10)).astype(str).tolist())
    truth = rng.integers(4, size=len(text.words))[text.ids]

    def source(errors, linked=1.0):
        wrong = rng.random(len(text.words))[text.ids] < errors
        tags = np.where(wrong, rng.integers(4, size=len(text.words))[text.ids], truth)
        return np.eye(4)[tags] * (rng.random((len(tags), 1)) < linked)

    confused = np.eye(4)[np.where(truth == 1, 0, truth)]
    votes = [source(0.05), source(0.1), source(0.1), source(1.0), source(0.05, 0.5), confused]
    weights = reliabilities(text, votes, focus=4)
    good, _, _, random, distant, _ = weights.mean(axis=1)
    assert good > 0.9 and random < 0.05 and distant < 0.2
    assert weights[5, 0] < 0.7 * weights[5, 3]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("listed", ["any", "VERB", "ADV NOUN", ".", "VERB", "any"]),
        ("projected", ["any", "VERB", "ADJ", "any", "VERB", "any"]),
        ("union", ["any", "VERB", "ADJ", ".", "VERB", "any"]),
    ],
)
def test_hard_coupling_is_section_2_3(source, expected):
    """A licensed projection settles a token; an unlicensed one leaves the dictionary's tags."""
    links = linked_source(("AUX", 1, 1.0), ("ADJ", 2, 1.0), ("VERB", 4, 1.0))
    votes = HardProjection()(TARGET, [links], COARSE_TAGS).tags
    listed = Lexicon({"makan": tag_bits(["NOUN", "VERB"]), "nasi": tag_bits(["NOUN", "ADV"])})
    types = TagDictionary(source)(Evidence(TARGET, COARSE_TAGS, votes, listed))
    lattice = HardCoupling()(TARGET, votes, types)
    found = ["any" if row.all() else " ".join(named(row, COARSE_TAGS)) for row in lattice.weights]
    assert found == expected
    assert lattice.search_space(COARSE_TAGS)[1].sum() == (1 if source == "projected" else 2)


def test_hard_projection_takes_the_surest_confident_link():
    links = linked_source(("NOUN", 1, 0.96), ("VERB", 1, 0.99), ("NOUN", 2, 0.94))
    votes = HardProjection()(TARGET, [links], UD_TAGS).tags
    assert [named(row) for row in votes[1:3]] == [{"VERB": 1}, {}]


def test_coupling_spreads_votes_over_a_type_and_heeds_the_dictionary():
    links = linked_source(("VERB", 1, 1.0), ("ADJ", 2, 0.6), ("NOUN", 2, 0.5), ("PART", 5, 0.9))
    votes = project(links)
    types = SoftTypes()(Evidence(TARGET, UD_TAGS, votes, Lexicon({"nasi": tag_bits(["NOUN"])})))
    lattice = SoftCoupling()(TARGET, votes, types)
    best = [UD_TAGS[k] for k in lattice.weights.argmax(axis=1)]
    assert best[1:] == ["VERB", "NOUN", "PUNCT", "VERB", "PART"]


def test_the_best_covered_sentences_are_taken_first():
    votes = project(linked_source(("VERB", 1, 0.3), ("VERB", 4, 1.0)))
    types = SoftTypes()(Evidence(TARGET, UD_TAGS, votes))
    assert list(SoftCoupling(max_tokens=2)(TARGET, votes, types).text) == [["makan", "lah"]]
