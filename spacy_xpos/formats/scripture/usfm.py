r"""Reading the verse text of a USFM book, without its notes, headings and markup.

    \id MRK
    \c 1
    \s A heading
    \p
    \v 1 The first \w verse|lemma="verse"\w*.\f + \ft A footnote.\f*
    \v 2-3 The second and third verses.

Each file is one book, and is recognized by its `\id` marker. `\c` starts a chapter and `\v` a
verse. A paragraph marker (`\s`, `\p`) applies until the next one, even on later lines. Character
and note markers (`\w`, `\f`) apply until their closing marker, which ends in `*`. The text under a
marker that is not listed here is kept.
"""

import re
from collections.abc import Iterator

from ..files import File
from ..text import Text, tidy
from .passages import Passage
from .references import book_code, verse_numbers

# Captures a marker's name and its ending.
_MARKER = re.compile(
    r"\\\+?"  # a "+" shows that the marker is nested in another
    r"([a-z][a-z0-9]*(?:-[se])?)?"  # "-s" and "-e" start and end a milestone; "\*" has no name
    r"(\*|\s?)"  # a "*" closes; a space after an opening marker is not part of the text
)

# These markers start a paragraph that is not verse text. A final digit gives its level, as in \s2.
_HEADING = re.compile(
    r"(id|ide|usfm|sts|rem|h|toca?"  # identification, remarks, page headers and contents
    r"|mte?|ms|mr|s|sr|sd|r"  # titles, section headings and their references
    r"|d|sp|cl|cp|cd"  # psalm titles, speakers, and the labels and descriptions of chapters
    r"|qa|qd|lit|periph"  # acrostic headings, notes to poems, liturgical notes and peripherals
    r"|i(mte?|s|p[iqrc]?|m[iq]?|q|b|li|ot?|ex|e))"  # the parts of an introduction
    r"[0-9]?"
)
# These start a paragraph of verse text, and so they end a heading.
_PARAGRAPH = re.compile(
    r"(p|m|po|pr|cls|pm[ocr]?|pi|mi|nb|pc|ph|b|pb"  # prose, blank lines and page breaks
    r"|q|qr|qc|qm"  # lines of poetry
    r"|lh|li|lf|lim"  # lists
    r"|tr|t[hc][rc]?)"  # rows and cells of tables
    r"[0-9]?"
)
# The text between one of these and its closing marker is not verse text. They mark footnotes, cross
# references, figures, alternative verse and chapter numbers, and the like.
_NOTES = {"f", "fe", "ef", "x", "ex", "fig", "rq", "va", "vp", "ca", "cat", "fm"}

# `is_usfm` looks for \id in this many bytes, after any byte-order mark and whitespace.
_START_BYTES = 200
_MARK_AND_SPACE_BYTES = b"\xef\xbb\xbf\xff\xfe \t\r\n"


def is_usfm(file: File) -> bool:
    r"""Return True if the file starts with `\id`, or its name ends in .usfm.

    This looks at bytes, because a folder of books may also hold files that cannot be decoded.
    """
    # Without its zero bytes, ASCII in UTF-16 or UTF-32 is the same as in UTF-8.
    start = file.head[:_START_BYTES].replace(b"\0", b"").lstrip(_MARK_AND_SPACE_BYTES)
    return start.startswith(b"\\id ") or file.name.suffix == ".usfm"


def read_usfm(file: File) -> list[Passage]:
    r"""Return a passage for each `\v` marker in a book."""
    parser = _BookParser(file)
    for number, line in Text(file).lines():
        for marker, is_closing, text in _split_at_markers(line):
            parser.read_marker(number, marker, is_closing, text)
        parser.add_text(" ")  # a line break separates words
    parser.refuse_open_note()
    for passage in parser.passages:
        # "~" is a no-break space, "//" is an optional line break, and "¶" marks a paragraph.
        passage.text = tidy(passage.text.replace("~", " ").replace("//", " ").replace("¶", ""))
    return parser.passages


def _split_at_markers(line: str) -> Iterator[tuple[str, bool, str]]:
    """Yield each marker's name, whether it is a closing marker, and the text up to the next one.

    The text before the first marker comes first, with the name "".
    """
    parts = _MARKER.split(line)  # text, name, ending, text, name, ending, text ...
    texts = parts[::3]
    names = ["", *parts[1::3]]
    endings = ["", *parts[2::3], ""]  # the last is for the end of the line
    for index, (name, text) in enumerate(zip(names, texts, strict=True)):
        is_closing = endings[index] == "*"
        next_is_closing = endings[index + 1] == "*"
        if next_is_closing and not is_closing:
            text = text.split("|")[0]  # attributes follow a "|", just before the closing marker
        yield name or "", is_closing, text


class _BookParser:
    """Collects the passages of one book, and tracks whether the current text belongs to a verse."""

    def __init__(self, file: File) -> None:
        self.file = file
        self.passages: list[Passage] = []
        self.book = ""  # its USFM code
        self.chapter = 0
        self.in_verse = False
        self.in_heading = False
        self.in_sidebar = False
        self.open_note: tuple[str, int] | None = None  # its marker and its line

    def read_marker(self, line: int, marker: str, is_closing: bool, text: str) -> None:
        """Update the state for a marker, and add the text after it if that is verse text."""
        # A chapter or verse inside a note goes on to `start_division`, which refuses it.
        if self.open_note and marker not in ("c", "v"):
            note_marker, _ = self.open_note
            if not is_closing or marker != note_marker:
                return
            self.open_note = None
        elif is_closing:
            pass  # the end of a character style changes nothing
        elif marker in _NOTES:
            self.open_note = marker, line
            return
        elif marker in ("esb", "esbe"):  # the start and the end of a sidebar
            self.in_sidebar = marker == "esb"
        elif marker in ("id", "c", "v"):
            text = self.start_division(line, marker, text)
        elif _HEADING.fullmatch(marker):
            self.in_heading = True
        elif _PARAGRAPH.fullmatch(marker):
            self.in_heading = False
            text = " " + text  # a paragraph break separates words
        self.add_text(text)

    def start_division(self, line: int, marker: str, text: str) -> str:
        """Start a book, chapter or verse, and return the text after its code or number."""
        self.refuse_open_note()
        parts = text.split(maxsplit=1)
        label = parts[0] if parts else ""
        self.in_verse = marker == "v"
        self.in_heading = False
        if marker == "id":
            self.book = book_code(label)
            self.chapter = 0
        elif not self.book or not re.match(r"[0-9]", label):
            raise self.file.error(
                line, rf"\{marker} needs a number after it, and an \id line above. Add them."
            )
        elif marker == "c":
            self.chapter = verse_numbers(label)[0]
        else:
            chapter = self.chapter or 1  # a book of one chapter may have no \c
            verses = [(self.book, chapter, verse) for verse in verse_numbers(label)]
            self.passages.append(Passage(verses, text="", line=line))
        return parts[1] if len(parts) > 1 else ""

    def add_text(self, text: str) -> None:
        if self.in_verse and not (self.in_heading or self.in_sidebar or self.open_note):
            self.passages[-1].text += text

    def refuse_open_note(self) -> None:
        if self.open_note:
            marker, line = self.open_note
            raise self.file.error(line, rf"this \{marker} is never closed. End it with \{marker}*.")
