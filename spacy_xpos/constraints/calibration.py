"""Type constraints from a network that has learned, on other languages, how projection errs."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from ..about import DATA_FOLDER
from ..formats.store import Format
from ..models import lbfgs
from ..models.network import Network
from ..runtime.threads import in_parallel
from ..text.language_codes import same_language
from ..text.tags import UD_TAGS, allowed_labels, conversion_matrix
from .types import Evidence, SoftTypes, TypeConstraints
from .word_evidence import normalize_rows, word_evidence

_BLOCK = 8192  # words
_BELIEF = 0.5  # the network's opinion of a word counts as this many labelled tokens


@dataclass(frozen=True)
class Calibration:
    """All learned without the languages `left_out`."""

    left_out: list[str]
    network: Network  # from `word_evidence` to UD's 17 tags
    estimates: dict[str, np.ndarray]  # by the number of tags: see `evaluation.estimate`


def _unpack(data: list[dict[str, Any]]) -> list[Calibration]:
    return [Calibration(c["left_out"], Network(**c["network"]), c["estimates"]) for c in data]


CALIBRATIONS = Format[list[Calibration]](
    "set of calibrations",
    1,
    lambda items: [vars(item) | {"network": vars(item.network)} for item in items],
    _unpack,
    "Install spacy_xpos again.",
)


@cache
def shipped_calibrations() -> list[Calibration]:
    return CALIBRATIONS.load(DATA_FOLDER / "calibration.npz")


def calibration_for(lang: str, calibrations: list[Calibration] | None = None) -> Calibration:
    """One that has never seen this language's gold tags. The last has seen all the others."""
    *held_out, whole = calibrations or shipped_calibrations()
    return next((c for c in held_out if any(same_language(x, lang) for x in c.left_out)), whole)


@dataclass(frozen=True)
class LearnedTypes:
    """Each word's tags, from its links, spelling, entry, relatives and neighbours."""

    adaptation: float = 0.2  # how freely answers and labels may change similar words; 0 never

    def __call__(
        self, evidence: Evidence, calibration: Calibration | None = None
    ) -> TypeConstraints:
        plain = SoftTypes()(evidence)
        # The network knows the errors of our own aligner, from what `SoftProjection` gathers.
        if evidence.links_given or "linked" not in evidence.tallies:
            return plain
        network = (calibration or calibration_for(evidence.lang)).network
        inputs, to_labels = network_inputs(evidence), conversion_matrix(evidence.labels)
        blocks = np.split(inputs, range(_BLOCK, len(inputs), _BLOCK))
        expected = np.concatenate(in_parallel(network, blocks)) @ to_labels + np.float32(1e-5)
        guessed = normalize_rows(expected * (plain.allowed > 0))
        expected = self._corrected(guessed, inputs, evidence)
        allowed = ((plain.allowed > 0) | (expected > 0.05)).astype(np.float32)
        # Where answers tell against a tag, a token's vote for it is that much less of a surprise.
        demoted = np.maximum((guessed + 1e-3) / (expected + 1e-3) - 1, 0)
        usual = plain.expected + demoted * (plain.expected + 0.1)
        return TypeConstraints(expected, allowed, projected=usual)

    def _corrected(
        self, expected: np.ndarray, inputs: np.ndarray, evidence: Evidence
    ) -> np.ndarray:
        bits, labelled = evidence.answers.bits_of(evidence.text.words), evidence.labelled_by_word()
        answered = normalize_rows(
            allowed_labels(bits, evidence.labels) * (bits > 0)[:, None] * np.sqrt(expected + 0.01)
        )
        known = np.where(bits[:, None] > 0, answered, normalize_rows(labelled, 1))
        if not known.any():
            return expected
        if self.adaptation:
            # Each word teaches once, through its commonest spelling.
            order = np.argsort(-evidence.tallies["uses"][:, 0], kind="stable")
            teachers = order[np.unique(evidence.spellings[1][order], return_index=True)[1]]
            teachers = teachers[known[teachers].any(axis=1)]
            centred = inputs - inputs.mean(axis=0)
            scores = np.log(expected + 1e-3)
            change = adapt(centred[teachers], scores[teachers], known[teachers], self.adaptation)
            odds = np.exp(scores + np.clip(centred @ change, -20, 20))
            expected = normalize_rows(odds * (expected > 0), 1e-30)
        return np.where(
            bits[:, None] > 0, answered, normalize_rows(labelled + _BELIEF * expected)
        ).astype(np.float32)


def network_inputs(evidence: Evidence) -> np.ndarray:
    allowed = SoftTypes().allowed(replace(evidence, labels=UD_TAGS))
    return np.hstack(list(word_evidence(evidence, allowed).values()), dtype=np.float32)


def adapt(
    inputs: np.ndarray, scores: np.ndarray, targets: np.ndarray, freedom: float
) -> np.ndarray:
    """The weights W [inputs, K] that minimize

    |W|^2 / freedom - sum(targets * log softmax(scores + inputs @ W))
    """
    inputs = inputs.astype(np.float64)

    def loss(flat: np.ndarray) -> tuple[float, np.ndarray]:
        moved = scores + inputs @ flat.reshape(inputs.shape[1], -1)
        logs = moved - np.logaddexp.reduce(moved, axis=1, keepdims=True)
        excess = np.exp(logs) * targets.sum(axis=1, keepdims=True) - targets
        value = flat @ flat / freedom - (targets * logs).sum()
        return value, 2 * flat / freedom + (inputs.T @ excess).ravel()

    start = np.zeros(inputs.shape[1] * scores.shape[1])
    found = lbfgs.minimize(loss, start, start + 2 / freedom + len(inputs) / 10, range(40), 1e-6)
    return found.reshape(inputs.shape[1], -1)
