import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_xpos.alignment.adapting import Adaptation, common_prefixes
from spacy_xpos.alignment.aligner import Aligner, stem
from spacy_xpos.alignment.word_order import Phrases, WordOrder
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.tags import UD_TAGS

WORDS = ["she", "has", "put", "the", "red", "book", "on", "tables", "."]
TAGS = ["PRON", "AUX", "VERB", "DET", "ADJ", "NOUN", "ADP", "NOUN", "PUNCT"]
TAG_IDS = np.array([UD_TAGS.index(tag) for tag in TAGS])
ORDERS = {
    WordOrder(): "she has put the red book on tables .",
    WordOrder(verb_last=True, postpositions=True): "she tables on the red book put has .",
    WordOrder(noun_first=True): "she has put the book red on tables .",
    WordOrder(noun_first=True, verb_first=True): "has put she the book red on tables .",
}


@pytest.mark.parametrize("order", ORDERS)
def test_a_sentence_is_rearranged(order):
    positions = Phrases(Corpus.from_sentences([WORDS]), TAG_IDS).arranged(order)
    assert " ".join(WORDS[n] for n in positions) == ORDERS[order]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.lists(st.integers(0, 16)), min_size=1), st.tuples(*[st.booleans()] * 4))
def test_every_token_stays_in_its_sentence(sentences, changes):
    text = Corpus.from_sentences([list(map(str, sentence)) for sentence in sentences])
    tags = np.array([tag for sentence in sentences for tag in sentence], int)
    positions = Phrases(text, tags).arranged(WordOrder(*changes))
    assert sorted(positions) == list(range(len(tags)))
    assert (text.sentence_of_token()[positions] == text.sentence_of_token()).all()


@pytest.mark.parametrize("order", ORDERS)
def test_the_order_is_found_and_links_return_to_the_real_positions(order):
    """Each place in the sentence has ten words, and each of those has one translation."""
    choices = np.random.default_rng(0).integers(10, size=(300, len(WORDS)))
    places = np.array([WORDS.index(word) for word in ORDERS[order].split()])
    source = Corpus.from_sentences([f"s{n}{x}" for n, x in enumerate(row)] for row in choices)
    target = Corpus.from_sentences([f"t{n}{row[n]}" for n in places] for row in choices)
    tags = np.tile(TAG_IDS, len(choices))
    adaptation = Adaptation.learn(source, tags, target)
    assert adaptation.order == order
    links = adaptation.restore(Aligner()(*adaptation.rewrite(source, tags, target)), source, tags)
    links = links.select(links.posterior > 0.5)
    assert len(links.pair) > 0.9 * len(target.ids)
    assert (places[links.target] == links.source).all()


def test_only_a_beginning_of_many_words_is_a_prefix():
    stems = [a + b + c for a in "bdfgklmnps" for b in "aeiou" for c in ("ma", "ta")]
    text = Corpus.from_sentences([stems, ["wali" + stem for stem in stems]])
    assert common_prefixes(text) == {"wa", "wal", "wali"}


def test_a_stem_of_hangul_has_two_syllables():
    assert (stem("대통령은"), stem("President")) == ("대통", "pres")
