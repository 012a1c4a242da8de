"""`xpos_lemmatizer` among spaCy's other parts."""

import pickle

import pytest
import spacy
from spacy.matcher import Matcher
from spacy.tokens import Doc, DocBin
from spacy.training import Example

from spacy_xpos import XposError
from spacy_xpos.components.docs.multiword import mark_multiword_tokens
from spacy_xpos.lemmas.lemmatizer import Lemmatizer
from spacy_xpos.lemmas.model import LemmaModel
from spacy_xpos.text.segmented import Token

MODEL = LemmaModel(
    Lemmatizer({"NOUN": {"vitabu": "kitabu"}, "DET": {"la": "el"}}),
    glosses={"content": {"kitabu": "book"}, "function": {"de": "of"}},
    stop_words=["na"],
)


def with_model(lang="xx", **config):
    nlp = spacy.blank(lang)
    nlp.add_pipe("xpos_lemmatizer", config=config).state = MODEL
    return nlp


def test_every_token_of_a_built_pipeline_has_a_lemma_for_patterns(nlp):
    doc = nlp("  Tahun\u200f itu, Zyxwab 12 🙂\n")
    assert all(token.lemma_ for token in doc) and not doc.has_annotation("MORPH")
    matcher = Matcher(nlp.vocab)
    matcher.add("year", [[{"LEMMA": "tahun", "_": {"xpos_gloss": {"IN": ["year"]}}}]])
    assert len(matcher(doc)) == 1 and len(nlp("")) == 0


def test_it_can_be_left_out_or_taken_into_another_pipeline(built, nlp):
    assert spacy.load(built.out, exclude=["xpos_lemmatizer"])("Tahun")[0].lemma_ == ""
    other = spacy.blank("en")
    other.add_pipe("xpos_lemmatizer", source=nlp)
    [token] = other(Doc(other.vocab, ["Tahun"], pos=["NOUN"]))
    assert (token.lemma_, token._.xpos_gloss) == ("tahun", "year")


@pytest.mark.parametrize(("overwrite", "expected"), [(False, "mine"), (True, "kitabu")])
def test_values_that_a_token_has_are_kept(overwrite, expected):
    nlp = with_model(overwrite=overwrite)
    doc = Doc(nlp.vocab, ["vitabu"] * 3, tags=["NOUN", "NOUN", "NN"], lemmas=["mine", "", ""])
    doc[0]._.xpos_gloss = "tome"
    assert [token.lemma_ for token in nlp(doc)] == [expected, "kitabu", "vitabu"]
    assert [token._.xpos_gloss for token in doc] == ["book" if overwrite else "tome", "book", None]


def test_glosses_survive_what_is_done_to_docs():
    nlp = pickle.loads(pickle.dumps(with_model()))
    doc = nlp(Doc(nlp.vocab, ["na", "vitabu"], pos=["CCONJ", "NOUN"]))
    [stored] = (
        DocBin(store_user_data=True)
        .from_bytes(DocBin(docs=[doc], store_user_data=True).to_bytes())
        .get_docs(nlp.vocab)
    )
    for copy in (stored, Doc.from_docs([doc, doc]), doc[1:].as_doc(copy_user_data=True)):
        assert (copy[-1].lemma_, copy[-1]._.xpos_gloss) == ("kitabu", "book")


def test_each_word_of_a_fused_token_gets_its_own():
    nlp = with_model()
    doc = Doc(nlp.vocab, ["dela"], tags=["ADP"])
    mark_multiword_tokens(doc, [Token(0, 4, ("de", "la"))])
    for word, tag in zip(doc[0]._.xpos_words, ("ADP", "DET"), strict=True):
        word["tag"] = tag
    [token] = nlp(doc)
    assert [word["lemma"] for word in token._.xpos_words] == ["de", "el"]
    assert (token.lemma_, token._.xpos_gloss) == ("de", "of")


def test_stop_words_are_only_for_a_language_that_has_none():
    assert [token.is_stop for token in with_model()("Na vitabu")] == [True, False]
    assert not with_model("en")("na")[0].is_stop and not spacy.blank("xx")("na")[0].is_stop


def test_it_is_trained_tuned_and_scored_as_spacys_own_are():
    nlp = spacy.blank("xx")
    nlp.add_pipe("xpos_lemmatizer")
    with pytest.raises(XposError, match="not trained"):
        nlp("cats")

    def example(words, lemmas):
        gold = Doc(
            nlp.vocab,
            words,
            pos=["NOUN"] * len(words),
            lemmas=lemmas,
            morphs=["Number=Plur"] * len(words),
        )
        return Example(Doc(nlp.vocab, words, pos=["NOUN"] * len(words)), gold)

    nlp.initialize(
        lambda: [example(["cats", "dogs", "rats", "pigs"], ["cat", "dog", "rat", "pig"])]
    )
    test = example(["hens", "mice", "oxen"], ["hen", "mouse", "_"])
    scores = nlp.evaluate([test])
    assert (scores["lemma_acc"], scores["morph_acc"]) == (0.5, 1)
    nlp.update([test])
    assert nlp.evaluate([test])["lemma_acc"] == 1
