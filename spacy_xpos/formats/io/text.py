"""A user's file as numbered lines of text, in any encoding and with any line ending."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice

import chardet

from ...text.characters.normal_forms import normalize
from . import limits
from .files import File

# How much of a file is examined to recognize its format. It must reach past a title, comments or
# an XML prologue, and stay cheap, since every candidate format looks at it.
_OPENING_LINES = 200
_START_CHARACTERS = 4096

_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"  # Ctrl-Z

_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
# Below this, chardet often misreads: see docs/benchmarks.md.
_LEAST_CONFIDENCE = 0.35
# A short line in a code page may be valid UTF-8 by chance. If more are, the file is UTF-8 with
# damaged lines, which a code page would misread without an error.
_MOST_UTF8_LINES = 0.05
_NEARLY_ALL_LINES = 0.9
_SHOWN_CHARACTERS = 100

# The ASCII control characters that are not whitespace, and the byte-order mark.
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\ufeff]")
_RECORD_SEPARATORS = re.compile(r"[\x1c-\x1f]")  # control characters that `tidy` makes spaces
_BETWEEN_ASCII_SPACES = re.compile(r"\S+", re.ASCII)


class Text:
    """A file whose encoding is known. Each call of `chunks` or `lines` streams it from the start.

    Attributes:
        file: The file that is read.
        encoding: The name of its codec.
    """

    def __init__(self, file: File) -> None:
        self.file = file
        # Detection may read the whole file, and readers make several `Text` objects for one file.
        if "encoding" not in file.cache:
            file.cache["encoding"] = _find_encoding(file)
        self.encoding: str = file.cache["encoding"]

    def describe(self, kind: str) -> str:
        """Return the name of a format as users see it: with the encoding, unless that is UTF-8."""
        return kind if self.encoding == "utf-8" else f"{kind}, {self.encoding}"

    def chunks(self) -> Iterator[str]:
        """Yield the decoded text in chunks, with its line endings as they are in the file.

        The last chunk comes from flushing the decoder, and is normally empty.
        """
        decoder = codecs.getincrementaldecoder(self.encoding)()
        line = 1  # on which the next chunk starts
        for chunk in chain(self.file.chunks(), [b""]):
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeError as error:
                # Only the subclass UnicodeDecodeError says where decoding failed.
                valid_bytes = getattr(error, "object", b"")[: getattr(error, "start", 0)]
                fix = "Type it again, or save the whole file as UTF-8, or give its `encoding`."
                if self.file.encoding == self.encoding:
                    fix = "Leave out the `encoding` that you gave, so that it is detected."
                raise self.file.error(
                    line + _count_line_breaks(valid_bytes.decode(self.encoding, "replace")),
                    f"this line is not valid {self.encoding}. {fix}",
                ) from None
            line += _count_line_breaks(text)
            yield text

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line's number, from 1, and its text without the line ending.

        Blank lines are included. Unlike in `str.splitlines`, U+2028, form feeds and the like do
        not end a line: they occur inside sentences, and would shift the lines of a bitext.
        """
        number, unfinished = 0, ""  # the last line of a chunk may go on in the next
        for chunk in self.chunks():
            # Python writes this ending on Windows, if it is given "\r\n" in text mode.
            text = (unfinished + chunk).replace("\r\r\n", "\r\n")
            *lines, unfinished = io.StringIO(text, newline="").readlines() or [""]
            for line in lines:
                number += 1
                yield number, self._checked_line(number, line)
            self._checked_line(number + 1, unfinished)  # stops an endless line from filling memory
        if last_line := unfinished.rstrip(_DOS_END_OF_FILE):
            yield number + 1, self._checked_line(number + 1, last_line)

    @cached_property
    def opening(self) -> list[str]:
        """The first lines that are not blank, from which a format is recognized."""
        return list(islice((line for _, line in self.lines() if line.strip()), _OPENING_LINES))

    @cached_property
    def start(self) -> str:
        """The first characters, after any whitespace.

        Unlike `opening`, this is safe for a file that is one enormous line, as XML can be.
        """
        return next(self.chunks())[:_START_CHARACTERS].lstrip(_BYTE_ORDER_MARK + " \t\r\n")

    def _checked_line(self, number: int, line: str) -> str:
        """Return a line without its ending and any byte-order mark, unless it is too long.

        Any line can start with such a mark, if the file was made by joining several files.
        """
        if len(line) > limits.LINE_CHARACTERS:
            raise self.file.error(
                number,
                f"this line is longer than the limit of {limits.LINE_CHARACTERS:,} characters. "
                "Put each sentence or entry on a line of its own.",
            )
        return line.rstrip("\r\n").lstrip(_BYTE_ORDER_MARK)


