"""The headings of a sheet that is not in English, and finding its columns again.

A build does not have the file of texts that a sheet was written with. So the columns that it reads
are marked in a way that is the same in every language, and that survives moving a column or saving
in an old encoding. The last mark has the version of this convention:

    mot [#1],classe [#2],proposition [#3],fréquence,...,lemme [#4],remarques [#v1]

A sheet with English headings needs no marks.
"""

import re
from dataclasses import replace

from ..io.files import File
from ..io.tables import HEADER_SEARCH_ROWS, Table, read_table, read_tables
from ..io.workbooks import is_workbook
from ..tagsets.tag_guide import TAG_KEYS

VERSION = 1
VERSION_MARK = re.compile(r"\[#v(\d{1,9})\]")

_MARKS = {"[#1]": "word", "[#2]": "tags", "[#3]": "guess", "[#4]": "lemma"}
_MARKED_COLUMNS = 0, 1, 2, -2
_NEEDED_MARKS = {"[#1]": "words", "[#2]": "answers"}


def with_marks(headings: list[str]) -> list[str]:
    """Return a sheet's translated headings as they are written."""
    marked = [*headings[:-1], f"{headings[-1]} [#v{VERSION}]"]
    for column, mark in zip(_MARKED_COLUMNS, _MARKS, strict=True):
        marked[column] += f" {mark}"
    return marked


def read_sheet(file: File) -> Table:
    """Read a table of answers. In a translated sheet, the marked headings become English.

    Raises:
        XposError: The sheet has lost a column that is needed, or is of a later version.
    """
    if is_workbook(file):
        tables = [table for table in read_tables(file).values() if _may_hold_answers(table)]
        if len(tables) == 1:
            return _with_english_headings(tables[0])
    return _with_english_headings(read_table(file, split_at_spaces=True))


def _may_hold_answers(table: Table) -> bool:
    """Tell a worksheet of words from notes, and from the guide, whose title may be anything."""
    is_guide = set(TAG_KEYS) <= {cells[0] for _, cells in table.rows} and not _header_row(table)
    return not is_guide and any(len(cells) > 1 for _, cells in table.rows)


def _header_row(table: Table) -> tuple[int, list[str]] | None:
    rows = table.rows[:HEADER_SEARCH_ROWS]
    return next((row for row in rows if any(x.endswith(tuple(_MARKS)) for x in row[1])), None)


def _with_english_headings(table: Table) -> Table:
    if not (header := _header_row(table)):
        return table
    line, headings = header
    if any(int(version) > VERSION for version in VERSION_MARK.findall(" ".join(headings))):
        raise table.file.error(line, "this sheet is from a newer spacy_xpos. Upgrade it.")
    for mark, content in _NEEDED_MARKS.items():
        if not any(heading.endswith(mark) for heading in headings):
            raise table.file.error(
                line,
                f"this sheet has lost its column of {content}. Put it back, with a heading that "
                f"ends in {mark}.",
            )
    english = (line, list(map(_in_english, headings)))
    return replace(table, rows=[english if row is header else row for row in table.rows])


def _in_english(heading: str) -> str:
    if VERSION_MARK.search(heading):
        return "notes"
    return next((name for mark, name in _MARKS.items() if heading.endswith(mark)), heading)
