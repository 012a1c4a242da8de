import random
from dataclasses import asdict
from itertools import pairwise

import pytest
from ud_tools import ud_scores

from spacy_xpos import XposError
from spacy_xpos.evaluation.raw_text import RawScores, ScoredToken
from spacy_xpos.formats.tagged.utterances import TaggedToken, TaggedWord
from spacy_xpos.formats.tagged.writers.conllu import format_sentence


def cut(sequence, rate, rng):
    inner = [position for position in range(1, len(sequence)) if rng.random() < rate]
    return [sequence[start:end] for start, end in pairwise([0, *inner, len(sequence)])]


def random_sentences(text, rng):
    """Few letters make many equal forms, and so many ties in the alignment."""
    tokens = []
    for form in cut(text, 0.5, rng):
        fused = rng.choices(["a", "B", "ab", "a b"], k=rng.randint(2, 4))
        words = rng.choice([[form], [form], cut(form, 0.7, rng), fused])
        if len(words) == 1 and rng.random() < 0.2:
            words = [form := " ".join(form)]
        tokens.append(ScoredToken(form, [(word, rng.choice(["NOUN", "X"])) for word in words]))
    return cut(tokens, 0.3, rng)


def written(sentences):
    def tagged(token):
        return TaggedToken(token.form, [TaggedWord(*word, "_") for word in token.words], True)

    return "".join(format_sentence([], list(map(tagged, tokens))) for tokens in sentences)


def test_the_scores_are_exactly_those_of_uds_scorer():
    rng = random.Random(0)
    for _ in range(1000):
        text = "".join(rng.choices("abA", k=rng.randint(1, 25)))
        gold, found = random_sentences(text, rng), random_sentences(text, rng)
        assert asdict(RawScores.compare(gold, found)) == ud_scores(written(gold), written(found))


def one_word(form):
    return [[ScoredToken(form, [(form, "NOUN")])]]


def test_the_gold_need_not_be_in_nfc():
    assert RawScores.compare(one_word("cafe\u0301"), one_word("café")).upos.f1 == 1


def test_different_texts_are_refused():
    with pytest.raises(XposError, match="spell 'r' where the gold has 'ts'"):
        RawScores.compare(one_word("cats"), one_word("car"))
