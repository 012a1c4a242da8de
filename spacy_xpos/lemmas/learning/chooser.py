"""The shipped networks that choose among a form's candidates. `recipes.lemma_chooser` fits them.

They are learned from the languages that have gold lemmas, and see no letters, so they serve any
other. The first scores each candidate by its signs, and the second also by `Rows.agreement`.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ...about import DATA_FOLDER
from ...formats.storage.store import Format
from ...models.networks.network import Network
from ...models.networks.storage import pack_network, unpack_network
from .rows import Rows

SHIPPED_CHOOSERS = DATA_FOLDER / "lemma-choosers.npz"
_SCORED_ROWS = 4096  # at a time, which fit into the processor's cache


@dataclass(frozen=True)
class Chooser:
    """The field names are stored."""

    left_out: list[str]  # the codes of the languages that were held out from the fitting
    first: Network
    second: Network

    def __call__(self, signs: np.ndarray, rows: Rows, weights: np.ndarray) -> np.ndarray:
        """Return each row's probability, given `signs_of` them and `Forms.weights`."""
        return rows.softmax(
            scores_of(self.second, signs, agreement(self.first, signs, rows, weights))
        )


def agreement(first: Network, signs: np.ndarray, rows: Rows, weights: np.ndarray) -> np.ndarray:
    """Return the second network's further inputs, as float16 [columns, rows]."""
    return np.array(rows.agreement(rows.softmax(scores_of(first, signs)), weights), np.float16)


def scores_of(network: Network, *parts: np.ndarray) -> np.ndarray:
    """Return [rows], given the inputs in parts [columns, rows]."""
    scores = []
    for start in range(0, parts[0].shape[1], _SCORED_ROWS):
        columns = [part[:, start : start + _SCORED_ROWS] for part in parts]
        # In float64, the order of BLAS's sums does not show in the result.
        inputs = np.concatenate([*columns, np.ones_like(columns[0][:1])], dtype=np.float64)
        scores.append(network.forward(inputs.T)[1][:, 0].astype(np.float32))
    return np.concatenate(scores)


def _pack(chooser: Chooser) -> dict[str, Any]:
    return vars(chooser) | {
        "first": pack_network(chooser.first),
        "second": pack_network(chooser.second),
    }


def _unpack(data: dict[str, Any]) -> Chooser:
    return Chooser(data["left_out"], unpack_network(data["first"]), unpack_network(data["second"]))


# Each holds out different languages, and the last holds out none.
CHOOSERS = Format[list[Chooser]](
    kind="set of lemma choosers",
    version=1,
    pack=lambda choosers: list(map(_pack, choosers)),
    unpack=lambda data: list(map(_unpack, data)),
    remedy="Install spacy_xpos again.",
    compress=True,
)


@cache
def shipped_choosers() -> list[Chooser]:
    return CHOOSERS.load(SHIPPED_CHOOSERS)
