"""Reading Bibles, which are paired by verse instead of by line.

The two sides of a bitext can therefore be in different formats, and have different books. Start
with `read_scripture`, which chooses a reader, and then read `passages.pair_passages`.

    references  Parsing verse references, such as "MRK 1:4".
    passages    `Passage` and `Scripture`, and pairing two translations.
    usfm        USFM, the markup in which translators write a Bible.
    ces         CES XML, with an element for each verse.
    referenced  A reference and a text on each line.
    ebible      eBible, in which the line number identifies the verse.

A new format gets a module here, and a branch in `read_scripture` that recognizes it. Its reader
gives a `Passage` for each verse or range of verses, with at least one verse and with `tidy` applied
to its text. Books must be named by `references.book_code`, or they will not match the other side.
"""

from ..files import File
from ..text import Text
from ..xml import root_name
from .ces import read_ces
from .ebible import is_ebible, read_ebible
from .passages import Passage, Scripture, pair_passages
from .referenced import is_referenced, read_referenced
from .usfm import is_usfm, read_usfm

__all__ = ["Passage", "Scripture", "pair_passages", "read_scripture"]


def read_scripture(file: File) -> Scripture | None:
    """Read a file, folder or archive as a Bible, or return None for text without verses.

    Raises:
        XposError: If the Bible is malformed, or if this is a folder or XML but not a Bible.
    """
    if books := [part for part in file.parts if is_usfm(part)]:
        return Scripture(file, "USFM", [passage for book in books for passage in read_usfm(book)])
    if file.path.is_dir():
        raise file.error(
            None, r"this folder has no USFM books (files that start with \id). Name a file instead."
        )
    text = Text(file)
    root = root_name(text)
    if root == "cesdoc":
        return Scripture(file, text.describe("CES XML"), list(read_ces(text)))
    if root is not None:
        raise file.error(
            None, "this XML is not a CES Bible. If it holds both languages, give it as `file`."
        )
    if is_referenced(text):
        return Scripture(file, text.describe("reference and text"), list(read_referenced(text)))
    return read_ebible(text) if is_ebible(text) else None
