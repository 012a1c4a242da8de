"""Rows of cells from TSV, CSV, `|||` or xlsx, as spreadsheet programs and people save them.

These three lines hold the same row:

    Yes, sir<TAB>Ndiyo, bwana
    Yes, sir ||| Ndiyo, bwana
    "Yes, sir","Ndiyo, bwana"

A workbook is recognized by its first bytes. In a text file, a first line such as `sep=;` declares
the delimiter; otherwise `_detect_delimiter` finds it. Headers and the meaning of the columns are
left to the callers.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..tagsets.tag_guide import GUIDE_SHEET
from . import limits
from .files import File
from .markup import refuse_markup
from .text import Text
from .workbooks import is_workbook, read_sheets

Row = tuple[int, list[str]]  # the line on which a row starts, and its cells

# Readers look for a header in this many rows, since a title or notes may come before it. A longer
# search would more often take a row of data for the header.
HEADER_SEARCH_ROWS = 6

_KIND_BY_DELIMITER = {
    "\t": "TSV",
    "|||": "source ||| target",
    ";": "CSV with semicolons",
    ",": "CSV",
}

# Excel's way to declare the delimiter, perhaps in quotation marks: sep=;
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?\s*')

# The three shares below are tuned values. If they were much lower, prose would be taken for a
# table. If they were much higher, a table with titles or incomplete rows would be missed.
# Tabs and "|||" are rare in prose, so it is enough that more than this share of lines has one.
_MIN_DELIMITED_SHARE = 0.4
# Commas are common in prose, so this share of rows must also have the same number of cells.
_MIN_REGULARITY = 0.6
# A name that ends in .csv is evidence too, so less is required of such a file.
_MIN_REGULARITY_IF_NAMED_CSV = 0.3

# A whole cell of a TSV, quoted as a spreadsheet program does it.
_QUOTED_TSV_CELL = re.compile(
    r'(?<![^\t\n])"'  # an opening quotation mark at the start of a cell
    r'[^"\t]*(?:""[^"\t]*)*'  # text without tabs, in which quotation marks are doubled
    r'"(?![^\t\n])'  # a closing quotation mark at the end of the cell
)

# The thresholds below are tuned values that tell text from other columns.
# A cell that has a digit and is shorter than this is an identifier, such as "s12" or "MRK 1:4".
_SHORT_CELL_CHARACTERS = 20
# A column is not text if this share of its cells are numbers or identifiers. The share is high
# because short sentences can have digits too.
_NON_TEXT_SHARE = 0.8
# A column holds categories, such as a genre or a licence, if its distinct values are fewer than
# this share of its cells. That is judged only with enough cells to show the repetition.
_CATEGORY_DISTINCT_SHARE = 0.1
_CATEGORY_MIN_CELLS = 20

_LETTER = re.compile(r"[^\W\d]")  # a word character other than a digit
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class Table:
    """All the rows of a file, including any title and header."""

    file: File
    kind: str  # the format as users see it, such as "TSV" or "xlsx"
    rows: list[Row]  # cells are stripped; no row is blank, and none ends in a blank cell

    def sample(self, size: int = 1000) -> list[list[str]]:
        """Return the cells of up to `size` evenly spaced rows, starting with the first."""
        step = len(self.rows) // size + 1
        return [cells for _, cells in self.rows[::step]]


def cell(cells: list[str], column: int) -> str:
    """Return a row's cell in `column`, or "" if the row is too short to have one."""
    return cells[column] if column < len(cells) else ""


def is_text_column(column: list[str]) -> bool:
    """Return False for a column that is empty, or holds numbers, identifiers or categories."""
    values = [value for value in column if value]
    non_text = sum(not _LETTER.search(value) or _is_identifier(value) for value in values)
    is_repetitive = len(set(values)) < _CATEGORY_DISTINCT_SHARE * len(values)
    holds_categories = is_repetitive and len(values) >= _CATEGORY_MIN_CELLS
    return non_text < _NON_TEXT_SHARE * len(values) and not holds_categories


def _is_identifier(value: str) -> bool:
    """Return True for a cell with a digit that is short, or looks like a credit or a URL."""
    if not _DIGIT.search(value):
        return False
    return len(value) < _SHORT_CELL_CHARACTERS or "#" in value or "/" in value


