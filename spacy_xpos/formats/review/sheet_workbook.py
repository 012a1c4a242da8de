"""Laying out a review sheet as an Excel workbook: a worksheet of words, and the guide to the tags.

openpyxl is imported inside the functions, because it is slow to import and rarely needed.
"""

from typing import Any

from ..tagsets.tag_guide import TAG_KEYS
from ..writing.spreadsheets import as_cell_text, fill_worksheet
from .page_languages import PageLanguage

_ANSWER_COLUMN = "B"  # the column `tags`
_ANSWER_COLOUR = "FFF3C4"  # the yellow that the instructions mention
_GUIDE_WIDTHS = [10, 76, 32]  # in characters
_PROMPT_CHARACTERS = 255  # Excel calls a workbook with a longer prompt damaged


def build_workbook(rows: list[list[str]], widths: list[int], language: PageLanguage) -> Any:
    """Return an openpyxl workbook for a review sheet.

    Args:
        rows: The headings, and then the cells of each question.
        widths: The width of each column, in characters.
        language: That of the guide and the instructions.
    """
    from openpyxl import Workbook

    book = Workbook()
    words = book.worksheets[0]
    words.title = language.say("sheet.title")
    words.freeze_panes = "C2"  # the headings, the word and the answer stay in view
    # Translated headings are longer, and a word that is too long would be broken in the middle.
    fitted = [max(width, len(x) + 2) for width, x in zip(widths, rows[0], strict=True)]
    fill_worksheet(words, rows, fitted)
    guide = book.create_sheet(language.say("sheet.guide_title"))
    fill_worksheet(guide, _guide_rows(language), _GUIDE_WIDTHS)
    _prepare_answer_cells(words, len(rows), language.say("sheet.prompt", guide=guide.title))
    return book


def _guide_rows(language: PageLanguage) -> list[list[str]]:
    return [
        [language.say(f"sheet.guide_{name}") for name in ("tag", "meaning", "examples")],
        *([tag, meaning, examples] for tag, (meaning, examples) in language.tag_guide().items()),
        [],
        *(
            ["", language.say(f"sheet.{x}")]
            for x in ("how_to_answer", "two_kinds", "unsure", "lemmas")
        ),
        [],
        ["", language.say("credit")],
    ]


def _prepare_answer_cells(sheet: Any, last_row: int, prompt: str) -> None:
    """Colour the cells that the speaker fills in, and give them a drop-down list of the tags."""
    from openpyxl.styles import PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    for row in range(2, last_row + 1):
        sheet[f"{_ANSWER_COLUMN}{row}"].fill = PatternFill("solid", start_color=_ANSWER_COLOUR)
    # The list is not enforced, because an answer may have two tags.
    drop_down = DataValidation(
        "list", f'"{",".join(TAG_KEYS)}"', allow_blank=True, showInputMessage=True
    )
    drop_down.prompt = as_cell_text(prompt)[:_PROMPT_CHARACTERS]
    drop_down.add(f"{_ANSWER_COLUMN}2:{_ANSWER_COLUMN}{max(last_row, 2)}")
    sheet.add_data_validation(drop_down)
