"""What is known of other languages, and ships with the package."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from ..about import DATA_FOLDER
from ..formats.store import Format
from ..models.network import Network
from ..text.language_codes import same_language
from .objective import Profile
from .statistics import TagStatistics
from .typology import WordOrder, differences


@dataclass(frozen=True)
class Parameters:
    """All learned from the same languages."""

    cues: Network  # from `tag_cues` to UD's 17 tags
    weights: np.ndarray  # the paper's alpha, for `TERMS`, where the cues have a weight of 1
    distance: np.ndarray  # the diagonal of the paper's D, for `differences`

    def nearest(self, profiles: list[Profile], word_order: WordOrder) -> list[Profile]:
        """All that tie for the least distance."""
        distances = [self.distance @ differences(p.word_order, word_order) for p in profiles]
        return [p for p, d in zip(profiles, distances, strict=True) if d <= min(distances) + 1e-9]


@dataclass(frozen=True)
class ProfileLibrary:
    profiles: list[Profile]
    knowledge: dict[str, Parameters]  # by the language left out; "" leaves none out

    def without(self, lang: str) -> tuple[list[Profile], Parameters]:
        """Nothing that comes from this language's own treebank."""
        own = next((p.lang for p in self.profiles if same_language(p.lang, lang)), "")
        return shrunk_to_mean([p for p in self.profiles if p.lang != own]), self.knowledge[own]


def shrunk_to_mean(profiles: list[Profile]) -> list[Profile]:
    """Each moved a third of the way to the mean of all, as one treebank has quirks of its own."""

    def blend(own: TagStatistics) -> TagStatistics:
        means = {k: np.mean([vars(p.statistics)[k] for p in profiles], axis=0) for k in vars(own)}
        return TagStatistics(**{k: (2 * value + means[k]) / 3 for k, value in vars(own).items()})

    return [replace(profile, statistics=blend(profile.statistics)) for profile in profiles]


def _pack(library: ProfileLibrary) -> dict[str, Any]:
    return {
        "profiles": [vars(p) | {"statistics": vars(p.statistics)} for p in library.profiles],
        "knowledge": {
            lang: vars(k) | {"cues": vars(k.cues)} for lang, k in library.knowledge.items()
        },
    }


def _unpack(data: dict[str, Any]) -> ProfileLibrary:
    return ProfileLibrary(
        [Profile(**p | {"statistics": TagStatistics(**p["statistics"])}) for p in data["profiles"]],
        {
            lang: Parameters(**k | {"cues": Network(**k["cues"])})
            for lang, k in data["knowledge"].items()
        },
    )


LIBRARY = Format("set of source profiles", 1, _pack, _unpack, "Install spacy_xpos again.", True)


@cache
def shipped_library() -> ProfileLibrary:
    return LIBRARY.load(DATA_FOLDER / "profiles.npz")
