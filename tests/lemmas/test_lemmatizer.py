"""Edits, rules and the stored model."""

from collections import Counter
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from spacy_xpos.lemmas.edits import edit_between, key_of
from spacy_xpos.lemmas.learning import affixes
from spacy_xpos.lemmas.learning.rules import lemmatizer_of
from spacy_xpos.lemmas.lemmatizer import LONGEST_AFFIX, Lemmatizer, by_ending
from spacy_xpos.lemmas.model import LEMMA_MODEL, LemmaModel
from spacy_xpos.text.clitics import Clitics
from spacy_xpos.text.lexicon import Lexicon
from spacy_xpos.text.tags import tag_bits

VERBS = {"membaca": "baca", "membeli": "beli", "membawakan": "bawa", "membuatkan": "buat"}
WORDS = st.text("abç", min_size=1, max_size=9)


@given(WORDS, WORDS)
def test_an_edit_gives_the_lemma_and_keeps_about_the_longest_stem(form, lemma):
    edit = edit_between(form, lemma)
    stem = form[len(edit.old_start) : len(form) - len(edit.old_end)]
    assert edit.old_start + stem + edit.old_end == form
    assert edit.new_start + stem + edit.new_end == lemma
    longest = SequenceMatcher(None, form, lemma).find_longest_match().size
    is_at_start = not (edit.old_start or edit.new_start)
    assert len(stem) == longest or longest == 1 or (is_at_start and len(stem) >= 1)


@given(st.lists(WORDS, min_size=1, max_size=12))
def test_words_share_a_group_if_they_share_an_ending(words):
    for length, groups in enumerate(affixes.ending_groups(words, 4)):
        endings = [word[-length:] if length else "" for word in words]
        assert len(set(zip(groups, endings, strict=True))) == len(set(groups)) == len(set(endings))


@given(st.lists(st.tuples(st.text("ab", min_size=8, max_size=9), st.integers(0, 2)), min_size=1))
def test_outcomes_follow_the_recurrence(examples):
    words, outcomes = zip(*examples, strict=True)
    counts = sparse.csr_array(np.eye(3)[list(outcomes)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(affixes, "_LEAST_PROBABILITY", 0)
        patch.setattr(affixes, "_LEAST_NEWS", 0)
        # Another class has the same words with other outcomes.
        both, classes = sparse.vstack([counts, counts[:, ::-1]]), np.repeat([0, 1], len(words))
        rows = affixes.outcomes_by_ending([*words, *words], both.tocsr(), np.zeros(3), classes)
        table = {ending: outcomes for number, ending, outcomes in rows if not number}
    expected = np.array([1.0, 0, 0])
    for length in range(LONGEST_AFFIX + 1):
        ending = words[0][len(words[0]) - length :]
        seen = Counter(outcome for word, outcome in examples if word.endswith(ending))
        expected = ([seen[n] for n in range(3)] + 2 * expected) / (seen.total() + 2)
    found = dict(by_ending(table, words[0]))
    assert [found.get(n, 0) for n in range(3)] == pytest.approx(expected, abs=0.001)


def test_a_known_form_is_looked_up_by_its_tag():
    lemmatizer = lemmatizer_of({"VERB": {"saw": "see"}, "NOUN": {"saw": "saw"}})
    assert [lemmatizer("Saw", tag) for tag in ("VERB", "NOUN")] == ["see", "saw"]


def test_a_new_word_is_edited_at_both_ends_but_only_as_its_own_tag_is():
    lemmatizer = lemmatizer_of({"VERB": VERBS})
    assert lemmatizer("Membukakan", "VERB") == "buka"
    assert lemmatizer("Membukakan", "NOUN") == "membukakan"


def test_a_name_keeps_its_capitals_and_an_address_all_its_letters():
    names = {name + "a": name for name in ("Ivan", "Petr", "Oleg", "Igor")}
    lemmatizer = lemmatizer_of(
        {"PROPN": names, "NOUN": {"cats": "cat", "dogs": "dog", "rats": "rat"}}
    )
    found = [lemmatizer(word, "PROPN") for word in ("McLeana", "İzmira", "O’Briana", "IVANA")]
    assert found == ["McLean", "İzmir", "O’Brian", "Ivan"]
    assert [lemmatizer(x, "NOUN") for x in ("iPads", "a@b.us", "Hens")] == ["iPad", "a@b.us", "hen"]


def test_a_listed_word_is_preferred():
    lemmatizer = lemmatizer_of({"VERB": {"walked": "walk", "jumped": "jump", "saved": "save"}})
    assert lemmatizer("hoped", "VERB") == "hop"
    listed = replace(lemmatizer, headwords=Lexicon({"hope": tag_bits(["VERB"])}))
    assert listed("hoped", "VERB") == "hope"


def test_the_longest_stem_wins_on_its_own_side():
    stems = {"-soma": "-soma", "-oma": "-oma", "suk-": "suka", "-gor-": "gor"}
    lemmatizer = Lemmatizer(stems={"VERB": stems})
    words = "anasoma", "somani", "sukuma", "magorta"
    assert [lemmatizer(word, "VERB") for word in words] == ["-soma", "somani", "suka", "gor"]


def test_a_word_with_clitics_has_the_lemma_of_its_host():
    clitics = Clitics(prefixes=("wa",), hosts=frozenset(["kutub"]))
    assert Lemmatizer({"NOUN": {"kutub": "kitab"}}, clitics=clitics)("wakutub", "NOUN") == "kitab"


def test_a_lemma_keeps_the_users_spelling_but_gets_missing_diacritics():
    lemmas = {"NOUN": {"shikita": "shiki", "niñas": "niña"}}
    model = LemmaModel(Lemmatizer(lemmas), glosses={"content": {"shiki": "fish"}})
    assert model.describe("Xykyta", "NOUN", read_as="shikita") == ("xyky", "", "fish")
    assert model.describe("ninas", "NOUN", read_as="niñas")[0] == "niña"


@given(st.text(min_size=1), st.text(), st.sampled_from(["VERB", "PROPN"]))
def test_any_text_gets_a_lemma_and_the_same_after_storing(word, read_as, tag):
    model = LemmaModel(lemmatizer_of({"VERB": VERBS, "PROPN": VERBS}))
    stored = LEMMA_MODEL.from_bytes(LEMMA_MODEL.to_bytes(model))
    assert model.describe(word, tag, read_as)[0]
    assert stored.describe(word, tag, read_as) == model.describe(word, tag, read_as)


def test_keys_stay_as_stored_pipelines_have_them():
    assert list(map(key_of, ["İYİ", "Oʻz", "E\u0301te\u0301", "λόγος"])) == [
        "iyi",
        "o'z",
        "été",
        "λόγος",
    ]
