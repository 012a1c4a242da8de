"""Writing tables so that a spreadsheet program shows each value as the text that it is."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO

Cell = str | float | None

SHEET_ROWS = 2**20  # the most that Excel opens
FORMULA_STARTS = ("=", "+", "-", "@")
# Longer text with a digit in it is taken to be a sentence, and not a date or a time.
_MAX_DATE_WORDS = 5
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
# A formula, a number with a zero in front, or what may be a date, a time or an exponent.
_CHANGED_BY_EXCEL = re.compile(
    rf"[=+\-@\t\r]|(?:0\d+|\d+(?:[-/:.,e ]\d+)+|\d+[-/. ]?{_MONTH}|{_MONTH}[-/. ]?\d+)$",
    re.IGNORECASE,
)
_FORMULA_ERROR = re.compile(r"#[¿¡]?[^\W\d]+(/0)?[?!]|#N/A|Err:\d+|=-.+")
# XML 1.0 forbids these characters (section 2.2), and openpyxl knows only of the first group.
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Excel reads "_x0041_" as "A", unless its first underscore is escaped in the same way.
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


class CsvStream:
    """Writes a table as its rows come. It takes what `WorkbookStream` takes."""

    def __init__(self, stream: BinaryIO, title: str, columns: Iterable[str]) -> None:
        self._stream = stream
        stream.write(codecs.BOM_UTF8)  # Excel needs it to see UTF-8
        self._write([columns])

    def add(self, rows: Iterable[Sequence[Cell]]) -> None:
        """Programs read such a table too, so only what Excel would change gets an apostrophe."""
        is_changed = _CHANGED_BY_EXCEL.match
        self._write(
            [f"'{x}" if isinstance(x, str) and is_changed(x) else x for x in row] for row in rows
        )

    def finish(self) -> None:
        pass

    def _write(self, rows: Iterable[Iterable[Cell]]) -> None:
        csv.writer(text := io.StringIO()).writerows(rows)
        self._stream.write(text.getvalue().encode())


class WorkbookStream:
    """Writes a table without holding it in memory. A full sheet goes on in another.

    `columns` has the width of each, in characters, by its heading.
    """

    def __init__(self, stream: BinaryIO, title: str, columns: dict[str, int]) -> None:
        from openpyxl import Workbook

        self._stream, self._title, self._columns = stream, title, columns
        self._book = Workbook(write_only=True)
        self._start_sheet()

    def add(self, rows: Iterable[Sequence[Cell]]) -> None:
        for row in rows:
            if self._rows == SHEET_ROWS:
                self._start_sheet()
            self._sheet.append([self._text(x) if isinstance(x, str) else x for x in row])
            self._rows += 1

    def finish(self) -> None:
        self._book.save(self._stream)

    def _start_sheet(self) -> None:
        from openpyxl.utils import get_column_letter

        number = len(self._book.worksheets) + 1
        self._sheet = self._book.create_sheet(self._title + f" {number}" * (number > 1))
        for column, width in enumerate(self._columns.values(), 1):
            self._sheet.column_dimensions[get_column_letter(column)].width = width
        self._sheet.freeze_panes = "A2"
        self._sheet.append(list(self._columns))
        self._rows = 1

    def _text(self, value: str) -> Any:
        """openpyxl would take "=..." for a formula, and "#N/A" for an error."""
        text = value if value.isalpha() else as_cell_text(value)
        if not text.startswith(("=", "#")):
            return text or None
        from openpyxl.cell import WriteOnlyCell

        cell = WriteOnlyCell(self._sheet, text)
        cell.data_type = "s"
        return cell


def as_csv(headings: list[str], rows: list[list[str]]) -> bytes:
    """Return a sheet that a person will edit, and that `csv_value` reads back."""
    csv.writer(text := io.StringIO()).writerows([headings, *(map(csv_cell, row) for row in rows)])
    return text.getvalue().encode("utf-8-sig")  # Excel needs the byte-order mark to see UTF-8


def csv_cell(value: str) -> str:
    """Return a value as it is written in a CSV sheet, before any quoting."""
    return f"'{value}" if needs_apostrophe(value) else value


def csv_value(written: str) -> str:
    """Undo `csv_cell`."""
    return written.removeprefix("'") if needs_apostrophe(written) else written


def is_formula_error(value: str) -> bool:
    """Return True for what Excel or LibreOffice makes of text such as -soma."""
    return _FORMULA_ERROR.fullmatch(value) is not None


def needs_apostrophe(value: str) -> bool:
    """Return True if Excel might take the value for a formula or a date.

    Leading apostrophes are ignored, because Excel may drop one. The result is therefore the same
    before and after we add ours, which is how the reader knows to remove it.
    """
    value = value.lstrip("'")
    mixes_digits = any(map(str.isdigit, value)) and not value.isdigit()
    may_be_date = mixes_digits and len(value.split()) <= _MAX_DATE_WORDS
    return value.startswith(FORMULA_STARTS) or may_be_date


def fill_worksheet(sheet: Any, rows: list[list[str]], widths: list[int]) -> None:
    """Write every cell as wrapped text, with the first row and the first column in bold."""
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            cell = sheet.cell(row, column, as_cell_text(value) or None)
            # The type "s" (string) keeps openpyxl from storing "=..." as a formula, and "n" is the
            # type of an empty cell. The format "@" makes Excel treat what is typed as text too.
            cell.data_type = "s" if value else "n"
            cell.number_format = "@"
            cell.font = Font(bold=row == 1 or column == 1)
            cell.alignment = Alignment(wrap_text=True, vertical="top")


def as_cell_text(value: str) -> str:
    """Return text that a workbook can hold, and that Excel shows as it is."""
    return _LOOKS_ESCAPED.sub("_x005F_", NOT_IN_XML.sub("", value))
