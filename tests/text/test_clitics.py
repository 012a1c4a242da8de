from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos.text.clitics import Clitics
from spacy_xpos.text.corpus import Corpus

CLITICS = Clitics(("a", "c-"), ("b", "-c"), frozenset({"cc", "ab", "cab"}), frozenset({"acab"}))


def test_a_word_is_split_only_if_a_host_is_left():
    assert CLITICS.split("Accb") == (["A", "cc", "b"], 1)
    assert CLITICS.split("xyz-c") == (["xyz", "c"], 0)
    for whole in ("axyz", "acab", "ab"):
        assert CLITICS.split(whole) == ([whole], 0)


@given(st.lists(st.lists(st.text("abc-", min_size=1, max_size=5), max_size=4), min_size=1))
def test_splitting_a_text_is_splitting_each_word(sentences):
    text, hosts = CLITICS.split_text(Corpus.from_sentences(sentences))
    splits = [[CLITICS.split(word) for word in sentence] for sentence in sentences]
    assert list(text) == [[word for s in sentence for word in s.words] for sentence in splits]
    expected_hosts = [s.words[s.host] for sentence in splits for s in sentence]
    assert [text.words[word] for word in text.ids[hosts]] == expected_hosts
