"""Turning words into a sparse feature matrix, and tokens into rows of that matrix.

`templates` defines the features, and the terms role, head and value. The *feature matrix* of a
list of words is [words * ROLES, features]: row `w * ROLES + r` has a 1 for each feature of word w
in role r. Each token has one row for each role, so the scores of all tokens [tokens, tags] are

    (feature_matrix @ weights)[token_rows(text)].sum(axis=1)
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count, repeat
from typing import TYPE_CHECKING

import numpy as np

from ...text.corpus import Corpus, offsets_from
from ...text.lexicon import Lexicon
from ...text.spelling import FOLD_BY_VERSION, SPELLING_VERSION, ends_sentence
from .feature_ids import UNKNOWN
from .templates import (
    NEIGHBOURS,
    NO_WORD,
    OPENING_ROLE,
    ROLES,
    Column,
    ending_columns,
    paper_columns,
    rich_columns,
)

if TYPE_CHECKING:
    from scipy import sparse

_DISTANCES = np.array([0, *NEIGHBOURS, 0])[:, None]  # of the word that fills each role
_ROLE_NUMBERS = np.arange(ROLES)[:, None]
# Marks after which a word may be capitalized as if it began a sentence.
_OPENING_MARKS = frozenset('"“„«»‘¿¡:—')


@dataclass(frozen=True)
class Features:
    """A choice of feature templates, with the resources that they look words up in."""

    lexicon: Lexicon = field(default_factory=Lexicon)  # the tag dictionary
    clusters: dict[str, int] = field(default_factory=dict)  # each folded word's cluster
    templates: str = "rich"  # or "paper", or "endings" for the trigram tagger
    spelling: int = SPELLING_VERSION  # the version of `fold` in feature names and `clusters`

    def using(self, templates: str) -> "Features":
        """Return a copy with other templates.

        Only the rich templates use the lexicon. The others drop it, which keeps it out of the
        stored model.
        """
        lexicon = self.lexicon if templates == "rich" else Lexicon()
        return replace(self, lexicon=lexicon, templates=templates)

    def columns(self, words: Sequence[str]) -> list[Column]:
        """Apply the templates to these words."""
        if self.templates not in ("rich", "paper"):
            return ending_columns(words)
        keys = list(map(FOLD_BY_VERSION[self.spelling], words))
        if self.templates == "rich":
            return rich_columns(words, keys, self.lexicon, self.clusters)
        return paper_columns(words, keys, self.clusters)

    def index(self, words: Sequence[str]) -> tuple[list[str], "sparse.csr_array"]:
        """Number every feature that these words have, for training.

        Returns:
            The names of the features in the order of their numbers, and the feature matrix.
        """
        columns = self.columns(words)
        ids = np.empty((len(columns), len(words)), np.int32)
        ids_by_head: dict[str, dict[str | None, int]] = {}
        names: list[str] = []
        for column_ids, (_, head, lazy_values) in zip(ids, columns, strict=True):
            values = lazy_values[:]  # affixes would be cut anew on each pass
            known = ids_by_head.setdefault(head, {})
            new_values = [value for value in dict.fromkeys(values) if value and value not in known]
            known.update(zip(new_values, count(len(names))))
            names += map(head.__add__, new_values)
            column_ids[:] = np.fromiter(map(known.get, values, repeat(UNKNOWN)), np.int32)
        return names, build_matrix(columns, ids, len(names))


def build_matrix(columns: list[Column], ids: np.ndarray, feature_count: int) -> "sparse.csr_array":
    """Return the float32 feature matrix of the words that `columns` describe.

    `ids` [columns, words] has the number of each word's feature in each column, or `UNKNOWN`.
    """
    from scipy import sparse  # only training needs it

    word_count = ids.shape[1]
    entries = ids.T.ravel()
    # The columns are sorted by role, so this is already the order of CSR's entries. An unknown
    # feature is first entered as a zero, because SciPy drops those faster than a mask would.
    is_known = (entries != UNKNOWN).astype(np.float32)
    row_sizes = np.bincount([role for role, _, _ in columns], minlength=ROLES)
    matrix = sparse.csr_array(
        (is_known, np.maximum(entries, 0), offsets_from(np.tile(row_sizes, word_count))),
        shape=(word_count * ROLES, feature_count),
    )
    matrix.eliminate_zeros()
    return matrix


def token_rows(text: Corpus) -> np.ndarray:
    """Return each token's rows [tokens, ROLES] in the matrix of `[*text.words, NO_WORD]`."""
    is_opener = np.append(text.word_mask(opens_sentence), True)
    rows = role_rows(text.ids, text.offsets, no_word_id=len(text.words), is_opener=is_opener)
    return np.ascontiguousarray(rows.T, np.int32)


def role_rows(
    ids: np.ndarray, offsets: np.ndarray, no_word_id: int, is_opener: np.ndarray
) -> np.ndarray:
    """Return the transpose of what `token_rows` does, for any numbering of the words.

    Args:
        ids: [tokens], the number of each token's word.
        offsets: [sentences + 1], where each sentence starts.
        no_word_id: The number of `NO_WORD`.
        is_opener: bool [words], the result of `opens_sentence` for each word.
    """
    # With a gap of NO_WORD around each sentence, every neighbour is at a fixed distance.
    gap = max(NEIGHBOURS)
    positions = np.arange(gap, gap * len(offsets), gap).repeat(offsets[1:] - offsets[:-1])
    positions += np.arange(len(ids))
    spaced_ids = np.full(len(ids) + gap * len(offsets), no_word_id)
    spaced_ids[positions] = ids
    rows = spaced_ids.take(positions + _DISTANCES)
    rows[OPENING_ROLE, ~is_opener.take(rows[1 + NEIGHBOURS.index(-1)])] = no_word_id
    rows *= ROLES
    rows += _ROLE_NUMBERS
    return rows


def opens_sentence(word: str) -> bool:
    """Return whether the word after this one may be capitalized only because of its position."""
    return not word.isalnum() and (word in _OPENING_MARKS or word == NO_WORD or ends_sentence(word))
