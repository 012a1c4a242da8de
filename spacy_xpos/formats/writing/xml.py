"""Adding to an XML document, so that a user's text stays text and the rest stays as it was."""

from typing import BinaryIO

from lxml import etree
from lxml.etree import _Element as Element

from .spreadsheets import NOT_IN_XML


def add_child(parent: Element, name: str, text: str = "", /, **attributes: str) -> Element:
    """Append an element. A character that XML cannot hold becomes U+FFFD."""
    child = etree.SubElement(parent, name, {key: _legal(x) for key, x in attributes.items()})
    child.text = _legal(text) or None
    return child


def insert_child(
    parent: Element, place: int, name: str, text: str = "", /, **attributes: str
) -> Element:
    """Insert an element before the child at `place`, and indent it as the other children are."""
    indent = parent.text if len(parent) else None
    child = add_child(parent, name, text, **attributes)
    parent.insert(place, child)
    if place:
        child.tail, parent[place - 1].tail = parent[place - 1].tail, indent
    else:
        child.tail = indent
    return child


def write_document(stream: BinaryIO, root: Element) -> None:
    content = etree.tostring(root.getroottree(), encoding="utf-8", xml_declaration=False)
    stream.writelines([b'<?xml version="1.0" encoding="UTF-8"?>\n', content, b"\n"])


def _legal(text: str) -> str:
    return NOT_IN_XML.sub("\ufffd", text)
