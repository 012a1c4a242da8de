"""Reading tables of words and their parts of speech, in TSV, CSV or xlsx.

    Word,Plural,Gloss,Part of speech
    mtoto,watoto,child,n.
    safi,,clean,adj/adv

A dictionary of no other known format is read in this way. `table_layout` finds the columns. A
word's labels may be in one cell, in several columns or in several rows. A workbook may have a sheet
for each letter, or one for each part of speech that is named after it, beside sheets of notes.
"""

from collections.abc import Iterator

from ...errors import XposError
from ...text.language_codes import codes_by_name, names_language
from ..io.files import File
from ..io.tables import Table, cell, read_table
from ..tagsets.feature_names import universal_features
from .entry import Context, Details, Entry, Role
from .headwords import words_of_further_form, words_of_headword
from .table_layout import Layout, find_layout

_NOT_A_WORD_LIST = "rows of sheets that list no words with their tags"  # for `Reading.skip`
_NEARLY_ALL, _FEWEST_HEADWORDS = 0.8, 10


def require_layout(table: Table, context: Context) -> Layout:
    """Return the layout of a table, or raise an error if it cannot be a word list."""
    layout = find_layout(table, context)
    if layout is None:
        raise table.file.error(
            table.rows[0][0] if table.rows else None,
            "this does not have a column of words and one of tags. "
            "Write a word, a tab and its part of speech on each line. To teach lemmas alone, list "
            f"{_FEWEST_HEADWORDS} headwords or more.",
        )
    return layout


def read_word_list(table: Table, context: Context) -> Iterator[Entry]:
    """Yield each row's words once for each of its label cells, or with "" if all are blank."""
    layout = require_layout(table, context)
    if layout.had_choice:
        context.reading.kind += f", words in column {layout.word_column + 1}"
    _warn_of_guess(layout, str(table.file), context)
    return _entries(table, layout, context, lines_before=0)


def read_sheets_of_words(sheets: dict[str, Table], context: Context) -> Iterator[Entry]:
    """Yield the entries of each sheet that is a word list in the language, and count the others."""
    reading, lines_before = context.reading, 0
    for title, table in sheets.items():
        name = f"the sheet '{title}'"
        reading.parts[name] = lines_before
        label = _label_in_title(title, context)
        layout = find_layout(table, context, sheet_label=label)
        is_other_language = title.lower() in codes_by_name() and not (
            label or names_language(title, context.lang) or (layout and layout.is_borne_out)
        )
        if layout and layout.has_known_labels and not is_other_language:
            _warn_of_guess(layout, f"{table.file}, {name}", context)
            yield from _entries(table, layout, context, lines_before)
        else:
            reading.skip(_NOT_A_WORD_LIST, lines_before + table.rows[0][0], len(table.rows))
        lines_before += table.rows[-1][0]


def read_headwords(file: File) -> list[str]:
    """Return the words and stems of a list that has nothing else, or else an empty list."""
    try:
        rows = [cells for _, cells in read_table(file).rows]
    except XposError:
        return []
    listed = [words_of_headword(cells[0].strip())[0] for cells in rows if len(cells) == 1]
    words = [word for word in listed if " " not in word and any(map(str.isalpha, word))]
    return words if len(words) >= max(_NEARLY_ALL * len(rows), _FEWEST_HEADWORDS) else []


def _label_in_title(title: str, context: Context) -> str:
    """Return the part of speech that a sheet is named after, as in "Nouns", or else ""."""
    for label in (title, title.removesuffix("s")):
        # A sheet called "A", "N" or "V" has the words that start with that letter.
        if len(label) > 2 and context.tag_names.bits(label) is not None:
            return label
    return ""


def _warn_of_guess(layout: Layout, name: str, context: Context) -> None:
    if layout.is_guess and context.sample:
        context.reading.warnings.append(
            f"{name}: neither a heading nor the text shows which column has the words, so column "
            f"{layout.word_column + 1} was taken. Give the right one the heading 'word'."
        )


def _entries(table: Table, layout: Layout, context: Context, lines_before: int) -> Iterator[Entry]:
    has_details = layout.headword_column is not None or layout.gloss_column is not None
    is_word_then_label = layout.word_column == 0 and layout.label_columns == [1] and not has_details
    features = {n: universal_features(x.split()[:1]) for n, x in layout.form_columns.items()}
    has_both = layout.headword_column not in (None, layout.word_column, *layout.form_columns)
    context.role = Role.TABLE if has_both else context.role
    for line, cells in table.rows[layout.data_start :]:
        line += lines_before
        if is_word_then_label and len(cells) == 2:  # a fast path for the usual row
            yield line, cells[0], cells[1], None
            continue
        word = cell(cells, layout.word_column)
        headword, gloss = (
            "" if n is None else cell(cells, n)
            for n in (layout.headword_column, layout.gloss_column)
        )
        labels = [label for column in layout.label_columns if (label := cell(cells, column))]
        words = [(word, "")]
        for column in layout.form_columns:
            forms = words_of_further_form(cell(cells, column), word)
            words += [(form, features[column]) for form in forms]
        for form, of_form in words:
            details = (
                Details(headword or word * bool(features), of_form, gloss) if has_details else None
            )
            for label in labels or [layout.sheet_label]:
                yield line, form, label, details
