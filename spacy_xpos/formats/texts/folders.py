"""Which files of a folder are texts. A corpus keeps them beside recordings, pictures and notes."""

from dataclasses import replace

from ...errors import XposError
from ..io.files import File
from ..io.text import Text
from ..io.xml import root_name
from ..tagged.elan.tiers import is_elan

_TEXT_SUFFIXES = {
    ".txt", ".text", ".conllu", ".conllup", ".conllx", ".spacy", ".eaf", ".flextext", ".sfm",
    ".db", ".tbt", ".usfm", ".usx", ".usj", ".csv", ".tsv", ".xlsx", ".docx", ".srt", ".vtt",
    ".tmx", ".po", ".xlf", ".xliff", ".jsonl",
}  # fmt: skip
_TEXT_ROOTS = ("annotation_document", "document", "usx", "cesdoc", "tmx", "xliff")
_UNREADABLE_SUFFIXES = (".doc", ".odt", ".rtf", ".pdf", ".xls", ".ods", ".textgrid", ".cha")
_NO_TEXTS = ("readme", "license", "licence", "copying", "vref")


def texts_in(folder: File) -> list[File]:
    """Return the texts in a folder or an archive, and in those below it.

    Raises:
        XposError: There is none.
    """
    if "texts" not in folder.cache:
        parts = (replace(part, is_one_of_many=True) for part in folder.parts)
        folder.cache["texts"] = [part for part in parts if _is_text(replace(part))]
    texts: list[File] = folder.cache["texts"]
    if not texts:
        raise folder.error(
            None,
            "this has no texts. They may end in .txt, .eaf, .flextext, .docx, .xlsx, .csv, .sfm, "
            ".usfm, .srt or .conllu, among others.",
        )
    return texts


def elan_files(file: File) -> list[File]:
    """Return the ELAN files of a folder. Any other file is one itself, or has none."""
    if file.is_collection:
        has_any = any(part.name.suffix == ".eaf" for part in file.parts)
        return [part for part in texts_in(file) if part.name.suffix == ".eaf"] if has_any else []
    return [file] if file.may_be_text and is_elan(Text(file)) else []


def unread_documents(folder: File) -> list[str]:
    """Return a warning if a folder of texts has documents that we cannot read."""
    names = [x.name_within(folder) for x in folder.parts if x.name.suffix in _UNREADABLE_SUFFIXES]
    if not (names and folder.is_collection):
        return []
    return [
        f"{folder}: {len(names):,} file(s) were not read, such as {', '.join(names[:5])}. "
        "Save them as .txt, .docx or .xlsx."
    ]


def _is_text(file: File) -> bool:
    name = file.name
    if name.stem in _NO_TEXTS or name.name.startswith("~$"):  # Word's and Excel's locks start so
        return False
    try:
        return (
            root_name(Text(file)) in _TEXT_ROOTS
            if name.suffix == ".xml"
            else name.suffix in _TEXT_SUFFIXES
        )
    except XposError:
        return False
