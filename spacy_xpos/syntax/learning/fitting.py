"""Fitting the network with AdamW, together with whatever gives it the tokens' vectors."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from ...runtime.compiling import no_alloc_kernel
from ...runtime.progress import track
from ...runtime.threads import in_parallel
from ...text.corpus import Corpus
from ...text.trees import RELATIONS, UNKNOWN, Trees
from ..model import LONGEST_PIECE
from ..network import ARC_CLASSES, LAYERS, Block, Weights, blocks_of
from ..vocabulary import FIRST_KEY, NO_ROW
from .gradients import Targets, gradients_of

WIDTH = 96  # of a token's vector
_STATE_WIDTH, _HIDDEN_WIDTH, _ROLE_WIDTH = 96, 192, 64
_BLOCKS_IN_STEP = 2  # they run side by side, and are as many on any machine
_WARM_UP = 0.04  # the share of the steps in which the rate rises. It then falls to zero

Learn = Callable[[np.ndarray, float], None]


class Inputs(Protocol):
    def vectors(self, block: Block, random: np.random.Generator) -> tuple[np.ndarray, Learn]:
        """Return a block's vectors, and a function that takes their slopes and the rate's share."""


class Lesson(NamedTuple):
    """Sentences with trees, and how much each token's head and its relation count."""

    text: Corpus
    trees: Trees
    head_weights: np.ndarray
    relation_weights: np.ndarray

    @classmethod
    def of(cls, text: Corpus, trees: Trees) -> "Lesson":
        return cls(text, trees, trees.heads != UNKNOWN, trees.relations != UNKNOWN)

    def targets(self, block: Block) -> Targets:
        tokens, is_token = block.tokens.T, block.is_token.T.astype(np.float32)
        return Targets(
            self.trees.heads[tokens].clip(0),
            self.head_weights[tokens] * is_token,
            self.trees.relations[tokens].clip(0),
            self.relation_weights[tokens] * is_token,
        )


@dataclass(frozen=True)
class Schedule:
    rate: float
    dropout: float = 0.2
    decay: float = 0.0
    block_tokens: int = 400


def initial_weights(random: np.random.Generator) -> Weights:
    def drawn(*shape: int, gain: float) -> np.ndarray:
        return random.standard_normal(shape, np.float32) * np.float32(gain / math.sqrt(shape[-2]))

    weights: Weights = {"sides": np.zeros((3, _ROLE_WIDTH), np.float32)}
    gates = 4 * _STATE_WIDTH
    for layer in range(LAYERS):
        weights[f"input{layer}"] = drawn(2, 2 * _STATE_WIDTH if layer else WIDTH, gates, gain=0.7)
        weights[f"state{layer}"] = drawn(2, _STATE_WIDTH, gates, gain=0.4)
        weights[f"bias{layer}"] = np.zeros((2, 1, gates), np.float32)
    for name, rows, columns, gain in (
        ("hidden", 2 * _STATE_WIDTH, _HIDDEN_WIDTH, 1.4),
        ("roles", _HIDDEN_WIDTH, 4 * _ROLE_WIDTH + ARC_CLASSES, 0.7),
        ("relations", _ROLE_WIDTH, len(RELATIONS), 1),
    ):
        weights[name] = drawn(rows, columns, gain=gain)
        weights[f"{name}_bias"] = np.zeros(columns, np.float32)
    return weights


def fit(
    weights: Weights, inputs: Inputs, lesson: Lesson, passes: list[np.ndarray], schedule: Schedule
) -> None:
    """Change the weights and the inputs in place. Each pass lists its sentences."""
    random, optimizer = np.random.default_rng(0), AdamW(weights)
    blocks = [x for each in passes for x in _shuffled(lesson.text, each, schedule, random)]

    def learn_from(seed: int, share: float) -> tuple[Weights, Callable[[], None]]:
        own, block = np.random.default_rng(seed), blocks[seed]
        vectors, learn = inputs.vectors(block, own)
        targets = lesson.targets(block)
        _, found, slopes = gradients_of(weights, block, vectors, targets, schedule.dropout, own)
        return found, partial(learn, slopes, share)

    for first in track(range(0, len(blocks), _BLOCKS_IN_STEP), "Training the parser"):
        done = (first + 1) / (len(blocks) + 1)
        share = min(done / _WARM_UP, 1 - done)
        seeds = range(first, min(first + _BLOCKS_IN_STEP, len(blocks)))
        results = in_parallel(partial(learn_from, share=share), seeds)
        gradients = {name: sum(found[name] for found, _ in results) for name in weights}
        optimizer.step(gradients, schedule.rate * share, schedule.decay)  # type: ignore[arg-type]
        for _, learn in results:
            learn()


