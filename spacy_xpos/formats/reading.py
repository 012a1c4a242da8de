"""The record of how a file was read, which `check` and the summary of a build show to the user."""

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
        warnings: Complete messages for the user.
    """

    name: str
    kind: str = ""
    used: int = 0
    skipped: dict[str, int] = field(default_factory=dict)
    first_skipped: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def skip(self, reason: str, line: int, count: int = 1) -> None:
        """Record that `count` items were left out, the first of them at `line`."""
        if count:
            self.skipped[reason] = self.skipped.get(reason, 0) + count
            self.first_skipped.setdefault(reason, line)

    def describe_skipped(self) -> list[str]:
        """Return a phrase for each reason, such as "12 duplicates (first at line 7)"."""
        phrases = []
        for reason, count in self.skipped.items():
            line = self.first_skipped[reason]
            location = f" (first at line {line})" if line else ""
            phrases.append(f"{count:,} {reason}{location}")
        return phrases
