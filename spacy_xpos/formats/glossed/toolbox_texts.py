r"""Reading Toolbox's interlinear texts.

    \ref story.001
    \tx Watoto      wanasoma.
    \mb wa-  toto   wa-  na-  soma
    \ge PL-  child  3PL- PRS- read
    \ft The children are reading.

A long sentence has several such groups of lines. A gloss belongs to the word that it stands under.
Toolbox counts those columns in bytes and people count them in characters, and a file that has been
edited may keep neither. So the hyphens are tried first: they show where each word's morphemes end.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator

import regex

from ..io.reading import Reading
from ..io.text import Text
from .sentence import GlossedSentence

_FIELD = re.compile(r"\\(\S+)(?:[ \t](.*))?")
# The markers that Toolbox's own project for texts has, and the short ones of its tutorial.
_ROLES = {
    **dict.fromkeys(("ref", "id"), "start"),
    **dict.fromkeys(("tx", "t"), "words"),
    **dict.fromkeys(("mb", "m"), "morphemes"),
    **dict.fromkeys(("ge", "gl", "g"), "glosses"),
    **dict.fromkeys(("ft", "f", "fte", "fe"), "translation"),
}
_NATIONAL_ROLES = {"gn": "glosses", "fn": "translation", "ftn": "translation"}
_JOINERS = ("-", "=", "~")
_PIECE = re.compile(r"\S+")
_WITH_MARKS = regex.compile(r"""^([“«(\[¿¡"]*)(.+?)([.,;!?…”»)\]"]*)$""")


def is_toolbox_text(text: Text) -> bool:
    """Return True if one of the opening lines is a line of interlinear text."""
    markers = {found[1] for found in map(_FIELD.match, text.opening) if found}
    return "lx" not in markers and any(_ROLES.get(marker) == "words" for marker in markers)


def read_toolbox_text(text: Text, reading: Reading) -> Iterator[GlossedSentence]:
    """Yield each sentence. A line whose glosses cannot be placed is counted, and keeps none."""
    for groups, translation in _sentences(text):
        words: list[str] = []
        glosses: list[str] = []
        for line, group in groups:
            pieces = group["words"].split()
            placed = _glosses_of_words(group, text.encoding)
            if placed is None:
                reading.skip("lines whose glosses do not line up with their words", line)
            for piece, gloss in zip(pieces, placed or [""] * len(pieces), strict=True):
                before, word, after = _WITH_MARKS.findall(piece)[0]
                words += [*before, word, *after]
                glosses += [""] * len(before) + [gloss] + [""] * len(after)
        yield GlossedSentence(groups[0][0], words, glosses, translation)


def _sentences(text: Text) -> Iterator[tuple[list[tuple[int, dict[str, str]]], str]]:
    """Yield each sentence's groups of lines, with their numbers, and its translation."""
    groups: list[tuple[int, dict[str, str]]] = []
    translation, role, roles = "", None, _roles_in(text)
    for number, line in text.lines():
        field = _FIELD.fullmatch(line.strip())
        role = roles.get(field[1].lower()) if field else role
        value = (field[2] or "") if field else line.strip()
        if groups and field and (role == "start" or (role == "words" and translation)):
            yield groups, translation
            groups, translation = [], ""
        if role == "words" and field:
            groups.append((number, {"words": value}))
        elif role == "translation" and groups:
            translation += " " + value
        elif role and groups and value:
            group = groups[-1][1]  # a line with no marker goes on with the one above
            group[role] = f"{group[role]} {value}" if role in group else value
    if groups:
        yield groups, translation


def _roles_in(text: Text) -> dict[str, str]:
    """Return `_ROLES`, with the markers of a national language where a file has no English ones."""
    fields = (_FIELD.fullmatch(line.strip()) for _, line in text.lines())
    filled = {_ROLES.get(field[1].lower()) for field in fields if field and field[2]}
    national = {marker: role for marker, role in _NATIONAL_ROLES.items() if role not in filled}
    return _ROLES | national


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
