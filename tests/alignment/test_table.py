import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from spacy_xpos.alignment.counts import LinkCounts
from spacy_xpos.alignment.table import TranslationTable
from spacy_xpos.text.corpus import Corpus

sentences = st.lists(st.lists(st.sampled_from("abcde"), max_size=5), min_size=1, max_size=6)


@given(st.data())
def test_the_table_sums_the_posteriors_of_each_word_pair(data):
    source_sentences = data.draw(sentences.filter(any))
    target_sentences = data.draw(
        st.lists(
            st.lists(st.sampled_from("xyz"), min_size=1, max_size=4),
            min_size=len(source_sentences),
            max_size=len(source_sentences),
        )
    )
    source, target = (
        Corpus.from_sentences(source_sentences),
        Corpus.from_sentences(target_sentences),
    )
    expected = np.random.default_rng(0).random((len(source.words), len(target.words))).round()
    table = TranslationTable(source, target, sparse.csr_array(expected))
    pairs = [
        (source.words.index(a), target.words.index(b))
        for s, t in zip(source_sentences, target_sentences, strict=True)
        for a in s
        for b in t
    ]
    posteriors = np.arange(len(pairs), dtype=np.float32)
    table.recount(posteriors)
    np.add.at(expected, tuple(zip(*pairs, strict=True)), posteriors)
    found = [
        table.counts[table.row_offsets[a] + slot]
        for (a, _), slot in zip(pairs, table.cell_slots, strict=True)
    ]
    assert found == [expected[pair] for pair in pairs]


def test_counts_of_other_shards_are_found_by_word():
    first = LinkCounts(["a", "b"], ["x", "y"], sparse.csr_array([[1.0, 2], [0, 4]]))
    second = LinkCounts(["c", "b"], ["y", "z"], sparse.csr_array([[5.0, 0], [6, 7]]))
    other_shards = (first + second).without(first)
    assert other_shards.links.toarray().tolist() == [[0, 0], [0, 6]]
    assert [totals.tolist() for totals in other_shards.totals] == [[0, 13], [0, 11]]
