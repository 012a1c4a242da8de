"""The file format of a tagger. `TAGGER` saves and loads a `Chain`, or None for an untrained one.

The keys of the dictionaries in this module are stored, so they cannot be renamed.

Every list of words is sorted. A learner meets its words in the order of the text, and from a list
in that order, the text could be read back.

Version 2 added "spelling" to the tagger and to each lexicon, and "ignored_variants" to a lexicon.
A file without them has spelling version 1, and keeps that when it is saved again. "origin" is
optional, and no tag depends on it.
"""

from typing import Any

import numpy as np

from ..formats.store import Format
from ..text.clitics import Clitics
from ..text.lexicon import Lexicon
from ..text.spelling import FOLD_BY_VERSION
from .chain import WEIGHT_STEP, Chain
from .features import Features
from .network import Network
from .piece_scores import PieceScores

_NETWORK_STEPS = 63  # on each side of zero. Rounding this finely changes next to no tag.


def pack_lexicon(lexicon: Lexicon) -> dict[str, Any]:
    """Return a lexicon as data that a `Format` can store."""
    words = sorted(lexicon.entries)
    return {
        "words": words,
        "bits": np.array([lexicon.entries[word] for word in words], np.int32),
        "ignored_marks": lexicon.ignored_marks,
        "ignored_variants": lexicon.ignored_variants,
        "spelling": lexicon.spelling,
    }


def unpack_lexicon(data: dict[str, Any]) -> Lexicon:
    """Rebuild a lexicon from the result of `pack_lexicon`."""
    entries = dict(zip(data["words"], data["bits"].tolist(), strict=True))
    variants = tuple(data.get("ignored_variants", ()))
    return Lexicon(entries, data["ignored_marks"], variants, _spelling_version(data))


def pack_network(network: Network) -> list[dict[str, np.ndarray]]:
    """Round each column of each layer to small multiples of a step, which compress well."""
    packed = []
    for layer in network.layers:
        step = (np.abs(layer).max(axis=0) / _NETWORK_STEPS).astype(np.float32) + np.float32(1e-12)
        packed.append({"step": step, "multiples": np.rint(layer / step).astype(np.int8)})
    return packed


def unpack_network(layers: list[dict[str, np.ndarray]]) -> Network:
    """Rebuild a network from the result of `pack_network`."""
    return Network(*(layer["multiples"] * layer["step"] for layer in layers))


def _spelling_version(data: dict[str, Any]) -> int:
    version: int = data.get("spelling", 1)
    if version not in FOLD_BY_VERSION:
        raise ValueError(f"there is no spelling version {version}")
    return version


def _pack(model: Chain | None) -> dict[str, Any] | None:
    if model is None:
        return None
    names = sorted(model.rows)
    weights = model.weights[[model.rows[name] for name in names]]
    return {
        "labels": model.labels,
        "templates": model.features.templates,
        "spelling": model.features.spelling,
        "lexicon": pack_lexicon(model.features.lexicon),
        "clusters": dict(sorted(model.features.clusters.items())),
        "features": names,  # in the order of the rows of the weights
        "weights": (weights / WEIGHT_STEP).astype(np.int16),
        "transitions": model.transitions,
        "state_labels": model.state_labels.tolist(),
        "state_columns": model.state_columns.tolist(),
        "pruning": [pack_lexicon(lexicon) for lexicon in model.pruning],
        "clitics": model.clitics.to_data(),
        **({"piece_scores": model.piece_scores.to_data()} if model.piece_scores else {}),
        **({"origin": model.origin} if model.origin else {}),
    }


def _unpack(data: dict[str, Any] | None) -> Chain | None:
    if data is None:
        return None
    labels = tuple(data["labels"])
    names = data["features"]
    states = len(data["state_labels"])
    weights = data["weights"] * np.float32(WEIGHT_STEP)
    pieces = data.get("piece_scores")
    # The kernels do not check bounds, so a damaged file must fail here. The strict zip, the
    # reshapes and the indexing into `arange` each raise an error if a size or an index is wrong.
    return Chain(
        labels=labels,
        features=Features(
            unpack_lexicon(data["lexicon"]),
            data["clusters"],
            data["templates"],
            _spelling_version(data),
        ),
        rows=dict(zip(names, range(len(weights)), strict=True)),
        weights=weights,
        transitions=data["transitions"].reshape(states + 1, states + 1),
        state_labels=np.arange(len(labels))[data["state_labels"]],
        state_columns=np.arange(weights.shape[1])[data["state_columns"]].reshape(states),
        pruning=tuple(map(unpack_lexicon, data["pruning"])),
        clitics=Clitics.from_data(data["clitics"]) if "clitics" in data else Clitics(),
        piece_scores=pieces and PieceScores.from_data(pieces, weights.shape[1]),
        origin=dict(data.get("origin", {})),
    )


TAGGER = Format(
    kind="tagger",
    version=2,
    pack=_pack,
    unpack=_unpack,
    remedy="Copy, install or build it again.",
    compress=True,
)
