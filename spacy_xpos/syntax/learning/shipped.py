"""The networks that ship with the package, and that have learned from many languages' treebanks.

They see no word's identity, but its `Evidence`. For any one language, that becomes a `Parser`.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ...about import DATA_FOLDER
from ...formats.storage.store import Format
from ...text.language_codes import same_language
from ..model import Parser, packed, unpacked
from ..network import Weights
from ..vocabulary import FIRST_KEY_ROW, FIRST_SHAPE_ROW, FIRST_TAG_ROW, KINDS, NO_ROW, Vocabulary
from .evidence import Evidence

MEMBERS = 4  # the most that parse together. So many in a row have seen every language between them


@dataclass(frozen=True)
class Prior:
    """One network. The field names are stored.

    Attributes:
        left_out: The languages whose gold it has not seen, though others in its file have.
        inputs: What turns evidence into vectors: "signs" [1 + KINDS, signs, D] for a tag and each
            kind of key, "language" [its signs, D], and "rows" [FIRST_KEY_ROW, D].
        weights: Those of `syntax.network`.
    """

    left_out: list[str]
    inputs: Weights
    weights: Weights

    def parser_for(self, vocabulary: Vocabulary, evidence: Evidence) -> Parser:
        kinds = np.array([0] * FIRST_KEY_ROW + [1 + KINDS.index(key[0]) for key in vocabulary.keys])
        vectors = np.zeros((len(vocabulary), self.inputs["rows"].shape[1]), np.float32)
        for kind, matrix in enumerate(self.inputs["signs"]):
            vectors[kinds == kind] = evidence.rows[kinds == kind] @ matrix
        vectors[:FIRST_KEY_ROW] += self.inputs["rows"]
        vectors[FIRST_TAG_ROW:FIRST_SHAPE_ROW] += evidence.language @ self.inputs["language"]
        vectors[NO_ROW] = 0
        return Parser(vocabulary, vectors, {name: x.copy() for name, x in self.weights.items()})


def _converted(data: dict[str, Any], convert: Any) -> dict[str, Any]:
    parts = ("inputs", "weights")
    return data | {part: {name: convert(x) for name, x in data[part].items()} for part in parts}


PRIORS = Format[list[Prior]](
    "set of parsing networks",
    1,
    pack=lambda priors: [_converted(vars(prior), packed) for prior in priors],
    unpack=lambda data: [Prior(**_converted(each, unpacked)) for each in data],
    remedy="Install spacy_xpos again.",
    compress=True,
)


@cache
def shipped_priors() -> list[Prior]:
    return PRIORS.load(DATA_FOLDER / "parsing-networks.npz")


def priors_for(lang: str, priors: list[Prior] | None = None) -> list[Prior]:
    """Return networks that never saw a language's gold. Each that any saw is left out by some."""
    priors = priors or shipped_priors()
    holding_out = [x for x in priors if any(same_language(code, lang) for code in x.left_out)]
    return (holding_out or priors)[:MEMBERS]
