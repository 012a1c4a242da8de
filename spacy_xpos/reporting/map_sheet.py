"""A learned map, laid out for a person to check."""

from dataclasses import dataclass
from pathlib import Path

from ..mapping.tag_map import TagMap


@dataclass(frozen=True)
class LearnedMap(TagMap):
    out: Path

    def __str__(self) -> str:
        total = sum(entry.count for entry in self.entries)
        width = min(max(len(entry.tag) for entry in self.entries) + 2, 30)
        rows = [
            f"{e.tag + ' ':{width}}{e.count:8,}{e.count / total:7.1%}  "
            f"{e.universal:7}{e.runner_up or 'pinned':11}{' '.join(e.examples)}"
            for e in self.entries
        ]
        return "\n".join(
            [
                f"{'Tag':{width}}{'Words':>8}{'Share':>7}  {'Chosen':7}{'Runner-up':11}Examples",
                *rows,
                *(f"Warning: {warning}" for warning in self.warnings),
                f"Mapped {len(rows):,} tags, with '{self.source}' as the source, to {self.out}",
                "Check the commonest. Edit that file, or give your corrections as --pins.",
            ]
        )
