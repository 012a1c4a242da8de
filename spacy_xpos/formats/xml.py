"""Streaming XML that resolves no entities and fetches nothing."""

import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from . import limits
from .files import File
from .text import Text

_ROOT = re.compile(r"<([A-Za-z][\w.:-]*)")
_PROLOGUE = re.compile(r"<\?.*?\?>|<!--.*?-->", re.DOTALL)


def root_name(text: Text) -> str | None:
    """The name of the root element in lower case, or None if the file is not XML."""
    if not text.start.startswith("<"):
        return None
    doctype = re.search(r"<!DOCTYPE\s+(\w+)", text.start)
    root = doctype or _ROOT.search(_PROLOGUE.sub("", text.start))
    name = root[1].lower() if root else ""
    declared = text.start.startswith(("<?xml", "<!DOCTYPE"))
    return name if declared or name in ("tmx", "lift", "cesdoc") else None


def elements(text: Text, name: str) -> Iterator[tuple[int, Element]]:
    """Each outermost element of this name, with the line on which it starts."""
    return parse(text.file, _without_opening_space(text.chunks()), name)


def _without_opening_space(chunks: Iterator[str]) -> Iterator[str]:
    yield next(chunks).lstrip("\ufeff \t\r\n")
    yield from chunks


def parse(file: File, chunks: Iterable[str | bytes], name: str) -> Iterator[tuple[int, Element]]:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    collector = _Collector(file, parser, name)
    try:
        for chunk in chunks:
            parser.Parse(chunk, False)
            yield from collector.take()
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise file.error(
            error.lineno, f"this is not well-formed XML ({cause}). Mend it, or export it again."
        ) from None
    yield from collector.take()


class _Collector:
    def __init__(self, file: File, parser: expat.XMLParserType, name: str) -> None:
        self.file, self.parser, self.name = file, parser, name
        self.depth = self.opened_depth = self.opened_line = self.characters = 0
        self.builder: TreeBuilder | None = None
        self.finished: list[tuple[int, Element]] = []
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.CharacterDataHandler = self.data
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self.refuse_entity

    def take(self) -> list[tuple[int, Element]]:
        finished, self.finished = self.finished, []
        return finished

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > limits.XML_DEPTH:
            self.refuse(f"elements are nested deeper than the limit of {limits.XML_DEPTH}.")
        if self.builder is None and tag == self.name:
            self.builder, self.characters = TreeBuilder(), 0
            self.opened_depth, self.opened_line = self.depth, self.parser.CurrentLineNumber
        if self.builder is not None:
            self.builder.start(tag, attributes)

    def end(self, tag: str) -> None:
        if self.builder is not None:
            element = self.builder.end(tag)
            if self.depth == self.opened_depth:
                self.finished.append((self.opened_line, element))
                self.builder = None
        self.depth -= 1

    def data(self, text: str) -> None:
        if self.builder is not None:
            self.characters += len(text)
            if self.characters > limits.LINE_CHARACTERS:
                self.refuse(f"this is over the limit of {limits.LINE_CHARACTERS:,} characters.")
            self.builder.data(text)

    def refuse_entity(self, name: str, *_: object) -> None:
        raise self.file.error(
            self.parser.CurrentLineNumber,
            f"the entity '{name}' is not resolved, for safety. Write out its text in its place.",
        )

    def refuse(self, cause: str) -> None:
        raise self.file.error(self.parser.CurrentLineNumber, f"{cause} Export the file again.")
