"""Features that are found by hashes must be those that their names would find."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos.models.features.feature_ids import UNKNOWN, FeatureIds
from spacy_xpos.models.features.matrix import Features, build_matrix
from spacy_xpos.models.features.substrings import Affixes, HashedWords
from spacy_xpos.models.features.templates import ROLES
from spacy_xpos.text.lexicon import Lexicon

WORDS = st.lists(st.text("abAB1-=\0é\u064e中😀", max_size=7), min_size=1, max_size=20, unique=True)
FEATURES = Features(Lexicon({"ab": 5, "b": 1}), clusters={"a": 0, "ab": 3})
NUMBERS = list(map(str, range(100)))


def hashes_of(strings):
    return [HashedWords([string]).hashes(0, np.array([len(string)]))[0] for string in strings]


@given(WORDS, st.integers(1, 5))
def test_substrings_and_their_hashes_are_those_of_slices(words, n):
    hashed = Affixes(words := words + NUMBERS[:30])
    for substrings, expected in [
        (hashed.whole(), words),
        (hashed.prefixes(n), [word[:n] if len(word) >= n else None for word in words]),
        (hashed.suffixes(n), [word[-n:] if len(word) >= n else None for word in words]),
        (hashed.suffixes(n, or_whole=True), [word[-n:] for word in words]),
    ]:
        assert list(substrings) == expected
        assert (substrings[-1], substrings[1:]) == (expected[-1], expected[1:])
        names = ["-1w=" + (value or "") for value in expected]
        assert list(substrings.hashes_after("-1w=")) == hashes_of(names)


def test_similar_strings_have_different_hashes():
    strings = ["", "\0", "\0\0", "a", "a\0", "\0a", "ab", "ba", "\ud800", *map(str, range(50_000))]
    assert len(set(Affixes(strings).whole().hashes.tolist())) == len(strings)


@pytest.mark.parametrize("templates", ["rich", "paper", "endings"])
@given(WORDS, WORDS)
def test_new_words_get_the_features_that_their_names_have(templates, trained, new):
    features = FEATURES.using(templates)
    names, _ = features.index(trained)
    by_name = {name: number for number, name in enumerate(names)}
    columns = features.columns(new)
    found = FeatureIds(by_name, np.eye(len(names), dtype=np.float32))
    ids = found.look_up(columns)
    # Few words are looked up by their names, and many as arrays.
    among_many = found.look_up(features.columns([*new, *NUMBERS]))
    for word in range(len(new)):
        assert set(among_many[:, word]) - {UNKNOWN} == set(ids[:, word]) - {UNKNOWN}

    expected = np.zeros((len(new) * ROLES, len(names)))
    for (role, head, values), column_ids in zip(columns, ids.tolist(), strict=True):
        assert column_ids == [by_name.get(head + (value or ""), UNKNOWN) for value in values]
        for word, feature in enumerate(column_ids):
            if feature != UNKNOWN:
                expected[word * ROLES + role, feature] += 1
    assert np.array_equal(build_matrix(columns, ids, len(names)).toarray(), expected)
    assert np.array_equal(found.scores(columns).reshape(expected.shape), expected)


def test_a_model_without_features_knows_none():
    assert not FeatureIds({}, np.zeros((0, 3))).scores(Features().columns(NUMBERS)).any()
