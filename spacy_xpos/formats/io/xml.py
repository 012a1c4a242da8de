"""Reading XML as a stream of records, without resolving entities or fetching anything.

A record is an element that a reader asks for by name, such as each `<tu>` of a TMX file. Trees are
built only for the records, so a file need not fit in memory. Entities other than the predefined
ones are refused, because they can expand without limit or point to other files.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from lxml import etree
from lxml.etree import _Element as Element

from ...errors import XposError
from . import limits
from .files import File
from .text import Text

# The attribute in which an element that was not parsed from XML may give its line.
LINE = "line-number"

# The text is decoded already, and a parser would refuse white space before this.
_DECLARATION = re.compile(r"\A[\ufeff\s]*(<\?xml.*?\?>)?", re.DOTALL)
# Each of these two captures the name of an element.
_DOCTYPE = re.compile(r"<!DOCTYPE\s+([\w.:-]+)", re.IGNORECASE)
_START_TAG = re.compile(r"<([A-Za-z][\w.:-]*)")
# Declarations (<?...?>) and comments, which may come before the root and contain "<".
_PROLOGUE = re.compile(r"<\?.*?\?>|<!--.*?-->", re.DOTALL)
# The root elements of the formats that we read. Add the root of a new format here.
_KNOWN_ROOTS = ("tmx", "lift", "cesdoc", "usx", "xliff", "annotation_document")
# XML forbids these, also by their numbers, but translation tools copy them from Word's documents.
_CONTROLS = re.compile(
    r"[\x01-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0*(?:[1-8bcef]|1[\da-f])|0*(?:[1-8]|1[124-9]|2\d|3[01]));",
    re.I | re.ASCII,
)


def root_name(text: Text) -> str | None:
    """Return the name of the root element in lower case, or None if the file is not XML.

    Plain text can start with a tag too, such as eBible's `<range>`. So a file counts as XML only
    if it starts with a declaration or a DOCTYPE, has a known root, or parses as a document. The
    name is "" if the file is declared as XML but has no element near its start.
    """
    if not text.start.startswith("<"):
        return None
    root = _DOCTYPE.search(text.start) or _START_TAG.search(_PROLOGUE.sub("", text.start))
    name = root[1].lower() if root else ""
    is_declared = text.start.lower().startswith(("<?xml", "<!doctype"))
    return name if is_declared or name in _KNOWN_ROOTS or _starts_a_document(text.start) else None


def _starts_a_document(start: str) -> bool:
    """Return True if some element closes in this text, and nothing follows the root's end.

    That is false of lines such as "<i>Hello</i>", which come one after another, and of
    "<unk> said hello", in which nothing closes.
    """
    parser = etree.XMLPullParser()
    try:
        parser.feed(start.replace("&", " ").encode())  # so that no entity is expanded or refused
    except etree.XMLSyntaxError as error:
        is_junk_after_root = error.code == etree.ErrorTypes.ERR_DOCUMENT_END
        return len(list(parser.read_events())) > 1 and not is_junk_after_root
    return bool(list(parser.read_events()))


def elements(text: Text, name: str) -> Iterator[tuple[int, Element]]:
    """Yield each outermost element called `name`, with its line. Tags lose their namespaces."""
    return records_in(text.file, _as_utf8(text), name)


def whole_document(text: Text) -> Element:
    """Return the root of a document with all that it has, so that it can be written again."""
    parser = etree.XMLParser(resolve_entities=False)
    size = 0
    try:
        for chunk in _as_utf8(text):
            if (size := size + len(chunk)) > limits.XML_BYTES:
                raise text.file.error(
                    None, f"this is over the limit of {limits.XML_BYTES // 2**20:,} MB. Split it."
                )
            parser.feed(chunk)
            _refuse_faults(text.file, parser)
        root = parser.close()
    except etree.XMLSyntaxError as error:
        raise _malformed(text.file, error.lineno, error.msg) from None
    _refuse_entities(text.file, root)
    return root


def _as_utf8(text: Text) -> Iterator[bytes]:
    chunks = text.chunks()
    first = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), next(chunks))
    return (_CONTROLS.sub(" ", chunk).encode() for chunk in chain([first], chunks))


def line_of(element: Element) -> int:
    """Return the line of an element's start tag, or 0 if that is not known."""
    return element.sourceline or int(element.get(LINE, 0))


def check(file: File, chunks: Iterable[bytes]) -> None:
    """Raise an error about `file` if the XML is malformed, uses entities or is nested too deep."""
    list(records_in(file, chunks, ""))  # no element has this name


def records_in(file: File, chunks: Iterable[bytes], name: str) -> Iterator[tuple[int, Element]]:
    """Do as `elements` does, for XML that is only a part of `file`."""
    parser = etree.XMLPullParser(
        ("start", "end"), resolve_entities=False, remove_comments=True, remove_pis=True
    )
    record, unfinished_bytes = None, 0
    try:
        for chunk in chain(chunks, [None]):
            parser.close() if chunk is None else parser.feed(chunk)
            _refuse_faults(file, parser)
            unfinished_bytes += len(chunk or b"")
            for event, element in parser.read_events():
                if event == "start":
                    element.tag = element.tag.rpartition("}")[2]
                    if record is None and element.tag == name:
                        record = element
                elif record is None or element is record:
                    _refuse_entities(file, element)
                    if element is record:
                        yield line_of(element), element
                    record, unfinished_bytes = None, 0
                    if (before := element.getprevious()) is not None:  # this frees its memory
                        element.getparent().remove(before)
            if unfinished_bytes > limits.LINE_CHARACTERS:
                raise file.error(
                    None if record is None else line_of(record),
                    f"an element is over the limit of {limits.LINE_CHARACTERS:,} characters. "
                    "Export the file again.",
                )
    except etree.XMLSyntaxError as error:
        raise _malformed(file, error.lineno, error.msg) from None


def _refuse_faults(file: File, parser: etree.XMLParser) -> None:
    # With entities unresolved, lxml only logs an unknown one, and then starts afresh.
    for fault in parser.feed_error_log.filter_from_fatals():
        raise _malformed(file, fault.line, fault.message)


def _malformed(file: File, line: int, cause: str) -> XposError:
    fix = "Mend it, or export it again."
    if "entity" in cause.lower():
        fix = "Write &amp; for an ampersand, and the character itself for an entity such as &nbsp;."
    return file.error(line, f"this is not well-formed XML ({cause}). {fix}")


def _refuse_entities(file: File, element: Element) -> None:
    for entity in element.iter(etree.Entity):
        raise file.error(
            line_of(element),
            f"the entity '{entity.name}' is not resolved, for safety. Write out its text instead.",
        )
