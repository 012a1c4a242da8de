"""Translating what dictionaries call the parts of speech into UD tags.

A *label* is what a dictionary writes. `class_names` has the words that it is made of.

    adj/adv, n or v           alternatives allow the tags of both
    verb, transitive          a qualifier changes nothing, also after a comma
    n.rel, v.tr:caus, n (3)   what follows the class and a mark is a subclass, known or not
    2nd verb, ritual noun     so is what comes before the class
    proper noun, v.aux        but a few subclasses have a tag of their own
    verb marker, noun, xyz    these are unknown: the first is no verb, and xyz may be a class

A set of tags is an integer, as in `text.tags.tag_bits`.
"""

import re
from collections.abc import Iterable, Mapping
from functools import reduce
from operator import or_

from ...text.spelling import strip_accents
from ...text.tags import UD_TAGS, tag_bits, tag_names
from .class_names import CLASSES, CLASSES_WHEN_ALONE, NOT_WORDS, QUALIFIER, REFINEMENTS, WIDENINGS

_NAMES = CLASSES | CLASSES_WHEN_ALONE | dict.fromkeys(NOT_WORDS, 0)
_LATIN_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u0327"  # those of the names in `class_names`

# What separates alternatives: "adj/adv", "n, v", "noun or verb". Inside brackets, nothing does.
_ALTERNATIVE_SEPARATOR = re.compile(r"(?:[,;/|&+]| or | and )(?![^(]*\))")
# A slash between digits does not: it pairs Bantu noun classes, as in "n 9/10".
_SLASH_BETWEEN_DIGITS = re.compile(r"(?<=\d)/(?=\d)")
# What starts a subclass: a colon, a bracket, a dash, or a dot or the like with no space after it.
_SUBCLASS_MARK = re.compile(r"[:(\[]| [-–] |[._-](?=\w)")
# A word of a label ends at a space or at punctuation: "v.tr." has the words "v" and "tr".
_LABEL_WORD = re.compile(r"[^\s.()\[\]:_,;/|–-]+")
_NUMBERED_NAME = re.compile(r"(?<=[^\W\d])\d{1,2}[a-z]?$")  # "adj2" is "adj"
_NEGATIONS = {"no", "non", "not", "pseudo"}
_MAX_LABEL_CHARACTERS = 200  # anything longer is a definition, in the wrong column


class TagNames:
    """Translates labels to sets of UD tags, and caches the results.

    Args:
        tag_map: The user's translations, which take precedence. Each translation is itself a
            label, or "-" for no part of speech.
        strict: Whether every word of a label must be known. This is for what people type by hand,
            where an unknown word is more likely a slip than a subclass.
    """

    def __init__(self, tag_map: Mapping[str, str] | None = None, *, strict: bool = False) -> None:
        self._tag_map = {_normalize(label): tags for label, tags in (tag_map or {}).items()}
        self._strict = strict
        self._cache: dict[str, int | None] = {}

    def bits(self, label: str) -> int | None:
        """Return the UD tags that a label allows, ignoring case.

        The result is 0 for a known label that is not a part of speech, such as "suffix". It is
        None if the label, or any of its alternatives, is unknown.
        """
        if label not in self._cache:
            self._cache[label] = self._look_up(_normalize(label))
        return self._cache[label]

    def only_tag(self, label: str) -> str | None:
        """Return the UD tag that a label names, unless it allows several or none."""
        tags = tag_names(self.bits(label) or 0) if label else ()
        return tags[0] if len(tags) == 1 else None

    def is_mapped(self, label: str) -> bool:
        """Return True if the user has translated this label."""
        return _normalize(label) in self._tag_map

    def _look_up(self, label: str) -> int | None:
        if label in self._tag_map:
            translation = self._tag_map[label]
            return 0 if translation in ("", "-") else TagNames().bits(translation)
        if len(label) > _MAX_LABEL_CHARACTERS:
            return None
        label = _SLASH_BETWEEN_DIGITS.sub(" ", label)
        parts = [_normalize(part) for part in _ALTERNATIVE_SEPARATOR.split(label) if part.strip()]
        if len(parts) < 2:
            return self._look_up_names(label)
        # A part that has only qualifiers belongs to another, as in "verb, transitive".
        alternatives = [part for part in parts if part in self._tag_map or _words(part)]
        tag_sets = [self._look_up(part) for part in alternatives]
        if len(parts) == 2 and "," in label and parts[1] in ("proper", "auxiliary", "modal"):
            return self._look_up_names(" ".join(parts))
        return _union(tag_sets)

    def _look_up_names(self, label: str) -> int | None:
        """Return the tags of a normalized label that has no alternatives."""
        label = strip_accents.__wrapped__(label, _LATIN_ACCENTS)
        if label in _NAMES:
            return _NAMES[label]
        words = _words(label)
        if self._strict and not all(word in _NAMES for word in words):
            return None
        if NOT_WORDS.intersection(words):
            return 0
        main_words = _words(_SUBCLASS_MARK.split(label)[0])
        if not any(word in CLASSES for word in main_words):
            main_words = words  # the class comes after the mark, as in "poss.pron"
        is_list_of_ud_tags = all(word.upper() in UD_TAGS for word in main_words)
        if is_list_of_ud_tags and len(main_words) > 1 and " " in label and "." not in label:
            return tag_bits(word.upper() for word in main_words)  # "AUX VERB" means both
        return _refined(_class_of(main_words), words)


def _normalize(label: str) -> str:
    """Return a label in lower case, with single spaces and no final full stop."""
    label = " ".join(label.lower().split())
    return label.rstrip(".") or label  # "." alone is the coarse tag for punctuation


def _words(label: str) -> list[str]:
    """Return the words of a label, without the qualifiers."""
    words = (_NUMBERED_NAME.sub("", word) for word in _LABEL_WORD.findall(label))
    return [word for word in words if not QUALIFIER.fullmatch(word)]


def _class_of(words: list[str]) -> int | None:
    """Return the tags of the classes that some words name, or None if they are not clear."""
    positions = [position for position, word in enumerate(words) if word in CLASSES]
    if not positions:
        return _union(map(CLASSES_WHEN_ALONE.get, words))
    is_followed_by_unknown = any(word not in _NAMES for word in words[positions[0] :])
    if is_followed_by_unknown or _NEGATIONS.intersection(words):
        return None
    classes = [CLASSES[words[position]] for position in positions]
    named = set(map(_NAMES.get, words))
    return _union(
        [*classes, *(more for more, own in WIDENINGS if more in named and own in classes)]
    )


def _refined(bits: int | None, words: list[str]) -> int | None:
    """Narrow a label's tags, if one of its words names a finer class."""
    named = set(map(_NAMES.get, words))
    for finer, broader in REFINEMENTS:
        if finer in named and bits in (broader, broader | finer):
            return finer
    return bits


def _union(tag_sets: Iterable[int | None]) -> int | None:
    """Return the union of the sets, or None if one of them is unknown or there are none."""
    known = list(tag_sets)
    if not known or None in known:
        return None
    return reduce(or_, filter(None, known), 0)
