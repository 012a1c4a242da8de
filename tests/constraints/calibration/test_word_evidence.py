"""The names of the calibration network's input columns."""

import numpy as np
import pytest

from spacy_xpos.constraints.calibration.shipped import shipped_calibrations
from spacy_xpos.constraints.calibration.word_evidence import WordDescriber
from spacy_xpos.constraints.calibration.word_evidence.parts import _runs
from spacy_xpos.constraints.linked_source import LinkedSource
from spacy_xpos.constraints.projection import SoftProjection
from spacy_xpos.constraints.types import Evidence
from spacy_xpos.models.features.substrings import HashedWords
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.lexicon import Lexicon
from spacy_xpos.text.tags import COARSE_TAGS, UD_TAGS, one_hot, tag_bits


def word_evidence(*arguments):
    return WordDescriber(*arguments).second_round(shipped_calibrations()[-1].first)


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
    names, values = word_evidence(evidence)
    assert len(set(names)) == len(names) == values.shape[1]
    assert np.isfinite(values).all()
    for calibration in shipped_calibrations():
        assert set(calibration.network.inputs) == set(names)
        assert calibration.first.inputs == WordDescriber(evidence).first_round().names


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("links.votes.NOUN", "buah-buahan"),
        ("links.tags_before_source.PROPN", "makan"),
        ("links.same_word", "Ani ."),
        ("links.source_is_capitalized", "Ani"),
        ("spelling.has_hyphen", "buah-buahan"),
        ("dictionary.listed.VERB", "makan"),
        ("contexts.before.EDGE", "Ani"),
        ("contexts.after.EDGE", "."),
        ("clauses.is_first", "Ani"),
        ("clauses.is_last", "buah-buahan"),
        ("clauses.is_longest", "buah-buahan"),
    ],
)
def test_a_column_is_positive_for_the_words_that_its_name_describes(evidence, name, words):
    names, values = word_evidence(evidence)
    column = values[:, names.index(name)]
    assert [evidence.text.words[n] for n in np.flatnonzero(column > 0)] == words.split()


def test_other_words_change_nothing_in_the_rows_of_the_text(evidence):
    alone, beside = word_evidence(evidence), word_evidence(evidence, ["Makan", "minum", "2024"])
    np.testing.assert_allclose(beside.values[:4], alone.values, atol=0.01)


@pytest.mark.parametrize(("as_unseen", "has_votes"), [(False, True), (True, False)])
def test_another_spelling_shares_a_words_links_unless_it_is_unseen(evidence, as_unseen, has_votes):
    names, values = word_evidence(evidence, ["Makan"], as_unseen)
    row = dict(zip(names, values[-1], strict=True))
    assert (row["links.votes.VERB"] > 0) == has_votes == (row["spelling.is_unseen"] == 0)
    assert row["dictionary.listed.VERB"] > 0


def test_two_words_share_as_many_runs_as_slicing_finds():
    random = np.random.default_rng(0)
    words = ["".join(random.choice(list("abñ"), random.integers(1, 12))) for _ in range(60)]
    runs = [{w[n : n + k] for k in (2, 4) for n in range(len(w) - k + 1)} for w in words]
    has_run = _runs(HashedWords(words), (2, 4))
    assert (has_run @ has_run.T).toarray().tolist() == [[len(a & b) for b in runs] for a in runs]
