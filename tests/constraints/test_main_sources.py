"""Which source the tallies of each sentence come from."""

from dataclasses import replace

import numpy as np
import pytest

from spacy_xpos.constraints.linked_source import LinkedSource
from spacy_xpos.constraints.projection import SoftProjection
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.tags import UD_TAGS

NOUN, VERB = UD_TAGS.index("NOUN"), UD_TAGS.index("VERB")


def word_for_word(lang, target, sentences, tag_of_word):
    """A source that repeats some of the target's sentences, with every link certain."""
    sentences = np.array(sentences)
    text, tokens = target.select(sentences), target.tokens_of(sentences)
    return LinkedSource(
        lang=lang,
        text=text,
        tags=np.eye(17, dtype=np.float32)[np.array(tag_of_word)[target.ids[tokens]]],
        uses=text.word_counts(),
        source=np.arange(len(tokens)),
        target=tokens,
        posterior=np.ones(len(tokens), np.float32),
        target_uses=target.word_counts_in(sentences),
    )


def test_a_built_in_source_is_the_main_source_where_it_translates_and_another_elsewhere():
    target = Corpus.from_sentences([["a", "b"], ["b", "c"], ["c", "c"]])
    german = word_for_word("de", target, [1, 2], [VERB] * 3)
    english = word_for_word("en", target, [0, 1], [NOUN] * 3)
    tallies = SoftProjection()(target, [german, english], UD_TAGS).tallies
    for name in ("main_votes", "linked"):
        np.testing.assert_allclose(tallies[name][:, [NOUN, VERB]], [[1, 0], [2, 0], [1, 2]], 0.01)
    assert tallies["chances"].ravel().tolist() == pytest.approx([1, 2, 3])
    assert (tallies["votes"][:, VERB] > 0).tolist() == [False, True, True]


def test_a_source_that_only_repeats_sentences_leaves_the_network_its_inputs():
    target = Corpus.from_sentences([["a", "b"], ["b", "c"]])
    english = word_for_word("en", target, [0, 1], [NOUN, VERB, NOUN])
    german = word_for_word("de", target, [0, 1], [VERB] * 3)
    alone = SoftProjection()(target, [english], UD_TAGS).tallies
    together = SoftProjection()(target, [english, german], UD_TAGS).tallies
    for name in alone.keys() - {"votes"}:
        np.testing.assert_allclose(together[name], alone[name], rtol=1e-5)


def test_built_in_sources_share_each_token_by_their_reliability():
    target = Corpus.from_sentences([["a", "b"], ["b", "c"], ["d"]])
    english = word_for_word("en", target, [0, 1], [NOUN] * 4)
    french = word_for_word("fr", target, [0, 1, 2], [VERB, NOUN, NOUN, VERB])
    votes = SoftProjection()(target, [english, french], UD_TAGS)
    weights = np.array([votes.trust[lang]["overall"] for lang in ("en", "fr")])
    assert weights[0] != weights[1] and weights.min() > 0.05
    expected = [weights / weights.sum(), [2, 0], [1, 0], [0, 1]]
    np.testing.assert_allclose(votes.tallies["linked"][:, [NOUN, VERB]], expected, rtol=1e-5)


def test_what_is_left_of_a_translation_goes_to_the_words_that_are_left():
    target = Corpus.from_sentences([["a", "b", "c", "."], ["a"]])
    source = word_for_word("en", target, [0, 1], [NOUN, VERB, VERB, UD_TAGS.index("PUNCT")])
    links = np.array([0, 3, 4])
    source = replace(source, source=links, target=links, posterior=np.ones(3, np.float32))
    left = SoftProjection()(target, [source], UD_TAGS).tallies["left_over"]
    assert left[:, VERB].tolist() == pytest.approx([0, 0.8, 0.8, 0])  # 2 verbs / (2 words + 0.5)
    assert left.sum() == pytest.approx(1.6)
