"""Reading XML as a stream of records, without resolving entities or fetching anything.

A record is an element that a reader asks for by name, such as each `<tu>` of a TMX file. Trees are
built only for the records, so a file need not fit in memory. Entities other than the predefined
ones are refused, because they can expand without limit or point to other files.
"""

import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from . import limits
from .files import File
from .text import Text, strip_leading_space

# Each of these two captures the name of an element.
_DOCTYPE = re.compile(r"<!DOCTYPE\s+(\w+)")
_START_TAG = re.compile(r"<([A-Za-z][\w.:-]*)")
# Declarations (<?...?>) and comments, which may come before the root and contain "<".
_PROLOGUE = re.compile(r"<\?.*?\?>|<!--.*?-->", re.DOTALL)
# The root elements of the formats that we read. Add the root of a new format here.
_KNOWN_ROOTS = ("tmx", "lift", "cesdoc")


def root_name(text: Text) -> str | None:
    """Return the name of the root element in lower case, or None if the file is not XML.

    Plain text can start with a tag too, such as eBible's `<range>`. So a file counts as XML only
    if it starts with a declaration or a DOCTYPE, or has a known root. The name is "" if the file
    is declared as XML but has no element near its start.
    """
    if not text.start.startswith("<"):
        return None
    root = _DOCTYPE.search(text.start) or _START_TAG.search(_PROLOGUE.sub("", text.start))
    name = root[1].lower() if root else ""
    is_declared = text.start.startswith(("<?xml", "<!DOCTYPE"))
    return name if is_declared or name in _KNOWN_ROOTS else None


def elements(text: Text, name: str) -> Iterator[tuple[int, Element]]:
    """Yield each outermost element called `name`, with the line on which it starts."""
    return _parse(text.file, _without_leading_space(text.chunks()), name)


def check(file: File, chunks: Iterable[bytes]) -> None:
    """Raise an error about `file` if the XML is malformed, uses entities or is nested too deep."""
    list(_parse(file, chunks, record_name=""))  # no element has this name, so no tree is built


def _without_leading_space(chunks: Iterator[str]) -> Iterator[str]:
    """Drop whitespace before the XML declaration, which the parser would refuse."""
    yield strip_leading_space(next(chunks))
    yield from chunks


def _parse(
    file: File, chunks: Iterable[str | bytes], record_name: str
) -> Iterator[tuple[int, Element]]:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    collector = _RecordCollector(file, parser, record_name)
    try:
        for chunk in chunks:
            parser.Parse(chunk, False)
            yield from collector.take_finished()
        parser.Parse(b"", True)  # True marks the end of the input
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise file.error(
            error.lineno, f"this is not well-formed XML ({cause}). Mend it, or export it again."
        ) from None
    yield from collector.take_finished()


class _RecordCollector:
    """The parser's event handlers, which build a tree for each record and enforce the limits."""

    def __init__(self, file: File, parser: expat.XMLParserType, record_name: str) -> None:
        self.file = file
        self.parser = parser
        self.record_name = record_name
        self.depth = 0  # how many elements are open
        self.finished: list[tuple[int, Element]] = []
        # These describe the record that is being read. Between records, `builder` is None.
        self.builder: TreeBuilder | None = None
        self.record_depth = 0
        self.record_line = 0
        self.record_characters = 0

        parser.StartElementHandler = self.start_element
        parser.EndElementHandler = self.end_element
        parser.CharacterDataHandler = self.add_text
        parser.EntityDeclHandler = self.refuse_entity  # one that the file declares
        parser.SkippedEntityHandler = self.refuse_entity  # one that an external DTD may declare

    def take_finished(self) -> list[tuple[int, Element]]:
        """Return the records that were completed since the last call, each with its line."""
        finished = self.finished
        self.finished = []
        return finished

    def start_element(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > limits.XML_DEPTH:
            self.refuse(f"elements are nested deeper than the limit of {limits.XML_DEPTH}.")
        if self.builder is None and tag == self.record_name:
            self.builder = TreeBuilder()
            self.record_depth = self.depth
            self.record_line = self.parser.CurrentLineNumber
            self.record_characters = 0
        if self.builder is not None:
            self.builder.start(tag, attributes)

    def end_element(self, tag: str) -> None:
        if self.builder is not None:
            element = self.builder.end(tag)
            if self.depth == self.record_depth:
                self.finished.append((self.record_line, element))
                self.builder = None
        self.depth -= 1

    def add_text(self, text: str) -> None:
        if self.builder is not None:
            self.record_characters += len(text)
            if self.record_characters > limits.LINE_CHARACTERS:
                self.refuse(f"this is over the limit of {limits.LINE_CHARACTERS:,} characters.")
            self.builder.data(text)

    def refuse_entity(self, name: str, *_: object) -> None:
        raise self.file.error(
            self.parser.CurrentLineNumber,
            f"the entity '{name}' is not resolved, for safety. Write out its text in its place.",
        )

    def refuse(self, cause: str) -> None:
        raise self.file.error(self.parser.CurrentLineNumber, f"{cause} Export the file again.")
