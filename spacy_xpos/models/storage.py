"""The stored form of a tagger. An untrained one is stored as None."""

from typing import Any

import numpy as np

from ..formats.store import Format
from ..text.lexicon import Lexicon
from .chain import WEIGHT_STEP, Chain
from .features import Features


def pack_lexicon(lexicon: Lexicon) -> dict[str, Any]:
    bits = np.array(list(lexicon.entries.values()), np.int32)
    return {"words": list(lexicon.entries), "bits": bits, "ignored_marks": lexicon.ignored_marks}


def unpack_lexicon(data: dict[str, Any]) -> Lexicon:
    entries = dict(zip(data["words"], data["bits"].tolist(), strict=True))
    return Lexicon(entries, data["ignored_marks"])


def _pack(model: Chain | None) -> dict[str, Any] | None:
    if model is None:
        return None
    return {
        "labels": model.labels,
        "templates": model.features.templates,
        "lexicon": pack_lexicon(model.features.lexicon),
        "clusters": model.features.clusters,
        "features": list(model.rows),
        "weights": (model.weights / WEIGHT_STEP).astype(np.int16),
        "transitions": model.transitions,
        "state_labels": model.state_labels.tolist(),
        "state_columns": model.state_columns.tolist(),
        "pruning": [pack_lexicon(lexicon) for lexicon in model.pruning],
    }


def _unpack(data: dict[str, Any] | None) -> Chain | None:
    if data is None:
        return None
    labels, names, states = tuple(data["labels"]), data["features"], len(data["state_labels"])
    weights = data["weights"] * np.float32(WEIGHT_STEP)
    # The kernels trust these shapes.
    return Chain(
        labels,
        Features(unpack_lexicon(data["lexicon"]), data["clusters"], data["templates"]),
        dict(zip(names, range(len(weights)), strict=True)),
        weights,
        data["transitions"].reshape(states + 1, states + 1),
        np.arange(len(labels))[data["state_labels"]],
        np.arange(weights.shape[1])[data["state_columns"]].reshape(states),
        tuple(map(unpack_lexicon, data["pruning"])),
    )


TAGGER = Format("tagger", 1, _pack, _unpack, "Copy, install or build it again.", compress=True)
