"""Expressing a table of `WordScores` as weights of the rich features. The method is our own.

A `Chain` with these weights gives a word of the table about the scores that it has there, and
guesses those of any other word from its spelling. So a tagger gains the calibration's knowledge
without running a network. There are two stages, for each part of the scores:

1. The features of spelling are fitted to the probes, which stand for new words.
2. What those features then get wrong about a word of the text goes to the word's own feature.
"""

import numpy as np
from scipy import sparse

from ...text.corpus import Corpus, sum_rows
from ...text.word_scores import NEXT, OPENING, OWN, PARTS, PREVIOUS, WordScores
from ..features.matrix import Features
from ..features.templates import ROLES
from ..networks.role_network import ROLE_OF_PART
from ..numerics.sparse import RowBlocks

# The heads of the features that identify a word, for each part. "W=" is for capitalized spellings,
# which have "w=" too. Neither they nor a cluster is of any use for a new word.
_IDENTITIES = {OWN: ("w=", "W="), PREVIOUS: ("-1w=",), NEXT: ("1w=",)}
_NOT_SPELLING = ("w=", "W=", "-1w=", "1w=", "cluster=")
# These two keep the tagger small. A feature of spelling needs this many probes, and a word needs
# this many tokens to have scores of its own as a neighbour.
_FEWEST_PROBES = 2
_FEWEST_USES_AS_NEIGHBOUR = 4
_RIDGE = 1.5  # the L2 penalty of the first stage
_ITERATIONS = 10


def weights_that_give(table: WordScores, features: Features) -> tuple[list[str], np.ndarray]:
    """Return the names of some features, and weights [names, K] that imitate the table."""
    words = Corpus.from_sentences([table.words])  # most probes are words of the text too
    names, matrix = features.index(words.words)
    by_part = [matrix[words.ids * ROLES + role] for role in ROLE_OF_PART]  # [words, features] each
    scores = table.scores.astype(np.float32)
    is_probe = table.uses == 0

    probes = sparse.vstack([rows[is_probe] for rows in by_part], format="csr")
    is_spelling = np.array([not name.startswith(_NOT_SPELLING) for name in names])
    fitted = np.flatnonzero(is_spelling & (probes.sum(axis=0) >= _FEWEST_PROBES))
    weights = np.zeros((len(names), scores.shape[2]), np.float32)
    targets = np.concatenate([scores[is_probe, part] for part in range(PARTS)])
    weights[fitted] = ridge(probes[:, fitted], targets, _RIDGE, _ITERATIONS)

    # No feature identifies an opening word, so that error is spread over all the word's tokens.
    opening_errors = scores[:, OPENING] - by_part[OPENING] @ weights
    scores[:, OWN] += table.opening_share[:, None] * opening_errors
    is_capitalized = by_part[OWN] @ np.char.startswith(names, "W=") > 0
    for part, heads in _IDENTITIES.items():
        uses = table.uses * (table.uses >= (1 if part == OWN else _FEWEST_USES_AS_NEIGHBOUR))
        for head in heads:
            # "w=" follows the other spellings if there are any, as "W=" can mend the capitalized.
            shares = uses * np.where(is_capitalized & (part == OWN), 1e-3, 1)
            identities = by_part[part].multiply(np.char.startswith(names, head))
            rows, columns = identities.nonzero()
            errors = (scores[:, part] - by_part[part] @ weights) * shares[:, None]
            total_shares = np.bincount(columns, shares[rows], len(names))[:, None]
            weights += sum_rows(columns, errors[rows], len(names)) / np.maximum(total_shares, 1e-9)
    used = np.flatnonzero(weights.any(axis=1))
    return [names[row] for row in used.tolist()], weights[used]


def ridge(x: sparse.csr_array, y: np.ndarray, l2: float, iterations: int) -> np.ndarray:
    """Return W [features, K] that minimizes |x @ W - y|^2 + l2 * |W|^2, approximately.

    `x` is [examples, features] and `y` is [examples, K]. This solves the normal equations
    (x'x + l2) W = x'y by conjugate gradients, with their diagonal as the preconditioner. SciPy's
    solver takes one column at a time, and all K together are several times faster.
    """
    forward, backward = RowBlocks(x), RowBlocks(x.T)
    diagonal = (x.multiply(x).sum(axis=0)[:, None] + l2).astype(np.float32)
    residual = backward @ y
    weights = np.zeros_like(residual)
    direction = residual / diagonal
    size = (residual * direction).sum(axis=0)
    tiny = np.float32(1e-20)  # a column that is solved exactly would divide by zero
    for _ in range(iterations):
        product = backward @ (forward @ direction) + np.float32(l2) * direction
        step = size / ((direction * product).sum(axis=0) + tiny)
        weights += step * direction
        residual -= step * product
        old_size, size = size, (residual**2 / diagonal).sum(axis=0)
        direction = residual / diagonal + size / (old_size + tiny) * direction
    return weights
