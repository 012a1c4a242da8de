"""What a build has to say when it ends."""

import re
from collections import Counter
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..evaluation.scores import Scores
from ..formats.reading import Reading

_COVERAGE = {
    "projected": "of words got a projected tag",
    "aligned": "of words are aligned",
    "dictionary": "of words are in a dictionary",
}


@dataclass(frozen=True)
class Summary:
    out: Path
    details: dict[str, Any]  # as in the pipeline's meta["xpos"]
    warnings: list[str]
    scores: Scores | None
    report: Path | None = None

    def __str__(self) -> str:
        out = self.out.as_posix()
        advice = [
            "Next",
            f'  Tag a file    python -m spacy_xpos tag "{out}" text.txt tagged.conllu',
            f'  In Python     spacy.load("{out}")',
            f'  Make a wheel  python -m spacy_xpos package "{out}" wheels',
        ]
        return "\n".join([self.account, *advice])

    @property
    def account(self) -> str:
        details, coverage = self.details, self.details["coverage"]
        rows = _counts("Pairs", details["bitexts"]) + _counts("Entries", details["dictionaries"])
        rows += [row for file in details["other_files"] for row in _counts(file["name"], [file])]
        if len(weights := details.get("source_weights", {})) > 1:
            ranked = sorted(weights.items(), key=lambda item: -item[1]["overall"])
            rows.append(("Sources", ", ".join(f"{lang} {w['overall']:.2f}" for lang, w in ranked)))
        if shares := [
            f"{share:.0%} {_COVERAGE[kind]}" for kind, share in coverage.items() if share
        ]:
            rows.append(("Coverage", "; ".join(shares)))
        if self.scores:
            rows.append(("Accuracy", self.scores.headline))
        elif bounds := details.get("estimated_accuracy"):
            rows.append(("Accuracy", "probably {:.0%} to {:.0%} (an estimate)".format(*bounds)))
        if self.report:
            rows.append(("Report", str(self.report)))
        return "\n".join(
            [
                *(f"Warning: {warning}" for warning in self.warnings),
                f"Built a tagger for '{details['lang']}' with {details['method']} in {self.out}",
                *(f"  {label:9} {text}" for label, text in rows),
            ]
        )


def _counts(label: str, readings: list[dict[str, Any]]) -> list[tuple[str, str]]:
    if not readings:
        return []
    skipped = sum((Counter(reading["skipped"]) for reading in readings), Counter[str]())
    used = sum(reading["used"] for reading in readings)
    reasons = [("", f"  {count:,} {reason}") for reason, count in skipped.most_common()]
    return [(label, f"{used:,} used, {skipped.total():,} skipped"), *reasons]


def reading_metadata(reading: Reading) -> dict[str, Any]:
    """Metadata is shipped, so it names files without the folders that they were in."""
    name = " + ".join(re.split(r"[/\\]", part)[-1] for part in reading.name.split(" + "))
    account = asdict(reading) | {"name": name}
    del account["warnings"]
    return account
