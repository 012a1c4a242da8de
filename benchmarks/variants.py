"""Training several taggers on one case, which is read and aligned only once."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

from spacy.language import Language

from spacy_xpos.about import SHARD_SIZE
from spacy_xpos.alignment.parallel_text import Shard
from spacy_xpos.commands.review import text_and_priorities
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.pipelines.assembly import bare_pipeline
from spacy_xpos.pipelines.scoring import score
from spacy_xpos.reporting.review.priorities import Priorities
from spacy_xpos.steps.constrain_types import constrain_types, gather_evidence
from spacy_xpos.steps.methods import Method, load_method
from spacy_xpos.steps.train.fitting import fit_tagger, for_typed_text
from spacy_xpos.steps.workflow import run_until_training


class Job:
    def __init__(
        self,
        path: Path,
        folder: Path,
        method: Method | None = None,
        shard_size: int = SHARD_SIZE,
        **changes: object,
    ) -> None:
        """`changes` replace keys of the manifest."""
        self.path, self.folder, self.method = path, folder, method or load_method()
        self.manifest, self.suite = replace(read_manifest(path), **changes), path.parent.name
        own_folder = folder / f"{self.suite}-{path.stem}"
        without_types = replace(self.method, types=None)
        self.work = run_until_training(self.manifest, own_folder, without_types, shard_size)
        self.gold = read_gold(self.manifest.gold.file)

    def aligned_by(self, method: Method) -> "Job":
        """Return this job, or a new one if the method has another aligner or other clusters."""
        if (method.aligner, method.clusters) == (self.method.aligner, self.method.clusters):
            return self
        return Job(self.path, self.folder / "realigned", method)

    def pipeline(self, method: Method, **changes: object) -> Language:
        """From the type constraints on. `changes` replace fields of `KnownTags`."""
        prepared = self.work.corpus_and_method(method)[0].with_known(**changes)
        evidence = gather_evidence(self.work, prepared, method)
        model = fit_tagger(self.work, prepared, method, method.types(evidence))[0]
        return bare_pipeline(for_typed_text(model, prepared, evidence.text))

    def priorities(self, nlp: Language) -> tuple[Shard, Priorities]:
        """Return the text, and the ranking of its words that `review` would make."""
        constrain_types(self.work, self.method)
        return text_and_priorities(self.work, nlp)

    def score(self, nlp: Language) -> float:
        scores = score(nlp, self.gold)
        return 100 * (scores.accuracy_12 if self.suite == "paper" else scores.accuracy_17)


def each_case(
    run: Callable[[Job], list], paths: Iterable[Path], work: Path | None
) -> Iterator[list]:
    """Two at a time. A `work` folder keeps the alignments for the next run."""
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(2) as pool:
        yield from pool.map(partial(_run, run, work or Path(name)), paths)


def _run(run: Callable[[Job], list], folder: Path, path: Path) -> list:
    return run(Job(path, folder))
