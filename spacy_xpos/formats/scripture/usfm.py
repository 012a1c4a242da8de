r"""Reading the verse text of a USFM book, without its notes, headings and markup.

    \id MRK
    \c 1
    \s A heading
    \p
    \v 1 The first \w verse|lemma="verse"\w*.\f + \ft A footnote.\f*
    \v 2-3 \zaln-s |x-strong="G1"\*The second\zaln-e\* and third verses.

A paragraph's marker (`\s`, `\p`) applies until the next one, and a span's (`\w`, `\f`) until its
closing marker, which ends in `*`. A *milestone* (`\zaln-s`) marks a point, and is closed by `\*`.
Spans and milestones may end with attributes, after a `|`, or start with them between two. A line
break is only white space. `book` has the meanings of the markers.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import regex

from ..io.files import File
from ..io.text import Text
from .book import NOTES, BookText, is_known, is_paragraph

# Attributes may also stand between two bars, right after a marker. One that has no name must touch
# the marker, since "|" is also typed for a danda.
_FIRST_ATTRIBUTES = r'[ \t]?\|(?:\s*[\w:.-]+\s*=\s*"(?:\\"|[^"\n])*")+\s*\||\|[^|\\\n]*\|'
_TOKEN = re.compile(
    r'(?P<attributes>\|(?:\s*[\w:.-]+\s*=\s*"(?:\\"|[^"\n])*")+)'  # a value may hold backslashes
    r"|\\(?P<escaped>[\\|~/=]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})"
    r"|\\(?P<division>[cv])(?=\d)"  # the space before the number is often left out
    r"|\\\+?(?P<name>[A-Za-z]\w*(?:-[a-z0-9]+)?)"  # a "+" shows that it is nested in another
    r"(?:(?P<closes>\*)|(?:" + _FIRST_ATTRIBUTES + r")?[ \t\n]?)"  # that space is not text
    r"|(?P<milestone_end>\\\*)",
    re.ASCII,
)
# In these spans, and in those of projects' own markers, which start with "z", an attribute need
# not be named: \w grace|favour\w*. In any other, "|" is text, as when it is typed for a danda.
_SPANS_WITH_DEFAULT_ATTRIBUTE = {"w", "wg", "wh", "wa", "wl", "rb", "xt", "jmp", "ref", "tl", "k"}
_UNNAMED_ATTRIBUTE = re.compile(r"\s*\|\S*")  # of a milestone that was left open
_CLOSING_PUNCTUATION = regex.compile(r"[\p{Terminal_Punctuation}\p{Pe}\p{Pf}]")

# `is_usfm` looks at this many bytes, after any byte-order mark and whitespace.
_START_BYTES = 16_384
_MARK_AND_SPACE_BYTES = b"\xef\xbb\xbf\xff\xfe \t\r\n"
_BOOK, _VERSE = re.compile(rb"\\id\s"), re.compile(rb"\\v\s+\d")
_TOOLBOX_TEXT = re.compile(rb"^\\(tx?|ref|_sh)\s", re.MULTILINE)  # which has \id too


class _Marker(NamedTuple):
    """A marker, and the text up to the next one."""

    line: int
    name: str  # "" for "\*", and for the start of the file
    closes: bool
    text: str
    after_attributes: str | None  # the text after named attributes, if there are any

    @property
    def written(self) -> str:
        return f"\\{self.name}{'*' * self.closes}"

    @property
    def is_milestone(self) -> bool:
        return self.name.endswith(("-s", "-e"))


def is_usfm(file: File) -> bool:
    """Return True if the file has a book's or a verse's marker, or its name ends in .usfm.

    It must also start with a marker, unless its name ends in .sfm. This looks at bytes, because
    a folder of books may also hold files that cannot be decoded.
    """
    # Without its zero bytes, ASCII in UTF-16 or UTF-32 is the same as in UTF-8.
    start = file.head[:_START_BYTES].replace(b"\0", b"").lstrip(_MARK_AND_SPACE_BYTES)
    may_be_usfm = start.startswith(b"\\") or file.name.suffix == ".sfm"
    has_book = _BOOK.search(start) and not _TOOLBOX_TEXT.search(start)
    return file.name.suffix == ".usfm" or (may_be_usfm and bool(has_book or _VERSE.search(start)))


def read_usfm(file: File) -> BookText:
    r"""Return the text of a file, with a passage for each `\v` marker.

    Raises:
        XposError: If a note is never closed, or a chapter or a verse has no number or no book.
    """
    book = BookText(file)
    markers = list(_split_at_markers("\n".join(line for _, line in Text(file).lines())))
    for index, marker in _outside_notes(file, markers):
        following = markers[index + 1] if index + 1 < len(markers) else None
        text = _without_attributes(marker, following)
        if marker.closes:
            # Aligned Bibles break the line before a milestone's end, even in front of a comma.
            if not marker.name and _CLOSING_PUNCTUATION.match(text):
                book.drop_line_break()
        elif marker.name == "id":
            book.start_book(next(iter(text.split()), ""))
        elif marker.name == "periph":
            book.end_verse()
        elif marker.name == "c":
            book.start_chapter(marker.line, text)
        elif marker.name == "v":
            text = book.start_verse(marker.line, text)
        elif is_paragraph(marker.name) or _starts_unknown_paragraph(markers, index):
            book.start_paragraph(marker.name, marker.line)
        book.add_text(text)
    return book


def _starts_unknown_paragraph(markers: list[_Marker], index: int) -> bool:
    """Return whether this opening marker is unknown, and is not closed as a span would be."""
    name = markers[index].name
    if not name or is_known(name) or markers[index].is_milestone:
        return False
    for later in range(index + 1, len(markers)):
        other = markers[later]
        if other.name == name or (later == index + 1 and not other.name):
            return not other.closes
        if other.name in ("c", "v") or is_paragraph(other.name):
            break
    return True


def _split_at_markers(content: str) -> Iterator[_Marker]:
    """Yield each marker with its text. In that text, escapes are undone."""
    line, marker_line, name, closes = 1, 1, "", False
    runs: list[list[str]] = [[]]  # the pieces of text before any attributes, and after them
    position = 0

    def finished() -> _Marker:
        after_attributes = "".join(runs[-1]) if len(runs) > 1 else None
        return _Marker(marker_line, name, closes, "".join(runs[0]), after_attributes)

    for token in _TOKEN.finditer(content):
        runs[-1].append(_plain(content[position : token.start()]))
        line += content.count("\n", position, token.start())
        if token["escaped"]:
            runs[-1].append(_unescape(token["escaped"]))
        elif token["attributes"]:
            runs[1:] = runs[1:] or [[]]
        else:
            yield finished()
            marker_line, name = line, token["name"] or token["division"] or ""
            name = name.lower() if is_known(name.lower()) else name  # as when Caps Lock was on
            closes = bool(token["closes"] or token["milestone_end"])
            # After the end of a milestone that was left open, a space parts two words.
            runs = [[token[0][-1]] if name.endswith("-e") and token[0][-1].isspace() else []]
        line += token[0].count("\n")
        position = token.end()
    runs[-1].append(_plain(content[position:]))
    yield finished()


def _plain(text: str) -> str:
    """Replace "~", which is a no-break space, and "//", which is an optional line break."""
    return text.replace("~", " ").replace("//", " ")


def _unescape(escaped: str) -> str:
    if len(escaped) == 1:
        return escaped
    code = int(escaped[1:], 16)
    is_character = code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF
    return chr(code) if is_character else "\N{REPLACEMENT CHARACTER}"


def _outside_notes(file: File, markers: list[_Marker]) -> Iterator[tuple[int, _Marker]]:
    """Yield each marker whose text is not in a note or a sidebar, with its index."""
    opening: _Marker | None = None  # of the note or sidebar that we are in
    for index, marker in enumerate(markers):
        if opening is None:
            if not marker.closes and (marker.name in NOTES or marker.name == "esb"):
                opening = marker
            else:
                yield index, marker
        elif marker.name in ("id", "c", "v"):
            break
        elif marker.written == _closing_marker(opening):
            opening = None
            yield index, marker._replace(closes=True)
    if opening:
        raise file.error(
            opening.line,
            f"this {opening.written} is never closed. End it with {_closing_marker(opening)}.",
        )


def _closing_marker(opening: _Marker) -> str:
    return r"\esbe" if opening.name == "esb" else f"{opening.written}*"


def _without_attributes(marker: _Marker, following: _Marker | None) -> str:
    r"""Return a marker's text without the attributes that end its span or its milestone.

    In `\w \+nd Lord\+nd*|lemma="x"\w*` the attributes follow a nested span, so it is the
    following marker that tells whose they are.
    """
    closed = following.name if following and following.closes else None
    if closed == "" and not marker.closes and not is_paragraph(marker.name) and marker.name != "v":
        return ""  # a milestone has nothing but attributes
    if marker.after_attributes is not None:
        return marker.text + ("" if closed and not marker.is_milestone else marker.after_attributes)
    if closed and (closed in _SPANS_WITH_DEFAULT_ATTRIBUTE or closed.startswith("z")):
        return marker.text.partition("|")[0]
    if marker.is_milestone and (attribute := _UNNAMED_ATTRIBUTE.match(marker.text)):
        return marker.text[attribute.end() :]
    return marker.text
