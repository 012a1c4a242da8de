"""Jobs that use only some of the sentences of their files."""

import gzip
from pathlib import Path
from typing import Any

from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.release.licence_table import read_licence_table
from spacy_xpos.formats.tagged.treebank import read_gold

from .common import read_lines

_TEXT = "# text = "


class Excerpts:
    """Writes parts of DATA's files, with their licences, under names that start with `stem`."""

    def __init__(self, data: Path, stem: Path) -> None:
        self._licences, self._stem = read_licence_table(data / "SOURCES.tsv"), stem

    def apply(self, job: dict[str, Any], manifest: dict[str, Any]) -> dict[str, Any]:
        """Return a job's manifest, changed as these keys of the job say. Each is a slice.

        - `pairs` keeps only these sentences of the first bitext.
        - `own_text` adds the text of these sentences of the gold as `monolingual`, with no tags.
        - `gold_sentences` keeps only these sentences of the gold.
        """
        gold, bitext = Path(manifest["gold"]), manifest["bitexts"][0]
        for side in ("source", "target") if "pairs" in job else ():
            original = Path(bitext[side])
            entry = self._write(f"{side}.txt", _sentences(original)[job["pairs"]], original)
            bitext |= {side: entry["file"], f"{side}_licence": entry["licence"]}
        if "own_text" in job:
            text = _sentences(gold)[job["own_text"]]
            manifest["monolingual"] = [self._write("own.txt", text, gold)]
        if "gold_sentences" in job:
            blocks = gzip.decompress(gold.read_bytes()).decode().strip().split("\n\n")
            kept = [f"{block}\n" for block in blocks[job["gold_sentences"]]]
            manifest["gold"] = self._write("conllu", kept, gold)
        return manifest

    def _write(self, suffix: str, lines: list[str], original: Path) -> dict[str, str]:
        path = self._stem.with_suffix(f".{suffix}")
        path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return self._entry(path, original)

    def _entry(self, path: Path, original: Path) -> dict[str, str]:
        return {"file": str(path), "licence": self._licences.licence_of(original)}


def _sentences(path: Path) -> list[str]:
    lines = read_lines(path)
    if ".conllu" not in path.suffixes:
        return lines
    texts = [line.removeprefix(_TEXT) for line in lines if line.startswith(_TEXT)]
    return texts or [" ".join(sentence.words) for sentence in read_gold(File(path)).sentences]
