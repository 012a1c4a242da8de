"""The account that every reader gives of a file."""

from dataclasses import dataclass, field


@dataclass
class Reading:
    """How a file was read, and what was left out of it."""

    name: str
    kind: str = ""
    used: int = 0
    skipped: dict[str, int] = field(default_factory=dict)  # reason -> count
    first_skipped: dict[str, int] = field(default_factory=dict)  # reason -> line
    warnings: list[str] = field(default_factory=list)

    def skip(self, reason: str, line: int, count: int = 1) -> None:
        if count:
            self.skipped[reason] = self.skipped.get(reason, 0) + count
            self.first_skipped.setdefault(reason, line)

    def describe_skipped(self) -> list[str]:
        return [
            f"{count:,} {reason}"
            + (f" (first at line {line})" if (line := self.first_skipped[reason]) else "")
            for reason, count in self.skipped.items()
        ]
