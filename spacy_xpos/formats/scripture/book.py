r"""Collecting the verse text of a book, by the rules that USFM, USX and USJ share.

The three formats write one model. A book is a run of paragraphs, each with a *style* such as "p"
or "s1". Chapters and verses are points in that run, so a verse can span several paragraphs. Inside
a paragraph, spans of text have styles too, such as "nd", and some spans are notes. The styles are
those of USFM 3.1 (https://docs.usfm.bible). Teams add paragraph styles of their own, for back
translations and notes, so a paragraph of any other style is left out. A span of one is kept.
"""

import re
from functools import lru_cache

import regex

from ..io.files import File
from ..io.text import tidy
from .passages import Passage
from .references import VERSE_NUMBERS, book_code, has_segment, verse_numbers

# These paragraphs are not verse text. A final digit gives the level, as in s2.
_HEADING = re.compile(
    r"(id|ide|usfm|sts|rem|restore|h|toca?"  # identification, remarks, page headers and contents
    r"|mte?|mse?|mr|s|sr|sd|r|k[12]"  # titles, section headings and their references
    r"|d|sp|cl|cp|cd"  # psalm titles, speakers, and the labels and descriptions of chapters
    r"|qa|qd|lit|erqe?"  # acrostic headings, notes to poems, liturgical notes and questions
    r"|i(mte?|s|p[iqrc]?|m[iq]?|q|b|l(im?|it|h|f)|ot?|ex|e))"  # the parts of an introduction
    r"[0-9]?"
)
# These paragraphs are verse text.
_BODY = re.compile(
    r"(p|m|po|pr|cls|pm[ocr]?|pi|mi|nb|pc|phi?|psi?|b|pb"  # prose, blank lines and page breaks
    r"|q|qr|qc|qm"  # lines of poetry
    r"|lh|li|lf|lim"  # lists
    r"|tr|t[hc][rc]?)"  # rows and cells of tables
    r"[0-9]{0,2}(-[0-9]+)?"  # a cell may span columns: tc1-2
)
# These spans are verse text, or are parts of a note. `vt` marks verse text in older SIL files.
_SPAN = re.compile(
    r"(add|addpn|bk|dc|k|nd|ord|pn|png|qs|qac|qt|sig|sls|tl|wj|wl|ta|vt"  # kinds of text
    r"|bd|bdit|em|it|no|sc|sup"  # their look
    r"|w|wg|wh|wa|wr|rb|ndx|jmp|ref|lik|liv|litl|ior|iqt|ts|vid"  # glosses, links and the like
    r"|f(r|q|qa|k|l|w|p|s|t|v|dc)|x(o|op|k|q|t|ta|ot|nt|dc))"
    r"[0-9]?"
)
# These spans are not verse text: footnotes, cross references, figures, other numbers for verses
# and chapters, pronunciations and the like.
NOTES = {
    "f", "fe", "ef", "efe", "x", "ex", "fig", "rq", "va", "vp", "ca", "cat", "fm", "efm", "pro",
}  # fmt: skip

_CACHED_STYLES = 1024  # far more than any book has

# The numbers of a verse. Its text should follow after a space, but often follows directly, and
# then a first letter is not the "a" of "4a".
_VERSE_LABEL = regex.compile(rf"\s*({VERSE_NUMBERS})(?!\d)(?:\.(?=\s))?")


def is_paragraph(style: str) -> bool:
    """Return True for the style of a paragraph or a table's cell, and False for a span's."""
    return bool(_HEADING.fullmatch(style) or _BODY.fullmatch(style))


@lru_cache(_CACHED_STYLES)
def is_known(style: str) -> bool:
    """Return True for any marker of the standard, but not for a project's own."""
    is_structure = style in ("c", "v", "periph", "esb", "esbe")
    return is_structure or style in NOTES or is_paragraph(style) or bool(_SPAN.fullmatch(style))


class BookText:
    """The passages of one file. A reader calls the methods for what it meets, in order.

    Attributes:
        unknown_styles: The line of each unknown style that had text inside a verse.
    """

    def __init__(self, file: File) -> None:
        self._file = file
        self._passages: list[Passage] = []
        self._pieces: list[list[str]] = []  # the text of each passage
        self._book = ""  # its USFM code
        self._chapter = 0
        self._in_verse = False
        self._in_heading = False
        self._unknown: tuple[str, int] | None = None  # the paragraph's style and line, if unknown
        self.unknown_styles: dict[str, int] = {}

    def start_book(self, code: str) -> None:
        self._book, self._chapter = book_code(code), 0
        self.end_verse()

    def start_chapter(self, line: int, label: str) -> None:
        self._chapter = verse_numbers(self._match_label(line, "c", label)[1])[0]
        self.end_verse()

    def start_verse(self, line: int, label: str) -> str:
        """Start the verses whose numbers `label` begins with, and return the rest of `label`."""
        match = self._match_label(line, "v", label)
        chapter = self._chapter or 1  # a book of one chapter may not number it
        verses = [(self._book, chapter, verse) for verse in verse_numbers(match[1])]
        self._passages.append(Passage(verses, "", line, has_segment(match[1])))
        self._pieces.append([])
        # Even a psalm's title is verse text if it has a verse number.
        self._in_verse, self._in_heading, self._unknown = True, False, None
        return label[match.end() :]

    def end_verse(self) -> None:
        self._in_verse = False

    def start_paragraph(self, style: str, line: int) -> None:
        """Start a paragraph. One with no style, such as a cell in USJ, is verse text."""
        self._unknown = (style, line) if style and not is_paragraph(style) else None
        self._in_heading = bool(self._unknown or _HEADING.fullmatch(style))
        self.add_text(" ")  # a paragraph break separates words

    def add_text(self, text: str) -> None:
        if text and self._in_verse and not self._in_heading:
            self._pieces[-1].append(text)
        elif self._unknown and self._in_verse and text.strip():
            self.unknown_styles.setdefault(*self._unknown)

    def drop_line_break(self) -> None:
        """Take back the last white space, if it ends a line."""
        pieces = self._pieces[-1] if self._in_verse else []
        while pieces and pieces[-1].rstrip(" ").endswith("\n"):
            if text := pieces.pop().rstrip():
                pieces.append(text)

    def passages(self) -> list[Passage]:
        """Return a passage for each verse that was started."""
        for passage, pieces in zip(self._passages, self._pieces, strict=True):
            # Some older translations print "¶" where a paragraph starts.
            passage.text = tidy("".join(pieces).replace("¶", "").replace("\xa0", " "))
        return self._passages

    def _match_label(self, line: int, marker: str, label: str) -> regex.Match[str]:
        match = _VERSE_LABEL.match(label)
        if not match or not self._book:
            raise self._file.error(
                line, rf"\{marker} needs a number after it, and an \id line above. Add them."
            )
        return match
