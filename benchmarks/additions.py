"""What a field linguist gains from each kind of data, in the languages that have them all."""

import gzip
import json
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from random import Random

import numpy as np

import spacy_xpos

from .common import cases, print_row

_FURTHER_TESTAMENTS = {"de": "deu1912", "es": "spabes", "id": "ind", "uk": "ukronpu"}
_LABELLED = 50  # sentences, which no row is scored on


def main(data: Path) -> None:
    """Score a Testament and a linguist's own texts, alone and together."""
    langs = [lang for lang in cases(data, "field") if lang in cases(data, "notebooks")]
    with ProcessPoolExecutor(2) as pool:
        scores = list(pool.map(partial(_scores, data.resolve()), langs))
    print_row(["", *langs, f"all {len(langs)}"], header=True)
    for name in scores[0]:
        row = [each[name] for each in scores]
        print_row([name, *row, np.mean(row)])


def _scores(data: Path, lang: str) -> dict[str, float]:
    def testament(source: str, source_lang: str) -> dict[str, object]:
        sides = {"source": f"{source}.txt.gz", "target": f"{lang}NT.txt.gz"}
        return {k: data / "testaments" / x for k, x in sides.items()} | {"source_lang": source_lang}

    own = data / "notebooks" / f"{lang}.txt.gz"
    notebook = {"source": own.with_name(f"{lang}.en.txt.gz"), "target": own}
    english = testament("engwebp", "en")
    untranslated = {"bitexts": [english], "monolingual": [own]}
    further = {
        "bitexts": [english, *(testament(name, x) for x, name in _FURTHER_TESTAMENTS.items())],
        "taggers": {x: data / "gold" / f"{x}.conllu.gz" for x in _FURTHER_TESTAMENTS},
    }
    labelled = {"labelled": ["labelled.conllu"]}
    jobs = {
        "A Testament": {"bitexts": [english]},
        "A Testament, and the texts untranslated": untranslated,
        "The same, and four more Testaments as sources": untranslated | further,
        f"The same, and {_LABELLED} labelled sentences in their place": untranslated | labelled,
        "The texts with their translations": {"bitexts": [notebook]},
        "The same, and a Testament": {"bitexts": [english, notebook]},
    }
    blocks = gzip.decompress(own.with_name(f"{lang}.conllu.gz").read_bytes()).strip().split(b"\n\n")
    Random(0).shuffle(blocks)
    scores = {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "labelled.conllu").write_bytes(b"\n\n".join(blocks[:_LABELLED]))
        (folder / "gold.conllu").write_bytes(b"\n\n".join(blocks[_LABELLED:]))
        for number, (title, job) in enumerate(jobs.items()):
            manifest = json.dumps({"lang": lang, "gold": "gold.conllu"} | job, default=str)
            (folder / "job.yml").write_text(manifest, "utf-8")
            summary = spacy_xpos.build(folder / "job.yml", folder / str(number))
            scores[title] = 100 * summary.scores.accuracy
    return scores
