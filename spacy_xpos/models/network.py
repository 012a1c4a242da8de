"""A small classifier with one hidden layer, for what is learned across languages.

The calibration of word types and the cues of `map` each use one. It is not from any of the papers.
In this module, `x` is always the inputs with a column of ones appended, which provides the biases.
"""

from dataclasses import dataclass

import numpy as np

_BATCH_SIZE = 256
# The learning rate rises linearly towards this tuned peak during the warm-up, and falls linearly
# to zero at the last step. The warm-up keeps steps small while AdamW's averages are unreliable.
_PEAK_LEARNING_RATE = 0.01
_WARM_UP_STEPS = 50
# The weight of the newest value in AdamW's running averages: 1 - beta_1 and 1 - beta_2.
_MEAN_UPDATE_RATE = 0.1
_SQUARE_UPDATE_RATE = 0.01
# The output layer starts at this share of the usual scale, so early predictions are near uniform.
_INITIAL_OUTPUT_SCALE = 0.1
# Noise for this many batches is drawn once, and each step takes a slice of it at a random offset.
# That is cheaper than drawing new noise at every step.
_NOISE_BATCHES = 32


@dataclass(frozen=True)
class Network:
    """The classifier softmax(x @ direct + relu(x @ hidden) @ output).

    The field names are stored in the shipped models, so they cannot be renamed.
    """

    direct: np.ndarray  # [inputs + 1, classes]: a linear path that skips the hidden layer
    hidden: np.ndarray  # [inputs + 1, units]
    output: np.ndarray  # [units, classes]

    def __call__(self, inputs: np.ndarray) -> np.ndarray:
        """Return the probabilities, float32 [rows, classes], for inputs [rows, inputs]."""
        # This works in float64, so that the order of BLAS's sums does not show in the result.
        probabilities = self.forward(_with_bias(inputs).astype(np.float64))[1]
        return probabilities.astype(np.float32)

    def forward(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the hidden activations [rows, units] and the probabilities [rows, classes]."""
        activations = np.maximum(x @ self.hidden, 0)
        scores = x @ self.direct + activations @ self.output
        unnormalized = np.exp(scores - scores.max(axis=1, keepdims=True))
        return activations, unnormalized / unnormalized.sum(axis=1, keepdims=True)

    def gradients(self, x: np.ndarray, targets: np.ndarray) -> list[np.ndarray]:
        """Return the gradient of -sum(targets * log(probabilities)) in each field, in order."""
        activations, probabilities = self.forward(x)
        score_gradient = probabilities * targets.sum(axis=1, keepdims=True) - targets
        hidden_gradient = score_gradient @ self.output.T * (activations > 0)
        return [x.T @ score_gradient, x.T @ hidden_gradient, activations.T @ score_gradient]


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
    """Fit a classifier by minimizing cross-entropy with AdamW. The seeds are fixed.

    Args:
        inputs: [rows, inputs], of about unit scale.
        targets: [rows, classes], not negative. A row's proportions are the distribution to
            predict, and the row is drawn into batches in proportion to its sum.
        units: The size of each member's hidden layer.
        steps: The number of batches.
        noise: The standard deviation of Gaussian noise that is added to the inputs, because a new
            language never looks quite like a known one.
        decay: AdamW's weight decay.
        members: The size of the ensemble. Each member is fitted from a seed of its own.

    Returns:
        One network with `members * units` hidden units, whose scores before the softmax are the
        mean of the members' scores. Its weights are float16, which keeps the stored models small.
    """
    ensemble = [
        _fit_member(inputs, targets, units=units, steps=steps, noise=noise, decay=decay, seed=seed)
        for seed in range(members)
    ]
    return Network(
        direct=np.mean([member.direct for member in ensemble], axis=0).astype(np.float16),
        hidden=np.hstack([member.hidden for member in ensemble]).astype(np.float16),
        output=(np.vstack([member.output for member in ensemble]) / members).astype(np.float16),
    )


def _fit_member(
    inputs: np.ndarray,
    targets: np.ndarray,
    *,
    units: int,
    steps: int,
    noise: float,
    decay: float,
    seed: int,
) -> Network:
    rng = np.random.default_rng(seed)
    x = _with_bias(inputs)
    row_weights = targets.sum(axis=1, dtype=np.float64)
    # Each row is scaled to sum to 1 / _BATCH_SIZE, so a batch's loss is its mean cross-entropy.
    # The floor avoids a division by zero in a row that is never drawn.
    row_sums = np.maximum(row_weights, 1e-30)[:, None]
    scaled_targets = (targets / row_sums / _BATCH_SIZE).astype(np.float32)

    network = _initial_network(rng, width=x.shape[1], units=units, classes=targets.shape[1])
    layers = [network.direct, network.hidden, network.output]
    # The running averages of each layer's gradient, and of its square.
    moments = [(np.zeros_like(layer), np.zeros_like(layer)) for layer in layers]
    noise_pool = noise * rng.standard_normal((_NOISE_BATCHES * _BATCH_SIZE, x.shape[1]), np.float32)
    noise_pool[:, -1] = 0  # the bias stays 1
    batches = rng.choice(len(x), (steps, _BATCH_SIZE), p=row_weights / row_weights.sum())

    for step, rows in enumerate(batches):
        learning_rate = _PEAK_LEARNING_RATE * min((step + 1) / _WARM_UP_STEPS, 1 - step / steps)
        # At first this gives the plain mean of the squares so far, in place of a bias correction.
        square_update_rate = max(_SQUARE_UPDATE_RATE, 1 / (step + 1))
        noise_start = rng.integers(len(noise_pool) - _BATCH_SIZE)
        noisy_x = x[rows] + noise_pool[noise_start : noise_start + _BATCH_SIZE]
        gradients = network.gradients(noisy_x, scaled_targets[rows])
        for layer, gradient, (mean, square) in zip(layers, gradients, moments, strict=True):
            mean += _MEAN_UPDATE_RATE * (gradient - mean)
            square += square_update_rate * (gradient**2 - square)
            # 1e-6 is AdamW's epsilon, which avoids a division by zero.
            layer -= learning_rate * (mean / (np.sqrt(square) + 1e-6) + decay * layer)
    return network


def _initial_network(rng: np.random.Generator, width: int, units: int, classes: int) -> Network:
    """Draw float32 starting weights, where `width` is the number of columns of x."""

    def normal(shape: tuple[int, int], scale: float) -> np.ndarray:
        return (rng.standard_normal(shape) * scale).astype(np.float32)

    return Network(
        direct=normal((width, classes), scale=0),
        hidden=normal((width, units), scale=width**-0.5),
        output=normal((units, classes), scale=_INITIAL_OUTPUT_SCALE * units**-0.5),
    )


def _with_bias(inputs: np.ndarray) -> np.ndarray:
    return np.column_stack([inputs, np.ones(len(inputs))]).astype(np.float32)
