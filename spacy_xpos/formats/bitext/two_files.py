"""A text and its translation in two files, paired by line or by verse."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from ...text.drift import first_slip
from ..files import File
from ..reading import Reading
from ..scripture import Scripture, pair_passages, read_scripture
from ..tagged import is_conll, is_docbin, read_treebank
from ..text import Text, tidy
from ..workbooks import is_workbook
from .pairs import Bitext, Side


def read_two_files(source: File, target: File, size: int) -> Iterator[Bitext]:
    """In pieces of `size` pairs. Files of plain lines are read a piece at a time."""
    (source_kind, first), (target_kind, second) = _read_side(source), _read_side(target)
    kind = source_kind if source_kind == target_kind else f"{source_kind} and {target_kind}"
    reading = Reading(f"{source} + {target}", kind)
    if isinstance(first, Text) and isinstance(second, Text):
        return pair_texts(first, second, reading, size)
    if isinstance(first, Scripture) and isinstance(second, Scripture):
        bitext = Bitext(Side(source), Side(target), reading)
        for left, right in pair_passages(first, second, reading):
            bitext.source.add(left.line, left.text)
            bitext.target.add(right.line, right.text)
        return bitext.pieces(size)
    return pair_lines(_by_line(first, target), _by_line(second, source), reading).pieces(size)


def pair_texts(source: Text, target: Text, reading: Reading, size: int) -> Iterator[Bitext]:
    """Line n with line n, `size` at a time. Unequal files are refused before the first piece."""
    streams = _line_pieces(source, size), _line_pieces(target, size)
    firsts = next(streams[0]), next(streams[1])
    if max(len(side.texts) for side in firsts) < size:
        yield pair_lines(*firsts, reading)
        return
    totals, filled = zip(_count_lines(source), _count_lines(target), strict=True)
    if max(filled) > min(totals):
        pair_lines(_all_lines(source), _all_lines(target), reading)  # finds where they slip
    for sides in chain([firsts], zip(*streams, strict=False)):
        yield pair_lines(*sides, reading)


def _line_pieces(text: Text, size: int | None) -> Iterator[Side]:
    """At least one, which may be empty."""
    lines, start = text.lines(), 1
    while (texts := [line for _, line in islice(lines, size)]) or start == 1:
        yield Side(text.file, texts, list(range(start, start + len(texts))))
        start += len(texts) or 1


def _all_lines(text: Text) -> Side:
    return next(_line_pieces(text, None))


def _count_lines(text: Text) -> tuple[int, int]:
    """The number of the last line, and of the last that is not blank."""
    last = filled = 0
    for last, line in text.lines():
        filled = last if line.strip() else filled
    return last, filled


def read_monolingual_pieces(file: File, size: int) -> tuple[str, Iterator[Side]]:
    """Whatever can be one side of a bitext, on its own."""
    kind, side = _read_side(file)
    if isinstance(side, Scripture):
        passages = side.passages
        side = Side(file, [p.text for p in passages], [p.line for p in passages])
        side.verses = [tuple(passage.verses) for passage in passages]
    pieces = _line_pieces(side, size) if isinstance(side, Text) else side.pieces(size)
    return kind, (replace(piece, texts=list(map(tidy, piece.texts))) for piece in pieces)


def read_monolingual(file: File) -> tuple[str, Side]:
    kind, pieces = read_monolingual_pieces(file, sys.maxsize)
    return kind, next(pieces)


def _read_side(file: File) -> tuple[str, Side | Scripture | Text]:
    """Plain lines are left unread."""
    if len(file.parts) == 1 and not file.path.is_dir():
        if is_workbook(file):
            raise file.error(None, "a workbook must hold both languages. Give it as `file`.")
        if is_docbin(file) or is_conll(Text(file)):
            treebank = read_treebank(file)
            texts = [" ".join(sentence.words) for sentence in treebank.sentences]
            lines = [sentence.line for sentence in treebank.sentences]
            return treebank.kind, Side(file, texts, lines, treebank.sentences)
    if scripture := read_scripture(file):
        return scripture.kind, scripture
    return (text := Text(file)).describe("lines"), text


def _by_line(side: Side | Scripture | Text, other: File) -> Side:
    if isinstance(side, Text):
        return _all_lines(side)
    if isinstance(side, Side):
        return side
    if not side.kind.startswith("eBible"):
        raise other.error(
            None,
            f"this has no verse references, so it cannot be paired with {side.file} "
            f"({side.kind}). Start each line with a reference and a tab, or, for an eBible text, "
            "put vref.txt beside it.",
        )
    lines = _all_lines(Text(side.file))
    for passage in side.passages:  # the other side cannot say where its own ranges are
        if (verses := len(passage.verses)) > 1:
            lines.texts[passage.line - 1 : passage.line - 1 + verses] = [""] * verses
    return lines


def pair_lines(source: Side, target: Side, reading: Reading) -> Bitext:
    """Pair line n with line n. Blank lines at the end of a file do not count."""
    shorter, longer = sorted((source, target), key=lambda side: len(side.texts))
    size = len(shorter.texts)
    if any(text.strip() for text in longer.texts[size:]):
        slip = first_slip(source.texts, target.texts)
        line = longer.lines[size if slip is None else min(slip, size)]
        place = "" if slip is None else " They fall out of step near this line."
        raise longer.file.error(
            line,
            f"this has {len(longer.texts)} lines, but {shorter.file} has {size}.{place} "
            "Each line must translate the same line of the other file: add or remove lines.",
        )
    del longer.texts[size:], longer.lines[size:]
    return Bitext(source, target, reading)
