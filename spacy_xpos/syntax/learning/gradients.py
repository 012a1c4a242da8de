"""The gradient of the network's loss on one block. `syntax.network` names the shapes."""

from typing import NamedTuple

import numpy as np

from ...runtime.compiling import no_alloc_kernel
from ..network import (
    ARC_CLASSES,
    LAYERS,
    Block,
    LstmTrace,
    Roles,
    Weights,
    arc_classes,
    arc_probabilities,
    dense,
    outputs_of,
    relation_inputs,
    run_lstm,
    softmax,
)


class Targets(NamedTuple):
    """What a block's tokens should get. The loss is the weighted cross-entropy of both parts."""

    heads: np.ndarray  # int [B, L]: positions in the sentence, with its own for the root
    head_weights: np.ndarray  # [B, L], with 0 for padding
    relations: np.ndarray  # int [B, L]
    relation_weights: np.ndarray


def gradients_of(
    weights: Weights,
    block: Block,
    vectors: np.ndarray,
    targets: Targets,
    dropout: float,
    random: np.random.Generator,
) -> tuple[float, Weights, np.ndarray]:
    """Return the loss, its gradient for the weights, and that for the `vectors` [L, B, D]."""

    def kept(values: np.ndarray) -> np.ndarray:
        is_kept = random.integers(256, size=values.shape, dtype=np.uint8) >= 256 * dropout
        return is_kept * values.dtype.type(1 / (1 - dropout))

    masks, traces = [kept(vectors) * (vectors > 0)], []
    values = vectors * masks[0]
    for layer in range(LAYERS):
        traces.append(run_lstm(weights, layer, block, values))
        values = outputs_of(traces[-1], block)
        masks.append(kept(values))
        values *= masks[-1]
    values = np.ascontiguousarray(values.swapaxes(0, 1))
    hidden = np.maximum(dense(weights, "hidden", values), 0)
    outputs = dense(weights, "roles", hidden)

    found: Weights = {}
    slopes = np.zeros_like(outputs)
    roles, role_slopes = Roles.of(weights, outputs), Roles.of(weights, slopes)
    loss = _of_arcs(roles, block, targets, role_slopes)
    loss += _of_relations(weights, roles, targets, role_slopes, found)
    slopes = _of_dense(weights, "roles", hidden, slopes, found) * (hidden > 0)
    slopes = _of_dense(weights, "hidden", values, slopes, found).swapaxes(0, 1)
    for layer in reversed(range(LAYERS)):
        slopes = _of_lstm(weights, layer, block, traces[layer], slopes * masks[layer + 1], found)
    return loss, found, slopes * masks[0]


def _cross_entropy(chances: np.ndarray, right: np.ndarray, weights: np.ndarray) -> float:
    """Return the loss, and turn the `chances` [B, L, classes] into its slopes for their scores."""
    places = *np.indices(right.shape), right
    loss = -float((weights * np.log(chances[places])).sum())
    chances[places] -= 1
    chances *= weights[..., None]
    return loss


def _of_arcs(roles: Roles, block: Block, targets: Targets, slopes: Roles) -> float:
    arcs = arc_probabilities(roles, block.lengths)
    loss = _cross_entropy(arcs, targets.heads, targets.head_weights)
    slopes.dependent[:] = arcs @ roles.head
    slopes.head[:] = arcs.swapaxes(1, 2) @ roles.dependent
    classes = np.eye(ARC_CLASSES, dtype=arcs.dtype)[arc_classes(arcs.shape[1])]
    slopes.lengths[:] = (arcs.swapaxes(0, 1) @ classes).swapaxes(0, 1)
    return loss


