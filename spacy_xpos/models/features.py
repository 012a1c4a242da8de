"""What the tagger sees of a token.

Every feature describes one word in one *role*, such as "the next word". So words are described
once, not at each use, and a token's scores are the sum of one row per role.
"""

from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ..corpus import Corpus
from ..lexicon import Lexicon
from ..spelling import ends_sentence, fold, is_punctuation, shape
from ..tags import tag_names

# The last role is the word itself again, but only where it opens a sentence.
NEIGHBOURS = (-2, -1, 1, 2)
ROLES = len(NEIGHBOURS) + 2

# Stands in a role that no word fills.
NO_WORD = ""

_OPENERS = frozenset('"“„«»‘¿¡:—')
_LONGEST_ENDING = 4
_SHORTEST_STEM = 3


@dataclass(frozen=True)
class Features:
    lexicon: Lexicon = field(default_factory=Lexicon)
    clusters: dict[str, int] = field(default_factory=dict)  # by folded word
    templates: str = "rich"  # or "paper", or TnT's "endings"

    def using(self, templates: str) -> "Features":
        """Only the rich templates look words up, so the others need not store the lexicon."""
        return Features(
            self.lexicon if templates == "rich" else Lexicon(), self.clusters, templates
        )

    def describe(self, word: str) -> tuple[list[str], ...]:
        """The names of a word's features in each role. Stored models depend on these names."""
        if self.templates == "rich":
            return self._rich(word)
        own = self._paper(word) if self.templates == "paper" else _endings(word)
        return own, *([] for _ in range(ROLES - 1))

    def _paper(self, word: str) -> list[str]:
        """Those of Das and Petrov (2011), and the cluster that Täckström et al. (2013) add."""
        key = fold(word)
        tests = {"capital": word[:1].isupper(), "hyphen": "-" in key, "digit": "d" in shape(word)}
        suffixes = (f"suffix={key[-n:]}" for n in range(1, min(len(key), 3) + 1))
        return ["bias", f"w={key}", *suffixes, *filter(tests.get, tests), *self._cluster(key)]

    def _cluster(self, key: str) -> list[str]:
        return [f"cluster={self.clusters[key]}"] if key in self.clusters else []

    def _rich(self, word: str) -> tuple[list[str], ...]:
        if word == NO_WORD:
            return [], *([f"{place}edge"] for place in NEIGHBOURS), []
        key, form = fold(word), shape(word)
        listed = self._listed(word)
        own = ["bias", f"w={key}", f"shape={form}", f"length={min(len(key), 8)}"]
        own += [f"suffix={key[-n:]}" for n in range(1, min(len(key), 5) + 1)]
        own += [f"prefix={key[:n]}" for n in range(1, min(len(key), 4) + 1)]
        own += listed + self._cluster(key)
        if form[:1] == "X":
            own += ["capital", f"W={key}", *(f"capital,{name}" for name in listed[:1])]
        if "-" in key:
            own.append("hyphen")
        if is_punctuation(word):
            own.append("punctuation")
        if "d" in form:
            own.append("digit")
        far = [f"w={key}"]
        near = [*far, f"shape={form}", f"suffix={key[-2:]}", f"suffix={key[-3:]}", *listed[:1]]
        around = [
            [f"{place}{name}" for name in (near if abs(place) == 1 else far)]
            for place in NEIGHBOURS
        ]
        first = [f"first,{name}" for name in (f"shape={form}", *listed[:1])]
        return own, *around, first

    def _listed(self, word: str) -> list[str]:
        """The dictionary's tags for the word, or else for its longest listed beginning."""
        entries = self.lexicon.entries
        if not entries:
            return []
        key = self.lexicon.key(word)
        if bits := entries.get(key):
            return [f"listed={bits}", *(f"may={tag}" for tag in tag_names(bits))]
        for cut in range(len(key) - 1, max(len(key) - _LONGEST_ENDING, _SHORTEST_STEM) - 1, -1):
            if bits := entries.get(key[:cut]):
                return [f"stem={bits}", f"stem={bits}+{key[cut:]}", "unlisted"]
        return ["unlisted"]

    def index(self, words: Sequence[str]) -> tuple[list[str], sparse.csr_array]:
        """The names of all the features that these words have, and their `matrix`."""
        columns: dict[str, int] = {}
        described = self.matrix(words, lambda name: columns.setdefault(name, len(columns)))
        return list(columns), described

    def matrix(self, words: Sequence[str], number: Callable[[str], int | None]) -> sparse.csr_array:
        """[words * ROLES, features]: a 1 for each feature to which `number` gives a column."""
        columns, offsets = array("i"), array("i", [0])
        for word in words:
            for names in self.describe(word):
                columns.extend([column for column in map(number, names) if column is not None])
                offsets.append(len(columns))
        ones = np.ones(len(columns), np.float32)
        width = int(np.max(columns, initial=-1)) + 1
        return sparse.csr_array((ones, columns, offsets), shape=(len(offsets) - 1, width))


def _endings(word: str) -> list[str]:
    """Ever longer endings, kept apart by capitalization, and last the word as written."""
    case = "X" if word[:1].isupper() else "x"
    return [
        *(f"{case}-{word[len(word) - n :]}" for n in range(min(len(word), 10) + 1)),
        f"W={word}",
    ]


def windows(text: Corpus) -> sparse.csr_array:
    """[tokens, (words + 1) * ROLES]: which word fills each role of each token; NO_WORD is last."""
    tokens, nobody = len(text.ids), len(text.words)
    fillers = np.empty((tokens, ROLES), np.int32)
    fillers[:, 0] = text.ids
    for role, place in enumerate(NEIGHBOURS, 1):
        fillers[:, role] = text.shifted(place)
    follows_opener = np.roll(text.where(_opens_sentence)[text.ids], 1)
    fillers[:, -1] = np.where((text.shifted(-1) == nobody) | follows_opener, text.ids, nobody)
    columns = (fillers * ROLES + np.arange(ROLES, dtype=np.int32)).ravel()
    offsets = np.arange(0, len(columns) + 1, ROLES)
    ones = np.ones(len(columns), np.float32)
    return sparse.csr_array((ones, columns, offsets), shape=(tokens, (nobody + 1) * ROLES))


def _opens_sentence(word: str) -> bool:
    """True if a capital after this token says little about the word's class."""
    return word in _OPENERS or ends_sentence(word)
