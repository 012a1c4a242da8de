"""Review sheets: writing them for a spreadsheet program, and reading what it saved."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import XposError, file_error, suggest
from ..text.tags import UD_TAGS
from .dictionary import Dictionary, TagNames
from .dictionary.tabular import read_word_list
from .files import File
from .output import new_file
from .reading import Reading
from .tables import GUIDE_SHEET, Table, cell, read_table

VERSION = 1
EXAMPLES = 3
HEADINGS = [
    "word",
    "tags",
    "guess",
    "count",
    *(f"{kind} {n + 1}" for n in range(EXAMPLES) for kind in ("example", "translation")),
    f"notes (sheet v{VERSION})",
]
_VERSION = re.compile(r"notes \(sheet v(\d+)\)")

_INSTRUCTIONS = (
    "For each word, choose its kind in the yellow column, even if the guess is right.",
    "If it is often of two kinds, type both: NOUN VERB. Leave out rare uses.",
    "If you are unsure, leave it blank. The examples show the word in [brackets].",
)
_GUIDE = {
    "NOUN": ("Names a thing, a creature, a place or an idea", "water, child, village, fear"),
    "PROPN": ("The name of one person, place or group", "Amina, Nile, UNESCO"),
    "VERB": ("Says what happens or what someone does", "eat, fell, knows"),
    "AUX": ("Helps a verb with time or mood, or links as 'be' does", "will, must, is"),
    "ADJ": ("Describes a noun", "big, red, first"),
    "ADV": ("Says how, when, where or how much", "slowly, yesterday, here, very"),
    "PRON": ("Stands in place of a noun", "I, them, who, something"),
    "DET": ("Goes with a noun to say which or how many", "the, this, every, some"),
    "ADP": ("Goes before or after a noun to give its place or role", "in, from, with, of"),
    "NUM": ("A number", "two, thousand"),
    "CCONJ": ("Joins equal words or sentences", "and, or, but"),
    "SCONJ": ("Joins a sentence that depends on another", "because, if, (said) that"),
    "PART": ("A small word of grammar that fits nowhere above", "not, a question marker"),
    "INTJ": ("An exclamation or a greeting", "oh, hello, yes"),
    "PUNCT": ("Punctuation", ". , ?"),
    "SYM": ("A symbol", "$ %"),
    "X": ("A foreign word, or a piece of a word", ""),
}


@dataclass(frozen=True)
class Question:
    word: str
    guess: str
    count: int
    examples: list[tuple[str, str]]  # each with its translation

    def cells(self) -> list[str]:
        examples = [*self.examples, *[("", "")] * EXAMPLES][:EXAMPLES]
        return [
            self.word,
            "",
            self.guess,
            str(self.count),
            *(x for pair in examples for x in pair),
            "",
        ]


@dataclass(frozen=True)
class Answers(Dictionary):
    unanswered: list[str]


def require_unfilled(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise file_error(path, None, "a sheet is CSV or xlsx. End its name in .csv or .xlsx.")
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return
    try:
        rows = [cells for _, cells in read_table(File(path)).rows]
    except XposError:
        rows = []
    if rows[:1] != [HEADINGS] or any(cell(row, 1) or row[len(HEADINGS) - 1 :] for row in rows[1:]):
        raise file_error(
            path,
            None,
            "this exists and may hold someone's answers, so it is not overwritten. "
            "List it under `corrections` in the manifest, and give the new sheet another name.",
        )


def write_sheet(path: Path, questions: list[Question]) -> None:
    require_unfilled(path)
    rows = [HEADINGS, *(question.cells() for question in questions)]
    with new_file(path) as stream:
        if path.suffix.lower() == ".xlsx":
            _workbook(rows).save(stream)
        else:
            # CSV has no types, so an apostrophe marks text.
            guarded = (["'" * _is_risky(value) + value for value in row] for row in rows[1:])
            csv.writer(text := io.StringIO()).writerows([HEADINGS, *guarded])
            stream.write(text.getvalue().encode("utf-8-sig"))  # Excel needs the mark


def _is_risky(value: str) -> bool:
    """True if Excel might take it for a formula or a date, even after dropping an apostrophe."""
    value = value.lstrip("'")
    may_be_date = len(value.split()) <= 5 and any(map(str.isdigit, value)) and not value.isdigit()
    return value.startswith(("=", "+", "-", "@")) or may_be_date


def _workbook(rows: list[list[str]]) -> Any:
    from openpyxl import Workbook  # slow to import, and rarely needed
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook()
    words, guide = book.worksheets[0], book.create_sheet(GUIDE_SHEET)
    words.title, words.freeze_panes = "Words", "C2"
    explained = [["Tag", "Meaning", "In English"], *([t, *about] for t, about in _GUIDE.items())]
    explained += [[], *(["", line] for line in _INSTRUCTIONS)]
    for sheet, table, widths in (
        (words, rows, [18, 14, 12, 8, *[42] * 2 * EXAMPLES, 24]),
        (guide, explained, [10, 76, 32]),
    ):
        for letter, width in zip("ABCDEFGHIJK", widths, strict=False):
            sheet.column_dimensions[letter].width = width
        for row, values in enumerate(table, 1):
            for column, value in enumerate(values, 1):
                entry = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value) or None)
                entry.data_type, entry.number_format = "s" if value else "n", "@"
                entry.font = Font(bold=row == 1 or column == 1)
                entry.alignment = Alignment(wrap_text=True, vertical="top")
    for (entry,) in words.iter_rows(min_row=2, min_col=2, max_col=2):
        entry.fill = PatternFill("solid", start_color="FFF3C4")
    picker = DataValidation(
        "list", f'"{",".join(_GUIDE)}"', allow_blank=True, showInputMessage=True
    )
    picker.prompt = f"Pick one, or type two. See the sheet '{GUIDE_SHEET}'."
    picker.add(f"B2:B{max(len(rows), 2)}")
    words.add_data_validation(picker)
    return book


def read_corrections(file: File) -> Answers:
    """A speaker's answers: the columns `word` and `tags`. Blank answers are skipped."""
    table, names = read_table(file, spaces_part_cells=True), TagNames()
    _check_version(table)
    answers = Answers({}, Reading(str(file), table.kind), [])
    for line, written, label in read_word_list(table, names):
        word = written.removeprefix("'") if table.kind != "xlsx" and _is_risky(written) else written
        if not label:
            answers.reading.skip("not answered", line)
            answers.unanswered.append(word)
        elif "?" in word and table.kind != "xlsx" and names.bits(label) != names.bits("PUNCT"):
            raise file.error(
                line,
                f"'{word}' has lost letters, as when a sheet is saved in an old encoding. Copy "
                "the answers into a new sheet, and save that as xlsx or 'CSV UTF-8'.",
            )
        elif word and (bits := names.bits(label)):
            answers.entries[word] = answers.entries.get(word, 0) | bits
            answers.reading.used += 1
        else:
            raise file.error(
                line, f"'{word}' cannot be tagged '{label}'. {suggest(label, UD_TAGS)}"
            )
    return answers


def _check_version(table: Table) -> None:
    for line, cells in table.rows[:1]:
        if any((found := _VERSION.fullmatch(text)) and int(found[1]) > VERSION for text in cells):
            raise table.file.error(line, "this sheet is from a newer spacy_xpos. Upgrade it.")
