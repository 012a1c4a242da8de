"""The lemmatizer that looks words up, and edits the others."""

from spacy_xpos.lemmas.lemmatizer import Lemmatizer

VERBS = {"membaca": "baca", "membeli": "beli", "membawakan": "bawa", "membuatkan": "buat"}


def test_a_known_form_is_looked_up_by_its_tag():
    lemmatizer = Lemmatizer({"VERB": {"saw": "see"}, "NOUN": {"saw": "saw"}}, [])
    assert [lemmatizer("Saw", tag) for tag in ("VERB", "NOUN")] == ["see", "saw"]


def test_a_new_word_is_edited_at_both_ends():
    assert Lemmatizer({"VERB": VERBS}, [])("membukakan", "VERB") == "buka"


def test_the_edits_of_another_tag_are_not_used_and_a_name_keeps_its_capital():
    lemmatizer = Lemmatizer({"VERB": VERBS}, [])
    assert lemmatizer("Membukakan", "NOUN") == "membukakan"
    assert lemmatizer("Membukakan", "PROPN") == "Membukakan"


def test_a_word_of_the_language_is_preferred():
    lemmas = {"VERB": {"walked": "walk", "jumped": "jump", "saved": "save"}}
    assert Lemmatizer(lemmas, [])("hoped", "VERB") == "hop"
    assert Lemmatizer(lemmas, ["hope"])("hoped", "VERB") == "hope"
