"""Accuracy, time and memory of `build` with its defaults."""

import json
import tempfile
from pathlib import Path

import numpy as np

from .common import EIGHT, cases, print_row, run_python

SAMPLE = Path(__file__).parents[1] / "assets" / "sample" / "manifest.yml"


def main(data: Path, suites: list[str], langs: str = "", baseline: bool = True) -> None:
    """Build every case of the SUITES. `small` also runs eflomal + CRFsuite."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run_python("-m", "spacy_xpos", "build", SAMPLE, folder / "warm-up")
        for suite in suites:
            with_peer = baseline and suite == "small"
            if with_peer:
                treebank = data / "ud" / "en_ewt-ud-train.conllu.gz"
                run_python("-m", "benchmarks.baseline", "english", treebank, folder)
            print()
            peer_columns = ["Baseline, 17 tags", "Baseline seconds"] * with_peer
            print_row(
                [
                    f"`{suite}`",
                    "17 tags",
                    "12 tags",
                    "Seconds",
                    "MB",
                    "Pipeline, MB",
                    "Estimate, low",
                    "Estimate, high",
                    *peer_columns,
                ],
                True,
            )
            rows = {}
            for lang, manifest in cases(data, suite, langs).items():
                rows[lang] = _ours(manifest, folder) + (
                    _peer(manifest, folder) if with_peer else []
                )
                print_row([lang, *rows[lang]])
            if set(EIGHT) < set(rows):
                print_row(["the eight", *np.nanmean([rows[lang] for lang in EIGHT], axis=0)])
            print_row([f"all {len(rows)}", *np.nanmean(list(rows.values()), axis=0)])
            held = sum(low <= score <= high for score, _, _, _, _, low, high, *_ in rows.values())
            print(f"\nThe estimate's range holds in {held} of {len(rows)}.")


def _ours(manifest: Path, folder: Path) -> list[float]:
    cost = run_python("-m", "spacy_xpos", "build", manifest, folder / "pipeline", "--overwrite")
    meta = json.loads((folder / "pipeline" / "meta.json").read_bytes())
    scores, estimate = meta["performance"], meta["xpos"]["estimated_accuracy"] or [np.nan] * 2
    stored = sum(path.stat().st_size for path in (folder / "pipeline").rglob("*")) / 1e6
    accuracies = 100 * scores["accuracy_17"], 100 * scores["accuracy_12"]
    return [*accuracies, cost.seconds, cost.megabytes, stored, *(100 * x for x in estimate)]


def _peer(manifest: Path, folder: Path) -> list[float]:
    cost = run_python("-m", "benchmarks.baseline", "build", manifest, folder)
    return [100 * float((folder / "accuracy.txt").read_text()), cost.seconds]