def _find_encoding(file: File) -> str:
    """Return the user's `encoding` unless the file is plainly Unicode, or else detect one.

    Raises:
        XposError: The user's encoding does not exist, the file is not text, or chardet is unsure.
    """
    sample = next((chunk for chunk in file.chunks() if not chunk.isascii()), file.head)
    lines = [line.decode("utf-8", "replace") for line in sample.splitlines() if not line.isascii()]
    in_utf8 = sum("\ufffd" not in line for line in lines)
    if file.encoding and not file.head.startswith(_BYTE_ORDER_MARKS):
        if not is_encoding(file.encoding):
            raise file.error(None, f"unknown encoding '{file.encoding}'. Use one such as cp1252.")
        # One `encoding` may be given for many files, of which only some need it.
        if in_utf8 <= _NEARLY_ALL_LINES * len(lines):
            return file.encoding
    if in_utf8 >= _MOST_UTF8_LINES * len(lines) and b"\0" not in sample[:_START_CHARACTERS]:
        return "utf-8"
    guess = chardet.detect(sample, max_bytes=len(sample), prefer_superset=True, compat_names=False)
    if not (encoding := guess["encoding"]):
        raise file.error(
            None,
            "this is not a text file. Save it as plain text, CSV or xlsx; "
            "or, if it is text, give its `encoding`.",
        )
    if guess["confidence"] < _LEAST_CONFIDENCE:
        as_guessed = Text(replace(file, encoding=encoding)).lines()
        number, line = next(((n, x) for n, x in as_guessed if not x.isascii()), (None, ""))
        start = max(len(re.split("[^\0-\x7f]", line)[0]) - _SHOWN_CHARACTERS // 2, 0)
        raise file.error(
            number,
            f"this is not UTF-8, and we are not sure what it is. Read as {encoding}, it has "
            f"{line[start : start + _SHOWN_CHARACTERS]!r}. If that is right, add `encoding: "
            f"{encoding}` to the manifest, or --encoding {encoding}. Or save the file as UTF-8.",
        )
    return encoding


def _count_line_breaks(text: str) -> int:
    """Count the line breaks of text that uses one kind of line ending, whichever that is."""
    return max(text.count("\n"), text.count("\r"))


def split_at_spaces(text: str) -> list[str]:
    """Return the words of tokenized text. Only ASCII white space parts them, as in other aligners.

    `str.split` would also split at a no-break space, which is there to keep "5 000" one word.
    """
    # The only printable white space is the plain space, and `split` is faster than the pattern.
    return text.split() if text.isprintable() else _BETWEEN_ASCII_SPACES.findall(text)


def tidy(text: str) -> str:
    """Return the text in NFC, stripped, with single spaces and no ASCII control characters.

    White space outside ASCII stays, so that `split_at_spaces` counts words as in the file. But a
    text that has nothing except white space becomes empty.
    """
    if text.isprintable() and "  " not in text:  # a fast path for text with nothing to remove
        return normalize("NFC", text).strip()
    text = normalize("NFC", _RECORD_SEPARATORS.sub(" ", _CONTROLS.sub("", text)))
    return "" if text.isspace() else " ".join(split_at_spaces(text))


def is_encoding(name: str) -> bool:
    """Tell whether Python knows `name` as an encoding in which a file may be written."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return codecs.lookup(name).name not in ("idna", "punycode", "unicode-escape")
