"""Finding cases, running a process under measurement, and printing tables."""

import gzip
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import spacy_xpos
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.tagged.treebank import Sentence, read_gold

EIGHT = ("da", "de", "el", "es", "it", "nl", "pt", "sv")


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def cases(data: Path, suite: str, langs: str = "") -> dict[str, Path]:
    found = {path.stem: path for path in sorted((data / "suites" / suite).glob("*.yml"))}
    wanted = langs.split(",") if langs else list(found)
    if missing := [lang for lang in wanted if lang not in found] or not found:
        sys.exit(f"{data / 'suites' / suite} has no such manifests: {missing}")
    return {lang: found[lang] for lang in wanted}


def read_lines(path: Path) -> list[str]:
    return gzip.decompress(path.read_bytes()).decode().split("\n")[:-1]


def run_python(*arguments: object) -> Cost:
    """Wall time and peak memory of a whole process. Needs Linux or macOS."""
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            log.seek(0)
            sys.exit(log.read().decode())
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return Cost(time.perf_counter() - start, usage.ru_maxrss / unit)


def print_row(cells: Iterable[object], header: bool = False) -> None:
    texts = [f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells]
    texts = ["" if text == "nan" else text for text in texts]
    print("| " + " | ".join(texts) + " |", flush=True)
    if header:
        print("| --- " * len(texts) + "|")


def further_case(data: Path, lang: str, folder: Path) -> Path:
    """A manifest for a language of `ud/` that is in no suite: NTREX, FLORES and any dictionary.

    English is learned from French, as the built-in tagger has seen its treebank.
    """
    data, code = data.resolve(), {"wo": "wol"}.get(lang, lang)
    source = "fr" if lang == "en" else "en"
    manifest = {
        "lang": lang,
        "bitexts": [
            {
                "source": str(data / corpus / f"{source}.txt.gz"),
                "target": str(data / corpus / f"{code}.txt.gz"),
                "source_lang": source,
            }
            for corpus in ("ntrex", "flores")
        ],
        "gold": str(next(data.glob(f"ud/{lang}_*-dev.conllu.gz"))),
    }
    if listed := list(map(str, data.glob(f"dictionaries/{code}-2022.tsv.gz"))):
        manifest["dictionaries"] = listed
    if lang == "en":
        manifest["taggers"] = {"fr": str(data / "ud" / "fr_gsd-ud-dev.conllu.gz")}
    (path := folder / f"{lang}.yml").write_text(json.dumps(manifest), encoding="utf-8")
    return path


@contextmanager
def folder_or_temporary(path: Path | None = None) -> Iterator[Path]:
    """The given folder, or else a temporary one."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = path or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        yield folder


def built(manifest: Path, out: Path, *, parser: bool | None = None) -> Path:
    if not (out / "meta.json").exists():
        spacy_xpos.build(manifest, out, parser=parser)
    return out


def gold_sentences(manifest: Path) -> list[Sentence]:
    entry = read_manifest(manifest).gold
    return read_gold(entry.file, entry.tag_map).sentences if entry else []
