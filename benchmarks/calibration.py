"""The jobs that the shipped calibration is learned from."""

import gzip
import json
from itertools import islice
from pathlib import Path

import spacy_xpos
from spacy_xpos.formats.manifest import read_manifest
from spacy_xpos.resources.calibration import calibrate

from .common import cases, further_case

FURTHER = ("fi", "hu", "id", "ro", "wo")
SHORTENED = ("bg", "da", "fr", "hu", "id", "sl", "tr", "zh")
SHORT = 400  # pairs


def manifests(data: Path, folder: Path) -> list[Path]:
    """The four suites, the other languages of `ud/`, and some with very little text."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = [
        p for suite in ("small", "paper", "africa", "multi") for p in cases(data, suite).values()
    ]
    paths += [further_case(data, lang, folder) for lang in FURTHER]
    for lang in SHORTENED:
        for code in ("en", lang):
            with gzip.open(data / "ntrex" / f"{code}.txt.gz") as lines:
                (folder / f"{code}.txt").write_bytes(b"".join(islice(lines, SHORT)))
        gold = read_manifest(further_case(data, lang, folder)).gold.file.path
        bitexts = [{"source": "en.txt", "target": f"{lang}.txt"}]
        paths.append(folder / f"short-{lang}.yml")
        paths[-1].write_text(json.dumps({"lang": lang, "bitexts": bitexts, "gold": str(gold)}))
    return paths


def main(data: Path, work: Path, out: Path) -> None:
    """Learn the calibration, and measure the accuracy estimate on languages left out."""
    with spacy_xpos.show_progress():
        print(calibrate(manifests(data, work), work, out))
