"""Writing tables so that a spreadsheet program shows each value as the text that it is."""

import csv
import io
import re
from typing import Any

FORMULA_STARTS = ("=", "+", "-", "@")
# Longer text with a digit in it is taken to be a sentence, and not a date or a time.
_MAX_DATE_WORDS = 5
_FORMULA_ERROR = re.compile(r"#[¿¡]?[^\W\d]+(/0)?[?!]|#N/A|Err:\d+|=-.+")
# XML 1.0 forbids these characters (section 2.2), and openpyxl knows only of the first group.
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Excel reads "_x0041_" as "A", unless its first underscore is escaped in the same way.
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def as_csv(headings: list[str], rows: list[list[str]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(headings)
    for row in rows:
        writer.writerow(map(csv_cell, row))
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
