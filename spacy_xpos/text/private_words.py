"""The words that a pipeline must not hold, because they identify people and teach next to nothing.

A *contact* is a telephone number, an e-mail address or a web address. The others are the names that
occur only once, which `models.forgetting` finds.
"""

import re
from dataclasses import dataclass

import numpy as np

from .corpus import Corpus
from .spelling import fold

_FEWEST_DIGITS = 7  # of a telephone number. Years, sums and verse numbers seldom have so many
_CONTACT = re.compile(
    rf"""
      @[^\W\d]                                   # an e-mail address, or a user's name
    | \w@\w+[.-]\w
    | :// | \bwww\.\w
    | [a-z0-9]\.(?:com|org|net|edu|gov|info|biz)\b
    | [a-z0-9]{{4}}\.(?:[a-z]{{2}}\.)?[a-z]{{2}}(?:/|\W*$)   # as in example.de or example.co.id
    | \d(?:[ \xa0\u202f()./-]{{0,3}}\d){{{_FEWEST_DIGITS - 1}}}
    """,
    re.IGNORECASE | re.VERBOSE,
)
_PART_OF_NUMBER = re.compile(r"[\d()+./‐‑–-]+")


@dataclass(frozen=True)
class PrivateWords:
    """All contacts, and the words with certain keys (see `fold`). Calling it tests a word."""

    keys: frozenset[str] = frozenset()

    def __call__(self, word: str) -> bool:
        return fold(word) in self.keys or is_contact(word)

    def has_key(self, key: str) -> bool:
        """Test a word that is folded already, which is faster."""
        return key in self.keys or is_contact(key)


def is_contact(word: str) -> bool:
    """Return whether a word is, or holds, a telephone number or an e-mail or web address."""
    return not word.isalpha() and _CONTACT.search(word) is not None


def contact_keys(text: Corpus) -> frozenset[str]:
    """Return the keys of a text's contacts, and of the groups of digits in its telephone numbers.

    A number such as "+62 812-3456-7890" is several tokens, and none is long enough to show what it
    is. A group that the text also uses elsewhere, as it may a year, is not returned.
    """
    is_part = text.word_mask(lambda word: bool(_PART_OF_NUMBER.fullmatch(word)))
    digits = np.zeros(len(text.words))
    digits[is_part] = [sum(map(str.isdigit, text.words[word])) for word in np.flatnonzero(is_part)]
    # A run of parts ends at any other token, and at the end of a sentence.
    runs = np.cumsum(~is_part[text.ids]) + text.sentence_of_token()
    in_number = np.bincount(runs, digits[text.ids])[runs] >= _FEWEST_DIGITS
    other_uses = np.bincount(text.ids[~in_number], minlength=len(text.words))
    is_private = ((digits > 0) & (other_uses == 0)) | text.word_mask(is_contact)
    return frozenset(fold(text.words[word]) for word in np.flatnonzero(is_private))
