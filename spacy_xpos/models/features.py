"""What the tagger sees of a token.

Every feature describes one word in one *role*, such as "the next word". So words are described
once, not at each use, and a token's scores are the sum of one row per role.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, count, repeat, zip_longest

import numpy as np
from scipy import sparse

from ..text.corpus import Corpus, offsets_from
from ..text.lexicon import Lexicon
from ..text.spelling import ends_sentence, fold, is_punctuation, shape
from ..text.tags import tag_names

# The last role is the word itself again, but only where it opens a sentence.
NEIGHBOURS = (-2, -1, 1, 2)
ROLES = len(NEIGHBOURS) + 2

# Stands in a role that no word fills.
NO_WORD = ""

# A feature's name is a head and a value. A head is empty, or ends in its only "=".
Template = tuple[str, Sequence[str | None]]  # a head, and each word's value if it has one
Column = tuple[int, str, Sequence[str | None]]  # the same in a role

_OPENERS = frozenset('"“„«»‘¿¡:—')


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

    def columns(self, words: Sequence[str]) -> list[Column]:
        """Every feature of these words, by role. Stored models depend on their names."""
        if self.templates == "rich":
            return self._rich(words)
        if self.templates == "paper":
            return self._paper(words)
        return [(0, "", names) for names in zip_longest(*map(endings, words))]

    def _paper(self, words: Sequence[str]) -> list[Column]:
        """Those of Das and Petrov (2011), and the cluster that Täckström et al. (2013) add."""
        keys = list(map(fold, words))
        own: list[Template] = [
            ("", ["bias"] * len(words)),
            ("w=", keys),
            *(("suffix=", [k[-n:] if len(k) >= n else None for k in keys]) for n in (1, 2, 3)),
            ("", ["capital" if word[:1].isupper() else None for word in words]),
            ("", ["hyphen" if "-" in key else None for key in keys]),
            ("", ["digit" if "d" in shape(word) else None for word in words]),
            ("cluster=", self._clusters(keys)),
        ]
        return [(0, *template) for template in own]

    def _clusters(self, keys: list[str]) -> list[str | None]:
        return [None if n is None else str(n) for n in map(self.clusters.get, keys)]

    def _rich(self, words: Sequence[str]) -> list[Column]:
        keys, forms = list(map(fold, words)), list(map(shape, words))
        capitals = [key if form[:1] == "X" else None for key, form in zip(keys, forms, strict=True)]
        listed = list(zip_longest(*map(self._listed, words))) if self.lexicon.entries else []
        own: list[Template] = [
            ("", ["bias"] * len(words)),
            ("w=", keys),
            ("shape=", forms),
            ("length=", ["012345678"[len(key)] if len(key) < 8 else "8" for key in keys]),
            *(("suffix=", [k[-n:] if len(k) >= n else None for k in keys]) for n in range(1, 6)),
            *(("prefix=", [k[:n] if len(k) >= n else None for k in keys]) for n in range(1, 5)),
            *(("", names) for names in listed),
            ("cluster=", self._clusters(keys)),
            ("", [key and "capital" for key in capitals]),
            ("W=", capitals),
            *(
                ("", [key and f"capital,{name}" for key, name in zip(capitals, names, strict=True)])
                for names in listed[:1]
            ),
            ("", ["hyphen" if "-" in key else None for key in keys]),
            ("", ["punctuation" if is_punctuation(word) else None for word in words]),
            ("", ["digit" if "d" in form else None for form in forms]),
        ]
        near: list[Template] = [
            ("w=", keys),
            ("shape=", forms),
            *(("suffix=", [key[-n:] for key in keys]) for n in (2, 3)),
        ]
        entry: list[Template] = [("", names) for names in listed[:1]]
        roles = [
            (str(place), near + entry if abs(place) == 1 else near[:1]) for place in NEIGHBOURS
        ]
        roles.append(("first,", [("shape=", forms), *entry]))
        columns = [(0, *template) for template in own]
        for role, (mark, templates) in enumerate(roles, 1):
            columns += [
                (role, mark + head, values) if head else (role, "", [f"{mark}{v}" for v in values])
                for head, values in templates
            ]
        if NO_WORD not in words:
            return columns
        place, edges = words.index(NO_WORD), [None] * len(words)
        columns = [(role, head, [*v[:place], None, *v[place + 1 :]]) for role, head, v in columns]
        for role, distance in enumerate(NEIGHBOURS, 1):
            columns.append((role, "", [*edges[:place], f"{distance}edge", *edges[place + 1 :]]))
        return sorted(columns, key=lambda column: column[0])

    def _listed(self, word: str) -> tuple[str, ...]:
        """The dictionary's tags for the word, or else for its longest listed beginning."""
        if bits := self.lexicon.entries.get(key := self.lexicon.key(word)):
            return _entry_names(bits)
        bits, ending = self.lexicon.stem(key)
        return (f"stem={bits}", f"stem={bits}+{ending}", "unlisted") if bits else ("unlisted",)

    def index(self, words: Sequence[str]) -> tuple[list[str], sparse.csr_array]:
        """The names of all the features that these words have, and their `matrix`."""
        columns = self.columns(words)
        tables: dict[str, dict[str, int]] = {}
        names: list[str] = []
        for _, head, values in columns:
            table = tables.setdefault(head, {})
            new = [value for value in dict.fromkeys(values) if value and value not in table]
            table.update(zip(new, count(len(names))))
            names += map(head.__add__, new)
        return names, matrix(columns, tables, len(names))


