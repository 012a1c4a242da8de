"""L-BFGS (Liu and Nocedal 1989) for millions of weights.

scipy's works in float64 and carries bounds that we do not need, which at this size costs more
than the objective itself. It also takes no preconditioner.
"""

from collections import deque
from collections.abc import Callable, Iterable

import numpy as np

from ..kernels import kernel

Objective = Callable[[np.ndarray], tuple[float, np.ndarray]]

_MEMORY = 6
_SUFFICIENT_DECREASE = 1e-4
_HALVINGS = 20
_PATIENCE = 5


@kernel
def dot(left: np.ndarray, right: np.ndarray) -> float:
    """Unlike BLAS, sums in float64 and in the same order on any number of cores."""
    total = 0.0
    for i in range(len(left)):
        total += np.float64(left[i]) * right[i]
    return total


@kernel
def _add_scaled(vector: np.ndarray, factor: float, other: np.ndarray) -> None:
    for i in range(len(vector)):
        vector[i] += factor * other[i]


def split_weights(theta: np.ndarray, states: int) -> tuple[np.ndarray, np.ndarray]:
    """Views of a flat vector as weights [features, S] and transitions [S + 1, S + 1]."""
    cut = len(theta) - (states + 1) ** 2
    return theta[:cut].reshape(-1, states), theta[cut:].reshape(states + 1, -1)


def rough_curvature(uses: np.ndarray, tokens: int, states: int, l2: float) -> np.ndarray:
    """A chain model's, laid out like its weights, from how often each feature is used."""
    uses = np.append(np.repeat(uses, states), np.full((states + 1) ** 2, tokens / states))
    return (2 * l2 + 0.02 * uses).astype(np.float32)


def minimize(
    objective: Objective,
    start: np.ndarray,
    curvature: np.ndarray,
    iterations: Iterable[int],
    tolerance: float,
) -> np.ndarray:
    """Descend until `iterations` ends or the loss falls by less than `tolerance` of itself a step.

    `objective` returns the loss and its gradient. `curvature` is a rough diagonal of the
    Hessian: frequent and rare features differ by orders of magnitude, which would slow descent.
    """
    point = start
    loss, gradient = objective(point)
    losses = deque([loss], maxlen=_PATIENCE + 1)
    history: deque[tuple[np.ndarray, np.ndarray, float]] = deque(maxlen=_MEMORY)
    for _ in iterations:
        step = _direction(gradient, history, curvature)
        for _ in range(_HALVINGS):
            new_point = point + step
            new_loss, new_gradient = objective(new_point)
            if new_loss < loss + _SUFFICIENT_DECREASE * dot(gradient, step):
                break
            step *= 0.5
        else:
            break  # no decrease is left within rounding error
        change = new_gradient - gradient
        if (product := dot(step, change)) > 0:  # else the loss is concave along this step
            history.append((step, change, product))
        point, loss, gradient = new_point, new_loss, new_gradient
        losses.append(loss)
        if len(losses) > _PATIENCE and losses[0] - loss < _PATIENCE * tolerance * abs(loss):
            break
    return point


def _direction(
    gradient: np.ndarray, history: deque[tuple[np.ndarray, np.ndarray, float]], diagonal: np.ndarray
) -> np.ndarray:
    """The two-loop recursion: minus the approximate inverse Hessian times the gradient."""
    direction = -gradient
    shares = []
    for step, change, product in reversed(history):
        shares.append(dot(step, direction) / product)
        _add_scaled(direction, -shares[-1], change)
    direction /= diagonal
    if history:
        _, change, product = history[-1]
        direction *= product / dot(change, change / diagonal)
    for step, change, product in history:
        _add_scaled(direction, shares.pop() - dot(change, direction) / product, step)
    return direction
