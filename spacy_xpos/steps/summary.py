"""What a build has to say when it ends."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..evaluation.scores import Scores


@dataclass(frozen=True)
class Summary:
    out: Path
    details: dict[str, Any]  # as in the pipeline's meta["xpos"]
    warnings: list[str]
    scores: Scores | None

    def __str__(self) -> str:
        details, coverage = self.details, self.details["coverage"]
        rows = _counts("Pairs", details["bitexts"]) + _counts("Entries", details["dictionaries"])
        shares = {"projected": "got a projected tag", "dictionary": "are in a dictionary"}
        covered = [
            f"{coverage[k]:.0%} of words {what}" for k, what in shares.items() if coverage[k]
        ]
        if covered:
            rows.append(("Coverage", "; ".join(covered)))
        if self.scores:
            rows.append(("Accuracy", self.scores.headline))
        out = self.out.as_posix()
        return "\n".join(
            [
                *(f"Warning: {warning}" for warning in self.warnings),
                f"Built a tagger for '{details['lang']}' with {details['method']} in {self.out}",
                *(f"  {label:10}{text}" for label, text in rows),
                "Next",
                f'  Tag a file    python -m spacy_xpos tag "{out}" text.txt tagged.conllu',
                f'  In Python     spacy.load("{out}")',
                f'  Make a wheel  python -m spacy_xpos package "{out}" wheels',
            ]
        )


def _counts(label: str, readings: list[dict[str, Any]]) -> list[tuple[str, str]]:
    if not readings:
        return []
    skipped = sum((Counter(reading["skipped"]) for reading in readings), Counter[str]())
    used = sum(reading["used"] for reading in readings)
    reasons = [("", f"  {count:,} {reason}") for reason, count in skipped.most_common()]
    return [(label, f"{used:,} used, {skipped.total():,} skipped"), *reasons]
