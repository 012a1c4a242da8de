"""Reading sentence pairs from a table, by finding its source and target columns.

    No,English,Swahili
    1,Good morning,Habari za asubuhi
    2,Thank you,Asante

A header may name both columns, or one of them: see `labels`. A side that no header names is taken
from the columns that hold text, as opposed to numbers, identifiers or categories. If neither side
is named, the source comes first, unless the second column looks more like the source language.

Columns are counted from 0 here, and from 1 in messages.
"""

from typing import NamedTuple

from ...text.language_codes import codes_by_name
from ..io.tables import HEADER_SEARCH_ROWS, Table, cell, is_text_column
from .labels import SOURCE_ROLE, TARGET_ROLE, MissingLanguageError, find_by_language_or_role
from .language_check import seem_swapped
from .pairs import Bitext

# A row with a longer cell than this holds sentences or a title, and is not the header.
_MAX_HEADING_CHARACTERS = 40


class _Header(NamedTuple):
    """What a table's header says. The defaults describe a table that has none."""

    data_start: int = 0  # the index of the first row of data
    width: int = 0  # the number of headings
    source: int | None = None  # the source's column, if a heading names it
    target: int | None = None


def read_columns(table: Table, source_lang: str, lang: str) -> Bitext:
    """Read one pair from each row below the header.

    Raises:
        XposError: If it is unclear which two columns to read, or if a row has too many cells.
    """
    columns = _sample_columns(table)
    if len(columns) < 2:
        raise table.file.error(
            None,
            "this does not have two columns. Part source and target with a tab or |||, "
            "or give two files as `source` and `target`.",
        )
    # With only two columns there is no choice, whatever they hold.
    text_columns = [
        n for n, cells in enumerate(columns) if len(columns) == 2 or is_text_column(cells)
    ]
    header = _find_header(table, text_columns, source_lang, lang)
    source, target = _assign_columns(table, header, text_columns, source_lang, lang)
    is_guess = header.source is None and header.target is None
    if is_guess and seem_swapped(columns[source], columns[target], source_lang):
        source, target = target, source

    kind = f"{table.kind}, source in column {source + 1}, target in column {target + 1}"
    bitext = Bitext.empty(table.file, kind)
    bitext.has_headings = not is_guess
    width = max(len(columns), header.width)
    for line, cells in table.rows[header.data_start :]:
        if len(cells) > width:
            raise table.file.error(
                line,
                f"this row has {len(cells)} cells, but the others have {width}. "
                "Remove the stray separator, or put the cell that holds it in quotation marks.",
            )
        bitext.add(line, cell(cells, source), cell(cells, target))
    return bitext


def _sample_columns(table: Table) -> list[list[str]]:
    """Return a sample of the cells in each of the table's columns.

    The number of columns is the upper quartile of the rows' lengths. Unlike the maximum, it is not
    raised by a few rows with a stray delimiter, and it allows for many rows with empty last cells.
    """
    rows = table.sample()
    widths = sorted(map(len, rows))
    width = widths[len(widths) * 3 // 4] if widths else 0
    if len(rows) > 2:
        rows = rows[1:]  # the first may be a header
    return [[cell(cells, column) for cells in rows] for column in range(width)]


def _find_header(table: Table, text_columns: list[int], source_lang: str, lang: str) -> _Header:
    """Look for a header among the first rows.

    A row that names both sides is the header. A row that names only one side could be data, so it
    counts only if it is the first row with several cells.
    """
    for index, (_, cells) in enumerate(table.rows[:HEADER_SEARCH_ROWS]):
        if len(cells) < 2 or any(len(label) > _MAX_HEADING_CHARACTERS for label in cells):
            continue
        # Above a column that is not text, "id" and "no" do not mean Indonesian and Norwegian.
        labels = [
            "" if label.lower() in ("id", "no") and column not in text_columns else label
            for column, label in enumerate(cells)
        ]
        sources = find_by_language_or_role(labels, source_lang, SOURCE_ROLE)
        source = sources[0] if sources else None
        targets = find_by_language_or_role(labels, lang, TARGET_ROLE)
        target = next((column for column in targets if column != source), None)
        named_sides = (source is not None) + (target is not None)
        is_first_full_row = all(len(above) < 2 for _, above in table.rows[:index])
        if named_sides == 2 or (named_sides == 1 and is_first_full_row):
            return _Header(data_start=index + 1, width=len(cells), source=source, target=target)
    return _Header()


def _assign_columns(
    table: Table, header: _Header, text_columns: list[int], source_lang: str, lang: str
) -> tuple[int, int]:
    """Return the source and target columns. An unnamed side gets the next unnamed text column."""
    named = [header.source, header.target]
    spare_columns = [column for column in text_columns if column not in named]
    unnamed_sides = named.count(None)
    if header.data_start and len(spare_columns) > unnamed_sides:
        # We know only one name of most languages, but can tell the columns of others.
        headings = table.rows[header.data_start - 1][1]
        spare_columns = [
            n for n in spare_columns if cell(headings, n).lower() not in codes_by_name()
        ]
    if unnamed_sides and len(spare_columns) != unnamed_sides:
        problem = (
            f"{len(text_columns)} columns hold text, and it is not clear which two to read. "
            f"Head each of the two with its language, as in '{source_lang}' and '{lang}'."
        )
        top = table.rows[:HEADER_SEARCH_ROWS]
        labels = [cell(cells, column) for _, cells in top for column in text_columns]
        raise MissingLanguageError(table.file.error(table.rows[0][0], problem), labels)
    source = spare_columns.pop(0) if header.source is None else header.source
    target = spare_columns.pop(0) if header.target is None else header.target
    return source, target
