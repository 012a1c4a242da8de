"""Reading a file in one language: a side of a bitext, or monolingual text.

The file is a treebank (CoNLL or DocBin), interlinear text or scripture if it is recognized as one.
Other XML and JSON is refused, and so is other tagged text. Any other file is plain text, with a
sentence on each line.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ...text.characters.debris import without_debris
from ..io.escapes import undo_escapes
from ..io.files import File
from ..io.markup import refuse_markup
from ..io.text import Text, tidy
from ..io.workbooks import is_workbook
from ..scripture import Scripture, read_scripture, usable_passages
from ..scripture.collection import read_books
from ..tagged.flextext import KIND as FLEXTEXT
from ..tagged.flextext import is_flextext, read_flextext
from ..tagged.treebank import is_conll, is_docbin, read_treebank, refuse_tags
from .pairs import Side

_TEXT_SUFFIXES = (".txt", ".flextext", ".conllu")
_DOCUMENT_SUFFIXES = (".doc", ".docx", ".odt", ".rtf", ".pdf", ".eaf")


def read_side(file: File) -> tuple[str, Side | Scripture | Text]:
    """Recognize a file's format, and return the format's name and the content.

    The content is a `Side` for a treebank, and a `Scripture` for a Bible. For plain lines it is a
    `Text`, so that the caller can stream them.
    """
    is_one_file = len(file.parts) == 1 and not file.path.is_dir()
    if is_one_file:  # several files can only be the books of a Bible
        if is_workbook(file):
            raise file.error(None, "a workbook must hold both languages. Give it as `file`.")
        if is_docbin(file) or is_conll(Text(file)):
            treebank = read_treebank(file)
            return treebank.kind, Side(
                file,
                texts=[" ".join(sentence.words) for sentence in treebank.sentences],
                lines=[sentence.line for sentence in treebank.sentences],
                tagged=treebank.sentences,
            )
        if is_flextext(text := Text(file)):
            phrases = read_flextext(text)
            texts, lines = [each.text for each in phrases], [each.line for each in phrases]
            return text.describe(FLEXTEXT), Side(file, texts, lines)
    if scripture := read_scripture(file):
        return scripture.kind, scripture
    text = Text(file)
    refuse_markup(
        text,
        "Give a sentence on each line, or a Bible in USFM, USX, USJ or CES. If the file holds both "
        "languages, give it as `file`.",
    )
    refuse_tags(text)
    return text.describe("lines"), text


def line_pieces(text: Text, size: int | None) -> Iterator[Side]:
    """Yield runs of up to `size` lines, or all of them at once if `size` is None.

    An empty file gives one empty piece.
    """
    lines = text.lines()
    start = 1  # the number of the next line
    while texts := [line for _, line in islice(lines, size)]:
        yield Side(text.file, texts, lines=list(range(start, start + len(texts))))
        start += len(texts)
    if start == 1:
        yield Side(text.file)


def all_lines(text: Text) -> Side:
    """Return every line of a file, including the blank ones."""
    return next(line_pieces(text, size=None))


def read_monolingual_pieces(file: File, size: int) -> tuple[str, Iterator[Side]]:
    """Return the name of a file's format, and its tidied text in pieces of up to `size` texts.

    The file may be in any format that can be one side of a bitext, or may be a folder or an archive
    of such files. There is at least one piece.
    """
    is_collection = len(file.parts) > 1 or file.path.is_dir()
    kind, content = _read_collection(file) if is_collection else read_side(file)
    if isinstance(content, Scripture):
        passages = usable_passages(content)
        content = Side(
            file,
            texts=[passage.text for passage in passages],
            lines=[passage.line for passage in passages],
            verses=[tuple(passage.verses) for passage in passages],
            parts=content.parts,
        )
    pieces = line_pieces(content, size) if isinstance(content, Text) else content.pieces(size)
    return kind, (replace(piece, texts=list(map(plain_text, piece.texts))) for piece in pieces)


def _read_collection(folder: File) -> tuple[str, Side | Scripture]:
    """Read the books of a Bible, or else all the texts in a folder or an archive, as one."""
    if scripture := read_books(folder):
        return scripture.kind, scripture
    # Texts are often kept beside their recordings and notes.
    files = [part for part in folder.parts if part.name.suffix in _TEXT_SUFFIXES]
    if not files:
        raise folder.error(
            None, f"this has no file that ends in {', '.join(_TEXT_SUFFIXES)}. Save your texts so."
        )
    whole = Side(folder)
    for file in files:
        side = read_monolingual(file)[1]
        whole.parts[file.name_within(folder)] = before = max(whole.lines[-1:], default=0)
        whole.texts += side.texts
        whole.lines += [before + line for line in side.lines]
    others = len(folder.parts) - len(files)
    return f"{len(files):,} file(s) of text" + f", without {others:,} other(s)" * bool(
        others
    ), whole


def unread_documents(folder: File) -> list[str]:
    """Return a warning if a folder of texts has documents that we cannot read."""
    names = [x.name_within(folder) for x in folder.parts if x.name.suffix in _DOCUMENT_SUFFIXES]
    if not names:
        return []
    return [
        f"{folder}: {len(names):,} file(s) were not read, such as {names[0]}. Save them as .txt."
    ]


def read_monolingual(file: File) -> tuple[str, Side]:
    """Return the name of a file's format, and all of its tidied text."""
    kind, pieces = read_monolingual_pieces(file, size=sys.maxsize)
    return kind, next(pieces)


def plain_text(line: str) -> str:
    """Return a line of running text, tidied and without its debris and its escapes."""
    return tidy(without_debris(undo_escapes(line)))
