import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.lexicon import Lexicon
from spacy_xpos.text.spelling import fold


@pytest.mark.parametrize(
    "spellings",
    [
        ["café", "cafe\u0301", "CAFÉ"],
        ["ng'ombe", "ng’ombe", "ngʼombe", "ngꞌombe", "ng`ombe", "ng´ombe"],
        ["ọmọ", "o\u0329mo\u0329"],
        ["şi", "și"],
        ["neno", "ne\xadno", "\u200eneno", "ne\u200dno", "ｎｅｎｏ"],
        ["İSTANBUL", "istanbul", "İstanbul"],
        ["IŞIK", "ışık"],
    ],
)
def test_spellings_of_a_word_meet(spellings):
    assert len({fold(word) for word in spellings}) == 1


def test_different_words_stay_apart():
    assert len({fold(word) for word in ["a", "à", "á", "か", "が"]}) == 5


@given(st.text(min_size=1))
def test_unicode_form_never_matters(word):
    assert fold(unicodedata.normalize("NFD", word)) == fold(unicodedata.normalize("NFC", word))


def test_only_marks_that_the_text_lacks_are_ignored():
    text = Corpus.from_sentences([["čas", "cas", "roka"]])
    lexicon = Lexicon.for_text([("čás", 1), ("cás", 2), ("róka", 4)], text)
    assert [lexicon.bits(word) for word in ("čas", "cas", "Roka", "róka", "x")] == [1, 2, 4, 4, 0]
