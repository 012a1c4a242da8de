import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos.alignment.sets import aligned_sets


@given(st.lists(st.tuples(st.integers(0, 11), st.integers(0, 11))))
def test_sets_join_the_surest_links_with_one_word_a_language(links):
    languages, groups = np.arange(12) // 3, [{n} for n in range(12)]
    for a, b in links:
        if len({languages[n] for n in groups[a] | groups[b]}) == len(groups[a] | groups[b]):
            for n in (joined := groups[a] | groups[b]):
                groups[n] = joined
    ends = np.array(links[::-1], int).reshape(-1, 2)
    sets = aligned_sets(languages, ends, np.arange(len(links), dtype=float))
    assert [set(np.flatnonzero(sets == s)) if s >= 0 else {n} for n, s in enumerate(sets)] == groups
