"""Judging how a sentence was typed, and tagging its words as mixtures of their readings."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import softmax

from spacy_xpos.models.chain.edited_forms import ADDS_DIACRITICS, IGNORES_CASE, LACKS_DIACRITICS
from spacy_xpos.models.chain.forgetting import without_words
from spacy_xpos.models.chain.storage import TAGGER
from spacy_xpos.models.features.feature_ids import FeatureIds
from spacy_xpos.models.learners.supervised import train_for_typed_text
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.private_words import PrivateWords

SENTENCES = [
    *["Mama/N vede/V școală/N și/C fată/N ./P"] * 12,
    *["Fată/N cântă/V și/C Radu/R vede/V ./P"] * 12,
    *["Radu/R vede/V față/A ./P"] * 12,
    "Mama/N vede/V Zorba/R ./P",
    "Mama/N doarme/V ./P",
]
WORDS, TAGS = ([[x.split("/")[n] for x in each.split()] for each in SENTENCES] for n in (0, 1))
MODEL = train_for_typed_text(Corpus.from_sentences(WORDS), [x for each in TAGS for x in each])


def text_of(*sentences):
    return Corpus.from_sentences(map(str.split, sentences))


def tags(sentence, model=MODEL):
    return "".join(model.labels[tag] for tag in model.predict(text_of(sentence)))


@pytest.mark.parametrize(
    ("sentence", "habits", "edited"),
    [
        ("Mama vede școală .", 0, "Mama vede școală ."),
        ("MAMA VEDE RADU .", IGNORES_CASE, "mama vede Radu ."),
        ("Mama Vede Școală .", IGNORES_CASE, "mama vede școală ."),
        ("mama vede zorba .", IGNORES_CASE, "mama vede Zorba ."),
        ("Radu canta si vede .", LACKS_DIACRITICS, "Radu cântă și vede ."),
        ("RADU CANTA SI VEDE", LACKS_DIACRITICS | IGNORES_CASE, "Radu cântă și vede"),
        ("Radu vêde mâma .", ADDS_DIACRITICS, "Radu vede mama ."),
        ("Máma véde ȘCOALĂ și radu .", 0, "Mama vede școală și Radu ."),
    ],
)
def test_a_sentence_is_judged_by_its_words(sentence, habits, edited):
    read = MODEL.read(text_of(sentence))
    assert (0 if read.habits is None else read.habits[0]) == habits
    assert " ".join(MODEL.as_edited(read).sentence(0)) == edited


def test_the_context_chooses_among_readings():
    assert tags("Mama vede scoala si fata .") == "NVNCNP"
    assert tags("Radu canta si Radu vede fata .") == "RVCRVAP"


def test_a_words_own_scores_are_the_mixture_of_its_readings():
    readings, ids = (
        MODEL.forms.readings("fata", LACKS_DIACRITICS),
        FeatureIds(MODEL.rows, MODEL.weights),
    )
    assert {"fată", "față"} <= set(readings)
    each = [p * softmax(MODEL._score_words([x], ids)[0, 0]) for x, p in readings.items()]
    tags("Radu canta si Radu vede fata .")
    mixed = MODEL._cache.scores[MODEL._cache.word_ids["fata", LACKS_DIACRITICS], 0, : len(each[0])]
    assert np.exp(mixed) == pytest.approx(sum(each), abs=1e-5)


ODD_WORDS = st.sampled_from(
    ["Mama", "VEDE", "si", "față", ".", "#vede", "'", "\u0301", "a  b", "İ"]
)


@given(st.lists(st.lists(ODD_WORDS | st.text(min_size=1, max_size=4), max_size=5), min_size=1))
def test_a_sentences_tags_do_not_depend_on_the_others(sentences):
    alone = [MODEL.predict(Corpus.from_sentences([each])) for each in sentences]
    together = MODEL.predict(Corpus.from_sentences(sentences))
    assert together.tolist() == np.concatenate(alone).tolist()


def test_the_forms_are_stored_and_pickled_but_not_their_private_words():
    for copy in (TAGGER.from_bytes(TAGGER.to_bytes(MODEL)), pickle.loads(pickle.dumps(MODEL))):
        assert tags("MAMA VEDE SCOALA SI FATA .", copy) == "NVNCNP"
    assert replace(MODEL, forms=None).as_edited(text_of("VEDE")).words == ["VEDE"]
    assert "zorba" in MODEL.forms.counts
    assert "zorba" not in without_words(MODEL, PrivateWords(frozenset(["zorba"]))).forms.counts
