"""How a form differs from its lemma: they share a stem, and either end of it may change."""

import re
from typing import NamedTuple
from unicodedata import is_normalized

from ..text.spelling import norm_of

_SPECIAL = re.compile("[İʼʻꞌꞋ]").search  # the letters for which `lower` alone will not do


class Edit(NamedTuple):
    """The edit from "membacakan" to "baca" is ("mem", "", "kan", "")."""

    old_start: str = ""
    new_start: str = ""
    old_end: str = ""
    new_end: str = ""

    def reversed(self) -> "Edit":
        return Edit(self.new_start, self.old_start, self.new_end, self.old_end)

    def stem_length(self, form: str) -> int:
        return len(form) - len(self.old_start) - len(self.old_end)


NO_EDIT = Edit()


def key_of(word: str) -> str:
    """Return a word as the tables hold it. This is part of the stored format."""
    if word.isalpha() and (word.isascii() or (not _SPECIAL(word) and is_normalized("NFC", word))):
        return word.lower()
    return norm_of(word.replace("İ", "i"))  # `lower` would leave its dot behind as an accent


def shared_start(first: str, second: str) -> int:
    """Return the number of letters with which both words start."""
    for length, letter in enumerate(first):
        if letter != second[length : length + 1]:
            return length
    return len(first)


def edit_between(form: str, lemma: str) -> Edit:
    """Return the edit that keeps the longest stem. One at the start of both is preferred."""
    size = start = shared_start(form, lemma)
    in_form = in_lemma = 0
    if 2 * start <= min(len(form), len(lemma)):
        for position in range(len(form) - 1):
            while position + size < len(form):
                found = lemma.find(form[position : position + size + 1])
                if found < 0:
                    break
                size, in_form, in_lemma = size + 1, position, found
        if start >= max(2, size - 1):
            size, in_form, in_lemma = start, 0, 0
    return Edit(form[:in_form], lemma[:in_lemma], form[in_form + size :], lemma[in_lemma + size :])
