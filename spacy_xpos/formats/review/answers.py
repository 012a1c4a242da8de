"""Reading a speaker's answers from a review sheet, or from any table of words and tags.

People often tick a guess in place of copying it. A mark that can only mean "yes" is read so. But
`x` is a tick to some, a cross to others, and also the name of a tag, so it is never taken silently.
"""

from dataclasses import dataclass
from itertools import filterfalse

import numpy as np

from ...errors import suggest
from ...text.annotations import Form
from ...text.tags import UD_TAGS, tag_bits
from ..dictionary import Dictionary
from ..dictionary.entry import Context
from ..dictionary.word_lists import require_layout
from ..io.files import File
from ..io.reading import Reading
from ..io.tables import Table, cell
from ..languages.text_sample import TextSample
from ..tagsets.tag_names import TagNames
from ..writing.spreadsheets import csv_value, is_formula_error
from .page_languages import built_in_languages
from .sheets import check_version
from .slipped_answers import find_slip
from .translated_sheets import read_sheet

_TICKS = {"✓", "✔", "✅", "☑", "√", "👍", "ok", "okay", "yes", "y", "true", "correct", "same"}
_TICKS |= {"oui", "sí", "si", "sim", "да", "ок", "ya"}  # in the other languages of a sheet
_OR = {"ou", "o", "или", "atau"}
_CROSSES = {"x", "×", "✗", "✘", "✕", "☒", "❌", "х", "ｘ"}
# These change no lemma. A word for "yes", such as "si", may be one itself.
_NO_LEMMA = {"ok", "same", "correct", "?", "??", "-", *_CROSSES, *filterfalse(str.isalpha, _TICKS)}
_OTHER = "other"  # a way to give the tag X that cannot be mistaken
# What the guides call a tag, where `class_names` does not know the name.
_GUIDE_NAMES = dict.fromkeys([_OTHER, "autre", "otro", "outro", "другое", "lainnya"], "X") | {
    "kata benda": "NOUN",
    "kata kerja": "VERB",
    "kata sifat": "ADJ",
    "kata keterangan": "ADV",
    "kata ganti": "PRON",
    "kata depan": "ADP",
    "kata bilangan": "NUM",
    "kata seru": "INTJ",
}
_NOT_WORDS = ("guess", "count", "example", "translation", "lemma", "notes")  # its other headings
_EMOJI_STYLE = "\ufe0f"
# If a sheet has more capital Xs than this, and they are more than this share of its answers, they
# are ticks too. The words that a sheet asks for are frequent, and few such words are foreign.
_MOST_X_ANSWERS = 2
_MOST_X_SHARE = 0.1

_UNCLEAR_MARK = "with an x or another unclear mark"  # a reason for `Reading.skip`


@dataclass(frozen=True)
class Answers(Dictionary):
    """A speaker's answers, as a dictionary."""

    unanswered: list[str]  # words that were left blank, which a later sheet does not ask again


@dataclass(frozen=True)
class _Row:
    line: int
    word: str
    answer: str
    guess: str  # "" if the table has none
    lemma: str

    @property
    def mark(self) -> str:
        return self.answer.lower().strip(f"{_EMOJI_STYLE}.!()[] ")


def read_corrections(file: File) -> Answers:
    """Read a speaker's answers. A word in several rows gets the tags of them all.

    Blank answers and unclear marks are counted and skipped.

    Raises:
        XposError: If an answer is not a part of speech, if a word lost letters when the sheet was
            saved, if the answers have slipped against the words, or if the sheet is of a later
            version.
    """
    table = read_sheet(file)
    check_version(table)
    tag_names = TagNames(_names_on_pages() | _GUIDE_NAMES, strict=True)
    answers = Answers(entries={}, reading=Reading(str(file), table.kind), unanswered=[])
    rows = _read_rows(table, tag_names)
    unclear = _unclear_rows(rows)
    written: dict[int, int] = {}  # the tags on each line, without ticks, which fit any guess
    for row in rows:
        has_lemma = bool(row.word and row.lemma) and row.lemma.lower() not in _NO_LEMMA
        if has_lemma:
            answers.forms.append(Form(row.word, lemma=_checked_lemma(row, table)))
        if not row.answer:
            answers.reading.used += has_lemma
            answers.reading.skip("not answered", row.line, count=int(not has_lemma))
            answers.unanswered.append(row.word)
        elif row in unclear:
            answers.reading.skip(_UNCLEAR_MARK, row.line)
        else:
            bits = _tags_of(row, table, tag_names)
            answers.entries[row.word] = answers.entries.get(row.word, 0) | bits
            answers.reading.used += 1
            if row.mark not in _TICKS:
                written[row.line] = written.get(row.line, 0) | bits
    _refuse_slip(file, rows, written, tag_names)
    answers.reading.warnings += _warnings(file, rows, unclear)
    return answers


def _names_on_pages() -> dict[str, str]:
    """Return the tag of each name on a page's buttons. Some have examples in place of a name."""
    names = {x.say(f"{tag}.name"): tag for x in built_in_languages() for tag in UD_TAGS}
    del names["nombre"]  # a number in French, but a noun in Spanish
    return {name: tag for name, tag in names.items() if "," not in name}


