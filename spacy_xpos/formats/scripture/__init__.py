"""Bibles, paired by verse and not by line."""

from ..files import File
from ..text import Text
from ..xml import root_name
from .passages import Passage, Scripture, pair_passages
from .readers import is_ebible, is_referenced, read_ces, read_ebible, read_referenced
from .usfm import is_usfm, read_usfm

__all__ = ["Passage", "Scripture", "pair_passages", "read_scripture"]


def read_scripture(file: File) -> Scripture | None:
    """The file as scripture, or None if it is something else."""
    if books := [part for part in file.parts if is_usfm(part)]:
        return Scripture(file, "USFM", [verse for book in books for verse in read_usfm(book)])
    if file.path.is_dir():
        raise file.error(
            None, r"this folder has no USFM books (files that start with \id). Name a file instead."
        )
    text = Text(file)
    if root_name(text) == "cesdoc":
        return Scripture(file, text.describe("CES XML"), list(read_ces(text)))
    if root_name(text) is not None:
        raise file.error(
            None, "this XML is not a CES Bible. If it holds both languages, give it as `file`."
        )
    if is_referenced(text):
        return Scripture(file, text.describe("reference and text"), list(read_referenced(text)))
    return read_ebible(text) if is_ebible(text) else None