def read_table(file: File, *, split_at_spaces: bool = False) -> Table:
    """Read a whole table into memory.

    In a text file with no delimiter, each line is a single cell, or with `split_at_spaces` each
    word is a cell.
    """
    if is_workbook(file):
        return Table(file, "xlsx", _workbook_rows(file))
    text = Text(file)
    refuse_markup(text, "Give a table: CSV, TSV or xlsx.")
    lines = list(text.lines())
    declaration = _DECLARED_DELIMITER.fullmatch(text.opening[0]) if text.opening else None
    if declaration:
        lines = [(number, line) for number, line in lines if line != text.opening[0]]
    delimiter = declaration[1] if declaration else _detect_delimiter(text)

    rows: Iterator[Row]
    if delimiter is None:
        kind = "columns parted by spaces"
        rows = ((number, line.split() if split_at_spaces else [line]) for number, line in lines)
    else:
        kind = _KIND_BY_DELIMITER.get(delimiter, "CSV")
        if delimiter == "|||" or (delimiter == "\t" and not _has_quoted_cells(lines)):
            rows = ((number, line.split(delimiter)) for number, line in lines)
        else:
            rows = _parse_quoted(file, lines, delimiter)
    return Table(file, text.describe(kind), _trim_rows(rows))


def read_tables(workbook: File) -> dict[str, Table]:
    """Return a table for each visible sheet of a workbook that is not empty, by its title."""
    sheets = read_sheets(workbook)
    sheets.pop(GUIDE_SHEET, None)  # our review sheets have this beside the table
    return {title: Table(workbook, "xlsx", _trim_rows(rows)) for title, rows in sheets.items()}


def _workbook_rows(file: File) -> list[Row]:
    """Return the rows of the one sheet that has more than one column, if there is such a sheet."""
    sheets = {title: table.rows for title, table in read_tables(file).items()}
    names = [name for name, rows in sheets.items() if any(len(cells) > 1 for _, cells in rows)]
    if len(names) > 1:
        raise file.error(
            None,
            f"this workbook has several tables ({', '.join(names)}). Hide or delete the "
            "sheets that are not meant, or save each as a file of its own.",
        )
    return sheets[names[0]] if names else []


class _DelimiterScore(NamedTuple):
    """How well a delimiter fits some lines. A larger tuple is a better fit."""

    regularity: float  # the share of rows that have the commonest number of cells, above one
    tie_breaker: int  # minus the number of delimiters that have a space after them, as in prose


def _detect_delimiter(text: Text) -> str | None:
    """Return the delimiter that the opening lines use, or None if they seem to have none."""
    lines = text.opening
    for delimiter in ("\t", "|||"):
        if sum(delimiter in line for line in lines) > _MIN_DELIMITED_SHARE * len(lines):
            return delimiter
    scores = {delimiter: _score_delimiter(lines, delimiter) for delimiter in (";", ",", "|")}
    best = max(scores, key=lambda delimiter: scores[delimiter])
    required = _MIN_REGULARITY_IF_NAMED_CSV if text.file.name.suffix == ".csv" else _MIN_REGULARITY
    return best if scores[best].regularity >= required else None


def _score_delimiter(lines: list[str], delimiter: str) -> _DelimiterScore:
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return _DelimiterScore(regularity=0, tie_breaker=0)
    rows_by_width = Counter(len(row) for row in rows if len(row) > 1)
    return _DelimiterScore(
        regularity=max(rows_by_width.values(), default=0) / max(len(rows), 1),
        tie_breaker=-sum(line.count(f"{delimiter} ") for line in lines),
    )


def _has_quoted_cells(lines: list[tuple[int, str]]) -> bool:
    """Return True if the quotation marks in a TSV are CSV quoting rather than part of the text.

    A spreadsheet program quotes every cell that contains a quotation mark. So one quotation mark
    outside a properly quoted cell shows that the file does not use quoting.
    """
    content = "\n".join(line for _, line in lines)
    if '"' not in content:
        return False
    return '"' not in _QUOTED_TSV_CELL.sub("", content)


def _parse_quoted(file: File, lines: list[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    """Yield the rows under the rules of CSV, where a quoted cell may span several lines."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_CHARACTERS))
    # The csv module can fail on a stray "\r", on NUL, and on a space after a closing quote.
    content = (line.replace("\r", " ").replace("\0", "").rstrip(" ") + "\n" for _, line in lines)
    reader = csv.reader(content, delimiter=delimiter, strict=True, skipinitialspace=True)
    row_start = 0  # the index in `lines` at which the next row starts
    try:
        for cells in reader:
            yield lines[row_start][0], cells
            row_start = reader.line_num
    except csv.Error:
        raise file.error(
            lines[row_start][0],
            "a quoted cell that starts here is not closed properly. Put the whole cell in "
            'quotation marks and double those inside it (""), or save the table as xlsx.',
        ) from None


def _trim_rows(rows: Iterable[Row]) -> list[Row]:
    """Strip every cell, and drop blank rows and the blank cells at the end of a row."""
    trimmed = []
    for number, cells in rows:
        cells = list(map(str.strip, cells))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            trimmed.append((number, cells))
    return trimmed
