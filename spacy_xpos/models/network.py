"""A classifier with one hidden layer, for what is learned across languages."""

from dataclasses import dataclass

import numpy as np

_BATCH = 256


@dataclass(frozen=True)
class Network:
    """softmax(x @ direct + relu(x @ hidden) @ output), where x is the input with a 1 appended."""

    direct: np.ndarray  # [inputs + 1, classes]
    hidden: np.ndarray  # [inputs + 1, units]
    output: np.ndarray  # [units, classes]

    def __call__(self, inputs: np.ndarray) -> np.ndarray:
        # In float64, so that the order of BLAS's sums does not show in the result.
        return self.forward(_with_bias(inputs).astype(np.float64))[1].astype(np.float32)

    def forward(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        units = np.maximum(x @ self.hidden, 0)
        scores = x @ self.direct + units @ self.output
        odds = np.exp(scores - scores.max(axis=1, keepdims=True))
        return units, odds / odds.sum(axis=1, keepdims=True)

    def gradients(self, x: np.ndarray, targets: np.ndarray) -> list[np.ndarray]:
        """Of -sum(targets * log(probabilities)), in the order of the fields."""
        units, probabilities = self.forward(x)
        excess = probabilities * targets.sum(axis=1, keepdims=True) - targets
        return [x.T @ excess, x.T @ (excess @ self.output.T * (units > 0)), units.T @ excess]


def fit_network(
    inputs: np.ndarray,
    targets: np.ndarray,
    *,
    units: int = 64,
    steps: int = 1500,
    noise: float = 0.3,
    decay: float = 0.1,
    members: int = 1,
) -> Network:
    """AdamW on inputs [rows, inputs] of about unit scale, and targets [rows, classes].

    A row is drawn as often as its targets' sum says. `noise` is added to the inputs, since a new
    language never looks quite like a known one. The scores of all `members` are averaged.
    """
    fitted = (_fit(inputs, targets, units, steps, noise, decay, seed) for seed in range(members))
    direct, hidden, output = zip(*fitted, strict=True)
    parts = np.mean(direct, axis=0), np.hstack(hidden), np.vstack(output) / members
    return Network(*(part.astype(np.float16) for part in parts))


def _fit(
    inputs: np.ndarray,
    targets: np.ndarray,
    units: int,
    steps: int,
    noise: float,
    decay: float,
    seed: int,
) -> list[np.ndarray]:
    random = np.random.default_rng(seed)
    x, weights = _with_bias(inputs), targets.sum(axis=1, dtype=np.float64)
    shares = (targets / np.maximum(weights, 1e-30)[:, None] / _BATCH).astype(np.float32)
    width, classes = x.shape[1], targets.shape[1]
    parts = [
        (random.standard_normal(shape) * scale).astype(np.float32)
        for shape, scale in (
            ((width, classes), 0),
            ((width, units), width**-0.5),
            ((units, classes), 0.1 * units**-0.5),
        )
    ]
    network, moments = Network(*parts), [np.zeros((2, *part.shape), np.float32) for part in parts]
    jitter = noise * random.standard_normal((32 * _BATCH, width), np.float32)
    jitter[:, -1] = 0
    batches = random.choice(len(x), (steps, _BATCH), p=weights / weights.sum())
    for step, rows in enumerate(batches):
        rate = 0.01 * min((step + 1) / 50, 1 - step / steps)
        noisy = x[rows] + jitter[random.integers(31 * _BATCH) :][:_BATCH]
        gradients = network.gradients(noisy, shares[rows])
        for part, gradient, (mean, square) in zip(parts, gradients, moments, strict=True):
            mean += 0.1 * (gradient - mean)
            square += max(0.01, 1 / (step + 1)) * (gradient**2 - square)
            part -= rate * (mean / (np.sqrt(square) + 1e-6) + decay * part)
    return parts


def _with_bias(inputs: np.ndarray) -> np.ndarray:
    return np.column_stack([inputs, np.ones(len(inputs))]).astype(np.float32)
