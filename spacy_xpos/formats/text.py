"""A user's file as numbered lines of text."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice

from . import limits
from .encodings import detect_encoding
from .files import File

_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\ufeff]")


class Text:
    def __init__(self, file: File) -> None:
        self.file = file
        if "encoding" not in file.findings:  # that reads it whole, and readers ask many times
            file.findings["encoding"] = detect_encoding(file)
        self.encoding: str = file.findings["encoding"]

    def describe(self, kind: str) -> str:
        return kind if self.encoding == "utf-8" else f"{kind}, {self.encoding}"

    def chunks(self) -> Iterator[str]:
        """Decoded text in pieces, as written."""
        decoder, line = codecs.getincrementaldecoder(self.encoding)(), 1
        for chunk in chain(self.file.chunks(), [b""]):
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeError as error:
                good = getattr(error, "object", b"")[: getattr(error, "start", 0)]
                before = good.decode(self.encoding, "replace")
                raise self.file.error(
                    line + max(before.count("\n"), before.count("\r")),
                    f"this line is not valid {self.encoding}, and a guess would be unsafe. Save "
                    "the file as UTF-8, or give its `encoding` (such as cp1252) in the manifest.",
                ) from None
            line += max(text.count("\n"), text.count("\r"))
            yield text

    def lines(self) -> Iterator[tuple[int, str]]:
        """Every line with its number. U+2028, form feeds and the like do not end a line."""
        number, rest = 0, ""
        ending = None
        for chunk in self.chunks():
            ending = ending or _line_ending(chunk)
            text = rest + chunk
            whole = text.rstrip("\r") if chunk else text  # its "\n" may be in the next piece
            if "\r" not in whole:
                *complete, rest = whole.split("\n")
            else:
                *complete, rest = ending.split(whole) if ending else [whole]
            rest += text[len(whole) :]
            if len(text) > limits.LINE_CHARACTERS or "\ufeff" in text:
                complete = [self._checked(*line) for line in enumerate(complete, number + 1)]
            yield from enumerate(complete, number + 1)
            number += len(complete)
            self._checked(number + 1, rest)
        if rest := rest.rstrip("\x1a"):  # DOS ends files with Ctrl-Z
            yield number + 1, self._checked(number + 1, rest)

    @cached_property
    def opening(self) -> list[str]:
        """The first lines that are not blank: enough to tell the format."""
        return list(islice((line for _, line in self.lines() if line.strip()), 200))

    @cached_property
    def start(self) -> str:
        """The first characters, even of a file that is one long line."""
        return next(self.chunks())[:4096].lstrip("\ufeff \t\r\n")

    def _checked(self, number: int, line: str) -> str:
        if len(line) > limits.LINE_CHARACTERS:
            raise self.file.error(
                number,
                f"this line is longer than the limit of {limits.LINE_CHARACTERS:,} characters. "
                "Put each sentence or entry on a line of its own.",
            )
        return line.lstrip("\ufeff")


def _line_ending(sample: str) -> re.Pattern[str] | None:
    """A lone carriage return ends a line, unless it is a rare stray among line feeds."""
    feeds, returns = sample.count("\n"), len(re.findall(r"\r(?![\r\n])", sample))
    if not feeds and "\r" not in sample:
        return None
    return re.compile(r"\r{0,2}\n|\r" if returns * 10 >= feeds else r"\r{0,2}\n")


def tidy(text: str) -> str:
    """Composed (NFC), with single spaces and no control characters."""
    if text.isprintable() and "  " not in text:
        return unicodedata.normalize("NFC", text).strip()
    return " ".join(unicodedata.normalize("NFC", _CONTROLS.sub("", text)).split())
