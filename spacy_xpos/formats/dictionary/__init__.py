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

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...runtime.memory import garbage_collection_paused
from ...sources.table import ENGLISH
from ..io.files import File
from ..io.json_lines import is_json_lines
from ..io.markup import refuse_markup
from ..io.reading import Reading
from ..io.tables import read_table, read_tables
from ..io.text import Text
from ..io.workbooks import is_workbook
from ..io.xml import root_name
from ..languages.text_sample import TextSample
from ..tagged.flextext import is_flextext
from ..tagged.treebank import is_conll, is_docbin, read_tokens
from ..tagsets.tag_names import TagNames
from .coverage import coverage_warning, lexicon_for_text
from .entry import Context, Details, Entry, Role
from .fitting import Dictionary, fitted_to
from .glossaries import is_glossary, is_lift_glossary, read_glossary, read_lift_glossary
from .headwords import words_of_headword
from .kaikki import read_kaikki
from .lift import find_lift, read_lift
from .merging import WordsOf, merge_entries
from .toolbox import is_toolbox, read_toolbox
from .unimorph import is_unimorph, read_unimorph
from .word_lists import read_sheets_of_words, read_word_list

__all__ = [
    "Dictionary",
    "Role",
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
    "glossary_drafts",  # writing our own draft glossaries
    "glossaries",  # reading the corrections in those
    "unimorph",  # UniMorph's tables of inflected forms
    "kaikki",  # Wiktionary, as kaikki.org extracts it
    "lift",  # LIFT, from FieldWorks and WeSay
    "lift_ranges",  # what a LIFT export says of its word classes
    "toolbox",  # Toolbox files with MDF markers
]


@garbage_collection_paused()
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
    entries, words_of = _read_entries(file, context)
    return replace(
        merge_entries(file, entries, context, words_of),
        marked_lang=context.marked_lang,
        role=context.role,
    )


def _read_entries(file: File, context: Context) -> tuple[Iterator[Entry], WordsOf | None]:
    """Recognize the format, and record it in `context.reading.kind`.

    Returns:
        Its reader's entries, and what finds the words in a headword. That is None for bare words.
    """
    reading = context.reading
    if is_workbook(file):
        reading.kind, sheets = "xlsx", read_tables(file)
        if glossary := next(filter(is_glossary, sheets.values()), None):
            reading.kind = "glossary, xlsx"
            return read_glossary(glossary, context), _as_it_is
        if len(sheets) > 1:
            return read_sheets_of_words(sheets, context), words_of_headword
        return read_word_list(
            next(iter(sheets.values()), None) or read_table(file), context
        ), words_of_headword
    if is_docbin(file) or is_conll(text := Text(file)) or is_flextext(text):
        reading.kind, sentences = read_tokens(replace(file, lang=context.lang))
        # The "_" of an untagged word becomes an empty label.
        tokens = (token for sentence in sentences for token in sentence)
        context.role = Role.TABLE
        return (
            (line, word, tag.strip("_"), Details(*rest) if any(rest) else None)
            for line, word, tag, rest in ((*x[:3], (x.lemma, x.features, x.gloss)) for x in tokens)
        ), None
    if is_json_lines(text):
        reading.kind, context.role = text.describe("kaikki.org JSON Lines"), Role.TABLE
        return read_kaikki(text, context), None
    if root_name(text) == "lift" and is_lift_glossary(text):
        reading.kind = text.describe("glossary, LIFT")
        return read_lift_glossary(text, context), _as_it_is
    if root_name(text) == "lift":
        reading.kind = text.describe("LIFT")
        return read_lift(text, context), words_of_headword
    refuse_markup(text, "Export the lexicon as LIFT or as CSV.")
    if is_toolbox(text):
        reading.kind = text.describe("Toolbox")
        return read_toolbox(text, context), words_of_headword
    table = read_table(file, split_at_spaces=True)
    if is_glossary(table):
        reading.kind = f"glossary, {table.kind}"
        return read_glossary(table, context), _as_it_is
    if is_unimorph(table):
        reading.kind, context.role = "UniMorph", Role.TABLE
        return read_unimorph(table), None
    reading.kind = table.kind
    return read_word_list(table, context), words_of_headword


def _as_it_is(word: str) -> list[str]:
    """A glossary has bare words, but unlike a corpus it may have stems."""
    return [word]
