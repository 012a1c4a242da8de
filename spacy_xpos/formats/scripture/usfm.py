"""The verse text of USFM books, without notes, headings or markup."""

import re
from collections.abc import Iterator

from ..files import File
from ..text import Text, tidy
from .passages import Passage
from .references import book_code, verse_numbers

_MARKER = re.compile(r"\\\+?([a-z][a-z0-9]*(?:-[se])?)?(\*|\s?)")

# These start a paragraph that is not verse text: titles, headings, labels and introductions.
_HEADING = re.compile(
    r"(id|ide|usfm|sts|rem|h|toca?|mte?|ms|mr|s|sr|sd|r|d|sp|cl|cp|cd|qa|qd|lit|periph"
    r"|i(mte?|s|p[iqrc]?|m[iq]?|q|b|li|ot?|ex|e))[0-9]?"
)
_PARAGRAPH = re.compile(
    r"(p|m|po|pr|cls|pm[ocr]?|pi|mi|nb|pc|ph|b|pb|q|qr|qc|qm|lh|li|lf|lim|tr|t[hc][rc]?)[0-9]?"
)
# What stands between these and their closing marker is not verse text.
_NOTES = {"f", "fe", "ef", "x", "ex", "fig", "rq", "va", "vp", "ca", "cat", "fm"}


def is_usfm(file: File) -> bool:
    start = file.head[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"\\id ") or file.name.suffix == ".usfm"


def read_usfm(file: File) -> list[Passage]:
    book = _Book(file)
    for number, line in Text(file).lines():
        for marker, closes, text in _pieces(line):
            book.read(number, marker, closes, text)
        book.add(" ")
    book.refuse_open_note()
    for passage in book.passages:
        passage.text = tidy(passage.text.replace("~", " ").replace("//", " ").replace("¶", ""))
    return book.passages


def _pieces(line: str) -> Iterator[tuple[str, bool, str]]:
    """Each marker, whether it closes, and the text that follows it, less any attributes."""
    parts = _MARKER.split(line)
    markers, endings, texts = ["", *parts[1::3]], ["", *parts[2::3], ""], parts[::3]
    for place, (marker, text) in enumerate(zip(markers, texts, strict=True)):
        has_attributes = endings[place + 1] == "*" and endings[place] != "*"
        yield marker or "", endings[place] == "*", text.split("|")[0] if has_attributes else text


class _Book:
    def __init__(self, file: File) -> None:
        self.file = file
        self.passages: list[Passage] = []
        self.code, self.chapter = "", 0
        self.in_verse = self.in_heading = self.in_sidebar = False
        self.note: tuple[str, int] | None = None  # its marker and line

    def read(self, line: int, marker: str, closes: bool, text: str) -> None:
        if self.note and marker not in ("c", "v"):
            if not closes or marker != self.note[0]:
                return
            self.note = None
        elif closes:
            pass
        elif marker in _NOTES:
            self.note = marker, line
            return
        elif marker in ("esb", "esbe"):
            self.in_sidebar = marker == "esb"
        elif marker in ("id", "c", "v"):
            text = self.begin(line, marker, text)
        elif _HEADING.fullmatch(marker):
            self.in_heading = True
        elif _PARAGRAPH.fullmatch(marker):
            self.in_heading, text = False, " " + text
        self.add(text)

    def begin(self, line: int, marker: str, text: str) -> str:
        """Start a book, chapter or verse, and return the text after its name or number."""
        self.refuse_open_note()
        label, rest = [*text.split(maxsplit=1), "", ""][:2]
        self.in_verse, self.in_heading = marker == "v", False
        if marker == "id":
            self.code, self.chapter = book_code(label), 0
        elif not self.code or not re.match(r"[0-9]", label):
            raise self.file.error(
                line, rf"\{marker} needs a number after it, and an \id line above. Add them."
            )
        elif marker == "c":
            self.chapter = verse_numbers(label)[0]
        else:
            verses = [(self.code, self.chapter or 1, verse) for verse in verse_numbers(label)]
            self.passages.append(Passage(verses, "", line))
        return rest

    def add(self, text: str) -> None:
        if self.in_verse and not (self.in_heading or self.in_sidebar or self.note):
            self.passages[-1].text += text

    def refuse_open_note(self) -> None:
        if self.note:
            marker, line = self.note
            raise self.file.error(line, rf"this \{marker} is never closed. End it with \{marker}*.")
