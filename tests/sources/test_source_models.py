"""The shipped models and function words of the built-in sources."""

import numpy as np
import pytest

from recipes.written_examples import parse_example, written_examples
from spacy_xpos.fetching.catalogue import CORPORA, source_text
from spacy_xpos.sources.functions import FUNCTIONS, functions_of_tokens, with_common_tags
from spacy_xpos.sources.table import BUILT_IN_SOURCES, built_in_source
from spacy_xpos.steps.prepare.sources.models import source_model
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.tags import UD_TAGS
from spacy_xpos.tokenization.analyser import Analyser

SENTENCES = {
    "fr": "Ils/PRON ne/ADV buvaient/VERB pas/ADV l'/DET eau/NOUN du=de/ADP+le/DET puits/NOUN .",
    "es": "Ellos/PRON no/ADV bebían/VERB el/DET agua/NOUN del=de/ADP+el/DET pozo/NOUN .",
    "pt": "Eles/PRON não/ADV bebiam/VERB a/DET água/NOUN do=de/ADP+o/DET poço/NOUN .",
    "ru": "Они/PRON не/PART пили/VERB воду/NOUN из/ADP колодца/NOUN .",
    "id": "Mereka/PRON tidak/PART meminum/VERB air/NOUN dari/ADP sumurnya=sumur/NOUN+nya/PRON .",
}


@pytest.mark.parametrize("lang", SENTENCES)
def test_a_new_sentence_gets_its_words_tags_and_functions(lang):
    model, expected = source_model(built_in_source(lang)), parse_example(SENTENCES[lang])
    assert expected.words not in [each.words for each in written_examples(lang)]
    assert Analyser(model.tokenizer).words(expected.segmented.text) == expected.words
    text = Corpus.from_sentences([expected.words])
    tags = model.tagger.marginals(text)
    assert [UD_TAGS[tag] for tag in tags.argmax(axis=1)] == expected.tags
    functions = functions_of_tokens(lang, text, tags)
    assert [FUNCTIONS[n] for n in functions[:2]] == ["third person plural", "negation"]
    assert with_common_tags(tags, functions)[1, UD_TAGS.index("PART")] == 1


@pytest.mark.parametrize(
    ("lang", "word", "lemma"),
    [
        ("en", "walked", "walk"),
        ("fr", "marchaient", "marcher"),
        ("es", "caminaban", "caminar"),
        ("pt", "caminhavam", "caminhar"),
        ("ru", "гуляли", "гулять"),
        ("id", "berlari", "lari"),
    ],
)
def test_a_verb_gets_its_lemma(lang, word, lemma):
    assert source_model(built_in_source(lang)).lemmatizer(word, "VERB") == lemma


def test_a_word_has_the_function_of_its_tag():
    text, tags = Corpus.from_sentences([["le", "le"]]), np.eye(len(UD_TAGS))
    tags = tags[[UD_TAGS.index("DET"), UD_TAGS.index("PRON")]]
    functions = [FUNCTIONS[n] for n in functions_of_tokens("fr", text, tags)]
    assert functions == ["definite article", "third person"]


@pytest.mark.parametrize("source", BUILT_IN_SOURCES, ids=lambda source: source.lang)
def test_a_source_is_small_and_has_open_texts_to_fetch(source):
    assert source.file(".npz").stat().st_size < 2_000_000
    assert all(source_text(source, corpus).is_open for corpus in CORPORA)
