from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos.text.corpus import Corpus

sentences = st.lists(st.lists(st.sampled_from("abcde"), max_size=5), min_size=1, max_size=6)


@given(sentences, st.integers(-3, 3))
def test_shifting_stays_within_sentences(text, distance):
    corpus = Corpus.from_sentences(text)
    expected = [
        s[n + distance] if 0 <= n + distance < len(s) else "" for s in text for n in range(len(s))
    ]
    assert [[*corpus.words, ""][word] for word in corpus.neighbour_ids(distance)] == expected
    assert list(Corpus.joined([corpus, Corpus.from_sentences(text[::-1])])) == text + text[::-1]
