"""Fitting a dictionary to a text: which words of the text its phrases and its stems stand for."""

from copy import deepcopy
from dataclasses import dataclass, field, replace

import numpy as np
import regex

from ...text.annotations import Form
from ...text.characters.respelling import SEPARATORS
from ...text.corpus import Corpus
from ...text.lexicon import Lexicon
from ...text.spelling import fold, fold_v1
from ..io.reading import Reading
from ..languages.text_sample import UNSPACED
from .entry import Role
from .headwords import SHORTEST_STEM

SEVERAL_WORDS = "of several words"  # a reason for `Reading.skip`

_UNSPACED_PHRASE = regex.compile(f"[{UNSPACED} ]+")
# A stem that may have letters on both sides must be longer, as it has more places to match by
# chance.
_SHORTEST_INNER_STEM = 4
_LONGEST_STEM = 20


@dataclass(frozen=True)
class Dictionary:
    """The usable entries of one file.

    Attributes:
        entries: Each word's possible UD tags, as in `text.tags.tag_bits`.
        reading: How the file was read. It counts the phrases as skipped, and the stems as used.
        phrases: The same as `entries`, for those with spaces. Each gap is one plain space.
        phrase_lines: The line of each entry that a phrase was merged from.
        stems: The same as `entries`, for those with a hyphen where more letters come: "-soma".
        as_written: The same for headwords that `entries` has without a number or another mark.
            That may belong to the word after all, as a tone number does.
        marked_lang: The language that the file says its words are in, if that is not the job's.
        forms: The words and stems that have a headword, features or a gloss.
        role: What those show.
    """

    entries: dict[str, int]
    reading: Reading
    phrases: dict[str, int] = field(default_factory=dict, kw_only=True)
    phrase_lines: dict[str, list[int]] = field(default_factory=dict, kw_only=True)
    stems: dict[str, int] = field(default_factory=dict, kw_only=True)
    as_written: dict[str, int] = field(default_factory=dict, kw_only=True)
    marked_lang: str = field(default="", kw_only=True)
    forms: list[Form] = field(default_factory=list, kw_only=True)
    role: Role = field(default=Role.HEADWORDS, kw_only=True)


def fitted_to(dictionary: Dictionary, text: Corpus) -> Dictionary:
    """Return a copy with entries for the words of this text that it lists in some other way."""
    dictionary = _with_phrases_in(dictionary, text)
    entries = dictionary.entries
    if dictionary.as_written and not dictionary.as_written.keys().isdisjoint(text.words):
        entries = dictionary.as_written | entries
    if dictionary.stems:
        entries = _words_with_stems(dictionary.stems, entries, text) | entries
    return replace(dictionary, entries=entries)


def _with_phrases_in(dictionary: Dictionary, text: Corpus) -> Dictionary:
    """Return a copy in which the phrases that are one word of this text are entries, and used.

    The text may write such a word with a space or another separator ("gia đình", "gia_đình"), or
    with none. In the last case the dictionary must not list that spelling too, since "a part" is
    not "apart". A phrase in a script without spaces is taken even if the text lacks it.
    """
    if not dictionary.phrases:
        return dictionary
    written = set(map(fold, text.words))
    separated = {fold(word) for word in text.words if _has_inner_separator(word)}
    listed = set(map(fold.__wrapped__, dictionary.entries))

    def is_word(phrase: str) -> bool:
        key = fold.__wrapped__(phrase)
        if key in separated or _UNSPACED_PHRASE.fullmatch(phrase):
            return True
        return key in written and key not in listed

    words = {phrase: bits for phrase, bits in dictionary.phrases.items() if is_word(phrase)}
    phrases = {phrase: bits for phrase, bits in dictionary.phrases.items() if phrase not in words}
    phrase_lines = {phrase: dictionary.phrase_lines[phrase] for phrase in phrases}
    lines_left = [line for lines in phrase_lines.values() for line in lines]

    reading = deepcopy(dictionary.reading)
    reading.used += reading.skipped.pop(SEVERAL_WORDS) - len(lines_left)
    del reading.first_skipped[SEVERAL_WORDS]
    reading.first_skipped_in.pop(SEVERAL_WORDS, None)
    reading.skip(SEVERAL_WORDS, min(lines_left, default=0), count=len(lines_left))
    return replace(
        dictionary,
        entries=dictionary.entries | words,
        reading=reading,
        phrases=phrases,
        phrase_lines=phrase_lines,
    )


def _has_inner_separator(word: str) -> bool:
    return not set(SEPARATORS).isdisjoint(fold_v1(word).strip(SEPARATORS))


def _words_with_stems(
    stems: dict[str, int], entries: dict[str, int], text: Corpus
) -> dict[str, int]:
    """Give each word of the text that has no entry the tags of the longest stem that it has."""
    lexicon = Lexicon.for_text([*entries.items(), *stems.items()], text)
    # A name often ends like a stem by chance. It shows by its capital inside a sentence.
    is_first = np.zeros(len(text.ids) + 1, bool)
    is_first[text.offsets] = True
    inner_words = (text.words[number] for number in np.unique(text.ids[~is_first[:-1]]))
    names = {word for word in inner_words if word[:1].isupper()}
    found = {}
    for word in text.words:
        key = lexicon.key(word)
        is_open = word not in names and key not in lexicon.entries
        if is_open and (bits := _longest_stem(key, lexicon.entries)):
            found[word] = bits
    return found


def _longest_stem(word: str, stems: dict[str, int]) -> int:
    """Return the tags of the longest stems in a word, or 0 if it has none."""
    for length in range(min(len(word), _LONGEST_STEM), 0, -1):
        # A short stem is safe to match if it is the whole word, or a hyphen sets it off.
        is_safe = length >= SHORTEST_STEM or length == len(word)
        candidates = []
        if is_safe or word[-length - 1] == "-":
            candidates.append(f"-{word[-length:]}")
        if is_safe or word[length] == "-":
            candidates.append(f"{word[:length]}-")
        if length >= _SHORTEST_INNER_STEM or length == len(word):
            candidates += [f"-{word[n : n + length]}-" for n in range(len(word) - length + 1)]
        bits = 0
        for candidate in candidates:
            bits |= stems.get(candidate, 0)
        if bits:
            return bits
    return 0
