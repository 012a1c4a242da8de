"""Type constraints from a network that has learned, on other languages, how projection goes wrong.

The method is our own. Projection makes similar errors in most languages, for example on function
words that have no counterpart in the source. So a small network can map what is known about a
word (see `word_evidence`) to its true distribution over tags. We call this *calibration*.
`resources.calibration` fits the networks that ship with the package.

If a speaker has given answers, or there are labelled sentences, the network's output is then
*adapted* to them. In shapes, `words` are the target's, and K is the size of the tagset.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ..about import DATA_FOLDER
from ..formats.store import Format
from ..models import lbfgs
from ..models.network import Network
from ..runtime.threads import in_parallel
from ..text.language_codes import same_language
from ..text.tags import allowed_labels, conversion_matrix
from .normalize import normalize_rows
from .types import PROJECTED_SMOOTHING, Evidence, SoftTypes, TypeConstraints
from .word_evidence import word_evidence

# The network runs on this many words at a time, which limits its memory and lets threads share it.
_BATCH_WORDS = 8192
# Beside a word's labelled tokens, the network's distribution counts as this many tokens. It is
# below 1, so that a single labelled token outweighs it.
_NETWORK_PSEUDO_COUNT = 0.5
# A tag that the spelling rules out is allowed again if answers or labels give it more than this
# probability. With a much smaller value, one wrong label among many right ones would be enough.
_MIN_PROBABILITY_TO_ALLOW = 0.05
# Added to probabilities before their logs or ratios are taken, so that tiny ones do not dominate.
_PROBABILITY_FLOOR = 1e-3
# Adaptation changes a log probability by at most this much, which keeps `exp` from overflowing.
_MAX_SCORE_CHANGE = 20
# When L-BFGS stops in `adapt`: see `lbfgs.minimize`.
_ADAPT_ITERATIONS = 40
_ADAPT_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Calibration:
    """A network and an accuracy estimate, fitted on the same languages.

    The field names are stored in `calibration.npz`.

    Attributes:
        left_out: The codes of the languages that were held out from the fitting.
        network: It maps `network_inputs` to a distribution over UD's 17 tags.
        estimates: The result of `evaluation.estimate.fit_estimate` for each size of tagset, under
            the keys "17" and "12".
    """

    left_out: list[str]
    network: Network
    estimates: dict[str, np.ndarray]


def _pack(calibrations: list[Calibration]) -> list[dict[str, Any]]:
    return [vars(item) | {"network": vars(item.network)} for item in calibrations]


def _unpack(data: list[dict[str, Any]]) -> list[Calibration]:
    return [
        Calibration(
            left_out=item["left_out"],
            network=Network(**item["network"]),
            estimates=item["estimates"],
        )
        for item in data
    ]


# Each calibration in a file holds out different languages, and the last holds out none.
CALIBRATIONS = Format[list[Calibration]](
    kind="set of calibrations",
    version=1,
    pack=_pack,
    unpack=_unpack,
    remedy="Install spacy_xpos again.",
)


@cache
def shipped_calibrations() -> list[Calibration]:
    """Return the calibrations that ship with the package. The file is read only once."""
    return CALIBRATIONS.load(DATA_FOLDER / "calibration.npz")


def calibration_for(lang: str, calibrations: list[Calibration] | None = None) -> Calibration:
    """Return a calibration that was not fitted on this language's gold tags.

    This keeps scores on the training languages honest. A language that no calibration holds out
    was not in the training data, so it gets the last one, which was fitted on all of that data.
    `calibrations` defaults to the shipped ones.
    """
    *folds, fitted_on_all = calibrations or shipped_calibrations()
    for calibration in folds:
        if any(same_language(code, lang) for code in calibration.left_out):
            return calibration
    return fitted_on_all


@dataclass(frozen=True)
class LearnedTypes:
    """Type constraints from the calibration network, corrected by answers and labelled sentences.

    The network sees a word's links, spelling, dictionary entry, relatives and neighbours. It knows
    only the errors of our own aligner, and needs the tallies of `SoftProjection`. So if the user
    gave all the links, or the method has another projection, the result is that of `SoftTypes`.

    Attributes:
        adaptation: How freely answers and labelled sentences may change the tags of other, similar
            words. It is the inverse of the L2 penalty in `adapt`, so higher values draw stronger
            conclusions from a few words. With 0, only the words that they cover are changed.
    """

    adaptation: float = 0.2

    def __call__(
        self, evidence: Evidence, calibration: Calibration | None = None
    ) -> TypeConstraints:
        """Return the constraints. `calibration` defaults to the shipped one for the language."""
        uncalibrated = SoftTypes()(evidence)
        if evidence.links_given or "linked" not in evidence.tallies:
            return uncalibrated
        network = (calibration or calibration_for(evidence.lang)).network
        inputs = network_inputs(evidence)
        # The network has already weighed the dictionary, so only the spelling rules remain.
        is_possible = uncalibrated.allowed > 0
        predicted = normalize_rows(_run_network(network, inputs, evidence.labels) * is_possible)
        expected = self._apply_known_tags(predicted, inputs, evidence)
        return TypeConstraints(
            expected=expected,
            allowed=(is_possible | (expected > _MIN_PROBABILITY_TO_ALLOW)).astype(np.float32),
            projected=_discount_votes(uncalibrated.expected, before=predicted, after=expected),
        )

    def _apply_known_tags(
        self, predicted: np.ndarray, inputs: np.ndarray, evidence: Evidence
    ) -> np.ndarray:
        """Return the network's distributions [words, K], corrected by answers and labels.

        First all words are adapted. Then an answer replaces a word's distribution. For any other
        word, the distribution is a prior to which its labelled tokens are added.
        """
        answer_bits = evidence.answers.bits_of(evidence.text.words)
        has_answer = (answer_bits > 0)[:, None]
        # An answer may list several tags, without saying how common each is. The network decides
        # that, but the root and the added constant leave a real share to every listed tag.
        answered = normalize_rows(
            allowed_labels(answer_bits, evidence.labels) * has_answer * np.sqrt(predicted + 0.01)
        )
        label_counts = evidence.labelled_by_word()
        known = np.where(has_answer, answered, normalize_rows(label_counts, smoothing=1))
        if not known.any():
            return predicted
        if self.adaptation:
            predicted = self._adapt_to_known(predicted, known, inputs, evidence)
        with_labels = normalize_rows(label_counts + _NETWORK_PSEUDO_COUNT * predicted)
        return np.where(has_answer, answered, with_labels).astype(np.float32)

    def _adapt_to_known(
        self, predicted: np.ndarray, known: np.ndarray, inputs: np.ndarray, evidence: Evidence
    ) -> np.ndarray:
        """Learn a correction from the known words, and apply it to all of `predicted` [words, K].

        `known` [words, K] holds the target distributions, with zeros for the other words.
        """
        # Only the most frequent spelling of a word is an example, so that no word counts twice.
        _, folded_ids = evidence.folded_vocabulary
        by_frequency = np.argsort(-evidence.tallies["uses"][:, 0], kind="stable")
        _, first_of_folded = np.unique(folded_ids[by_frequency], return_index=True)
        examples = by_frequency[first_of_folded]
        examples = examples[known[examples].any(axis=1)]

        # With centred inputs and no bias, the correction cannot favour a tag for all words alike.
        centred = inputs - inputs.mean(axis=0)
        scores = np.log(predicted + _PROBABILITY_FLOOR)
        weights = adapt(centred[examples], scores[examples], known[examples], self.adaptation)
        odds = np.exp(scores + np.clip(centred @ weights, -_MAX_SCORE_CHANGE, _MAX_SCORE_CHANGE))
        # Tags that were ruled out stay so. The odds can be tiny, so the guard must be tinier.
        return normalize_rows(odds * (predicted > 0), smoothing=1e-30)


def network_inputs(evidence: Evidence) -> np.ndarray:
    """Return float32 [words, inputs]: the blocks of `word_evidence`, side by side."""
    return np.hstack(list(word_evidence(evidence).values()), dtype=np.float32)


def _run_network(network: Network, inputs: np.ndarray, labels: tuple[str, ...]) -> np.ndarray:
    """Return the network's probabilities [words, K], raised a little so that none is zero."""
    batches = np.split(inputs, range(_BATCH_WORDS, len(inputs), _BATCH_WORDS))
    ud_probabilities = np.concatenate(in_parallel(network, batches))
    return ud_probabilities @ conversion_matrix(labels) + np.float32(1e-5)


