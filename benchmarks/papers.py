"""Our versions of Das and Petrov's Table 2 and Täckström et al.'s Tables 1 and 2, on 12 tags."""

import shutil
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

from spacy_xpos.formats.files import File
from spacy_xpos.formats.manifest import Manifest, TaggedEntry, read_manifest
from spacy_xpos.formats.tagged import read_gold
from spacy_xpos.steps.align import align_corpus
from spacy_xpos.steps.cluster import cluster_words
from spacy_xpos.steps.constrain_types import constrain_types
from spacy_xpos.steps.methods import Method, load_method
from spacy_xpos.steps.prepare import prepare
from spacy_xpos.steps.project_tokens import project_tokens
from spacy_xpos.steps.propagate import propagate_labels
from spacy_xpos.steps.train import train
from spacy_xpos.steps.work import WorkFolder

from .common import EIGHT, cases, print_row

SMALL_SAMPLE = {"coupling.max_tokens": 200_000}  # the papers' treebanks are about this size
NO_CLUSTERS = SMALL_SAMPLE | {"clusters.max_words": 0}
PROJECTED, LISTED, UNION = ({"types.source": name} for name in ("projected", "listed", "union"))

# Each row: its name in the paper, our method, its settings, and the published mean of the eight.
TABLES = {
    "Das and Petrov, Table 2": [
        ("EM-HMM", "em-hmm", {}, 66.7),
        ("Feature-HMM", "feature-hmm", {}, 73.0),
        ("Projection", "direct-projection", {}, 78.8),
        ("No LP", "no-lp-hmm", {}, 81.3),
        ("With LP", "graph-hmm", {}, 83.4),
        ("TB Dictionary", "treebank-hmm", {}, 93.7),
        ("Supervised", "tnt", {}, 96.6),
    ],
    "Täckström et al., Table 1": [
        ("HMM, projected", "type-hmm", PROJECTED | NO_CLUSTERS, 84.9),
        ("HMM, Wiktionary", "type-hmm", LISTED | NO_CLUSTERS, 83.0),
        ("HMM, union", "type-hmm", NO_CLUSTERS, 84.5),
        ("HMM, union +C", "type-hmm", SMALL_SAMPLE, 87.3),
    ],
    "Täckström et al., Table 2": [
        ("HMM, union +C+L", "type-hmm", {}, 87.2),
        ("Token HMM", "token-hmm", {}, 82.0),
        ("Token CRF", "token-crf", {}, 84.2),
        ("Coupled HMM, projected", "coupled-hmm", PROJECTED, 84.5),
        ("Coupled HMM, Wiktionary", "coupled-hmm", {}, 87.0),
        ("Coupled HMM, union", "coupled-hmm", UNION, 86.8),
        ("Coupled CRF, projected", "coupled-crf", PROJECTED, 84.9),
        ("Coupled CRF, Wiktionary", "coupled-crf", {}, 88.8),
        ("Coupled CRF, union", "coupled-crf", UNION, 85.4),
    ],
}


def main(data: Path, langs: str = ",".join(EIGHT), methods: str = "", jobs: int = 2) -> None:
    """The papers' tables on the `paper` suite, beside their published averages."""
    manifests = cases(data, "paper", langs)
    with ProcessPoolExecutor(jobs) as pool:
        scores = list(pool.map(run_language, manifests.values(), [methods] * len(manifests)))
    for title, rows in TABLES.items():
        print()
        print_row([title, *manifests, "Mean", "Published"], header=True)
        for name, _, _, published in rows:
            if name in scores[0]:
                row = [language[name] for language in scores]
                print_row([name, *row, np.mean(row), published])


def run_language(path: Path, only: str) -> dict[str, float]:
    manifest, scores = read_manifest(path), {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shared = Job(manifest, folder / "shared")
        for title, method, settings, _ in (row for rows in TABLES.values() for row in rows):
            if not only or method in only.split(","):
                oracle = method in ("treebank-hmm", "tnt")
                job = (
                    Job(with_treebank(manifest, method, folder), folder / method)
                    if oracle
                    else shared
                )
                scores[title] = job.score(load_method(method, 12, settings))
    return scores


class Job:
    """Runs the steps of `build`, but makes each output only once for the same settings."""

    def __init__(self, manifest: Manifest, folder: Path) -> None:
        self.gold, self.folder, self.work = manifest.gold, folder, WorkFolder(folder)
        self.made: dict[str, Path] = {}
        prepare(manifest, self.work)

    def score(self, method: Method) -> float:
        work = self.work
        for step, output, parts in (
            (align_corpus, work.aligned, [method.aligner]),
            (project_tokens, work.votes, [method.aligner, method.projection]),
            (propagate_labels, work.graph, [method.aligner, method.projection, method.graph]),
            (cluster_words, work.clusters, [method.clusters]),
        ):
            if (key := f"{output.name}{parts}") not in self.made:
                step(work, method)
                self.made[key] = shutil.copy(output, self.folder / str(len(self.made)))
            shutil.copy(self.made[key], output)
        constrain_types(work, method)
        return 100 * train(work, method, self.folder / "pipeline", self.gold).scores.accuracy_12


def with_treebank(manifest: Manifest, method: str, folder: Path) -> Manifest:
    """The two oracles need labels: they get four sentences in five, and are scored on the rest."""
    parts: tuple[list[str], list[str]] = [], []
    for number, sentence in enumerate(read_gold(manifest.gold.file).sentences):
        tokens = enumerate(zip(sentence.words, sentence.tags, strict=True), 1)
        rows = (f"{n}\t{word}\t_\t{tag or '_'}" + "\t_" * 6 + "\n" for n, (word, tag) in tokens)
        parts[number % 5 == 4].append("".join(rows) + "\n")
    seen, unseen = (TaggedEntry(File(folder / f"{name}.conllu")) for name in ("seen", "unseen"))
    for entry, sentences in zip((seen, unseen), parts, strict=True):
        entry.file.path.write_text("".join(sentences), encoding="utf-8")
    if method == "tnt":
        return Manifest(manifest.lang, labelled=(seen,), gold=unseen)
    text = (*(entry.files[-1] for entry in manifest.bitexts if len(entry.files) == 2), seen.file)
    return replace(manifest, bitexts=(), monolingual=text, dictionaries=(seen,), gold=unseen)
