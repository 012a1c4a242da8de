"""Fitting a dictionary to a text: which of its phrases are words there, and whether it fits."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field

import regex

from ...text.corpus import Corpus
from ...text.lexicon import Lexicon
from ...text.respelling import SEPARATORS
from ...text.spelling import fold, fold_v1
from ..reading import Reading

SEVERAL_WORDS = "of several words"  # a reason for `Reading.skip`

# A phrase in scripts that put no spaces between words. Line_Break=SA is Thai and its relatives.
_UNSPACED_PHRASE = regex.compile(
    r"[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{Yi}\p{Tibetan}\p{Line_Break=SA} ]+"
)

# A dictionary does not fit if it lists under this share of the text's tokens, and the text also
# has under this share of its entries. The second test spares a short list of rare words.
_MIN_SHARE = 0.02


@dataclass(frozen=True)
class Dictionary:
    """The usable entries of one file.

    Attributes:
        entries: Each word's possible UD tags, as in `text.tags.tag_bits`.
        reading: How the file was read. It counts the phrases as skipped.
        phrases: The same as `entries`, for those with spaces. Each gap is one plain space.
        phrase_lines: The line of each entry that a phrase was merged from.
    """

    entries: dict[str, int]
    reading: Reading
    phrases: dict[str, int] = field(default_factory=dict, kw_only=True)
    phrase_lines: dict[str, list[int]] = field(default_factory=dict, kw_only=True)


def with_phrases_in(dictionary: Dictionary, text: Corpus) -> Dictionary:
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
    reading.skip(SEVERAL_WORDS, min(lines_left, default=0), count=len(lines_left))
    return Dictionary(
        dictionary.entries | words, reading, phrases=phrases, phrase_lines=phrase_lines
    )


def coverage_warning(dictionary: Dictionary, text: Corpus) -> str | None:
    """Return a warning if the dictionary lists almost none of the text's words, or else None.

    Tokens without a letter do not count, and a text that has no others gives no warning.
    """
    all_counts = zip(text.words, text.word_counts().tolist(), strict=True)
    counts = {word: count for word, count in all_counts if any(map(str.isalpha, word))}
    total = sum(counts.values())

    def tokens_of(words: Iterable[str]) -> int:
        return sum(counts[word] for word in words)

    # Most dictionaries pass on exact spellings alone, which saves making their keys.
    if tokens_of(counts.keys() & dictionary.entries.keys()) >= _MIN_SHARE * total:
        return None
    lexicon = Lexicon.for_text(dictionary.entries.items(), text)
    covered = list(filter(lexicon.bits, counts))
    entries_met = len(set(map(lexicon.key, covered)))
    if tokens_of(covered) >= _MIN_SHARE * total or entries_met > _MIN_SHARE * len(lexicon.entries):
        return None
    first_entry = next(iter(dictionary.entries or dictionary.phrases))
    return (
        f"{dictionary.reading.name}: this dictionary lists only {tokens_of(covered):,} of the "
        f"text's {total:,} words, so it will hardly help. It has entries such as '{first_entry}', "
        f"and the text has words such as '{max(counts, key=counts.__getitem__)}'. Check that both "
        "have the same language, script and spelling, and that the right column was read."
    )


def _has_inner_separator(word: str) -> bool:
    return not set(SEPARATORS).isdisjoint(fold_v1(word).strip(SEPARATORS))


def lexicon_for_text(
    dictionaries: Iterable[Dictionary], text: Corpus
) -> tuple[Lexicon, list[Reading]]:
    """Merge dictionaries into one lexicon that suits a text, and return the record of each.

    A record has a warning if its dictionary hardly covers the text.
    """
    fitted = [with_phrases_in(dictionary, text) for dictionary in dictionaries]
    for dictionary in fitted:
        if warning := coverage_warning(dictionary, text):
            dictionary.reading.warnings.append(warning)
    entries = (entry for dictionary in fitted for entry in dictionary.entries.items())
    return Lexicon.for_text(entries, text), [dictionary.reading for dictionary in fitted]
