"""What the package has learned from the languages with gold tags, and its file format.

No language may be tagged by a model that saw its own gold, or its scores would flatter us. So the
file has several calibrations, each of which *holds out* some languages.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol, TypeVar

from ...about import DATA_FOLDER
from ...formats.storage.store import Format
from ...models.networks.role_network import RoleNetwork
from ...models.networks.storage import pack_network, unpack_network
from ...text.language_codes import same_language


class _HeldOut(Protocol):
    @property
    def left_out(self) -> list[str]: ...


HeldOut = TypeVar("HeldOut", bound=_HeldOut)


@dataclass(frozen=True)
class Calibration:
    """The models that were fitted on one set of languages. The field names are stored.

    Attributes:
        left_out: The codes of the languages that were held out from the fitting.
        first: It maps the first round of `word_evidence` to scores for UD's 17 tags.
        network: It does so for the second round.
        estimates: The fields of each `evaluation.estimate.Estimator`, by `estimator_name`.
    """

    left_out: list[str]
    first: RoleNetwork
    network: RoleNetwork
    estimates: dict[str, list[Any]]


_NETWORKS, _PARTS = ("first", "network"), ("word", "neighbour")


def _pack(calibration: Calibration) -> dict[str, Any]:
    data = dict(vars(calibration))
    for name in _NETWORKS:
        fields = vars(data[name])
        data[name] = fields | {part: pack_network(fields[part]) for part in _PARTS}
    return data


def _unpack(data: dict[str, Any]) -> Calibration:
    for name in _NETWORKS:
        parts = {part: unpack_network(data[name][part]) for part in _PARTS}
        data = data | {name: RoleNetwork(**data[name] | parts)}
    return Calibration(**data)


# Each calibration in a file holds out different languages, and the last holds out none.
CALIBRATIONS = Format[list[Calibration]](
    kind="set of calibrations",
    version=3,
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
    """Return the calibration for a language. `calibrations` defaults to the shipped ones."""
    return holding_out(lang, calibrations or shipped_calibrations())


def holding_out(lang: str, models: Sequence[HeldOut]) -> HeldOut:
    """Return a model that was not fitted on this language's gold tags.

    A language that no model holds out was not in the training data, so it gets the last one, which
    was fitted on all of that data.
    """
    *folds, fitted_on_all = models
    for model in folds:
        if any(same_language(code, lang) for code in model.left_out):
            return model
    return fitted_on_all
