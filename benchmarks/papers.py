"""Our versions of Das and Petrov's Table 2 and Täckström et al.'s Tables 1 and 2, on 12 tags."""

import shutil
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import spacy

from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.jobs.manifest import Manifest, TaggedEntry, read_manifest
from spacy_xpos.formats.tagged.treebank import Treebank, read_gold
from spacy_xpos.pipelines.scoring import score
from spacy_xpos.steps.align import align_corpus
from spacy_xpos.steps.constrain_types import constrain_types
from spacy_xpos.steps.methods import Method, load_method
from spacy_xpos.steps.prepare import prepare
from spacy_xpos.steps.project_tokens import project_tokens
from spacy_xpos.steps.propagate import propagate_labels
from spacy_xpos.steps.train import train
from spacy_xpos.steps.train.destination import Destination
from spacy_xpos.steps.work.folder import WorkFolder, load_votes
from spacy_xpos.steps.work.outputs import ALIGNED, CLUSTERS, GRAPH, TYPES, VOTES
from spacy_xpos.text.annotations import Annotations
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.spelling import fold
from spacy_xpos.text.tags import TO_COARSE
from spacy_xpos.tokenization.languages import shared_splitter

from .common import EIGHT, cases, print_row, read_lines

SMALL_SAMPLE = {"coupling.max_tokens": 200_000}  # the papers' treebanks are about this size
NO_CLUSTERS = SMALL_SAMPLE | {"clusters.max_words": 0}
PROJECTED, LISTED, UNION = ({"types.source": name} for name in ("projected", "listed", "union"))
UNIFORM_START = {"learner.start": "uniform"}
PAPERS_OBJECTIVE = {"learner.learn_from_certain": False}
ORACLES = ("treebank-hmm", "tnt")

# Täckström et al. learn clusters from a large corpus. This is the other text that DATA has.
MORE_TEXT = {
    "da": "ebible/dan-dan1931.txt.gz",
    "de": "ebible/deu-deu1912.txt.gz",
    "es": "ebible/spa-spabes.txt.gz",
    "it": "ebible/ita-ita1927.txt.gz",
    "ja": "testaments/jpn1965.txt.gz",
    "pt": "ebible/por-porbr2018.txt.gz",
    "tr": "testaments/turobt.txt.gz",
    "zh": "testaments/cmn-cu89s.txt.gz",
}


class Row(NamedTuple):
    name: str
    method: str
    settings: dict
    published: tuple[float, ...] = ()  # the mean of the eight, and then that of all 15
    more_text: bool = True  # whether the clusters also learn from `MORE_TEXT`


class Result(NamedTuple):
    """Percentages of the gold's words. A word is known if the tagger was trained on it."""

    accuracy: float
    known: float
    accuracy_on_known: float


