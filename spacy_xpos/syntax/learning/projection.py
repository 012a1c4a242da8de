"""Carrying the sources' trees over the links, as weights on arcs and on relations.

With A[t, s] as the weight of source token s for target token t, B[s, t] as that of t for s, and
U[s, h] as the probability that h is the head of s, the weights of the target's arcs are

    A U B  +  A U G U B / 2

where the diagonal G says how far a source token lacks a link. So the second term skips such a head.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...text.corpus import Corpus
from ...text.tags import UD_TAGS
from ...text.trees import RELATIONS, UNKNOWN, Trees

# What a source word's dependents may show of an affix on its translation.
MARKERS = ("case", "det", "aux", "cop", "mark", "cc", "nsubj", "obj", "nmod", "advmod")
_UNLIKE_TAGS = 0.25  # the weight of a link whose words differ in class, against 1.25 if they agree


@dataclass(frozen=True)
class LinkedTrees:
    """One source's text with its trees and its links to the target. The field names are stored."""

    text: Corpus
    tags: np.ndarray  # [source tokens, UD tags]: probabilities
    trees: Trees
    head_chances: np.ndarray  # [source tokens]
    source_tokens: np.ndarray  # int [links]
    target_tokens: np.ndarray
    posteriors: np.ndarray


@dataclass(frozen=True)
class Projection:
    """What the links say of each target token. A weight is at most 1, and is 0 with no link."""

    arcs: sparse.coo_array  # [dependent, head], in tokens. A root is its own head
    relations: np.ndarray  # [tokens, RELATIONS]
    tags: np.ndarray  # [tokens, UD tags]: those of the source
    # [tokens, 2 * MARKERS]: whether its source has such a dependent, and one that has no link.
    markers: np.ndarray
    linked: np.ndarray  # [tokens]: the posterior of its best link


def project(text: Corpus, tags: np.ndarray, sources: list[LinkedTrees]) -> Projection:
    """`tags` [tokens, UD tags] are the target's probabilities. There need be no source."""
    size = len(text.ids)
    weights = [
        x.posteriors**2 * (_UNLIKE_TAGS + (x.tags[x.source_tokens] * tags[x.target_tokens]).sum(1))
        for x in sources
    ]
    totals, linked = np.zeros((2, size), np.float32)
    for source, own in zip(sources, weights, strict=True):
        totals += np.bincount(source.target_tokens, own, size)
        np.maximum.at(linked, source.target_tokens, source.posteriors)

    arcs = sparse.csr_array((size, size), dtype=np.float32)
    values = np.zeros((size, len(RELATIONS) + len(UD_TAGS) + 2 * len(MARKERS)), np.float32)
    for source, own in zip(sources, weights, strict=True):
        here, there, count = source.target_tokens, source.source_tokens, len(source.tags)
        best = np.zeros(count, np.float32)
        np.maximum.at(best, there, source.posteriors)
        to_source = sparse.csr_array(
            (own / totals[here] * linked[here], (here, there)), (size, count)
        )
        shares = own / np.bincount(there, own, count)[there] * best[there]
        to_target = sparse.csr_array((shares, (there, here)), (count, size))
        tokens, heads = np.arange(count), source.trees.head_tokens(source.text).clip(0)
        chances = source.head_chances * (source.trees.heads != UNKNOWN)
        up = sparse.csr_array((chances * (heads != tokens), (tokens, heads)), (count, count))
        found = to_source @ (up + up @ sparse.diags_array((1 - best) / 2) @ up) @ to_target
        roots = to_source @ (chances * (heads == tokens))
        arcs += found + sparse.diags_array(roots - found.diagonal())
        values += to_source @ _describe(source, heads, best)

    # A source sentence may be paired with several of the target's.
    dependents, heads, sentences = (arcs := arcs.tocoo()).row, arcs.col, text.sentence_of_token()
    kept = sentences[dependents] == sentences[heads]
    arcs = sparse.coo_array(
        (arcs.data[kept].clip(0, 1), (dependents[kept], heads[kept])), arcs.shape
    )
    parts = np.split(values, np.cumsum([len(RELATIONS), len(UD_TAGS)]), axis=1)
    return Projection(arcs, parts[0], parts[1], parts[2], linked)


def _describe(source: LinkedTrees, heads: np.ndarray, linked: np.ndarray) -> np.ndarray:
    relations = source.trees.universal_relations()
    markers = np.zeros((len(heads), 2, len(MARKERS)), np.float32)
    for column, name in enumerate(MARKERS):
        own = relations == RELATIONS.index(name)
        markers[heads[own], 0, column], markers[heads[own], 1, column] = 1, 1 - linked[own]
    one_hot = relations[:, None] == np.arange(len(RELATIONS))
    return np.hstack([one_hot, source.tags, markers.reshape(len(heads), -1)], dtype=np.float32)
