"""Reading a file in one language: a side of a bitext, or monolingual text.

The file is a treebank (CoNLL or DocBin), one of `formats.texts` or scripture if it is recognized as
one. Other markup is refused, and so is other tagged text. Any other file is plain text, with a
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
from ..tagged.treebank import is_conll, is_docbin, read_treebank, refuse_tags
from ..tagged.utterances import Utterance
from ..texts import read_utterances
from ..texts.folders import elan_files, texts_in
from ..texts.spreadsheets import has_header, is_table, read_column
from ..texts.toolbox import refuse_markers
from .localization import is_po
from .pairs import Side


def read_side(file: File) -> tuple[str, Side | Scripture | Text]:
    """Recognize a file's format, and return the format's name and the content.

    The content is a `Side` for a treebank, and a `Scripture` for a Bible. For plain lines it is a
    `Text`, so that the caller can stream them.
    """
    if not file.is_collection:
        if found := read_utterances(file):
            return found[0], _side_of(file, found[1])
        if is_workbook(file):
            return _column(file)
        if is_docbin(file) or is_conll(Text(file)):
            treebank = read_treebank(file)
            return treebank.kind, Side(
                file,
                texts=[" ".join(sentence.words) for sentence in treebank.sentences],
                lines=[sentence.line for sentence in treebank.sentences],
                tagged=treebank.sentences,
            )
    elif elan_files(file):
        return _read_texts(file, texts_in(file))
    if scripture := read_scripture(file):
        return scripture.kind, scripture
    text = Text(file)
    refuse_markup(
        text,
        "Give a sentence on each line, or a Bible in USFM, USX, USJ or CES. If the file holds both "
        "languages, give it as `file`.",
    )
    if is_po(text):
        raise file.error(None, "this is PO, which holds both languages. Give it as one `file`.")
    refuse_markers(text)
    refuse_tags(text)
    return _column(file) if is_table(file) and has_header(file) else (text.describe("lines"), text)


def _side_of(file: File, utterances: list[Utterance]) -> Side:
    side = Side(file, [each.text for each in utterances], [each.line for each in utterances])
    if utterances and all(each.times for each in utterances):
        side.times = [each.times for each in utterances if each.times]
    return side


def _column(file: File) -> tuple[str, Side]:
    """An empty cell keeps its place, as a blank line does."""
    kind, cells = read_column(file, keeps_empty=True)
    return kind, _side_of(file, cells)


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
    if file.is_collection:
        kind, content = _read_collection(file)
    else:
        kind, content = read_side(file)
        if isinstance(content, Text) and is_table(file):
            kind, content = _column(file)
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


def _read_collection(folder: File) -> tuple[str, Side | Scripture | Text]:
    """Read the books of a Bible, or else all the texts in a folder or an archive, as one."""
    if not elan_files(folder) and (scripture := read_books(folder)):
        return scripture.kind, scripture
    return _read_texts(folder, texts_in(folder))


def _read_texts(folder: File, files: list[File]) -> tuple[str, Side]:
    whole = Side(folder)
    for file in files:
        side = read_monolingual(file)[1]
        whole.parts[file.name_within(folder)] = before = max(whole.lines, default=0)
        whole.texts += side.texts
        whole.lines += [before + line for line in side.lines]
    others = len(folder.parts) - len(files)
    return f"{len(files):,} file(s) of text" + f", without {others:,} other(s)" * bool(
        others
    ), whole


def read_monolingual(file: File) -> tuple[str, Side]:
    """Return the name of a file's format, and all of its tidied text."""
    kind, pieces = read_monolingual_pieces(file, size=sys.maxsize)
    return kind, next(pieces)


def plain_text(line: str) -> str:
    """Return a line of running text, tidied and without its debris and its escapes."""
    return tidy(without_debris(undo_escapes(line)))