@cache
def _entry_names(bits: int) -> tuple[str, ...]:
    return f"listed={bits}", *(f"may={tag}" for tag in tag_names(bits))


def endings(word: str) -> list[str]:
    """Ever longer endings, kept apart by capitalization, and last the word as written."""
    case = "X" if word[:1].isupper() else "x"
    return [
        *(f"{case}-{word[len(word) - n :]}" for n in range(min(len(word), 10) + 1)),
        f"W={word}",
    ]


def by_head(rows: dict[str, int]) -> dict[str, dict[str, int]]:
    """Feature numbers as `matrix` looks them up, which spares it joining heads and values."""
    tables: dict[str, dict[str, int]] = defaultdict(dict)
    for name, row in rows.items():
        head, equals, value = name.partition("=")
        tables[head + equals][value] = row
    return tables | {"": rows}


def matrix(
    columns: list[Column], tables: dict[str, dict[str, int]], width: int
) -> sparse.csr_array:
    """[words * ROLES, features]: a 1 for each feature that `tables` give a number."""
    words = len(columns[0][2])
    columns = [column for column in columns if column[1] in tables]
    found = (map(tables[head].get, values, repeat(-1)) for _, head, values in columns)  # type: ignore[arg-type]
    numbers = np.fromiter(chain.from_iterable(found), np.int32, words * len(columns))
    numbers = numbers.reshape(len(columns), words).T
    known, roles = numbers >= 0, np.array([role for role, _, _ in columns])
    sizes = np.stack([known[:, roles == role].sum(axis=1) for role in range(ROLES)], axis=1)
    parts = np.ones(sizes.sum(), np.float32), numbers[known], offsets_from(sizes.ravel())
    return sparse.csr_array(parts, shape=(words * ROLES, width))


def token_rows(text: Corpus) -> np.ndarray:
    """[tokens, ROLES]: the row of `matrix` that fills each role. NO_WORD is the last word."""
    nobody = len(text.words)
    opens = np.append(text.word_mask(opens_sentence), True)
    return role_rows(text.ids, text.offsets, nobody, opens)


def role_rows(ids: np.ndarray, offsets: np.ndarray, nobody: int, opens: np.ndarray) -> np.ndarray:
    """`token_rows` for any numbering of the words, given which of them open a sentence."""
    reach = max(NEIGHBOURS)
    places = np.arange(len(ids)) + reach * np.repeat(np.arange(1, len(offsets)), np.diff(offsets))
    spaced = np.full(len(ids) + reach * len(offsets), nobody, np.int32)
    spaced[places] = ids
    around = [spaced[places + distance] for distance in NEIGHBOURS]
    first = np.where(opens[around[NEIGHBOURS.index(-1)]], ids, np.int32(nobody))
    return np.stack([ids, *around, first], axis=1) * ROLES + np.arange(ROLES, dtype=np.int32)


def opens_sentence(word: str) -> bool:
    """True if a capital after this token says little about the word's class."""
    return word in _OPENERS or word == NO_WORD or ends_sentence(word)