def _refuse_slip(file: File, rows: list[_Row], written: dict[int, int], names: TagNames) -> None:
    rows = list({row.line: row for row in rows}.values())
    slip = find_slip(
        answers=np.array([written.get(row.line, 0) for row in rows], int),
        guesses=np.array([names.bits(row.guess) or 0 for row in rows], int),
    )
    if slip:
        row, shift = rows[slip[0]], slip[1]
        raise file.error(
            row.line,
            f"from about this row ('{row.word}'), the tags stand {abs(shift)} row(s) "
            f"{'below' if shift > 0 else 'above'} the words that they fit. Look for a cell that "
            "was inserted or deleted, and move the tags back.",
        )


def _read_rows(table: Table, tag_names: TagNames) -> list[_Row]:
    layout = require_layout(table, Context("und", tag_names, TextSample(), Reading("")))
    headings = table.rows[layout.data_start - 1][1] if layout.data_start else []
    guess_columns = [n for n, heading in enumerate(headings) if heading.lower() == "guess"]
    if guess_columns and cell(headings, layout.word_column).lower().startswith(_NOT_WORDS):
        raise table.file.error(
            table.rows[layout.data_start - 1][0],
            "this sheet has lost its column of words. Put it back, with the heading 'word'.",
        )
    lemma_columns = [
        n for n, x in enumerate(headings) if x.lower() == "lemma" and n != layout.word_column
    ]
    rows = []
    for line, cells in table.rows[layout.data_start :]:
        word, lemma = (
            cell(cells, layout.word_column),
            cell(cells, lemma_columns[0]) if lemma_columns else "",
        )
        if table.kind != "xlsx":
            word, lemma = csv_value(word), csv_value(lemma)
        guess = cell(cells, guess_columns[0]) if guess_columns else ""
        answers = [answer for column in layout.label_columns if (answer := cell(cells, column))]
        rows += [_Row(line, word, answer, guess, lemma) for answer in answers or [""]]
    return rows


def _checked_lemma(row: _Row, table: Table) -> str:
    fix = ""
    if is_formula_error(row.lemma):
        fix = "Type it again, with an apostrophe before a hyphen at its start."
    elif "?" in row.lemma and "?" not in row.word:  # an old encoding loses letters
        fix = "Type it again, and save the sheet as xlsx or 'CSV UTF-8'. If unsure, leave it empty."
    elif row.lemma in UD_TAGS and row.lemma.lower() != row.word.lower():
        fix = "A tag belongs in the column of tags."
    elif ", " in row.lemma or "; " in row.lemma:
        fix = "Give only its commonest one."
    if fix:
        raise table.file.error(
            row.line, f"'{row.lemma}' cannot be the lemma of '{row.word}'. {fix}"
        )
    return row.lemma


def _unclear_rows(rows: list[_Row]) -> set[_Row]:
    """Return the rows whose answer may be a cross, or is a tick with no guess beside it."""
    capitals = [row for row in rows if row.answer == "X" and row.guess not in ("", "X")]
    answered = sum(bool(row.answer) for row in rows)
    are_capitals_ticks = len(capitals) > max(_MOST_X_ANSWERS, _MOST_X_SHARE * answered)
    unclear = set(capitals if are_capitals_ticks else ())
    for row in rows:
        # Where X is the guess, a tick and the tag come to the same.
        is_cross = (
            row.mark in _CROSSES and row.answer != "X" and (row.mark, row.guess) != ("x", "X")
        )
        if is_cross or (row.mark in _TICKS and not row.guess):
            unclear.add(row)
    return unclear


def _tags_of(row: _Row, table: Table, tag_names: TagNames) -> int:
    # A tick may also stand beside a tag: "NOUN ✓". There too, only a capital X is the tag.
    named = [
        "or" if word.lower() in _OR else word
        for word in row.answer.replace(_EMOJI_STYLE, "").split()
        if word == "X" or word.lower() not in _TICKS | _CROSSES
    ]
    is_tick = row.mark in _TICKS or not named
    bits = tag_names.bits(row.guess if is_tick else " ".join(named))
    # Saving in a legacy encoding turns each letter that the encoding lacks into "?".
    if table.kind != "xlsx" and "?" in row.word and bits != tag_bits(["PUNCT"]):
        raise table.file.error(
            row.line,
            f"'{row.word}' has lost letters, as when a sheet is saved in an old encoding. Copy "
            "the answers into a new sheet, and save that as xlsx or 'CSV UTF-8'.",
        )
    if not row.word or not bits:
        raise table.file.error(
            row.line,
            f"'{row.word}' cannot be tagged '{row.answer}'. {suggest(row.answer, UD_TAGS)}",
        )
    return bits


def _warnings(file: File, rows: list[_Row], unclear: set[_Row]) -> list[str]:
    """Say how any marks were read."""
    clear = [row for row in rows if row not in unclear]
    advice = f"Write the tag itself, or ok to accept the guess. For the tag X, write {_OTHER}."
    cases = (
        ([row for row in rows if row in unclear], f"a tick or a cross, and are left out. {advice}"),
        (
            [row for row in clear if row.answer == "X" and row.guess not in ("", "X")],
            f"a tick, but are read as the tag X, for foreign words. {advice}",
        ),
    )
    return [
        f"{file}, line {found[0].line}: {len(found):,} answer(s) such as '{found[0].answer}' "
        f"may be {outcome}"
        for found, outcome in cases
        if found
    ]
