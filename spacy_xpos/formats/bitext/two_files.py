"""A text and its translation in two files, paired by line or by verse."""

from ...drift import first_slip
from ..files import File
from ..reading import Reading
from ..scripture import Scripture, pair_passages, read_scripture
from ..tagged import is_conll, is_docbin, read_treebank
from ..text import Text, tidy
from ..workbooks import is_workbook
from .pairs import Bitext, Side


def read_two_files(source: File, target: File) -> Bitext:
    (source_kind, first), (target_kind, second) = _read_side(source), _read_side(target)
    kind = source_kind if source_kind == target_kind else f"{source_kind} and {target_kind}"
    reading = Reading(f"{source} + {target}", kind)
    if isinstance(first, Scripture) and isinstance(second, Scripture):
        bitext = Bitext(Side(source), Side(target), reading)
        for left, right in pair_passages(first, second, reading):
            bitext.source.add(left.line, left.text)
            bitext.target.add(right.line, right.text)
        return bitext
    return pair_lines(_by_line(first, target), _by_line(second, source), reading)


def read_lines(file: File) -> tuple[str, Side]:
    text, side = Text(file), Side(file)
    for number, line in text.lines():
        side.add(number, line)
    return text.describe("lines"), side


def read_monolingual(file: File) -> tuple[str, Side]:
    """Whatever can be one side of a bitext, on its own."""
    kind, side = _read_side(file)
    if isinstance(side, Scripture):
        passages = side.passages
        side = Side(file, [p.text for p in passages], [p.line for p in passages])
        side.verses = [tuple(passage.verses) for passage in passages]
    side.texts = [tidy(text) for text in side.texts]
    return kind, side


def _read_side(file: File) -> tuple[str, Side | Scripture]:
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
    return read_lines(file)


def _by_line(side: Side | Scripture, other: File) -> Side:
    if isinstance(side, Side):
        return side
    if not side.kind.startswith("eBible"):
        raise other.error(
            None,
            f"this has no verse references, so it cannot be paired with {side.file} "
            f"({side.kind}). Start each line with a reference and a tab, or, for an eBible text, "
            "put vref.txt beside it.",
        )
    lines = read_lines(side.file)[1]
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
