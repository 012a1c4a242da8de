import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from spacy_xpos.alignment.counts import LinkCounts
from spacy_xpos.alignment.table import Table
from spacy_xpos.text.corpus import Corpus

sentences = st.lists(st.lists(st.sampled_from("abcde"), max_size=5), min_size=1, max_size=6)


@given(st.data())
def test_the_table_sums_the_posteriors_of_each_word_pair(data):
    ours = data.draw(sentences.filter(any))
    theirs = data.draw(
        st.lists(
            st.lists(st.sampled_from("xyz"), min_size=1, max_size=4),
            min_size=len(ours),
            max_size=len(ours),
        )
    )
    source, target = Corpus.from_sentences(ours), Corpus.from_sentences(theirs)
    expected = np.random.default_rng(0).random((len(source.words), len(target.words))).round()
    table = Table(source, target, sparse.csr_array(expected))
    pairs = [
        (source.words.index(a), target.words.index(b))
        for s, t in zip(ours, theirs, strict=True)
        for a in s
        for b in t
    ]
    posteriors = np.arange(len(pairs), dtype=np.float32)
    table.recount(posteriors)
    np.add.at(expected, tuple(zip(*pairs, strict=True)), posteriors)
    found = [
        table.counts[table.rows[a] + cell] for (a, _), cell in zip(pairs, table.cells, strict=True)
    ]
    assert found == [expected[pair] for pair in pairs]


def test_counts_of_other_shards_are_found_by_word():
    first = LinkCounts(["a", "b"], ["x", "y"], sparse.csr_array([[1.0, 2], [0, 4]]))
    second = LinkCounts(["c", "b"], ["y", "z"], sparse.csr_array([[5.0, 0], [6, 7]]))
    elsewhere = (first + second).without(first)
    assert elsewhere.links.toarray().tolist() == [[0, 0], [0, 6]]
    assert [totals.tolist() for totals in elsewhere.totals] == [[0, 13], [0, 11]]