def _of_relations(
    weights: Weights, roles: Roles, targets: Targets, slopes: Roles, found: Weights
) -> float:
    inputs, heads = relation_inputs(weights, roles, targets.heads), targets.heads
    chances = softmax(dense(weights, "relations", inputs))
    loss = _cross_entropy(chances, targets.relations, targets.relation_weights)
    own = _of_dense(weights, "relations", inputs, chances, found) * (inputs > 0)
    places = np.arange(heads.shape[1])
    slopes.labelled_dependent[:] = own
    slopes.labelled_head[:] = (places[:, None] == heads[:, None]).astype(own.dtype) @ own
    sides = np.arange(-1, 2)[:, None] == np.sign(heads - places).ravel()
    found["sides"] = sides.astype(own.dtype) @ own.reshape(heads.size, -1)
    return loss


def _of_dense(
    weights: Weights, name: str, inputs: np.ndarray, slopes: np.ndarray, found: Weights
) -> np.ndarray:
    rows = slopes.reshape(-1, slopes.shape[-1])
    found[name] = inputs.reshape(len(rows), -1).T @ rows
    found[f"{name}_bias"] = rows.sum(axis=0)
    return (rows @ weights[name].T).reshape(inputs.shape)


def _of_lstm(
    weights: Weights, layer: int, block: Block, trace: LstmTrace, slopes: np.ndarray, found: Weights
) -> np.ndarray:
    """Go back through a layer from the `slopes` of its outputs. This uses up the trace's gates."""
    forward, backward = np.split(slopes, 2, axis=-1)
    from_above = np.stack([forward, block.backwards(backward)])
    recurrent = np.ascontiguousarray(weights[f"state{layer}"].swapaxes(1, 2))
    of_states, of_cells = np.zeros_like(trace.cells[:, :2].swapaxes(0, 1), order="C")
    gates, squashed = trace.gates, np.tanh(trace.cells)
    for t in reversed(range(len(slopes))):
        _step_back(t, gates, trace.cells, squashed, from_above, of_states, of_cells)
        np.matmul(gates[:, t], recurrent, out=of_states)

    def flat(values: np.ndarray) -> np.ndarray:
        return values.reshape(2, -1, values.shape[-1])

    found[f"state{layer}"] = flat(trace.states[:, :-1]).swapaxes(1, 2) @ flat(gates)
    found[f"input{layer}"] = flat(trace.inputs).swapaxes(1, 2) @ flat(gates)
    found[f"bias{layer}"] = flat(gates).sum(axis=1, keepdims=True)
    inputs = (flat(gates) @ weights[f"input{layer}"].swapaxes(1, 2)).reshape(trace.inputs.shape)
    return inputs[0] + block.backwards(inputs[1])


@no_alloc_kernel
def _step_back(
    t: int,
    gates: np.ndarray,
    cells: np.ndarray,
    squashed: np.ndarray,
    from_above: np.ndarray,
    of_states: np.ndarray,
    of_cells: np.ndarray,
) -> None:
    """Replace the gates of step t by the slopes of their scores, and move `of_cells` a step back.

    With dh as the slope of h[t], from above and from step t + 1, and with s' = 2 s (1 - s):

        dc = dc[t + 1] f[t + 1] + dh o (1 - tanh(c)²)
        di, df, do, dg = dc g s'(i), dc c[t - 1] s'(f), dh tanh(c) s'(o), dc i (1 - g²)

    `of_states` and `of_cells` are [2, B, H], and `squashed` is tanh(cells).
    """
    size, one = cells.shape[3], np.float32(1)
    for side in range(2):
        for b in range(cells.shape[2]):
            row, before, after = gates[side, t, b], cells[side, t, b], squashed[side, t + 1, b]
            entry, keep = row[:size], row[size : 2 * size]
            reveal, content = row[2 * size : 3 * size], row[3 * size :]
            above, later, carried = from_above[side, t, b], of_states[side, b], of_cells[side, b]
            for n in range(size):
                i, f, o, g = entry[n], keep[n], reveal[n], content[n]
                state = above[n] + later[n]
                cell = carried[n] + state * o * (one - after[n] * after[n])
                entry[n] = cell * g * (i + i) * (one - i)
                keep[n] = cell * before[n] * (f + f) * (one - f)
                reveal[n] = state * after[n] * (o + o) * (one - o)
                content[n] = cell * i * (one - g * g)
                carried[n] = cell * f