def _discount_votes(projected: np.ndarray, before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Return `projected`, raised for the tags that answers or labels have made less likely.

    `RatioCoupling` divides a token's votes by `projected + PROJECTED_SMOOTHING`. If a tag has
    become n times less likely, this makes that divisor n times larger. Otherwise the votes would
    undo the correction. All arrays are [words, K], and `before` and `after` are distributions.
    """
    drop = np.maximum((before + _PROBABILITY_FLOOR) / (after + _PROBABILITY_FLOOR) - 1, 0)
    return projected + drop * (projected + PROJECTED_SMOOTHING)


def adapt(
    inputs: np.ndarray, scores: np.ndarray, targets: np.ndarray, inverse_l2: float
) -> np.ndarray:
    """Fit a linear correction to a classifier's scores, and return its weights W [inputs, K].

    This is multinomial logistic regression with `scores` as a fixed offset. W minimizes

        |W|^2 / inverse_l2 - sum(targets * log softmax(scores + inputs @ W))

    Args:
        inputs: [examples, inputs].
        scores: [examples, K]. The log probabilities before the correction.
        targets: [examples, K]. The desired distributions. A row's sum is the example's weight.
        inverse_l2: A number above 0. Higher values allow a larger correction.
    """
    inputs = inputs.astype(np.float64)
    shape = inputs.shape[1], scores.shape[1]

    def loss_and_gradient(weights: np.ndarray) -> tuple[float, np.ndarray]:
        new_scores = scores + inputs @ weights.reshape(shape)
        log_probabilities = new_scores - np.logaddexp.reduce(new_scores, axis=1, keepdims=True)
        loss = weights @ weights / inverse_l2 - (targets * log_probabilities).sum()
        score_gradient = np.exp(log_probabilities) * targets.sum(axis=1, keepdims=True) - targets
        return loss, 2 * weights / inverse_l2 + (inputs.T @ score_gradient).ravel()

    start = np.zeros(shape).ravel()
    # A rough diagonal of the Hessian: the penalty's exact part, and a tenth for each example.
    curvature = np.full_like(start, 2 / inverse_l2 + len(inputs) / 10)
    weights = lbfgs.minimize(
        loss_and_gradient, start, curvature, range(_ADAPT_ITERATIONS), _ADAPT_TOLERANCE
    )
    return weights.reshape(shape)
