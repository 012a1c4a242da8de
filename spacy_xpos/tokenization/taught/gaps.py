"""The places where the untaught tokens of a text could be cut or joined.

A *unit* is an untaught token, or a part of one between spaces. A *gap* lies between two characters
of a unit, or between two units. Its *kind* is the classes of the characters beside it, with the
space if there is one: "aa" is between letters, "a-" before a hyphen, and "0 0" between numbers.
"""

import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ..splitter import Splitter
from ..words import Span
from .letters import can_stand_alone

BETWEEN_LETTERS = ("aa", "a a")  # the kinds of gap with a letter on each side

_LONGEST_CUT_UNIT = 60  # a longer one is no word, and its features would take quadratic time


class Units(NamedTuple):
    """The units of a text."""

    spans: list[Span]
    texts: list[str]
    joined: set[int]  # the units that the untaught tokenizer joins to the one before


def find_units(text: str, base: Splitter) -> Units:
    """Return the untaught tokens of a text, with those that have plain spaces taken apart."""
    units = Units([], [], set())
    tokens = base(text)
    for start, token in zip(tokens.starts(), tokens.texts, strict=False):
        if token.isspace():
            continue
        for index, part in enumerate(token.split(" ")):
            if index:
                units.joined.add(len(units.spans))
            units.spans.append((start, start + len(part)))
            units.texts.append(part)
            start += len(part) + 1
    return units


@lru_cache(maxsize=20_000)
def character_class(character: str) -> str:
    """Return "a" for a letter, "0" for a digit, and any other character as itself."""
    return {"L": "a", "M": "a", "N": "0"}.get(unicodedata.category(character)[0], character)


def gaps_inside(unit: str) -> Iterator[tuple[int, str]]:
    """Yield the position and the kind of each gap at which a unit could be cut."""
    if len(unit) <= _LONGEST_CUT_UNIT and unit.split() == [unit] and can_stand_alone(unit):
        classes = "".join(map(character_class, unit))
        for position in range(1, len(unit)):
            if unit[position].isalpha() or can_stand_alone(unit[position]):
                yield position, classes[position - 1 : position + 1]


def gaps_between(text: str, units: Units) -> Iterator[tuple[int, str]]:
    """Yield the index of each unit that could be joined to the one before, and the gap's kind."""
    spans = units.spans
    for index in range(1, len(spans)):
        end, start = spans[index - 1][1], spans[index][0]
        if (gap := text[end:start]) in ("", " "):
            yield index, character_class(text[end - 1]) + gap + character_class(text[start])
