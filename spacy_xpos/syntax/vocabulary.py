"""What the parser sees of a token: its tag, its shape, and *keys* for its word and its affixes.

Each of those has a row in a table of vectors, and a token's vector is the sum of its rows. The
keys, the shapes and the order of the rows are part of the parser's file format.
"""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

from ..text.corpus import Corpus
from ..text.spelling import fold
from ..text.tags import UD_TAGS

SHAPES = (
    "XX", "Xx", "x", "year", "number", "code", "-x", "x-",
    "comma", "colon", "stop", "quote", "Ps", "Pe", "Pd", "symbol",
)  # fmt: skip
_SHAPE_BY_NAME = {
    "COMMA": "comma", "COLON": "colon", "FULL STOP": "stop", "DANDA": "stop", "QUESTION": "stop",
    "EXCLAMATION": "stop", "QUOT": "quote", "APOSTROPHE": "quote",
}  # fmt: skip
# The columns of `Vocabulary.rows_of`: a tag, a shape, and then each kind of key.
TAG, SHAPE, FIRST_KEY = range(3)
KINDS = "wabcp"
NO_ROW = 0  # that of an unknown key. Its vector is zero
FIRST_TAG_ROW = 1
FIRST_SHAPE_ROW = FIRST_TAG_ROW + len(UD_TAGS)
FIRST_KEY_ROW = FIRST_SHAPE_ROW + len(SHAPES)
_MAX_CACHED_FORMS = 200_000


@dataclass(frozen=True)
class Vocabulary:
    keys: list[str]  # each starts with the letter of its kind

    @classmethod
    def of(
        cls,
        text: Corpus,
        tags: np.ndarray,
        least_uses: int,
        is_private: Callable[[str], bool] = lambda word: False,
    ) -> "Vocabulary":
        """Return the keys that a tagged text uses often enough."""
        forms, form_of_token = _forms(text, tags)
        uses: Counter[str] = Counter()
        for (word, tag), count in zip(forms, np.bincount(form_of_token).tolist(), strict=True):
            for key in () if is_private(word) else _keys(word, tag):
                uses[key] += count
        return cls(sorted(key for key, count in uses.items() if count >= least_uses))

    def __len__(self) -> int:
        return FIRST_KEY_ROW + len(self.keys)

    def rows_of(self, text: Corpus, tags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows of each distinct word with its tag, and each token's place among them."""
        if len(self._cache) > _MAX_CACHED_FORMS:
            vars(self).pop("_cache", None)
        cache = self._cache  # another thread may replace it while we use this one
        forms, form_of_token = _forms(text, tags)
        rows = [cache.get(form) or cache.setdefault(form, self._look_up(*form)) for form in forms]
        return np.array(rows, np.int32).reshape(-1, FIRST_KEY + len(KINDS)), form_of_token

    def token_rows(self, text: Corpus, tags: np.ndarray) -> np.ndarray:
        rows, form_of_token = self.rows_of(text, tags)
        return rows[form_of_token]

    def _look_up(self, word: str, tag: int) -> tuple[int, ...]:
        found = map(self._rows.get, _keys(word, tag), repeat(NO_ROW))
        return FIRST_TAG_ROW + tag, FIRST_SHAPE_ROW + SHAPES.index(shape_of(word)), *found

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {key: row for row, key in enumerate(self.keys, FIRST_KEY_ROW)}

    @cached_property
    def _cache(self) -> dict[tuple[str, int], tuple[int, ...]]:
        return {}

    def __getstate__(self) -> dict[str, Any]:
        return {"keys": self.keys}


def _forms(text: Corpus, tags: np.ndarray) -> tuple[list[tuple[str, int]], np.ndarray]:
    codes, form_of_token = np.unique(text.ids * np.int64(len(UD_TAGS)) + tags, return_inverse=True)
    words, own_tags = (each.tolist() for each in np.divmod(codes, len(UD_TAGS)))
    return list(zip(map(text.words.__getitem__, words), own_tags, strict=True)), form_of_token


def _keys(word: str, tag: int) -> Iterable[str]:
    """An affix means something else in each class, so its key has the tag."""
    key = fold(word)
    return (
        f"w {key}",
        f"a{tag} {key[-1:]}",
        f"b{tag} {key[-2:]}",
        f"c{tag} {key[-3:]}",
        f"p{tag} {key[:2]}",
    )


def shape_of(word: str) -> str:
    """Return one of the `SHAPES`. Marks go by their names in Unicode, so any script will do."""
    if any(map(str.isdigit, word)):
        return ("year" if len(word) == 4 else "number") if word.isdigit() else "code"
    if any(map(str.isalpha, word)):
        if word[0].isupper():
            return "XX" if word.isupper() and len(word) > 1 else "Xx"
        return "-x" if word[0] in "-='" else "x-" if word[-1] in "-=.'’" else "x"
    first = word[:1] or " "
    name, category = unicodedata.name(first, ""), unicodedata.category(first)
    named = (shape for part, shape in _SHAPE_BY_NAME.items() if part in name)
    return next(named, category if category in SHAPES else "symbol")
