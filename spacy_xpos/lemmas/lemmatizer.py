"""A lemmatizer that looks a word up, or else changes it as words of its tag and spelling change.

The changes at a word's two ends are taken to be independent. Each result scores the product of
their probabilities, and more if it is a known lemma. `learning.affixes` estimates them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

from ..text.clitics import Clitics
from ..text.lexicon import Lexicon
from ..text.spelling import capitalized
from ..text.tags import UD_TAGS
from .edits import key_of, shared_start

Value = TypeVar("Value")
Change = tuple[int, str, float]  # how many letters go, those that come, and the probability

# These are part of the stored format.
LONGEST_AFFIX = 7
SHORTEST_STEM = 2
LONGEST_WORD = 50
_LEMMA_ODDS, _HEADWORD_ODDS = 5, 10
_SHORTEST_BOUND_STEM = 3  # a shorter one is found in other words by chance
_NO_CHANGE = [(0, "", 1.0)]
_APOSTROPHES = "’‘ʼʻ´′ꞌꞋ"  # those that `key_of` makes plain


def by_ending(table: Mapping[str, Value], key: str) -> Value | None:
    """Return the value for the longest ending of a word that the table has."""
    ending = key[-LONGEST_AFFIX:]
    while ending and ending not in table:
        ending = ending[1:]
    return table.get(ending)


def in_order(tables: Mapping[str, Mapping[str, str]]) -> dict[str, dict[str, str]]:
    """Sort a table for each tag. No stored list may keep the order of the user's text."""
    return {tag: dict(sorted(tables[tag].items())) for tag in sorted(tables)}


@dataclass(frozen=True)
class Lemmatizer:
    """The field names are stored. Each of the first four has a table for each UD tag.

    Attributes:
        lemmas: The lemma of each known form, by its `key_of`.
        stems: The lemma of the words that hold a stem, such as "-soma", "suk-" or "-som-".
        endings: The likely changes for a word with an ending.
        beginnings: The same for its start. Here all strings are written backwards.
        headwords: The words of the user's dictionaries that may be lemmas.
        clitics: A word that has some takes the lemma of its host.
        capitalized_tags: Those whose unknown words keep their capitals.
    """

    lemmas: dict[str, dict[str, str]] = field(default_factory=dict)
    stems: dict[str, dict[str, str]] = field(default_factory=dict)
    endings: dict[str, dict[str, list[Change]]] = field(default_factory=dict)
    beginnings: dict[str, dict[str, list[Change]]] = field(default_factory=dict)
    headwords: Lexicon = field(default_factory=Lexicon)
    clitics: Clitics = field(default_factory=Clitics)
    capitalized_tags: list[str] = field(default_factory=lambda: ["PROPN"])

    def __call__(self, word: str, tag: str, key: str = "") -> str:
        """Return a word's lemma. Giving its `key_of` saves time."""
        key, known = key or key_of(word), self.lemmas.get(tag) or {}
        lemma, clitics = known.get(key), self.clitics
        if lemma is None and (key.startswith(clitics.prefixes) or key.endswith(clitics.suffixes)):
            pieces, host = clitics.split(key)
            lemma = known.get(pieces[host])
        if lemma is None and tag in self.stems:
            lemma = self.by_stem(key, tag)
        if lemma is not None:
            is_name = tag == "PROPN" and lemma.islower() and not word.islower()
            return in_spelling_of(word, lemma, keeps_case=True) if is_name else lemma
        if len(key) > LONGEST_WORD or not (key.isalpha() or _is_inflectable(key)):
            return word
        lemma = self.by_rules(key, tag)
        if word == key:
            return lemma
        # A word such as "iPhone" or "TVs" has capitals wherever it stands.
        has_inner_capital = not (word[1:] == key[1:] or word.isupper() or word.istitle())
        return in_spelling_of(word, lemma, tag in self.capitalized_tags or has_inner_capital)

    def by_stem(self, key: str, tag: str) -> str | None:
        """Return the lemma of the longest stem that a word holds, if it holds any."""
        stems, key = self.stems[tag], key[:LONGEST_WORD]
        for size in range(len(key), min(_SHORTEST_BOUND_STEM, len(key)) - 1, -1):
            inner = (f"-{key[n : n + size]}-" for n in range(len(key) - size + 1))
            for stem in (f"-{key[-size:]}", f"{key[:size]}-", *inner):
                if stem in stems:
                    return stems[stem]
        return None

    def by_rules(self, key: str, tag: str) -> str:
        """Return the likeliest lemma of an unknown word, as a key."""
        ends = by_ending(self.endings[tag], key) if tag in self.endings else None
        starts = by_ending(self.beginnings[tag], key[::-1]) if tag in self.beginnings else None
        ends, starts = ends or _NO_CHANGE, starts or _NO_CHANGE
        has_choice = len(ends) + len(starts) > 2
        cited = self._cited.get(tag, ())
        best, best_score, size = key, 0.0, len(key)
        for start, prefix, of_start in starts:
            for cut, suffix, of_end in ends:
                score = of_start * of_end
                if score * self._most_odds <= best_score:
                    break  # the changes are in order, so no later one can win
                if size - cut - start >= SHORTEST_STEM:
                    lemma = prefix[::-1] + key[start : size - cut] + suffix
                    if has_choice and lemma in cited:
                        score *= _LEMMA_ODDS
                    if has_choice and self._most_odds > _LEMMA_ODDS and self._lists(lemma, tag):
                        score *= _HEADWORD_ODDS
                    if score > best_score:
                        best, best_score = lemma, score
        return best

    def _lists(self, lemma: str, tag: str) -> bool:
        return bool(self.headwords.bits(lemma) >> UD_TAGS.index(tag) & 1)

    @cached_property
    def _most_odds(self) -> float:
        return _LEMMA_ODDS * (_HEADWORD_ODDS if self.headwords.entries else 1)

    @cached_property
    def _cited(self) -> dict[str, set[str]]:
        return {tag: set(map(str.lower, table.values())) for tag, table in self.lemmas.items()}

    def to_data(self) -> dict[str, Any]:
        data = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return data | {"lemmas": in_order(self.lemmas), "clitics": self.clitics.to_data()}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Lemmatizer":
        variants = tuple(data["headwords"]["ignored_variants"])
        headwords = Lexicon(**data["headwords"] | {"ignored_variants": variants})
        return replace(cls(**data), headwords=headwords, clitics=Clitics.from_data(data["clitics"]))


def _is_inflectable(key: str) -> bool:
    """Tell a word from a number, an address or a mark."""
    return any(map(str.isalpha, key)) and "@" not in key and "/" not in key and "." not in key[1:-1]


def in_spelling_of(word: str, lemma: str, keeps_case: bool) -> str:
    """Return a lemma that is a key with the apostrophe of a word, and perhaps with its capitals."""
    if keeps_case and len(key := key_of(word)) == len(word):
        size = shared_start(key, lemma)
        rest = lemma[size:].upper() if word.isupper() and len(word) > 1 else lemma[size:]
        lemma = word[:size] + rest
    if keeps_case and word[0].isupper():
        lemma = capitalized(lemma)
    if "'" in lemma:
        lemma = lemma.replace("'", next((x for x in word if x in _APOSTROPHES), "'"))
    return lemma
