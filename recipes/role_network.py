"""Fitting the calibration's `RoleNetwork` on the gold tokens of many languages."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spacy_xpos.models.networks.fitting import run_adamw
from spacy_xpos.models.networks.network import Network
from spacy_xpos.models.networks.role_network import RoleNetwork
from spacy_xpos.runtime.compiling import kernel
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.tags import UD_TAGS
from spacy_xpos.text.word_scores import NEXT, OWN, PREVIOUS

_BATCH_TOKENS = 256  # in a step of the fitting
_NOISE_ROWS = 8192  # of noise are drawn once, and each step takes a slice at a random offset
_FLOAT_OF_BITS = np.arange(2**16, dtype=np.uint16).view(np.float16).astype(np.float32)


@kernel
def _fill_inputs(
    x: np.ndarray,
    bits: np.ndarray,
    float_of_bits: np.ndarray,
    rows: np.ndarray,
    noise: np.ndarray,
    factors: np.ndarray,
) -> None:
    """Set x[n, c] = (values[rows[n], c] + noise[n, c]) * factors[n, c], for x [rows, columns + 1].

    The values [words, columns] are float16, given as their `bits`. numpy would take half of the
    whole fitting to convert them.
    """
    for n in range(len(rows)):
        row = bits[rows[n]]
        for c in range(len(row)):
            x[n, c] = (float_of_bits[row[c]] + noise[n, c]) * factors[n, c]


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

    word_units: int = 48
    neighbour_units: int = 12
    steps: int = 7000
    members: int = 3
    noise: float = 0.15
    dropout: float = 0.2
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
            word=Network.initial(rng, width, self.word_units, classes=2 * len(UD_TAGS)),
            neighbour=Network.initial(rng, width, self.neighbour_units, classes=2 * len(UD_TAGS)),
        )
        blocks = Corpus.from_sentences([[".".join(name.split(".")[:2]) for name in data.names]])
        noise = self.noise * rng.standard_normal((_NOISE_ROWS, width - 1), np.float32)
        noise -= network.centre
        is_kept = rng.random((_NOISE_ROWS, len(blocks.words))) >= self.dropout
        factors = (is_kept / (1 - self.dropout)).astype(np.float32).take(blocks.ids, axis=1)
        x = np.ones((3 * _BATCH_TOKENS, width), np.float32)
        bits = data.values.astype(np.float16, copy=False).view(np.uint16)

        def gradients(tokens: np.ndarray) -> list[np.ndarray]:
            words = data.words[tokens]
            start = rng.integers(_NOISE_ROWS - len(x))
            rows = words[:, [OWN, PREVIOUS, NEXT]].T.ravel()
            _fill_inputs(x, bits, _FLOAT_OF_BITS, rows, noise[start:], factors[start:])
            return network.gradients(
                x.reshape(3, len(tokens), width), words >= 0, data.tags[tokens], self.tolerance
            )

        chances = data.weights / data.weights.sum()
        batches = rng.choice(len(chances), (self.steps, _BATCH_TOKENS), p=chances)
        layers = network.word.layers + network.neighbour.layers
        run_adamw(layers, map(gradients, batches), self.steps, self.decay, self.learning_rate)
        return network
