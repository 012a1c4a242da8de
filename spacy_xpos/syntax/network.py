"""The parser's network: two layers of LSTMs in both directions, and a score for every arc.

It follows Dozat and Manning (2017), with a further score for an arc's length. Its input is a vector
for each token, and it works on a *block*: sentences of about one length, padded at their ends.

    L   tokens in the block's longest sentence      D   width of the input
    B   sentences in the block                      H   width of one direction's state

This is plain numpy, so that parsing compiles nothing. `learning.gradients` is its way back.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

Weights = dict[str, np.ndarray]  # float32. `learning.fitting.initial_weights` has their shapes

LAYERS = 2
# An arc's length falls into the class that starts with one of these, on either side.
_LENGTHS = np.array([1, 2, 3, 4, 5, 7, 10, 14, 20, 30])
ARC_CLASSES = 2 * len(_LENGTHS) + 1  # one more is the root's
IMPOSSIBLE = np.float32(-1e4)  # a finite score, so that sums of them stay numbers


class Block(NamedTuple):
    tokens: np.ndarray  # int [L, B]: positions in the text. Padding repeats a sentence's last one
    lengths: np.ndarray  # int [B]

    @property
    def is_token(self) -> np.ndarray:
        """bool [L, B]: False for padding."""
        return np.arange(len(self.tokens))[:, None] < self.lengths

    def backwards(self, values: np.ndarray) -> np.ndarray:
        """Return `values` [L, B, ...] with each sentence reversed. Padding stays at the end."""
        places = (self.lengths - 1 - np.arange(len(self.tokens))[:, None]) % len(self.tokens)
        return values[places, np.arange(len(self.lengths))]


class Roles(NamedTuple):
    """What the network makes of each token, as [B, L, some width]."""

    dependent: np.ndarray
    head: np.ndarray
    lengths: np.ndarray  # its score for each of the `ARC_CLASSES`, as a dependent
    labelled_dependent: np.ndarray  # these two give the relation
    labelled_head: np.ndarray

    @classmethod
    def of(cls, weights: Weights, outputs: np.ndarray) -> "Roles":
        """Return views of the last layer's columns."""
        label = len(weights["relations"])
        arc = (outputs.shape[-1] - ARC_CLASSES) // 2 - label
        return cls(*np.split(outputs, np.cumsum([arc, arc, ARC_CLASSES, label]), axis=-1))


class LstmTrace(NamedTuple):
    """One layer's values. The axis of length 2 is the direction, and each has its own order."""

    inputs: np.ndarray  # [2, L, B, width]
    gates: np.ndarray  # [2, L, B, 4 * H]: input, forget, output, and the new content
    cells: np.ndarray  # [2, L + 1, B, H], which start with zeros
    states: np.ndarray  # the same


def blocks_of(starts: np.ndarray, lengths: np.ndarray, size: int) -> Iterator[Block]:
    """Cut sentences that are sorted by length into blocks of up to about `size` tokens."""
    first = 0
    while first < len(lengths):
        own = lengths[first : first + size]
        own = own[: max(1, int((own * np.arange(1, len(own) + 1) <= size).sum()))]
        places = np.minimum(np.arange(own[-1])[:, None], own - 1)
        yield Block(starts[first : first + len(own)] + places, own)
        first += len(own)


def run_lstm(weights: Weights, layer: int, block: Block, inputs: np.ndarray) -> LstmTrace:
    """Run one layer on `inputs` [L, B, width], with s(x) = (1 + tanh(x)) / 2:

    i, f, o, g = x[t] W + h[t - 1] U + b
    c[t] = s(f) c[t - 1] + s(i) tanh(g)
    h[t] = s(o) tanh(c[t])
    """
    recurrent = weights[f"state{layer}"]
    (length, count, width), size = inputs.shape, recurrent.shape[1]
    both = np.stack([inputs, block.backwards(inputs)])
    gates = both.reshape(2, -1, width) @ weights[f"input{layer}"]
    gates += weights[f"bias{layer}"]
    gates = gates.reshape(2, length, count, 4 * size)
    cells, states = np.zeros((2, 2, length + 1, count, size), inputs.dtype)
    # Whole rows are faster to work on than parts of them.
    scale = np.repeat(np.array([0.5, 0.5, 0.5, 1], inputs.dtype), size)
    shift = 1 - scale
    entry, keep, reveal, content = np.split(gates, 4, axis=-1)
    for t in range(length):
        now, cell = gates[:, t], cells[:, t + 1]
        now += states[:, t] @ recurrent
        np.tanh(now, out=now)
        now *= scale
        now += shift
        np.multiply(keep[:, t], cells[:, t], out=cell)
        cell += entry[:, t] * content[:, t]
        np.multiply(reveal[:, t], np.tanh(cell), out=states[:, t + 1])
    return LstmTrace(both, gates, cells, states)


def outputs_of(trace: LstmTrace, block: Block) -> np.ndarray:
    """Return both directions' states at each token, as [L, B, 2 * H]."""
    return np.concatenate([trace.states[0, 1:], block.backwards(trace.states[1, 1:])], axis=-1)


def dense(weights: Weights, name: str, inputs: np.ndarray) -> np.ndarray:
    outputs = inputs.reshape(-1, inputs.shape[-1]) @ weights[name]
    outputs += weights[f"{name}_bias"]
    return outputs.reshape(*inputs.shape[:-1], -1)


def roles_of(weights: Weights, block: Block, vectors: np.ndarray) -> Roles:
    """Run the network on the tokens' `vectors` [L, B, D]."""
    values = np.maximum(vectors, 0)
    for layer in range(LAYERS):
        values = outputs_of(run_lstm(weights, layer, block, values), block)
    hidden = np.maximum(dense(weights, "hidden", values.swapaxes(0, 1)), 0)
    return Roles.of(weights, dense(weights, "roles", hidden))


def arc_probabilities(
    roles: Roles, lengths: np.ndarray, bonus: np.ndarray | float = 0
) -> np.ndarray:
    """Return [B, dependent, head]. A token that is its own head is the root."""
    length = roles.head.shape[1]
    scores = roles.dependent @ roles.head.swapaxes(1, 2)
    scores += roles.lengths[:, np.arange(length)[:, None], arc_classes(length)]
    scores += IMPOSSIBLE * (np.arange(length) >= lengths[:, None, None]) + bonus
    return softmax(scores)


def relation_inputs(weights: Weights, roles: Roles, heads: np.ndarray) -> np.ndarray:
    """Return the layer [B, L, width] from which the relations to `heads` [B, L] are scored."""
    sides = np.sign(heads - np.arange(heads.shape[1])) + 1
    of_heads = roles.labelled_head[np.arange(len(heads))[:, None], heads]
    return np.maximum(roles.labelled_dependent + of_heads + weights["sides"][sides], 0)


@lru_cache(256)
def arc_classes(length: int) -> np.ndarray:
    """Return the class of each arc, as [dependent, head]."""
    distances = np.arange(length) - np.arange(length)[:, None]
    return len(_LENGTHS) + np.sign(distances) * _LENGTHS.searchsorted(abs(distances), "right")


def softmax(scores: np.ndarray) -> np.ndarray:
    """Normalize the last axis, in place."""
    scores -= scores.max(axis=-1, keepdims=True)
    # Far smaller numbers would be subnormal, and those are slow to multiply.
    np.exp(np.maximum(scores, -40, out=scores), out=scores)
    scores /= scores.sum(axis=-1, keepdims=True)
    return scores
