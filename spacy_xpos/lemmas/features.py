"""The grammatical features of words, such as case and number, where the user has taught them."""

from dataclasses import dataclass, field
from functools import lru_cache

from ..text.annotations import features_text, parse_features
from .lemmatizer import by_ending


@dataclass(frozen=True)
class FeatureTables:
    """The field names are stored. Each has a table for each UD tag.

    Attributes:
        known: The features of each known form, by its `key_of`.
        endings: Those that an ending shows.
        beginnings: Those that a word's start shows, by its letters written backwards.
    """

    known: dict[str, dict[str, str]] = field(default_factory=dict)
    endings: dict[str, dict[str, str]] = field(default_factory=dict)
    beginnings: dict[str, dict[str, str]] = field(default_factory=dict)

    def __call__(self, key: str, tag: str) -> str:
        if tag not in self.known:
            return ""
        if (features := self.known[tag].get(key)) is not None:
            return features
        at_end = by_ending(self.endings.get(tag, {}), key) or ""
        at_start = by_ending(self.beginnings.get(tag, {}), key[::-1]) or ""
        return _joined(at_start, at_end)


@lru_cache(4096)
def _joined(first: str, second: str) -> str:
    return features_text(parse_features(first) | parse_features(second))