def _shuffled(
    text: Corpus, sentences: np.ndarray, schedule: Schedule, random: np.random.Generator
) -> Iterator[Block]:
    lengths = text.lengths[sentences]
    order = np.argsort(lengths + random.random(len(lengths)))
    order = order[(lengths[order] > 1) & (lengths[order] <= LONGEST_PIECE)]
    blocks = list(blocks_of(text.offsets[sentences[order]], lengths[order], schedule.block_tokens))
    return (blocks[number] for number in random.permutation(len(blocks)))


class AdamW:
    def __init__(self, weights: Weights) -> None:
        self._weights, self._steps = weights, 0
        self._moments = {name: np.zeros((2, x.size), np.float32) for name, x in weights.items()}

    def step(self, gradients: Weights, rate: float, decay: float) -> None:
        self._steps += 1
        # At first this gives the plain mean of the squares, in place of a bias correction.
        settings = np.float32(rate), np.float32(max(0.02, 1 / self._steps)), np.float32(decay)
        for name, gradient in gradients.items():
            flat = self._weights[name].reshape(-1)
            _adamw_step(flat, gradient.ravel(), *self._moments[name], *settings)


@no_alloc_kernel
def _adamw_step(
    weights: np.ndarray,
    gradient: np.ndarray,
    means: np.ndarray,
    squares: np.ndarray,
    rate: float,
    square_rate: float,
    decay: float,
) -> None:
    """m += (g - m) / 10, v += square_rate (g² - v), w -= rate (m / √v + decay w). All are [n]."""
    for n in range(len(weights)):
        means[n] += np.float32(0.1) * (gradient[n] - means[n])
        squares[n] += square_rate * (gradient[n] * gradient[n] - squares[n])
        step = means[n] / (np.sqrt(squares[n]) + np.float32(1e-7))
        weights[n] -= rate * (step + decay * weights[n])


class TableInputs:
    """Vectors that are sums of a table's rows, which AdaGrad changes in place.

    Args:
        table: float32 [rows, D].
        rows: int [tokens, any], from `Vocabulary.token_rows`.
        rate: AdaGrad's, at the peak.
        unknown: How often a key is hidden, so that the network learns to do without.
    """

    def __init__(self, table: np.ndarray, rows: np.ndarray, rate: float, unknown: float) -> None:
        self._table, self._rows, self._rate, self._unknown = table, rows, rate, unknown
        self._squares = np.full(len(table), 0.01, np.float32)

    def vectors(self, block: Block, random: np.random.Generator) -> tuple[np.ndarray, Learn]:
        rows = self._rows[block.tokens]
        keys = rows[..., FIRST_KEY:]
        keys[random.random(keys.shape) < self._unknown] = NO_ROW

        def learn(slopes: np.ndarray, share: float) -> None:
            flat = (x.reshape(block.tokens.size, -1) for x in (rows, slopes))
            _adagrad_step(self._table, self._squares, *flat, np.float32(self._rate * share))

        return self._table[rows].sum(axis=2), learn


@no_alloc_kernel
def _adagrad_step(
    table: np.ndarray, squares: np.ndarray, rows: np.ndarray, slopes: np.ndarray, rate: float
) -> None:
    """For each r of `rows[t]`: squares[r] += mean(slopes[t]²), table[r] -= rate slopes[t] / √it."""
    for token in range(len(rows)):
        slope, square = slopes[token], np.float32(0)
        for value in slope:
            square += value * value
        for row in rows[token]:
            if row != NO_ROW:
                squares[row] += square / len(slope)
                step = rate / np.sqrt(squares[row])
                for n in range(len(slope)):
                    table[row, n] -= step * slope[n]
