"""Choosing the pieces of an encoder's vocabulary that one language may use.

The vocabulary is shared by all the encoder's languages, and says nothing of which piece is whose.
So the pieces are ranked by how much their spelling looks like the target's text.
"""

from collections.abc import Iterator
from typing import Any

import regex

from ..text.corpus import Corpus
from .pieces import UNSPACED

# Enough for any one language of today's encoders. It adds about a megabyte to a tagger.
_MOST_PIECES = 50_000
_LETTER = regex.compile(r"\p{L}")
_HAN = regex.compile(r"\p{Han}")


def pieces_for(text: Corpus, tokenizer: Any) -> dict[str, int]:
    """Return the number in the vocabulary of each piece that suits the text, by its spelling.

    A piece that starts a word is spelled with a space before it, as in `models.chain.piece_scores`.
    Every letter of a piece must occur in the text. Those with the fewest runs of three letters
    that the text lacks are taken first.
    """
    words = [f" {word}".lower() for word in text.words]
    letters = set("".join(words))
    has_han = sum(map(bool, map(_HAN.search, words))) > len(words) / 10
    known_runs = {run for word in words for run in _runs(word)}

    ranked = []
    for spelling, number in _spellings(tokenizer):
        lower = spelling.lower()
        # No text has all the Chinese characters, so any of them is welcome.
        if letters.issuperset(_HAN.sub("", lower) if has_han else lower) and _LETTER.search(lower):
            runs = _runs(lower)
            strangeness = sum(run not in known_runs for run in runs) / (len(runs) + 1)
            ranked.append((strangeness, number, spelling))
    chosen: dict[str, int] = {}
    for _, number, spelling in sorted(ranked)[:_MOST_PIECES]:
        chosen.setdefault(spelling, number)
        if UNSPACED.match(spelling):  # in a script without spaces, any piece may start a word
            chosen[f" {spelling}"] = number
    return chosen


def _runs(spelling: str) -> list[str]:
    return [spelling[start : start + 3] for start in range(len(spelling) - 2)]


def _spellings(tokenizer: Any) -> Iterator[tuple[str, int]]:
    """Yield each piece as it is written in a text, with its number."""
    vocabulary: dict[str, int] = tokenizer.get_vocab()
    first = tokenizer.tokenize(" a")[0]
    special = set(tokenizer.all_special_ids)
    for piece, number in vocabulary.items():
        if number in special:
            continue
        if first.startswith("▁"):  # SentencePiece writes a space so
            yield piece.replace("▁", " "), number
        elif first.startswith("Ġ"):  # byte-level BPE has a character for each byte
            yield tokenizer.convert_tokens_to_string([piece]), number
        else:  # WordPiece marks the pieces that continue a word
            yield piece[2:] if piece.startswith("##") else f" {piece}", number