DAS_AND_PETROV = [
    Row("EM-HMM", "em-hmm", {}, (66.7,)),
    Row("Feature-HMM", "feature-hmm", {}, (73.0,)),
    Row("Projection", "direct-projection", {}, (78.8,)),
    Row("No LP", "no-lp-hmm", {}, (81.3,)),
    Row("With LP", "graph-hmm", {}, (83.4,)),
    Row("TB Dictionary", "treebank-hmm", {}, (93.7,)),
    Row("Supervised", "tnt", {}, (96.6,)),
]
TACKSTROM = [
    Row("HMM, projected", "type-hmm", PROJECTED | NO_CLUSTERS, (84.9, 78.5)),
    Row("HMM, Wiktionary", "type-hmm", LISTED | NO_CLUSTERS, (83.0, 75.9)),
    Row("HMM, union", "type-hmm", NO_CLUSTERS, (84.5, 80.0)),
    Row("HMM, union +C", "type-hmm", SMALL_SAMPLE, (87.3, 83.2)),
    Row("HMM, union +C+L", "type-hmm", {}, (87.2, 82.8)),
    Row("Token HMM", "token-hmm", {}, (82.0, 74.1)),
    Row("Token CRF", "token-crf", {}, (84.2, 76.9)),
    Row("Coupled HMM, projected", "coupled-hmm", PROJECTED, (84.5, 77.6)),
    Row("Coupled HMM, Wiktionary", "coupled-hmm", {}, (87.0, 82.8)),
    Row("Coupled HMM, union", "coupled-hmm", UNION, (86.8, 82.3)),
    Row("Coupled CRF, projected", "coupled-crf", PROJECTED, (84.9, 78.2)),
    Row("Coupled CRF, Wiktionary", "coupled-crf", {}, (88.8, 84.5)),
    Row("Coupled CRF, union", "coupled-crf", UNION, (85.4, 81.1)),
]
# Each of these changes one thing in a row above.
VARIANTS = [
    Row("Feature-HMM, 48 classes", "feature-hmm", {"learner.classes": 48}),
    Row("EM-HMM, 48 classes", "em-hmm", {"learner.classes": 48}),
    Row("Projection, links over 0.9", "direct-projection", {"projection.threshold": 0.9}),
    Row("HMM, Wiktionary, uniform start", "type-hmm", LISTED | NO_CLUSTERS | UNIFORM_START),
    Row("HMM, union +C, uniform start", "type-hmm", SMALL_SAMPLE | UNIFORM_START),
    Row("HMM, union +C, no more text", "type-hmm", SMALL_SAMPLE, more_text=False),
    Row("Coupled CRF, Wiktionary, no more text", "coupled-crf", {}, more_text=False),
    Row("Coupled CRF, Wiktionary, the paper's objective", "coupled-crf", PAPERS_OBJECTIVE),
    Row(
        "Coupled CRF, projected, the paper's objective", "coupled-crf", PROJECTED | PAPERS_OBJECTIVE
    ),
]


def main(data: Path, langs: str = "", methods: str = "", jobs: int = 2) -> None:
    """The papers' tables on the `paper` suite, beside their published means."""
    results = _run(data, langs, DAS_AND_PETROV + TACKSTROM, methods, jobs)
    eight = [lang for lang in results if lang in EIGHT]
    _print_table("Das and Petrov, Table 2", DAS_AND_PETROV, results, [eight])
    _print_table("Täckström et al., Tables 1 and 2", TACKSTROM, results, [eight, list(results)])
    if eight and any(row.name in results[eight[0]] for row in DAS_AND_PETROV):
        print_row(["Das and Petrov", "Known words", "Accuracy on those", "Published"], header=True)
        for row in DAS_AND_PETROV:
            if row.name in results[eight[0]]:
                _, *known = np.mean([results[lang][row.name] for lang in eight], axis=0)
                print_row([row.name, *known, *row.published])


def variants(data: Path, langs: str = ",".join(EIGHT), methods: str = "", jobs: int = 2) -> None:
    """What each of our choices in the papers' methods is worth."""
    results = _run(data, langs, VARIANTS, methods, jobs)
    _print_table("Variant", VARIANTS, results, [list(results)])


def _run(
    data: Path, langs: str, rows: list[Row], methods: str, jobs: int
) -> dict[str, dict[str, Result]]:
    """Return the result of each row, by its name, for each language."""
    manifests = cases(data, "paper", langs)
    rows = [row for row in rows if not methods or row.method in methods.split(",")]
    with ProcessPoolExecutor(jobs) as pool:
        results = pool.map(partial(_run_language, data, rows), manifests.values())
        return dict(zip(manifests, results, strict=True))


def _print_table(
    title: str, rows: list[Row], results: dict[str, dict[str, Result]], groups: list[list[str]]
) -> None:
    """Print the languages of the last group, and each group's mean beside the published one."""
    langs = groups[-1]
    if not langs or not any(row.name in results[langs[0]] for row in rows):
        return
    summary = [f"Mean of {len(group)}" for group in groups]
    if rows[0].published:
        summary = [cell for mean in summary for cell in (mean, "Published")]
    print_row([title, *langs, *summary], header=True)
    for row in rows:
        if row.name in results[langs[0]]:
            accuracy = {lang: results[lang][row.name].accuracy for lang in langs}
            means = [
                np.mean([accuracy[lang] for lang in group]) if group else "" for group in groups
            ]
            if row.published:
                means = [cell for pair in zip(means, row.published, strict=True) for cell in pair]
            print_row([row.name, *accuracy.values(), *means])
    print()


