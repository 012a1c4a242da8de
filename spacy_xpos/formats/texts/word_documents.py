"""Reading the paragraphs of a Word document (.docx), by ECMA-376, part 1, section 17.

    <w:p><w:r><w:t>Watoto </w:t></w:r><w:ins><w:r><w:t>wanasoma.</w:t></w:r></w:ins></w:p>

The body is read as it would be with all changes accepted, with its tables and text boxes. Page
headers, footnotes and comments are other parts of the archive, and are not read.
"""

import io
import posixpath
import zipfile
from collections.abc import Iterator

from ..io.files import UNPACK_ERRORS, File
from ..io.workbooks import checked_part, is_workbook
from ..io.xml import Element, records_in
from ..tagged.utterances import Utterance

# What an empty element stands for.
_CHARACTERS = {"tab": " ", "ptab": " ", "br": " ", "cr": " ", "noBreakHyphen": "-"}
# Deleted and moved text, a second copy for older programs, a paragraph's tab stops, and the small
# letters that show how a character is read. A text box has paragraphs of its own.
_LEFT_OUT = {"del", "moveFrom", "Fallback", "pPr", "rt", "p"}


def is_word_document(file: File) -> bool:
    return is_workbook(file) and bool(_body(file))


def read_paragraphs(file: File) -> list[Utterance]:
    """Return the paragraphs that have text. Each one's number stands for its line."""
    chunks = checked_part(file, _archive(file), _body(file))
    paragraphs = (x for _, top in records_in(file, chunks, "p") for x in _with_boxes(top))
    texts = ("".join(_pieces(paragraph)) for paragraph in paragraphs)
    return [Utterance(n, x, is_paragraph=True) for n, x in enumerate(texts, 1) if x.strip()]


def _archive(file: File) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(b"".join(file.chunks())))


def _body(file: File) -> str:
    """Return the name of the part that has the text, which Word online calls document2.xml."""
    if "body" not in file.cache:
        try:
            names = _archive(file).namelist()
        except UNPACK_ERRORS:  # the reader of workbooks says so
            names = []
        parts = (x for x in sorted(names) if posixpath.dirname(x) == "word")
        file.cache["body"] = next((x for x in parts if x.startswith("word/document")), "")
    return str(file.cache["body"])


def _with_boxes(paragraph: Element) -> Iterator[Element]:
    for each in paragraph.iter("p"):
        if next(each.iterancestors("Fallback", "del", "moveFrom"), None) is None:
            yield each


def _pieces(element: Element) -> Iterator[str]:
    for child in element:
        if child.tag == "t":
            yield child.text or ""
        elif child.tag in _CHARACTERS:
            yield _CHARACTERS[child.tag]
        elif child.tag not in _LEFT_OUT:
            yield from _pieces(child)
