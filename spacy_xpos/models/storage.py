"""The stored form of a tagger. An untrained one is stored as None."""

from typing import Any

import numpy as np

from ..formats.store import Format
from ..lexicon import Lexicon
from .crf import WEIGHT_STEP, Crf
from .features import Features


def pack_lexicon(lexicon: Lexicon) -> dict[str, Any]:
    bits = np.array(list(lexicon.entries.values()), np.int32)
    return {"words": list(lexicon.entries), "bits": bits, "ignored_marks": lexicon.ignored_marks}


def unpack_lexicon(data: dict[str, Any]) -> Lexicon:
    entries = dict(zip(data["words"], data["bits"].tolist(), strict=True))
    return Lexicon(entries, data["ignored_marks"])


def _pack(model: Crf | None) -> dict[str, Any] | None:
    if model is None:
        return None
    return {
        "labels": model.labels,
        "lexicon": pack_lexicon(model.features.lexicon),
        "features": list(model.columns),
        "weights": (model.weights / WEIGHT_STEP).astype(np.int16),
        "transitions": model.transitions,
    }


def _unpack(data: dict[str, Any] | None) -> Crf | None:
    if data is None:
        return None
    labels, names = tuple(data["labels"]), data["features"]
    return Crf(
        labels,
        Features(unpack_lexicon(data["lexicon"])),
        {name: row for row, name in enumerate(names)},
        (data["weights"] * np.float32(WEIGHT_STEP)).reshape(len(names), len(labels)),
        data["transitions"].reshape(len(labels) + 1, len(labels) + 1),
    )


TAGGER = Format("tagger", 1, _pack, _unpack, "Copy, install or build it again.", compress=True)