def _run_language(data: Path, rows: list[Row], path: Path) -> dict[str, Result]:
    manifest, results = read_manifest(path), {}
    more_text = read_lines(data / MORE_TEXT[path.stem]) if path.stem in MORE_TEXT else []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shared = Job(manifest, folder / "shared")
        for row in rows:
            if row in DAS_AND_PETROV and path.stem not in EIGHT:
                continue
            job = shared
            if row.method in ORACLES:
                job = Job(with_treebank(manifest, row.method, folder), folder / row.method)
            method = load_method(row.method, 12, row.settings)
            results[row.name] = job.score(method, more_text if row.more_text else [])
    return results


class Job:
    """Runs the steps of `build`, but makes each output only once for the same settings."""

    def __init__(self, manifest: Manifest, folder: Path) -> None:
        self.folder, self.work = folder, WorkFolder(folder)
        self.gold = _on_12_tags(read_gold(manifest.gold.file))
        self.made: dict[str, Path] = {}
        prepare(manifest, self.work)

    def score(self, method: Method, more_text: list[str]) -> Result:
        """Build and score a tagger. `more_text` is lines that only the clusters learn from."""
        work = self.work
        for step, output, parts in (
            (align_corpus, work.path(ALIGNED), [method.aligner]),
            (project_tokens, work.path(VOTES), [method.aligner, method.projection]),
            (propagate_labels, work.path(GRAPH), [method.aligner, method.projection, method.graph]),
            (partial(_cluster, more_text), work.path(CLUSTERS), [method.clusters, len(more_text)]),
        ):
            if (key := f"{output.name}{parts}") not in self.made:
                step(work, method)
                self.made[key] = shutil.copy(output, self.folder / str(len(self.made)))
            shutil.copy(self.made[key], output)
        constrain_types(work, method)
        destination = Destination(self.folder / "pipeline", "und", overwrite=True)
        nlp = spacy.load(train(work, method, destination).out)
        right = score(nlp, self.gold).right
        known_words = self._known_words(method)
        is_known = [
            fold(word) in known_words
            for sentence in self.gold.sentences
            for word, tag in zip(sentence.words, sentence.tags, strict=True)
            if tag
        ]
        return Result(*(100 * np.mean(flags) for flags in (right, is_known, right[is_known])))

    def _known_words(self, method: Method) -> set[str]:
        """Return the words of the training text. For the two oracles, that is their treebank."""
        prepared, method = self.work.corpus_and_method(method)
        if method.name == "treebank-hmm":
            return set(prepared.known.lexicon.entries)
        if method.name == "tnt":
            return set(map(fold, prepared.known.labelled.words))
        text, votes = load_votes(self.work, prepared, method)
        lattice = method.coupling(text, votes.tags, self.work.load(TYPES))
        return set(map(fold, lattice.text.words))


def _on_12_tags(gold: Treebank) -> Treebank:
    sentences = [
        replace(each, annotations=Annotations.of_tags([x and TO_COARSE[x] for x in each.tags]))
        for each in gold.sentences
    ]
    return replace(gold, sentences=sentences)


def _cluster(more_text: list[str], work: WorkFolder, method: Method) -> None:
    """Run the `cluster` step, on the job's text and these further lines."""
    prepared, method = work.corpus_and_method(method)
    clusters = {}
    if method.clusters:
        splitter = shared_splitter(prepared.job.lang, prepared.job.split)
        more = Corpus.from_sentences(splitter.words(x) for x in more_text if x and x != "<range>")
        clusters = method.clusters(Corpus.joined([prepared.text.first.target, more]))
    work.save(CLUSTERS, clusters)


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
