"""Pairing a text and its translation that are in two files.

    en.txt            sw.txt
    Good morning      Habari za asubuhi
    Thank you         Asante

Two Bibles are paired by verse, and subtitles by their times. Other files are paired by position:
sentence n of one with sentence n of the other. `sides` recognizes the format of each file.
"""

from collections.abc import Iterator
from itertools import chain

from ...text.drift import first_slip
from ..io.files import File
from ..io.reading import Reading
from ..io.text import Text
from ..scripture import Scripture, pair_passages
from ..scripture.flaws import with_flaws_marked
from ..tagged.time_spans import overlapping_groups
from .pairs import Bitext, Side
from .sides import all_lines, line_pieces, read_side

_LEAST_MATCHED = 0.3  # of the subtitles, if both files are of one recording


def read_two_files(source_file: File, target_file: File, size: int) -> Iterator[Bitext]:
    """Return the pairs in pieces of up to `size`. Two files of plain lines are streamed."""
    source_kind, source = read_side(source_file)
    target_kind, target = read_side(target_file)
    kind = source_kind
    if source_kind != target_kind:
        kind = f"{source_kind} (the source) and {target_kind} (the target)"
    reading = Reading(f"{source_file} + {target_file}", kind)
    if isinstance(source, Text) and isinstance(target, Text):
        return _stream_line_pairs(source, target, reading, size)
    if isinstance(source, Scripture) and isinstance(target, Scripture):
        bitext = Bitext(
            Side(source_file, parts=source.parts), Side(target_file, parts=target.parts), reading
        )
        for source_passage, target_passage in pair_passages(source, target, reading):
            bitext.source.add(source_passage.line, source_passage.text)
            bitext.target.add(target_passage.line, target_passage.text)
        return bitext.pieces(size)
    source_side = _as_side(source, other_file=target_file)
    target_side = _as_side(target, other_file=source_file)
    pair = _pair_by_time if source_side.times and target_side.times else pair_lines
    return pair(source_side, target_side, reading).pieces(size)


def _pair_by_time(source: Side, target: Side, reading: Reading) -> Bitext:
    """Pair the texts that are shown together. One may stand against several, which are joined."""
    bitext = Bitext(Side(source.file), Side(target.file), reading)
    groups = overlapping_groups(source.times or [], target.times or [])
    for group in groups:
        for whole, side, numbers in zip(
            (source, target), (bitext.source, bitext.target), group, strict=True
        ):
            line = whole.lines[numbers[0]] if numbers else max(side.lines[-1:], default=1)
            side.add(line, " ".join(whole.texts[number] for number in numbers))
    if sum(map(all, groups)) < _LEAST_MATCHED * min(len(source.texts), len(target.texts)):
        raise target.file.error(
            None,
            f"few of its times match those of {source.file}. Give the subtitles of one recording, "
            "and shift them in a subtitle editor if one starts later.",
        )
    return bitext


def _stream_line_pairs(source: Text, target: Text, reading: Reading, size: int) -> Iterator[Bitext]:
    """Stream two files of plain lines, and yield pieces of up to `size` pairs.

    Files of unequal length are refused before the first piece, so that no work is wasted on them.
    """
    source_pieces, target_pieces = line_pieces(source, size), line_pieces(target, size)
    first_source, first_target = next(source_pieces), next(target_pieces)
    if max(len(first_source.texts), len(first_target.texts)) < size:  # both files have ended
        yield pair_lines(first_source, first_target, reading)
        return
    source_lines, source_last_filled = _count_lines(source)
    target_lines, target_last_filled = _count_lines(target)
    if source_last_filled > target_lines or target_last_filled > source_lines:
        # This raises the error. It needs the whole files to find where they fall out of step.
        pair_lines(all_lines(source), all_lines(target), reading)
    # One file may have more pieces than the other, but only of blank lines.
    later_pieces = zip(source_pieces, target_pieces, strict=False)
    for source_piece, target_piece in chain([(first_source, first_target)], later_pieces):
        yield pair_lines(source_piece, target_piece, reading)


def pair_lines(source: Side, target: Side, reading: Reading) -> Bitext:
    """Pair text n of the source with text n of the target.

    If one side is longer only by blank lines at its end, they are deleted from it in place.

    Raises:
        XposError: If the lengths differ otherwise. The message names the line near which the
            sides fall out of step, if that can be found.
    """
    shorter, longer = sorted((source, target), key=lambda side: len(side.texts))
    size = len(shorter.texts)
    if any(text.strip() for text in longer.texts[size:]):
        slip = first_slip(source.texts, target.texts)
        line = longer.lines[size if slip is None else min(slip, size)]
        hint = "" if slip is None else " They fall out of step near this line."
        raise longer.file.error(
            line,
            f"this has {len(longer.texts)} lines, but {shorter.file} has {size}.{hint} "
            "Each line must translate the same line of the other file: add or remove lines.",
        )
    del longer.texts[size:], longer.lines[size:]
    return Bitext(source, target, reading)


def _count_lines(text: Text) -> tuple[int, int]:
    """Return the number of the last line, and the number of the last line that is not blank."""
    number = last_filled = 0
    for number, line in text.lines():
        if line.strip():
            last_filled = number
    return number, last_filled


def _as_side(content: Side | Scripture | Text, other_file: File) -> Side:
    """Prepare a file's content for pairing by position with `other_file`, which has no verses.

    Of the Bible formats only eBible can be paired in this way, since it has a line for each verse.
    """
    if isinstance(content, Text):
        return all_lines(content)
    if isinstance(content, Side):
        return content
    if not content.is_ebible:
        raise other_file.error(
            None,
            f"this has no verse references, so it cannot be paired with {content.file} "
            f"({content.kind}). Start each line with its reference, such as MRK 1:4. For a "
            "part of an eBible text, put a vref.txt that lists its verses beside it.",
        )
    side = all_lines(Text(content.file))
    # A range has the text of several verses on its first line, and would not match the single line
    # of the other file. Its lines are blanked, as is a placeholder, so those pairs are left out.
    for passage in with_flaws_marked(content.passages):
        count = len(passage.verses)
        if count > 1 or passage.flaw:
            start = passage.line - 1
            side.texts[start : start + count] = [""] * count
    return side
