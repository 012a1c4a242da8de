"""Rows of cells from TSV, CSV, `|||` or xlsx, as spreadsheets and people save them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from . import limits
from .files import File
from .text import Text
from .workbooks import is_workbook, read_sheets

Row = tuple[int, list[str]]  # the line on which it starts, and its cells

GUIDE_SHEET = "Guide to the tags"  # in a review sheet

_KINDS = {"\t": "TSV", "|||": "source ||| target", ";": "CSV with semicolons", ",": "CSV"}


@dataclass(frozen=True)
class Table:
    file: File
    kind: str
    rows: list[Row]  # none is blank, and none ends in a blank cell

    def sample(self, size: int = 1000) -> list[list[str]]:
        """Rows from all over the table."""
        return [cells for _, cells in self.rows[:: len(self.rows) // size + 1]]


def cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def read_table(file: File, spaces_part_cells: bool = False) -> Table:
    if is_workbook(file):
        sheets = read_sheets(file)
        sheets.pop(GUIDE_SHEET, None)
        tables = [name for name, rows in sheets.items() if any(row[1][1:] for row in rows)]
        if len(tables) > 1:
            raise file.error(
                None,
                f"this workbook has several tables ({', '.join(tables)}). Hide or delete the "
                "sheets that are not meant, or save each as a file of its own.",
            )
        return Table(file, "xlsx", _trimmed(iter(sheets[tables[0]] if tables else [])))
    text = Text(file)
    lines = list(text.lines())
    if text.opening and (declared := re.fullmatch(r'"?sep=(.)"?\s*', text.opening[0])):
        lines = [line for line in lines if line[1] != text.opening[0]]
        delimiter: str | None = declared[1]
    else:
        delimiter = _delimiter(text)
    if delimiter is None:
        rows = ((n, line.split() if spaces_part_cells else [line]) for n, line in lines)
        return Table(file, text.describe("columns parted by spaces"), _trimmed(rows))
    kind = text.describe(_KINDS.get(delimiter, "CSV"))
    if delimiter == "|||" or (delimiter == "\t" and not _has_quoted_cells(lines)):
        return Table(file, kind, _trimmed((n, line.split(delimiter)) for n, line in lines))
    return Table(file, kind, _trimmed(_parse_quoted(file, lines, delimiter)))


def _delimiter(text: Text) -> str | None:
    lines = text.opening
    for delimiter in ("\t", "|||"):
        if sum(delimiter in line for line in lines) > 0.4 * len(lines):
            return delimiter

    def regularity(delimiter: str) -> tuple[float, int]:
        # Prose has commas too, but not the same number in every line.
        try:
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return 0, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        spaced = sum(line.count(f"{delimiter} ") for line in lines)
        return max(widths.values(), default=0) / max(len(rows), 1), -spaced

    best = max(";,|", key=regularity)
    return (
        best if regularity(best)[0] >= (0.3 if text.file.name.suffix == ".csv" else 0.6) else None
    )


def _has_quoted_cells(lines: list[tuple[int, str]]) -> bool:
    """Whether quotation marks in a TSV are a spreadsheet's wrapping, or part of the text.

    A spreadsheet wraps every cell that has one, and never puts a tab in a cell.
    """
    content = "\n".join(line for _, line in lines)
    if '"' not in content:
        return False
    return '"' not in re.sub(r'(?<![^\t\n])"[^"\t]*(?:""[^"\t]*)*"(?![^\t\n])', "", content)


def _parse_quoted(file: File, lines: list[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_CHARACTERS))
    content = (line.replace("\r", " ").replace("\0", "").rstrip(" ") + "\n" for _, line in lines)
    reader = csv.reader(content, delimiter=delimiter, strict=True, skipinitialspace=True)
    first = 0
    try:
        for cells in reader:
            yield lines[first][0], cells
            first = reader.line_num
    except csv.Error:
        raise file.error(
            lines[first][0],
            "a quoted cell that starts here is not closed properly. Put the whole cell in "
            'quotation marks and double those inside it (""), or save the table as xlsx.',
        ) from None


def _trimmed(rows: Iterator[Row]) -> list[Row]:
    kept = []
    for number, cells in rows:
        cells = list(map(str.strip, cells))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append((number, cells))
    return kept
