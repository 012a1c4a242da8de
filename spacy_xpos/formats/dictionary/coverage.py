"""Merging dictionaries for a text, and warning of one that covers almost none of it."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

import regex
from anyascii import anyascii

from ...text.corpus import Corpus
from ...text.lexicon import Lexicon
from ..bitext.language_check import stop_words
from ..io.reading import Reading
from .entry import Role
from .fitting import Dictionary, fitted_to

# A dictionary does not fit if it lists under this share of the text's tokens, and the text also
# has under this share of its entries. The second test spares a short list of rare words.
_MIN_SHARE = 0.02

# A cause is named if this share of some entries show its sign.
_SAMPLED_ENTRIES = 500
_SIGN_SHARE = 0.1
_SHORTEST_INNER_MATCH = 4  # shorter entries are found inside words by chance
# UTF-8 that was read as cp1252 has pairs such as "Ã©", and lost letters become "?" or U+FFFD.
_GARBLED = regex.compile(r"[ÃÂÄÅÉÐÑ][^\x00-\x7f]|\ufffd|\w\?\w")
# A dictionary seems English if it has this many of English's commonest words, or this share.
_ENGLISH_WORDS = 25
_ENGLISH_SHARE = 0.25


def lexicon_for_text(
    dictionaries: Iterable[Dictionary], text: Corpus
) -> tuple[Lexicon, list[Reading]]:
    """Merge dictionaries into one lexicon that suits a text, and return the record of each.

    A record has a warning if its dictionary hardly covers the text.
    """
    fitted = [fitted_to(dictionary, text) for dictionary in dictionaries]
    for dictionary in fitted:
        if warning := coverage_warning(dictionary, text):
            dictionary.reading.warnings.append(warning)
    entries = (entry for dictionary in fitted for entry in dictionary.entries.items())
    return Lexicon.for_text(entries, text), [dictionary.reading for dictionary in fitted]


def coverage_warning(dictionary: Dictionary, text: Corpus) -> str | None:
    """Return a warning if the dictionary lists almost none of the text's words, or else None.

    Tokens without a letter do not count, and a text that has no others gives no warning.
    """
    if dictionary.role is Role.CORRECTIONS:  # a few rare words may be all that was wrong
        return None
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
    listed = [*dictionary.entries, *dictionary.stems, *dictionary.phrases]
    if not listed:  # every word has an unknown reading too, which has its own warning
        return None
    return (
        f"{dictionary.reading.name}: this dictionary lists only {tokens_of(covered):,} of the "
        f"text's {total:,} words, so it will hardly help. It has entries such as '{listed[0]}', "
        f"and the text has words such as '{max(counts, key=counts.__getitem__)}'. "
        + _likely_cause(dictionary, listed, list(counts))
    )


def _likely_cause(dictionary: Dictionary, listed: list[str], words: list[str]) -> str:
    """Return sentences that name the likeliest cause of a poor fit, and its fix."""
    sample = [entry.lower() for entry in listed[:: len(listed) // _SAMPLED_ENTRIES + 1]]
    enough = _SIGN_SHARE * len(sample)
    if dictionary.marked_lang:
        return (
            f"The file says that its words are in the language '{dictionary.marked_lang}'. "
            "Check `lang`, or give a dictionary of that language."
        )
    if _is_garbled(listed[:_SAMPLED_ENTRIES]) or _is_garbled(words):
        return "Letters seem garbled by a wrong encoding. Save both again as UTF-8."
    own_script, text_script = _main_script(sample), _main_script(words)
    english = len(stop_words("en").intersection(listed))
    if english > min(_ENGLISH_WORDS, _ENGLISH_SHARE * len(listed)):
        return (
            "Its words seem to be English, so they may be glosses. In a table, give the column of "
            "the language's own words the heading 'word'."
        )
    if own_script != text_script:
        return (
            f"It is in the {own_script} script, and the text is in the {text_script} script. "
            "Convert one of them, or export the dictionary in the text's writing system."
        )
    if len(dictionary.phrases) > len(listed) / 2:
        return (
            "Most entries have several words, as glosses do. Check that the right column is read."
        )
    skeletons = set(map(_skeleton, words))
    if sum(_skeleton(entry) in skeletons for entry in sample) > enough:
        return (
            "The two seem to differ in their spelling, such as in special letters, tones or "
            "hyphens. Respell the dictionary as the text is spelled."
        )
    running = " ".join(words).lower()
    if sum(len(entry) >= _SHORTEST_INNER_MATCH and entry in running for entry in sample) > enough:
        return (
            "Its entries are found inside the text's words, so they seem to be stems. Mark them "
            "with a hyphen where more letters come, as in -soma, or add inflected forms."
        )
    return (
        "It is probably of another language or spelling, or its words are glosses. Check `lang`, "
        "and in a table give the column of words the heading 'word'."
    )


def _is_garbled(words: list[str]) -> bool:
    return sum(bool(_GARBLED.search(word)) for word in words) > _SIGN_SHARE * len(words)


def _main_script(words: list[str]) -> str:
    """Return the name of the script that most of the words start in, such as "Cyrillic"."""
    letters = (next(filter(str.isalpha, word), "a") for word in words)
    names = Counter(unicodedata.name(letter, "unknown").split()[0] for letter in letters)
    return {"Cjk": "Chinese"}.get(name := names.most_common(1)[0][0].title(), name)


def _skeleton(word: str) -> str:
    """Return the plain letters of a word, in which spellings of one language tend to agree."""
    return regex.sub(r"[^a-z]|(.)(?=\1)", "", anyascii(word).lower())
