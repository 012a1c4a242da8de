"""Review sheets: writing questions for a speaker. `answers` reads what comes back.

A sheet is a CSV or xlsx table with a row for each word. The speaker fills in the column `tags`:

    word,tags,guess,count,example 1,translation 1,...,guessed lemma,lemma,notes (sheet v2)
    maji,NOUN,NOUN,41,Nipe [maji].,Give me water.,...,maji,,
    safi,ADJ ADV,ADJ,17,Maji ni [safi].,The water is clean.,...,safi,,

Those who want to may correct the lemma too. Version 1 lacks those two columns.

In CSV, a value that a spreadsheet program might convert is written after an apostrophe, which marks
it as text. Reading removes that apostrophe again. `translated_sheets` describes the headings of a
sheet in another language.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ...errors import file_error
from ..io.files import File
from ..io.tables import Table, cell
from ..writing.replacing import Output
from ..writing.spreadsheets import FORMULA_STARTS, as_csv
from .page_languages import PageLanguage, english
from .sheet_workbook import build_workbook
from .translated_sheets import VERSION_MARK, read_sheet, with_marks

VERSION = 2  # of the sheet's layout; it is written in the last heading
EXAMPLES = 3  # example sentences for each word

# Each column's heading, and its width in xlsx, in characters.
_COLUMN_WIDTHS = {
    "word": 18,
    "tags": 14,
    "guess": 12,
    "count": 8,
    **{f"{kind} {n + 1}": 42 for n in range(EXAMPLES) for kind in ("example", "translation")},
    "guessed lemma": 18,
    "lemma": 18,
    f"notes (sheet v{VERSION})": 24,
}
HEADINGS = list(_COLUMN_WIDTHS)
_NOTES_HEADING = re.compile(r"notes \(sheet v(\d+)\)")  # captures the version


class Example(NamedTuple):
    """A sentence that uses a word, in three parts that spell it."""

    before: str
    word: str
    after: str
    translation: str  # empty if there is none

    def cells(self) -> tuple[str, str]:
        return f"{self.before}[{self.word}]{self.after}", self.translation


@dataclass(frozen=True)
class Question:
    """One row of a sheet: a word that the speaker is asked to tag."""

    word: str
    guess: str  # the tags that the pipeline gives it, with spaces between them
    count: int  # how often it occurs in the text
    examples: list[Example]
    lemma: str = ""  # the pipeline's

    def cells(self) -> list[str]:
        """Return a cell for each of `HEADINGS`. The answers and the notes are blank."""
        examples = [example.cells() for example in self.examples[:EXAMPLES]]
        examples += [("", "")] * (EXAMPLES - len(examples))
        example_cells = [text for example in examples for text in example]
        return [self.word, "", self.guess, str(self.count), *example_cells, self.lemma, "", ""]


def headings_in(language: PageLanguage) -> list[str]:
    """Return the headings of a sheet in a language."""
    headings = _plain_headings(language)
    return HEADINGS if headings == _plain_headings(english()) else with_marks(headings)


def _plain_headings(language: PageLanguage) -> list[str]:
    first = [language.say(f"sheet.{name}") for name in ("word", "tags", "guess", "count")]
    examples = [
        language.say(f"sheet.{kind}", number=n + 1)
        for n in range(EXAMPLES)
        for kind in ("example", "translation")
    ]
    last = [language.say(f"sheet.{name}") for name in ("guessed_lemma", "lemma", "notes")]
    return [*first, *examples, *last]


def csv_headings(language: PageLanguage) -> list[str]:
    """Return the headings for a CSV sheet. Unlike a cell, a heading is never a date."""
    return [f"'{x}" if x.startswith(FORMULA_STARTS) else x for x in headings_in(language)]


def sheet_output(path: Path, overwrite: bool = False) -> Output:
    """Return a sheet's file, once it is sure that writing it loses nobody's work.

    The name must end in .csv or .xlsx. An existing file must be a sheet that nobody has filled in.
    """
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise file_error(path, None, "end this name in .html for a page, or in .csv or .xlsx.")
    output = Output(path, "review", _is_unfilled_sheet, overwrite, is_for_editing=True)
    output.require_free("this exists and may hold someone's answers")
    return output


def _is_unfilled_sheet(path: Path) -> bool:
    rows = [cells for _, cells in read_sheet(File(path)).rows]
    # `read_sheet` leaves the headings of the count and the examples translated.
    if not rows or rows[0][:3] != HEADINGS[:3] or not _ends_in_notes(rows[0]):
        return False
    answers = [column for column, name in enumerate(rows[0]) if name in ("tags", "lemma")]
    # Rows never end in a blank cell, so one that reaches the notes has text there or beyond.
    return not any(len(x) >= len(rows[0]) or any(cell(x, n) for n in answers) for x in rows[1:])


def _ends_in_notes(headings: list[str]) -> bool:
    has_all = len(headings) in (len(HEADINGS), len(HEADINGS) - 2)  # as version 1 has
    return has_all and (headings[-1] == "notes" or bool(_NOTES_HEADING.fullmatch(headings[-1])))


def write_sheet(
    path: Path,
    questions: list[Question],
    overwrite: bool = False,
    language: PageLanguage | None = None,
) -> None:
    """Write a sheet as CSV or xlsx, by the suffix of `path`, if `sheet_output` allows it.

    It is in English unless a `language` is given.
    """
    language = language or english()
    rows = [question.cells() for question in questions]
    with sheet_output(path, overwrite).open(is_workbook=True) as stream:
        if path.suffix.lower() == ".xlsx":
            widths = list(_COLUMN_WIDTHS.values())
            build_workbook([headings_in(language), *rows], widths, language).save(stream)
        else:
            stream.write(as_csv(csv_headings(language), rows))


def is_sheet(file: File) -> bool:
    """Return whether a file has the last heading of a sheet in CSV."""
    first_line = file.head.partition(b"\n")[0] if file.path.is_file() else b""
    return any(x.search(first_line.decode("latin-1")) for x in (_NOTES_HEADING, VERSION_MARK))


def check_version(table: Table) -> None:
    """Raise an error if the table is a sheet of a later version."""
    if not table.rows:
        return
    line, headings = table.rows[0]
    for heading in headings:
        match = _NOTES_HEADING.fullmatch(heading)
        if match and int(match[1]) > VERSION:
            raise table.file.error(line, "this sheet is from a newer spacy_xpos. Upgrade it.")
