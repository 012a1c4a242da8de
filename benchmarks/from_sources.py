"""How good a tagger each built-in source gives, alone and with the others."""

import json
from pathlib import Path
from typing import Any

import numpy as np

import spacy_xpos
from spacy_xpos.sources.table import BUILT_IN_SOURCES

from .common import cases, folder_or_temporary, print_row
from .jobs import suite_job, with_whole_paths

# None of these is a relative of any source.
DOZEN = "ar,fi,ja,ka,ko,ta,th,tr,vi,wo,yo,zh"


def main(data: Path, langs: str = DOZEN) -> None:
    """Build languages of `world` from the same sentences in each source, and in all together."""
    data, codes = data.resolve(), [source.lang for source in BUILT_IN_SOURCES]
    print_row(["`world`", *(source.name for source in BUILT_IN_SOURCES), "All"], header=True)
    rows = []
    with folder_or_temporary() as folder:
        for lang, path in cases(data, "world", langs).items():
            jobs = [job_from(path, sources, data) for sources in [*zip(codes), codes]]
            rows.append([_accuracy(job, folder) for job in jobs])
            print_row([lang, *rows[-1]])
    print_row([f"all {len(rows)}", *np.mean(rows, axis=0)])
    print_row(["worst change", "", *np.min([np.subtract(x[1:], x[0]) for x in rows], axis=0)])


def job_from(path: Path, sources: list[str], data: Path) -> dict[str, Any]:
    """Return a job of `world` with these sources in place of English."""
    job = suite_job(path)
    job["bitexts"] = [
        pair | {"source": pair["source"].replace("/en.", f"/{lang}."), "source_lang": lang}
        for lang in sources
        for pair in job["bitexts"]
    ]
    return with_whole_paths(job, data)


def _accuracy(job: dict[str, Any], folder: Path) -> float:
    (folder / "job.yml").write_text(json.dumps(job), encoding="utf-8")
    summary = spacy_xpos.build(folder / "job.yml", folder / "pipeline", overwrite=True)
    return 100 * summary.scores.accuracy_17
