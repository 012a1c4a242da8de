"""What the package has learned from the languages with gold tags, and its file format.

No language may be tagged by a model that saw its own gold, or its scores would flatter us. So the
file has several calibrations, each of which *holds out* some languages.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ..about import DATA_FOLDER
from ..formats.store import Format
from ..models.network import Network
from ..models.role_network import RoleNetwork
from ..text.language_codes import same_language
from .trust import Trust

_WEIGHT_STEPS = 63  # on each side of zero. Rounding this finely changes next to no tag.


@dataclass(frozen=True)
class Calibration:
    """The models that were fitted on one set of languages. The field names are stored.

    Attributes:
        left_out: The codes of the languages that were held out from the fitting.
        network: It maps the columns of `word_evidence` to scores for UD's 17 tags.
        trust: How the second opinions of further sources change those scores.
        estimates: The fields of each `evaluation.estimate.Estimator`, by `estimator_name`.
    """

    left_out: list[str]
    network: RoleNetwork
    trust: Trust
    estimates: dict[str, list[Any]]


def _pack_network(network: Network) -> list[dict[str, np.ndarray]]:
    """Round each column of each layer to small multiples of a step, which compress well."""
    packed = []
    for layer in network.layers:
        step = (np.abs(layer).max(axis=0) / _WEIGHT_STEPS).astype(np.float32) + np.float32(1e-12)
        packed.append({"step": step, "multiples": np.rint(layer / step).astype(np.int8)})
    return packed


def _unpack_network(layers: list[dict[str, np.ndarray]]) -> Network:
    return Network(*(layer["multiples"] * layer["step"] for layer in layers))


def _pack(calibration: Calibration) -> dict[str, Any]:
    network = calibration.network
    parts = {"word": _pack_network(network.word), "neighbour": _pack_network(network.neighbour)}
    return vars(calibration) | {"network": vars(network) | parts, "trust": list(calibration.trust)}


def _unpack(data: dict[str, Any]) -> Calibration:
    parts: dict[str, Any] = {
        name: _unpack_network(data["network"][name]) for name in ("word", "neighbour")
    }
    unpacked: dict[str, Any] = {
        "network": RoleNetwork(**(data["network"] | parts)),
        "trust": Trust(*data["trust"]),
    }
    return Calibration(**(data | unpacked))


# Each calibration in a file holds out different languages, and the last holds out none.
CALIBRATIONS = Format[list[Calibration]](
    kind="set of calibrations",
    version=2,
    pack=lambda calibrations: list(map(_pack, calibrations)),
    unpack=lambda data: list(map(_unpack, data)),
    remedy="Install spacy_xpos again.",
    compress=True,
)


@cache
def shipped_calibrations() -> list[Calibration]:
    """Return the calibrations that ship with the package. The file is read only once."""
    return CALIBRATIONS.load(DATA_FOLDER / "calibration.npz")


def calibration_for(lang: str, calibrations: list[Calibration] | None = None) -> Calibration:
    """Return a calibration that was not fitted on this language's gold tags.

    A language that no calibration holds out was not in the training data, so it gets the last
    one, which was fitted on all of that data. `calibrations` defaults to the shipped ones.
    """
    *folds, fitted_on_all = calibrations or shipped_calibrations()
    for calibration in folds:
        if any(same_language(code, lang) for code in calibration.left_out):
            return calibration
    return fitted_on_all
