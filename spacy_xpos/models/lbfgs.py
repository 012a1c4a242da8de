"""L-BFGS (Liu and Nocedal 1989) for millions of weights.

scipy's works in float64 and carries bounds that we do not need, which at this size costs more
than the objective itself. It also takes no preconditioner.
"""

from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise

import numpy as np

from ..runtime.compiling import no_alloc_kernel
from ..runtime.threads import CHUNKS, in_parallel

Objective = Callable[[np.ndarray], tuple[float, np.ndarray]]

_MEMORY = 6
_SUFFICIENT_DECREASE = 1e-4
_HALVINGS = 20
_PATIENCE = 5
_BLOCK = 1024  # so many of each vector stay in the nearest cache


@no_alloc_kernel
def dot(left: np.ndarray, right: np.ndarray) -> float:
    """Unlike BLAS, sums in float64 and in the same order on any number of cores."""
    total = 0.0
    for i in range(len(left)):
        total += np.float64(left[i]) * right[i]
    return total


def split_weights(theta: np.ndarray, states: int, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Views of a flat vector as weights [features, width] and transitions [S + 1, S + 1]."""
    cut = len(theta) - (states + 1) ** 2
    return theta[:cut].reshape(-1, width), theta[cut:].reshape(states + 1, -1)


def rough_curvature(
    uses: np.ndarray, tokens: int, states: int, width: int, l2: float
) -> np.ndarray:
    """A chain model's, laid out like its weights, from how often each feature is used."""
    uses = np.append(np.repeat(uses, width), np.full((states + 1) ** 2, tokens / states))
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
    point, trial = start.copy(), np.empty_like(start)
    loss, gradient = objective(point)
    history = _History(curvature.astype(start.dtype))
    history.record(gradient)
    losses = deque([loss], maxlen=_PATIENCE + 1)
    for _ in iterations:
        shares = history.direction()
        for _ in range(_HALVINGS):
            slope = history.step(shares, point, trial)
            new_loss, gradient = objective(trial)
            if new_loss < loss + _SUFFICIENT_DECREASE * slope:
                break
            shares /= 2
        else:
            break  # no decrease is left within rounding error
        history.record(gradient)
        point, trial, loss = trial, point, new_loss
        losses.append(loss)
        if len(losses) > _PATIENCE and losses[0] - loss < _PATIENCE * tolerance * abs(loss):
            break
    return point


class _History:
    """The last steps, the changes of gradient along them, and the gradient, as rows of one array.

    Step n is row 2n + 1 and its change row 2n + 2; the gradient is row 0. All are scaled by the
    curvature. The recursion runs on their dot products alone, so an iteration reads them twice,
    on all cores.
    """

    def __init__(self, curvature: np.ndarray) -> None:
        self.scale = 1 / np.sqrt(curvature)
        self.rows = np.zeros((2 * _MEMORY + 3, len(curvature)), curvature.dtype)
        self.dots = np.zeros((len(self.rows),) * 2)
        self.kept: list[int] = []  # the rows of steps, oldest first
        self.spare = 1
        self.ranges = list(pairwise(np.linspace(0, len(curvature), CHUNKS + 1, dtype=int)))

    def direction(self) -> np.ndarray:
        """The two-loop recursion: each row's share in minus the inverse Hessian times gradient."""
        shares, dots, first = np.zeros(len(self.rows)), self.dots, {}
        shares[0] = -1
        for step in reversed(self.kept):
            first[step] = dots[step] @ shares / dots[step, step + 1]
            shares[step + 1] -= first[step]
        for step in self.kept[-1:]:
            shares *= dots[step, step + 1] / dots[step + 1, step + 1]
        for step in self.kept:
            shares[step] += first[step] - dots[step + 1] @ shares / dots[step, step + 1]
        return shares

    def step(self, shares: np.ndarray, point: np.ndarray, trial: np.ndarray) -> float:
        """Writes the point that the step leads to. Returns the step times the gradient."""
        exact = shares.astype(self.rows.dtype)
        move = partial(_move, self.rows, exact, self.spare, self.scale, point, trial)
        in_parallel(move, self.ranges)
        return float(self.dots[0] @ shares)

    def record(self, gradient: np.ndarray) -> None:
        step, parts = self.spare, np.zeros((CHUNKS, 2, len(self.rows)))
        note = partial(_note, self.rows, step + 1, self.scale, gradient)
        in_parallel(lambda n: note(self.ranges[n], parts[n]), range(CHUNKS))
        for row, dots in zip((0, step + 1), parts.sum(axis=0), strict=True):
            self.dots[row] = self.dots[:, row] = dots
        if self.dots[step, step + 1] > 0:  # else the loss is concave along this step
            self.kept = [*self.kept, step][-_MEMORY:]
            self.spare = min(set(range(1, len(self.rows), 2)) - set(self.kept))


@no_alloc_kernel
def _move(
    rows: np.ndarray,
    shares: np.ndarray,
    spare: int,
    scale: np.ndarray,
    point: np.ndarray,
    trial: np.ndarray,
    ends: tuple[int, int],
) -> None:
    """rows[spare] = shares @ rows;  trial = point + scale * rows[spare]."""
    for start in range(ends[0], ends[1], _BLOCK):
        end = min(start + _BLOCK, ends[1])
        step = rows[spare][start:end]
        for i in range(len(step)):
            step[i] = 0
        for row in range(len(rows)):
            if shares[row] != 0:
                share, other = shares[row], rows[row][start:end]
                for i in range(len(step)):
                    step[i] += share * other[i]
        new, old, factors = trial[start:end], point[start:end], scale[start:end]
        for i in range(len(step)):
            new[i] = old[i] + factors[i] * step[i]


@no_alloc_kernel
def _note(
    rows: np.ndarray,
    change_row: int,
    scale: np.ndarray,
    gradient: np.ndarray,
    ends: tuple[int, int],
    dots: np.ndarray,
) -> None:
    """Store the new gradient and its change, and add their products with all rows to dots."""
    for start in range(ends[0], ends[1], _BLOCK):
        end = min(start + _BLOCK, ends[1])
        scaled, change = rows[0][start:end], rows[change_row][start:end]
        new, factors = gradient[start:end], scale[start:end]
        for i in range(len(new)):
            change[i] = new[i] * factors[i] - scaled[i]
        for i in range(len(new)):
            scaled[i] = new[i] * factors[i]
        for row in range(len(rows)):
            other = rows[row][start:end]
            with_gradient = with_change = rows.dtype.type(0)
            for i in range(len(other)):
                with_gradient += other[i] * scaled[i]
                with_change += other[i] * change[i]
            dots[0, row] += with_gradient
            dots[1, row] += with_change
