"""Reading dictionaries: words with their possible parts of speech.

Start with `read_dictionary`. A reader for each format finds words and labels, where a label is a
part of speech as the dictionary writes it, such as "n." or "Transitive verb". `tagsets.tag_names`
translates the labels to UD tags.

A treebank or an interlinear text can serve as a dictionary too, and `formats.tagged` reads those.

A new format gets a module here, and a branch in `_read_entries` that recognizes it and sets
`reading.kind`. Its reader yields an `Entry` for each combination of a word and a label, and leaves
translating and filtering to `merging`. If the format has labels of its own, add them to
`formats.tagsets.class_names`.
"""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from ...sources.table import ENGLISH
from ..io.files import File
from ..io.json_lines import is_json_lines
from ..io.markup import refuse_markup
from ..io.reading import Reading
from ..io.tables import read_table, read_tables
from ..io.text import Text
from ..io.workbooks import is_workbook
from ..io.xml import root_name
from ..tagged.flextext import is_flextext
from ..tagged.treebank import is_conll, is_docbin, read_tokens
from ..tagsets.tag_names import TagNames
from ..text_sample import TextSample
from .coverage import coverage_warning, lexicon_for_text
from .entry import Context, Details, Entry
from .fitting import Dictionary, fitted_to
from .glossaries import is_glossary, read_glossary
from .headwords import words_of_headword
from .kaikki import read_kaikki
from .lift import find_lift, read_lift
from .merging import merge_entries
from .toolbox import is_toolbox, read_toolbox
from .unimorph import is_unimorph, read_unimorph
from .word_lists import read_sheets_of_words, read_word_list

__all__ = [
    "Dictionary",
    "coverage_warning",
    "fitted_to",
    "lexicon_for_text",
    "read_dictionary",
    "entry",  # `Entry`, which the readers yield, and `Context`, which they are given
    "headwords",  # the words in a headword that has numbers, notes or several forms
    "merging",  # from a reader's entries to a `Dictionary`
    "fitting",  # `Dictionary`, and which words of a text its phrases and stems stand for
    "coverage",  # noticing that a dictionary does not fit a text, and telling why
    "word_lists",  # tables of words and labels
    "table_layout",  # which column of such a table is which
    "glossaries",  # our own draft glossaries, out and in
    "unimorph",  # UniMorph's tables of inflected forms
    "kaikki",  # Wiktionary, as kaikki.org extracts it
    "lift",  # LIFT, from FieldWorks and WeSay
    "lift_ranges",  # what a LIFT export says of its word classes
    "toolbox",  # Toolbox files with MDF markers
]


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
def read_dictionary(
    file: File,
    lang: str,
    tag_map: Mapping[str, str] | None = None,
    sample: TextSample | None = None,
    gloss_lang: str = ENGLISH.lang,
) -> Dictionary:
    """Read a dictionary in any of the formats. A word gets the tags of all its entries.

    Affixes, entries of several words and entries without a known part of speech are left out, and
    counted in the result's `reading`. Those of several words are kept in its `phrases`, because a
    text may have them as one word: see `fitted_to`.

    Args:
        file: The dictionary.
        lang: The language of its words, for a file that has several.
        tag_map: The user's translations of labels, which take precedence over ours.
        sample: Some text in the language, by which to choose a column or a writing system.
        gloss_lang: The language whose glosses to read, if the file has them in several.

    Raises:
        XposError: If the file is malformed, if no entry is usable, or if there are at least as
            many entries with unknown labels as usable ones.
    """
    file = find_lift(file) or file
    context = Context(
        lang, TagNames(tag_map), sample or TextSample(), Reading(str(file)), gloss_lang
    )
    entries, has_headwords = _read_entries(file, context)
    dictionary = merge_entries(file, entries, context, words_of_headword if has_headwords else None)
    return replace(
        dictionary, marked_lang=context.marked_lang, lists_all_forms=context.lists_all_forms
    )


def _read_entries(file: File, context: Context) -> tuple[Iterator[Entry], bool]:
    """Recognize the format, and record it in `context.reading.kind`.

    Returns:
        Its reader's entries, and whether their words are headwords as a person would print them.
    """
    reading = context.reading
    if is_workbook(file):
        reading.kind, sheets = "xlsx", read_tables(file)
        if glossary := next(filter(is_glossary, sheets.values()), None):
            reading.kind, context.lists_all_forms = "glossary, xlsx", True
            return read_glossary(glossary), False
        if len(sheets) > 1:
            return read_sheets_of_words(sheets, context), True
        return read_word_list(next(iter(sheets.values()), None) or read_table(file), context), True
    if is_docbin(file) or is_conll(text := Text(file)) or is_flextext(text):
        reading.kind, sentences = read_tokens(replace(file, lang=context.lang))
        # The "_" of an untagged word becomes an empty label.
        tokens = (token for sentence in sentences for token in sentence)
        context.lists_all_forms = True
        return (
            (line, word, tag.strip("_"), Details(*rest) if any(rest) else None)
            for line, word, tag, *rest in tokens
        ), False
    if is_json_lines(text):
        reading.kind, context.lists_all_forms = text.describe("kaikki.org JSON Lines"), True
        return read_kaikki(text, context), False
    if root_name(text) == "lift":
        reading.kind = text.describe("LIFT")
        return read_lift(text, context), True
    refuse_markup(text, "Export the lexicon as LIFT or as CSV.")
    if is_toolbox(text):
        reading.kind = text.describe("Toolbox")
        return read_toolbox(text, context), True
    table = read_table(file, split_at_spaces=True)
    if is_glossary(table):
        reading.kind, context.lists_all_forms = f"glossary, {table.kind}", True
        return read_glossary(table), False
    if is_unimorph(table):
        reading.kind, context.lists_all_forms = "UniMorph", True
        return read_unimorph(table), False
    reading.kind = table.kind
    return read_word_list(table, context), True
