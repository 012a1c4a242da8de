"""Short words that a language writes as part of their neighbours.

A *clitic* is a preposition, an article, a pronoun or the like that is joined to a *host* word, as
Arabic joins "and" and "with" to the next word. `alignment.clitics` finds them from the translation.
A tagger is then trained on the pieces. When it tags, it splits each word in the same way, and gives
the word the tag of its host. So it knows the pieces, whether or not they come already split.

Taggers store their `Clitics`, so the field names and the way of splitting are file format.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, filterfalse
from typing import Any, NamedTuple

import numpy as np

from ..runtime.caching import Cache
from .corpus import Corpus, offsets_from

HYPHEN = "-"
SHORTEST_HOST = 2  # letters
_MOST_CLITICS = 3  # on one word


class Pieces(NamedTuple):
    """A word's clitics and its host, in order. A hyphen between them is left out."""

    words: list[str]
    host: int  # its position in `words`


class SplitText(NamedTuple):
    """A text with its clitics split off."""

    text: Corpus
    hosts: np.ndarray  # [tokens of the original text]: the position of each one's host in `text`


@dataclass(frozen=True)
class Clitics:
    """The clitics of a language, and the words that they may be split from. All is in lower case.

    Attributes:
        prefixes: The clitics before a host. One that is joined by a hyphen ends with it.
        suffixes: The clitics after a host. One that is joined by a hyphen starts with it.
        hosts: The words that may be left when clitics are split off.
        whole: The words that are never split, although they look like a clitic and a host.
    """

    prefixes: tuple[str, ...] = ()
    suffixes: tuple[str, ...] = ()
    hosts: frozenset[str] = field(default=frozenset(), repr=False)
    whole: frozenset[str] = field(default=frozenset(), repr=False)

    def __bool__(self) -> bool:
        return bool(self.prefixes or self.suffixes)

    def written(self) -> list[str]:
        """Return the clitics as grammars write them, with "=" on the side of the host."""
        prefixes = [f"{prefix.strip(HYPHEN)}=" for prefix in self.prefixes]
        return prefixes + [f"={suffix.strip(HYPHEN)}" for suffix in self.suffixes]

    def without(self, is_unwanted: Callable[[str], bool]) -> "Clitics":
        """Return the same clitics, without some of the words that are listed with them."""
        hosts, whole = (frozenset(filterfalse(is_unwanted, x)) for x in (self.hosts, self.whole))
        return replace(self, hosts=hosts, whole=whole)

    def to_data(self) -> dict[str, list[str]]:
        """Return the clitics as JSON data, which is always the same for the same clitics."""
        lists = {"prefixes": list(self.prefixes), "suffixes": list(self.suffixes)}
        return lists | {"hosts": sorted(self.hosts), "whole": sorted(self.whole)}

    @classmethod
    def from_data(cls, data: dict[str, list[str]]) -> "Clitics":
        """Rebuild clitics from the result of `to_data`."""
        affixes = tuple(data["prefixes"]), tuple(data["suffixes"])
        return cls(*affixes, hosts=frozenset(data["hosts"]), whole=frozenset(data["whole"]))

    def split(self, word: str, most: int = _MOST_CLITICS) -> Pieces:
        """Split up to `most` clitics off a word, if that leaves a host. The first way is taken."""
        key = word.lower()
        if not most or key in self.whole or len(key) != len(word):
            return Pieces([word], 0)
        for prefix in filter(key.startswith, self.prefixes):
            rest = self._split_rest(word[len(prefix) :], prefix, most)
            if rest:
                return Pieces([word[: len(prefix)].strip(HYPHEN), *rest.words], rest.host + 1)
        for suffix in filter(key.endswith, self.suffixes):
            rest = self._split_rest(word[: -len(suffix)], suffix, most)
            if rest:
                return Pieces([*rest.words, word[-len(suffix) :].strip(HYPHEN)], rest.host)
        return Pieces([word], 0)

    def _split_rest(self, rest: str, clitic: str, most: int) -> Pieces | None:
        """Split what is left of a word. After a hyphen, even an unknown word will do as a host."""
        if len(rest) < SHORTEST_HOST:
            return None
        pieces = self.split(rest, most - 1)
        has_host = len(pieces.words) > 1 or rest.lower() in self.hosts or HYPHEN in clitic
        return pieces if has_host else None

    def split_text(self, text: Corpus, *, may_repeat: bool = False) -> SplitText:
        """Split every word of a text. It is faster if the result's `words` `may_repeat`."""
        found: list[Any] = list(map(self._splits.__getitem__, text.words))
        return split_into_pieces(text, dict(compress(enumerate(found), found)), may_repeat)

    def splits_any(self, words: list[str]) -> bool:
        return bool(self) and any(map(self._splits.__getitem__, words))

    @cached_property
    def _splits(self) -> Cache[str, Pieces | None]:
        """The pieces of each word that was met lately, or None if it stays whole."""

        def pieces_of(word: str) -> Pieces | None:
            key = word.lower()
            if key.startswith(self.prefixes) or key.endswith(self.suffixes):
                return pieces if (pieces := self.split(word)).words != [word] else None
            return None

        return Cache(pieces_of)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_splits"}


def split_into_pieces(
    text: Corpus, splits: dict[int, Pieces], may_repeat: bool = False
) -> SplitText:
    """Replace some words of a text, which are given by their ids, with their pieces."""
    piece_counts = np.ones(len(text.words), np.int64)
    host_of_word = np.zeros(len(text.words), np.int64)
    all_pieces: list[str] = []
    done = 0
    for word_id, (pieces, host) in sorted(splits.items()):
        all_pieces += text.words[done:word_id] + pieces
        piece_counts[word_id], host_of_word[word_id], done = len(pieces), host, word_id + 1
    all_pieces += text.words[done:]
    # This has a "sentence" for each word of the text: its pieces, or the word itself.
    by_word = Corpus(
        all_pieces, np.arange(len(all_pieces), dtype=np.int32), offsets_from(piece_counts)
    )
    by_word = by_word if may_repeat else by_word.map_words(str)
    token_offsets = offsets_from(by_word.lengths[text.ids])
    ids = by_word.ids[by_word.tokens_of(text.ids)]
    return SplitText(
        Corpus(by_word.words, ids, token_offsets[text.offsets]),
        hosts=token_offsets[:-1] + host_of_word[text.ids],
    )
