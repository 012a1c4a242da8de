import numpy as np
import pytest

from spacy_xpos.constraints.coupling import SoftCoupling
from spacy_xpos.constraints.projection import HardProjection, SoftProjection, Witness
from spacy_xpos.constraints.types import SoftTypes
from spacy_xpos.corpus import Corpus
from spacy_xpos.lexicon import Lexicon
from spacy_xpos.steps.source_taggers import one_hot
from spacy_xpos.tags import COARSE_TAGS, UD_TAGS, tag_bits

TARGET = Corpus.from_sentences([["Ani", "makan", "nasi", "."], ["makan", "lah"]])


def witness(*links):
    """From (source tag, target token, posterior)."""
    tags, tokens, posteriors = zip(*links, strict=True)
    text = Corpus.from_sentences([tags])
    places = np.arange(len(links))
    return Witness("fr", text, one_hot(list(tags)), places, np.array(tokens), np.array(posteriors))


def named(row, labels=UD_TAGS):
    return {labels[k]: pytest.approx(float(row[k])) for k in np.flatnonzero(row)}


def test_soft_votes_are_squared_posteriors_that_respect_spelling():
    links = witness(("PROPN", 0, 1.0), ("VERB", 1, 0.5), ("PROPN", 2, 0.9), ("NOUN", 3, 1.0))
    votes = SoftProjection()(TARGET, [links], UD_TAGS)
    expected = [{"PROPN": 1}, {"VERB": 0.25}, {"NOUN": 0.81}, {"PUNCT": 1}, {}, {}]
    assert [named(row) for row in votes] == expected


def test_sources_share_a_token():
    sources = [witness(("AUX", 1, 1.0)), witness(("VERB", 1, 1.0)), witness(("NOUN", 1, 1.0))]
    votes = SoftProjection()(TARGET, sources, COARSE_TAGS)
    assert named(votes[1], COARSE_TAGS) == {"VERB": 2 / 3, "NOUN": 1 / 3}


def test_hard_projection_takes_the_surest_confident_link():
    links = witness(("NOUN", 1, 0.96), ("VERB", 1, 0.99), ("NOUN", 2, 0.94))
    votes = HardProjection()(TARGET, [links], UD_TAGS)
    assert [named(row) for row in votes[1:3]] == [{"VERB": 1}, {}]


def test_coupling_spreads_votes_over_a_type_and_heeds_the_dictionary():
    links = witness(("VERB", 1, 1.0), ("ADJ", 2, 0.6), ("NOUN", 2, 0.5), ("PART", 5, 0.9))
    votes = SoftProjection()(TARGET, [links], UD_TAGS)
    types = SoftTypes()(TARGET, votes, Lexicon({"nasi": tag_bits(["NOUN"])}), UD_TAGS)
    lattice = SoftCoupling()(TARGET, votes, types)
    best = [UD_TAGS[k] for k in lattice.weights.argmax(axis=1)]
    assert best[1:] == ["VERB", "NOUN", "PUNCT", "VERB", "PART"]


def test_the_best_covered_sentences_are_taken_first():
    votes = SoftProjection()(TARGET, [witness(("VERB", 1, 0.5), ("VERB", 4, 1.0))], UD_TAGS)
    types = SoftTypes()(TARGET, votes, Lexicon(), UD_TAGS)
    assert list(SoftCoupling(max_tokens=2)(TARGET, votes, types).text) == [["makan", "lah"]]
