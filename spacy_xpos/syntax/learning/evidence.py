"""What a tagged text and its links show of each word, affix and tag, in any language alike.

The shipped networks see this in place of a word's identity. After a change here or in
`projection`, they must be computed again: see data/README.md.
"""

from typing import NamedTuple

import numpy as np

from ...text.corpus import Corpus, sum_rows
from ...text.tags import UD_TAGS
from ...text.trees import RELATIONS, places_in_sentences
from ..vocabulary import FIRST_KEY, FIRST_KEY_ROW, FIRST_TAG_ROW, NO_ROW, TAG
from .projection import Projection

_ORDERED = (
    "acl", "advcl", "advmod", "amod", "aux", "case", "cc", "ccomp", "compound", "conj", "cop",
    "det", "mark", "nmod", "nsubj", "nummod", "obj", "obl", "xcomp",
)  # fmt: skip
_FARTHEST = 3  # a head that is further away counts as if it were this far
_PRIOR_USES = 2  # a key's tokens are joined by so many that are usual for their tags


class Evidence(NamedTuple):
    # [rows of a vocabulary, signs]. A tag has the mean of its tokens' signs. A key has the way in
    # which its tokens differ from others with their tags, so an unknown key is a usual one.
    rows: np.ndarray
    language: np.ndarray  # its word order, its shares of the tags, and how well it is linked


def gather_evidence(
    text: Corpus, chances: np.ndarray, rows: np.ndarray, size: int, projection: Projection
) -> Evidence:
    """Sum up a text, given its tags' `chances`, and its `rows` in a vocabulary of some `size`."""
    tags = rows[:, TAG] - FIRST_TAG_ROW
    signs = _signs(text, tags, chances, projection)
    tag_counts = np.bincount(tags, minlength=len(UD_TAGS))
    means = sum_rows(tags, signs, len(UD_TAGS)) / (tag_counts[:, None] + 1)

    keys = rows[:, FIRST_KEY:].T
    sums = sum(sum_rows(own, signs, size) for own in keys)
    by_tag = np.bincount((keys * len(UD_TAGS) + tags).ravel(), minlength=size * len(UD_TAGS))
    by_tag = by_tag.reshape(size, -1)
    uses = by_tag.sum(axis=1, keepdims=True).clip(1)
    usual = by_tag / uses @ means
    table = 2 * (np.sqrt((sums + _PRIOR_USES * usual) / (uses + _PRIOR_USES)) - np.sqrt(usual))
    table[:, -1:] = np.log(uses) / 4
    table[NO_ROW:FIRST_KEY_ROW] = 0
    table[FIRST_TAG_ROW : FIRST_TAG_ROW + len(UD_TAGS)] = np.sqrt(means) / 2

    dependents, heads, weights = projection.arcs.row, projection.arcs.col, projection.arcs.data
    votes = projection.relations[:, list(map(RELATIONS.index, _ORDERED))][dependents]
    sides = (
        np.sign(heads - dependents)
        * weights
        @ votes
        / ((heads != dependents) * weights @ votes + 2)
    )
    shares = np.sqrt(tag_counts / max(len(tags), 1))
    language = np.concatenate([sides, shares, [projection.linked.sum() / max(len(tags), 1)]])
    return Evidence(table.astype(np.float32), language.astype(np.float32))


def _signs(text: Corpus, tags: np.ndarray, chances: np.ndarray, found: Projection) -> np.ndarray:
    """Return [tokens, signs], each from 0 to about 1. The last is a place for the frequency."""
    size, count = len(tags), len(UD_TAGS)
    dependents, heads = found.arcs.row, found.arcs.col
    weights, is_before = found.arcs.data * (heads != dependents), heads > dependents

    def votes(tokens: np.ndarray, columns: np.ndarray, width: int) -> np.ndarray:
        cells = tokens.astype(np.int64) * width + columns
        return np.bincount(cells, weights, size * width).reshape(size, width)

    places, one_hot = places_in_sentences(text), np.eye(count + 1, dtype=np.float32)
    is_last = places == np.repeat(text.lengths - 1, text.lengths)
    distances = (heads - dependents).clip(-_FARTHEST, _FARTHEST) + _FARTHEST
    parts = [
        found.relations,
        found.markers,
        found.tags,
        votes(dependents, tags[heads] + count * is_before, 2 * count),  # its head's tag and side
        votes(dependents, distances, 2 * _FARTHEST + 1),
        votes(heads, is_before, 2) / 2,  # its dependents on either side
        found.linked[:, None],
        one_hot[np.where(places == 0, count, np.roll(tags, 1))],
        one_hot[np.where(is_last, count, np.roll(tags, -1))],
        chances,
        np.ones((size, 1)),
    ]
    return np.hstack(parts, dtype=np.float32)
