"""Reading dictionaries: words with their possible parts of speech.

Start with `read_dictionary`. A reader for each format finds words and labels, where a label is a
part of speech as the dictionary writes it, such as "n." or "Transitive verb". `read_dictionary`
then translates the labels to UD tags, filters the entries and merges them.

    entry       `Entry`, which the readers yield.
    fitting     `Dictionary`, the result, and how it is fitted to a text.
    tag_names   Translating a label to UD tags.
    word_lists  Tables of words and labels.
    unimorph    UniMorph's tables of inflected forms.
    kaikki      Wiktionary, as kaikki.org extracts it.
    lift        LIFT, from FieldWorks and WeSay.
    toolbox     Toolbox files with MDF markers.

A treebank can serve as a dictionary too, and `formats.tagged` reads it.

A new format gets a module here, and a branch in `_read_entries` that recognizes it and sets
`reading.kind`. Its reader yields an `Entry` for each combination of a word and a label, and leaves
translating and filtering to `read_dictionary`. If the format has labels of its own, add them to
`tag_names`.
"""

import gc
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ...errors import suggest
from ...text.tags import UD_TAGS, tag_bits
from ..files import File
from ..json_lines import is_json_lines
from ..reading import Reading
from ..tables import read_table
from ..tagged import is_conll, is_docbin, read_tokens
from ..text import Text
from ..workbooks import is_workbook
from ..xml import root_name
from .entry import Entry
from .fitting import SEVERAL_WORDS, Dictionary, coverage_warning, with_phrases_in
from .kaikki import read_kaikki
from .lift import read_lift
from .tag_names import TagNames
from .toolbox import is_toolbox, read_toolbox
from .unimorph import is_unimorph, read_unimorph
from .word_lists import read_word_list

__all__ = ["Dictionary", "TagNames", "coverage_warning", "read_dictionary", "with_phrases_in"]

# Many dictionaries list auxiliaries as verbs, and names as nouns. If a dictionary never uses the
# finer tag of a pair, each word with the broader tag may have the finer one too.
_FINER_AND_BROADER = [
    (tag_bits(["AUX"]), tag_bits(["VERB"])),
    (tag_bits(["PROPN"]), tag_bits(["NOUN"])),
]

_UNKNOWN_TAG = "with an unknown tag"  # a reason for `Reading.skip`
# A message shows this many unknown labels, each cut to this length.
_SHOWN_LABELS = 10
_SHOWN_CHARACTERS = 30


@contextmanager
def _garbage_collection_paused() -> Iterator[None]:
    """Pause the cycle collector, which would scan a large table's rows many times as it grows."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_garbage_collection_paused()
def read_dictionary(file: File, lang: str, tag_map: Mapping[str, str] | None = None) -> Dictionary:
    """Read a dictionary in any of the formats. A word gets the tags of all its entries.

    Affixes, entries of several words and entries without a known part of speech are left out, and
    counted in the result's `reading`. Those of several words are kept in its `phrases`, because a
    text may have them as one word: see `with_phrases_in`.

    Args:
        file: The dictionary.
        lang: The language of its words. Only kaikki.org files, which can mix languages, need it.
        tag_map: The user's translations of labels, which take precedence over ours.

    Raises:
        XposError: If the file is malformed, if no entry is usable, or if there are at least as
            many entries with unknown labels as usable ones.
    """
    reading = Reading(str(file))
    tag_names = TagNames(tag_map)
    entries: dict[str, int] = {}
    phrases: dict[str, int] = {}
    phrase_lines: dict[str, list[int]] = {}
    unknown_labels: Counter[str] = Counter()
    used_tags = 0
    for line, word, label in _read_entries(file, lang, tag_names, reading):
        word = word.strip()
        bits = tag_names.bits(label)
        # An affix is written with a hyphen at its edge. Hyphens alone are a punctuation mark.
        bare_word = word.strip("-")
        is_affix = bare_word and bare_word != word
        if not word or not label:
            reading.skip("without a word or a tag", line)
        elif bits is None:
            reading.skip(_UNKNOWN_TAG, line)
            unknown_labels[label] += 1
        elif not bits or is_affix:
            reading.skip("that are affixes, or have no part of speech", line)
        elif len(parts := word.split()) > 1:
            phrase = " ".join(parts)
            phrases[phrase] = phrases.get(phrase, 0) | bits
            phrase_lines.setdefault(phrase, []).append(line)
            reading.skip(SEVERAL_WORDS, line)
        else:
            entries[word] = entries.get(word, 0) | bits
            reading.used += 1
            used_tags |= bits
    _report_unknown_labels(file, unknown_labels, reading)
    if not entries and not phrases:
        causes = "; ".join(reading.describe_skipped()) or "it is empty"
        raise file.error(
            None, f"no entry can be used ({causes}). Give words with their parts of speech."
        )
    for finer, broader in _FINER_AND_BROADER:
        if not used_tags & finer:
            entries, phrases = (
                {word: bits | finer if bits & broader else bits for word, bits in table.items()}
                for table in (entries, phrases)
            )
    return Dictionary(entries, reading, phrases=phrases, phrase_lines=phrase_lines)


def _read_entries(file: File, lang: str, tag_names: TagNames, reading: Reading) -> Iterator[Entry]:
    """Recognize the format, record it in `reading.kind`, and return its reader's entries."""
    text = None if is_workbook(file) or is_docbin(file) else Text(file)  # those two are binary
    if is_docbin(file) or (text and is_conll(text)):
        reading.kind, sentences = read_tokens(file)
        # The "_" of an untagged word becomes an empty label.
        return ((line, word, tag.strip("_")) for tokens in sentences for line, word, tag in tokens)
    if text:
        if is_json_lines(text):
            reading.kind = text.describe("kaikki.org JSON Lines")
            return read_kaikki(text, lang, reading)
        root = root_name(text)
        if root == "lift":
            reading.kind = text.describe("LIFT")
            return read_lift(text)
        if root is not None:
            raise file.error(None, "this XML is not LIFT. Export the lexicon as LIFT or as CSV.")
        if is_toolbox(text):
            reading.kind = text.describe("Toolbox")
            return read_toolbox(text)
    table = read_table(file, split_at_spaces=True)
    if is_unimorph(table):
        reading.kind = "UniMorph"
        return read_unimorph(table)
    reading.kind = table.kind
    return read_word_list(table, tag_names)


def _report_unknown_labels(file: File, unknown: Counter[str], reading: Reading) -> None:
    """Warn of unknown labels, or raise an error if their entries are as many as the usable ones.

    A few unknown labels are normal in a real dictionary. So many suggest that we have misread it.
    """
    if not unknown:
        return
    commonest = ", ".join(
        f"'{label[:_SHOWN_CHARACTERS]}' ({count:,})"
        for label, count in unknown.most_common(_SHOWN_LABELS)
    )
    hidden = len(unknown) - _SHOWN_LABELS
    more = f" and {hidden:,} more" if hidden > 0 else ""
    first_label = next(iter(unknown))
    suggestion = suggest(first_label, UD_TAGS)
    hint = f"{suggestion} " if suggestion.startswith("Did") else ""  # and not a list of all tags
    error = file.error(
        reading.first_skipped[_UNKNOWN_TAG],
        f"unknown tags: {commonest}{more}. {hint}Use UD tags, "
        "or translate these with a `tag_map` for this dictionary in the manifest.",
    )
    if unknown.total() >= reading.used:
        raise error
    reading.warnings.append(f"{error} Their entries are left out.")
