"""Word clusters by the exchange algorithm (Uszkoreit and Brants 2008)."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..runtime.compiling import kernel
from ..runtime.progress import track
from ..text.corpus import Corpus
from ..text.spelling import fold

_TABLE = 2**20


@dataclass(frozen=True)
class ExchangeClusters:
    """Maximizes the likelihood of p(word | previous) = p(class | previous) * p(word | class):

        sum_{v, c} N(v, c) log N(v, c) - sum_c N(c) log N(c)

    where N(v, c) counts words of class c after the word v.
    """

    clusters: int = 256
    iterations: int = 10
    max_words: int = 200_000  # rarer words get no cluster
    min_count: int = 1

    def __call__(self, text: Corpus) -> dict[str, int]:
        text = text.map_words(fold)
        counts = text.word_counts()
        order = np.argsort(-counts, kind="stable")[: self.max_words]
        order = order[counts[order] >= self.min_count]
        contexts = context_counts(text, order)
        classes = (np.arange(len(order)) % self.clusters).astype(np.int32)
        members = sparse.csr_array(
            (np.ones(len(order), np.int32), (np.arange(len(order)), classes)),
            (len(order), self.clusters),
        )
        joint = np.ascontiguousarray((contexts.T @ members).toarray())
        table = np.arange(_TABLE) * np.log(np.maximum(np.arange(_TABLE), 1))
        for _ in track(range(self.iterations), "Clustering words"):
            if not exchange(
                contexts.indptr, contexts.indices, contexts.data, classes, joint, table
            ):
                break
        return dict(zip((text.words[word] for word in order), classes.tolist(), strict=True))


def context_counts(text: Corpus, words: np.ndarray) -> sparse.csr_array:
    """[words, words + 2]: how often each follows each, a rarer word, or a sentence's start."""
    rank = np.full(len(text.words), len(words))
    rank[words] = np.arange(len(words))
    tokens = rank[text.ids]
    previous = np.roll(tokens, 1)
    previous[text.offsets[:-1][text.lengths > 0]] = len(words) + 1
    kept = tokens < len(words)
    pairs = (np.ones(kept.sum(), np.int32), (tokens[kept], previous[kept]))
    return sparse.csr_array(pairs, (len(words), len(words) + 2))


@kernel
def _n_log_n(count: int, table: np.ndarray) -> float:
    return table[count] if count < len(table) else count * np.log(count)


@kernel
def exchange(
    offsets: np.ndarray,
    contexts: np.ndarray,
    counts: np.ndarray,
    classes: np.ndarray,
    joint: np.ndarray,
    table: np.ndarray,
) -> int:
    """One pass: take each word out, and put it where it adds most. Returns how many moved.

    The first three are a CSR matrix [words, contexts]; joint [contexts, classes] is N(v, c).
    """
    sizes = joint.sum(axis=0)
    gains, moved = np.empty(len(sizes)), 0
    for word in range(len(classes)):
        old, uses = classes[word], 0
        gains[:] = 0
        for n in range(offsets[word], offsets[word + 1]):
            row, count = joint[contexts[n]], counts[n]
            row[old] -= count
            uses += count
            for c in range(len(sizes)):
                gains[c] += _n_log_n(row[c] + count, table) - _n_log_n(row[c], table)
        sizes[old] -= uses
        for c in range(len(sizes)):
            gains[c] -= _n_log_n(sizes[c] + uses, table) - _n_log_n(sizes[c], table)
        best = old
        for c in range(len(sizes)):
            if gains[c] > gains[best] + 1e-7:
                best = c
        for n in range(offsets[word], offsets[word + 1]):
            joint[contexts[n], best] += counts[n]
        sizes[best] += uses
        classes[word] = best
        moved += best != old
    return moved
