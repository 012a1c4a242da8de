"""A tagger for any language, which sees descriptions of words and never the words themselves.

It maps a word's description to the four parts of `WordScores`. For a token t with the word w[t],

    scores[t] = own(w[t]) + previous(w[t - 1]) + next(w[t + 1]) + opening(w[t])
    p(tag | t) = softmax(scores[t])

A part is left out where there is no such word, and the last unless t opens a sentence. The parts
only add up, as a `Chain`'s roles do, so a `Chain` can take them over: see `imitation`. The method
is our own.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..runtime.threads import in_parallel
from ..text.corpus import Corpus
from ..text.tags import UD_TAGS
from ..text.word_scores import NEXT, OPENING, OWN, PARTS, PREVIOUS
from .features import token_rows
from .network import Network, run_adamw, softmax
from .templates import NEIGHBOURS, OWN_ROLE, ROLES

# The role of a `Chain` that matches each part.
ROLE_OF_PART = [OWN_ROLE, 1 + NEIGHBOURS.index(-1), 1 + NEIGHBOURS.index(1), ROLES - 1]

_TAGS = len(UD_TAGS)
_BATCH_WORDS = 1024  # scored at a time, so that they fit the cache and threads can share the work
_BATCH_TOKENS = 256  # in a step of the fitting
_NOISE_ROWS = 8192  # of noise are drawn once, and each step takes a slice at a random offset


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
            tolerance: See `RoleNetworkLearner`.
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
        errors = softmax(np.sum([parts[n] * is_present[:, [n]] for n in parts], axis=0))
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


class TaggedTokens(NamedTuple):
    """What a `RoleNetwork` is fitted on."""

    names: list[str]  # of the columns. Those that are alike up to the second dot are a *block*.
    values: np.ndarray  # [words, columns]
    words: np.ndarray  # [tokens, PARTS]: rows of `values`, as from `words_by_part`
    tags: np.ndarray  # [tokens]: positions in `UD_TAGS`
    weights: np.ndarray  # [tokens]: a token is drawn into batches in proportion to its weight


@dataclass(frozen=True)
class RoleNetworkLearner:
    """Fits a `RoleNetwork` with AdamW, from fixed seeds. The defaults are tuned values.

    There are few languages to learn from, and a new one never looks quite like any of them. Noise,
    dropout, weight decay and averaging keep the network from fitting their peculiarities.

    Attributes:
        word_units: The size of the hidden layer for a token's own word, in each member.
        neighbour_units: The same for its neighbours.
        steps: The number of batches.
        members: The size of the ensemble, whose scores are averaged.
        noise: The standard deviation of the Gaussian noise that is added to the inputs.
        dropout: The probability that a whole block of a word's columns is hidden.
        decay: AdamW's weight decay.
        learning_rate: Its highest learning rate.
        tolerance: How much less a token counts if its tag seems very unlikely. Such a tag is often
            the habit of one treebank, which would not carry over. 0 gives the usual cross-entropy.
    """

    word_units: int = 96
    neighbour_units: int = 24
    steps: int = 7000
    members: int = 2
    noise: float = 0.1
    dropout: float = 0.15
    decay: float = 0.1
    learning_rate: float = 0.003
    tolerance: float = 0.25

    def __call__(self, data: TaggedTokens) -> RoleNetwork:
        members = [self._fit_member(data, seed) for seed in range(self.members)]
        return RoleNetwork(
            inputs=data.names,
            centre=members[0].centre,
            word=Network.mean_of([member.word for member in members]),
            neighbour=Network.mean_of([member.neighbour for member in members]),
        )

    def _fit_member(self, data: TaggedTokens, seed: int) -> RoleNetwork:
        rng = np.random.default_rng(seed)
        width = len(data.names) + 1
        weighted_words = np.unique(data.words[data.weights > 0, OWN])
        centre = data.values[weighted_words[:: len(weighted_words) // _NOISE_ROWS + 1]]
        network = RoleNetwork(
            inputs=data.names,
            centre=centre.mean(axis=0, dtype=np.float32),
            word=Network.initial(rng, width, self.word_units, classes=2 * _TAGS),
            neighbour=Network.initial(rng, width, self.neighbour_units, classes=2 * _TAGS),
        )
        blocks = Corpus.from_sentences([[".".join(name.split(".")[:2]) for name in data.names]])
        noise = self.noise * rng.standard_normal((_NOISE_ROWS, width - 1), np.float32)
        noise -= network.centre
        is_kept = rng.random((_NOISE_ROWS, len(blocks.words))) >= self.dropout
        factors = (is_kept / (1 - self.dropout)).astype(np.float32).take(blocks.ids, axis=1)
        x = np.ones((3 * _BATCH_TOKENS, width), np.float32)

        def gradients(tokens: np.ndarray) -> list[np.ndarray]:
            words = data.words[tokens]
            start = rng.integers(_NOISE_ROWS - len(x))
            x[:, :-1] = data.values[words[:, [OWN, PREVIOUS, NEXT]].T.ravel()]
            x[:, :-1] += noise[start : start + len(x)]
            x[:, :-1] *= factors[start : start + len(x)]
            return network.gradients(
                x.reshape(3, len(tokens), width), words >= 0, data.tags[tokens], self.tolerance
            )

        chances = data.weights / data.weights.sum()
        batches = rng.choice(len(chances), (self.steps, _BATCH_TOKENS), p=chances)
        layers = network.word.layers + network.neighbour.layers
        run_adamw(layers, map(gradients, batches), self.steps, self.decay, self.learning_rate)
        return network
