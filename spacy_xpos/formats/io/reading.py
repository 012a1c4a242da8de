"""The record of how a file was read, which `check` and the summary of a build show to the user.

Some inputs have several *parts* that each count their lines from 1: the books of a Bible, or the
sheets of a workbook. Readers number the lines of such an input straight through, so that one
integer is enough to locate any item. `Reading.parts` turns it back into a part and a line:

    parts = {"MAT.usfm": 0, "MRK.usfm": 1500}    line 1512 is line 12 of MRK.usfm
"""

from collections.abc import Collection
from dataclasses import dataclass, field


@dataclass
class Reading:
    """How a file was read, and what was left out of it.

    The field names are stored, in the files of steps and in a pipeline's meta.json. Renaming one
    changes those formats.

    Attributes:
        name: The file's path, or "source + target" for a bitext in two files.
        kind: The format as it is shown to the user, such as "TSV, cp1252".
        used: How many items (pairs, entries, sentences or lines) were used.
        skipped: How many items were left out for each reason. A reason is worded to follow its
            count, as in "12 with an unknown tag".
        first_skipped: For each reason, the line of the first such item, or 0 if there is no line.
            In a bitext, it is a line of the target, unless `first_skipped_in` says otherwise.
        warnings: Complete messages for the user.
        first_skipped_in: The part or the file that such a line is in, where that needs saying.
        parts: The name of each part, in order, with the number of lines before it. It is empty
            for an input of one part.
        may_slip: Whether a bitext's sides can be out of step. A text and its glosses cannot.
    """

    name: str
    kind: str = ""
    used: int = 0
    skipped: dict[str, int] = field(default_factory=dict)
    first_skipped: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    first_skipped_in: dict[str, str] = field(default_factory=dict)
    parts: dict[str, int] = field(default_factory=dict)
    may_slip: bool = True

    def skip(self, reason: str, line: int, count: int = 1) -> None:
        """Record that `count` items were left out, the first of them at `line`.

        Calls may come in any order, as when a later step leaves out an earlier line.
        """
        if not count:
            return
        self.skipped[reason] = self.skipped.get(reason, 0) + count
        first = self.first_line(reason)
        if not first or 0 < line < first:
            self.set_first(reason, *locate(line, self.parts))

    def withdraw(self, reason: str, lines: Collection[int]) -> None:
        """Record that the items at these lines, which were counted as used, are left out."""
        self.skip(reason, int(min(lines, default=0)), len(lines))
        self.used -= len(lines)

    def set_first(self, reason: str, part: str, line: int) -> None:
        """Record where the first item was left out: at a line of a part, or of any other file."""
        self.first_skipped[reason] = line
        if part:
            self.first_skipped_in[reason] = part

    def first_line(self, reason: str) -> int:
        """Return the first line that was left out for a reason, counted through the parts, or 0."""
        lines_before = self.parts.get(self.first_skipped_in.get(reason, ""), 0)
        return lines_before + self.first_skipped.get(reason, 0)

    def place(self, line: int) -> str:
        """Return "line 12", or "line 12 of MRK.usfm" if the input has parts."""
        return _describe_place(*locate(line, self.parts))

    def describe_skipped(self) -> list[str]:
        """Return a phrase for each reason, such as "12 duplicates (first at line 7)"."""
        phrases = []
        for reason, count in self.skipped.items():
            line = self.first_skipped[reason]
            place = _describe_place(self.first_skipped_in.get(reason, ""), line)
            phrases.append(f"{count:,} {reason}" + (f" (first at {place})" if line else ""))
        return phrases


def locate(line: int, parts: dict[str, int]) -> tuple[str, int]:
    """Return the part that a line is in, or "" if there are no parts, and its line in that part."""
    for part, lines_before in reversed(parts.items()):
        if line > lines_before:
            return part, line - lines_before
    return "", line


def _describe_place(part: str, line: int) -> str:
    return f"line {line} of {part}" if part else f"line {line}"
