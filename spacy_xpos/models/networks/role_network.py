"""A tagger for any language, which sees descriptions of words and never the words themselves.

It maps a word's description to the four parts of `WordScores`. For a token t with the word w[t],

    scores[t] = own(w[t]) + previous(w[t - 1]) + next(w[t + 1]) + opening(w[t])
    p(tag | t) = softmax(scores[t])

A part is left out where there is no such word, and the last unless t opens a sentence. The parts
only add up, as a `Chain`'s roles do, so a `Chain` can take them over: see `learners.imitation`.
The method is our own.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from ...runtime.threads import in_parallel
from ...text.corpus import Corpus, sum_rows
from ...text.tags import UD_TAGS
from ...text.word_scores import NEXT, OPENING, OWN, PARTS, PREVIOUS
from ..features.matrix import token_rows
from ..features.templates import NEIGHBOURS, OWN_ROLE, ROLES
from .network import Network

# The role of a `Chain` that matches each part.
ROLE_OF_PART = [OWN_ROLE, 1 + NEIGHBOURS.index(-1), 1 + NEIGHBOURS.index(1), ROLES - 1]

_TAGS = len(UD_TAGS)
_BATCH_WORDS = 1024  # scored at a time, so that they fit the cache and threads can share the work
_BATCH_TOKENS = 250_000  # scored at a time, to save memory


@dataclass(frozen=True)
class RoleNetwork:
    """Two networks that share their inputs. The field names are stored in the shipped models.

    Attributes:
        inputs: The names of the columns that describe a word.
        centre: [inputs], which is subtracted from them.
        word: It gives the parts `OWN` and `OPENING`, side by side.
        neighbour: It gives the parts `PREVIOUS` and `NEXT`.
    """

    inputs: list[str]
    centre: np.ndarray
    word: Network
    neighbour: Network

    def __call__(self, names: list[str], values: np.ndarray) -> np.ndarray:
        """Return float32 [words, PARTS, 17], given the named columns [words, names]."""
        columns = [names.index(name) for name in self.inputs]

        def score_batch(batch: np.ndarray) -> np.ndarray:
            # This works in float64, so that the order of BLAS's sums does not show in the result.
            x = np.ones((len(batch), len(columns) + 1))
            x[:, :-1] = batch.take(columns, axis=1) - self.centre
            scores = np.empty((len(x), PARTS, _TAGS), np.float32)
            scores[:, [OWN, OPENING]] = self.word.forward(x)[1].reshape(-1, 2, _TAGS)
            scores[:, [PREVIOUS, NEXT]] = self.neighbour.forward(x)[1].reshape(-1, 2, _TAGS)
            return scores

        batches = np.split(values, range(_BATCH_WORDS, len(values), _BATCH_WORDS))
        return np.concatenate(in_parallel(score_batch, batches))

    def gradients(
        self, x: np.ndarray, is_present: np.ndarray, tags: np.ndarray, tolerance: float
    ) -> list[np.ndarray]:
        """Return the gradient of the tokens' mean loss in the layers of both networks.

        If the right tag has the probability p, the loss is (1 - p ** tolerance) / tolerance. This
        is the generalized cross-entropy of Zhang and Sabuncu (2018). Its gradient is that of
        -log p, times p ** tolerance.

        Args:
            x: [3, tokens, inputs + 1]. The centred inputs of each token's own word, previous word
                and next word, with a column of ones.
            is_present: bool [tokens, PARTS]. Which parts each token has.
            tags: [tokens]. The right tags.
            tolerance: From 0 to 1. Higher values let a very unlikely tag count less.
        """
        tokens = len(tags)
        neighbours_x = x[1:].reshape(2 * tokens, -1)
        word_activations, word_scores = self.word.forward(x[0])
        neighbour_activations, neighbour_scores = self.neighbour.forward(neighbours_x)
        parts = {
            OWN: word_scores[:, :_TAGS],
            OPENING: word_scores[:, _TAGS:],
            PREVIOUS: neighbour_scores[:tokens, :_TAGS],
            NEXT: neighbour_scores[tokens:, _TAGS:],
        }
        errors = softmax(np.sum([parts[n] * is_present[:, [n]] for n in parts], axis=0), axis=-1)
        damping = errors[np.arange(tokens), tags] ** tolerance
        errors[np.arange(tokens), tags] -= 1
        errors *= damping[:, None]
        # The parts are views, so this overwrites each network's scores with their gradient.
        neighbour_scores[:] = 0
        for number, part in parts.items():
            part[:] = errors * is_present[:, [number]] / tokens
        return self.word.backward(x[0], word_activations, word_scores) + self.neighbour.backward(
            neighbours_x, neighbour_activations, neighbour_scores
        )


def words_by_part(text: Corpus) -> np.ndarray:
    """Return [tokens, PARTS]: the id of the word that gives each part, or -1 if there is none."""
    ids = token_rows(text)[:, ROLE_OF_PART] // ROLES
    return np.where(ids < len(text.words), ids, -1)


def token_scores(scores: np.ndarray, words: np.ndarray) -> np.ndarray:
    """Sum scores [words, PARTS, K] over the result of `words_by_part`, to give [tokens, K]."""
    with_blank = np.pad(scores, [(0, 1), (0, 0), (0, 0)])  # the id -1 picks this row of zeros
    total = with_blank[words[:, OWN], OWN]
    for part in (PREVIOUS, NEXT, OPENING):
        total += with_blank[words[:, part], part]
    return total


def sums_in_context(text: Corpus, scores: np.ndarray) -> np.ndarray:
    """Return [words, K]: the sum of the distributions of each word's tokens."""
    sums = np.zeros((len(text.words), scores.shape[2]), np.float32)
    parts = words_by_part(text)
    for start in range(0, len(text.ids), _BATCH_TOKENS):
        batch = slice(start, start + _BATCH_TOKENS)
        tags = softmax(token_scores(scores, parts[batch]), axis=-1)
        sums += sum_rows(text.ids[batch], tags, len(sums))
    return sums
