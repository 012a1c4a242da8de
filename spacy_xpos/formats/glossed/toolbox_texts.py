"""Putting the glosses of a Toolbox text under their words. `texts.toolbox` has a sample.

A gloss belongs to the word that it stands under. Toolbox counts those columns in bytes and people
count them in characters, and a file that has been edited may keep neither. So the hyphens are tried
first: they show where each word's morphemes end.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator

from ..io.reading import Reading
from ..io.text import Text
from ..tagged.utterances import split_off_marks
from ..texts.toolbox import read_records
from .sentence import GlossedSentence

_JOINERS = ("-", "=", "~")
_PIECE = re.compile(r"\S+")


def read_toolbox_text(text: Text, reading: Reading) -> Iterator[GlossedSentence]:
    """Yield each sentence. A line whose glosses cannot be placed is counted, and keeps none."""
    records = list(read_records(text))
    role = (
        "translation" if any("translation" in x.values for x in records) else "national translation"
    )
    for record in records:
        words: list[str] = []
        glosses: list[str] = []
        for line, group in record.groups:
            pieces = group["words"].split()
            placed = _glosses_of_words(group, text.encoding)
            if placed is None:
                reading.skip("lines whose glosses do not line up with their words", line)
            for piece, gloss in zip(pieces, placed or [""] * len(pieces), strict=True):
                before, word, after = split_off_marks(piece)
                words += [*before, word, *after]
                glosses += [""] * len(before) + [gloss] + [""] * len(after)
        yield GlossedSentence(record.groups[0][0], words, glosses, record.values.get(role, ""))


def _glosses_of_words(group: dict[str, str], encoding: str) -> list[str] | None:
    """Return the gloss of each word of a group of lines, or None if they cannot be placed."""
    words, glosses = group["words"].split(), group.get("glosses", "").split()
    if not glosses:
        return [""] * len(words)
    morphemes = group.get("morphemes", "").split()
    joined: list[str] = []
    pieces = morphemes if len(morphemes) == len(glosses) else glosses
    for previous, piece, gloss in zip(["", *pieces], pieces, glosses, strict=False):
        if joined and (previous.endswith(_JOINERS) or piece.startswith(_JOINERS)):
            joined[-1] += "-" + gloss
        else:
            joined.append(gloss)
    spoken = [any(map(str.isalnum, word)) for word in words]  # a lone mark may have no gloss
    for placed in (joined, glosses):
        if len(placed) == len(words):
            return placed
        if len(placed) == sum(spoken):
            rest = iter(placed)
            return [next(rest) if is_spoken else "" for is_spoken in spoken]
    for measure in (len, lambda text: len(text.encode(encoding))):
        starts, gloss_starts = (
            [measure(group[role][: piece.start()]) for piece in _PIECE.finditer(group[role])]
            for role in ("words", "glosses")
        )
        if starts and starts[0] == gloss_starts[0] and set(starts) <= set(gloss_starts):
            under: list[list[str]] = [[] for _ in words]
            for start, gloss in zip(gloss_starts, glosses, strict=True):
                under[bisect_right(starts, start) - 1].append(gloss)
            return list(map("-".join, under))
    return None
