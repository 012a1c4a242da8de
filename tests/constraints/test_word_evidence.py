"""The names of the calibration network's input columns."""

import numpy as np
import pytest

from spacy_xpos.constraints.calibration import network_inputs, shipped_calibrations
from spacy_xpos.constraints.projection import LinkedSource, SoftProjection
from spacy_xpos.constraints.types import Evidence
from spacy_xpos.constraints.word_evidence import column_names, word_evidence
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.lexicon import Lexicon
from spacy_xpos.text.tags import COARSE_TAGS, UD_TAGS, one_hot, tag_bits


@pytest.fixture(params=[UD_TAGS, COARSE_TAGS], ids=["17 tags", "12 tags"])
def evidence(request):
    """One sentence, linked word by word to its translation."""
    target = Corpus.from_sentences([["Ani", "makan", "buah-buahan", "."]])
    source = Corpus.from_sentences([["Ani", "eats", "fruit", "."]])
    linked_source = LinkedSource(
        lang="en",
        text=source,
        tags=one_hot(["PROPN", "VERB", "NOUN", "PUNCT"]),
        uses=source.word_counts(),
        source=np.arange(4),
        target=np.arange(4),
        posterior=np.ones(4, np.float32),
    )
    votes = SoftProjection()(target, [linked_source], request.param)
    counts = {"uses": np.ones((4, 1), np.float32), "inside": np.float32([[0], [1], [1], [1]])}
    return Evidence(
        text=target,
        labels=request.param,
        votes=votes.tags,
        lexicon=Lexicon({"makan": tag_bits(["VERB"])}),
        tallies=votes.tallies | counts,
    )


def test_every_input_of_the_shipped_networks_has_a_name_of_its_own(evidence):
    names = column_names(word_evidence(evidence))
    assert len(set(names)) == len(names) == network_inputs(evidence).shape[1]
    for calibration in shipped_calibrations():
        assert len(calibration.network.hidden) == len(names) + 1  # the last row is the bias


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("links.votes.NOUN", "buah-buahan"),
        ("links.tags_before_source.PROPN", "makan"),
        ("links.same_word", "Ani ."),
        ("links.source_is_capitalized", "Ani"),
        ("spelling.has_hyphen", "buah-buahan"),
        ("dictionary.listed.VERB", "makan"),
        ("neighbours.before.EDGE", "Ani"),
        ("neighbours.after.EDGE", "."),
    ],
)
def test_a_column_is_positive_for_the_words_that_its_name_describes(evidence, name, words):
    column = network_inputs(evidence)[:, column_names(word_evidence(evidence)).index(name)]
    assert [evidence.text.words[n] for n in np.flatnonzero(column > 0)] == words.split()
