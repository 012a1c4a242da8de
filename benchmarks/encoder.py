"""What a pretrained encoder adds, what it costs, and the recipe of its shipped models."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import spacy

import spacy_xpos
from recipes.teaching import fit_teaching
from spacy_xpos.commands.building.build import build_job
from spacy_xpos.encoders.finding import EXAMPLE_ENCODER
from spacy_xpos.evaluation.sample import TaggedSample
from spacy_xpos.formats.jobs.job_record import BuildOptions
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.models.chain.model import Chain
from spacy_xpos.pipelines.assembly import bare_pipeline
from spacy_xpos.pipelines.scoring import score
from spacy_xpos.steps.methods import load_method
from spacy_xpos.steps.train.destination import Destination
from spacy_xpos.steps.train.fitting import fit_tagger
from spacy_xpos.steps.train.teach import Lesson
from spacy_xpos.steps.work.folder import load_votes
from spacy_xpos.steps.work.outputs import TYPES
from spacy_xpos.steps.workflow import run_until_training

from .common import cases, print_row, read_lines, run_python
from .jobs import write_manifests

COLUMNS = ("Default", "Taught", "Kept", "Text only", "Text only, kept", "Weight", "Confidence")


def recipe(data: Path, work: Path, out: Path) -> None:
    """Fit the shipped heads and judges, and write them into the folder OUT."""
    kinds = ("world-", "bible-", "short-")
    manifests = [path for path in write_manifests(data, work) if path.name.startswith(kinds)]
    english = data / "ud" / "en_ewt-ud-dev.conllu.gz"
    with spacy_xpos.show_progress():
        print(fit_teaching(EXAMPLE_ENCODER, manifests, english, work, out))


def main(
    data: Path,
    suites: list[str],
    langs: str = "",
    name: str = EXAMPLE_ENCODER,
    head: Path | None = None,
    work: Path | None = None,
) -> None:
    """Score the SUITES with an encoder. A --work folder keeps its vectors for the next run."""
    with tempfile.TemporaryDirectory() as temporary:
        for suite in suites:
            print()
            print_row([f"`{suite}`", *COLUMNS], header=True)
            rows, held = [], []
            for lang, path in cases(data, suite, langs).items():
                row, holds = measure(path, name, head, Path(work or temporary, f"{suite}-{lang}"))
                print_row([lang, *row])
                rows.append(row)
                held.append(holds)
            print_row([f"all {len(rows)}", *np.mean(rows, axis=0)])
            changes = np.array(rows)[:, 1:3] - np.array(rows)[:, :1]
            print_row(["worst change", "", *changes.min(axis=0)])
            print(f"\nThe estimates' ranges hold in {np.sum(held, axis=0)} of {len(rows)}.")


def measure(path: Path, name: str, head: Path | None, folder: Path) -> tuple[list, list[bool]]:
    """Return a row of `COLUMNS`, and whether the estimate holds for each pipeline with an encoder.

    The pipelines are those that `build` would make, but they share the steps before `train`. For
    "Text only", the translation is ignored after those steps.
    """
    job, method = read_manifest(path).with_encoder(name, head), load_method()
    work = run_until_training(job, folder, method)
    prepared, types = work.corpus_and_method(method)[0], work.load(TYPES)
    gold = read_gold(job.gold.file, job.gold.tag_map)
    default = fit_tagger(work, prepared, method, types)[0]
    sample = TaggedSample.of(default, *load_votes(work, prepared, method), types)
    untrained = Chain.untrained(method.labels, default.features)
    lessons = [Lesson.give(work, prepared, method, tagger) for tagger in (default, untrained)]

    accuracies = [score(bare_pipeline(default), gold).accuracy_17]
    holds = []
    for lesson in lessons:
        for keep in (False, True):
            nlp = bare_pipeline(lesson.with_encoder() if keep else lesson.teaching.taught)
            accuracies.append(score(nlp, gold).accuracy_17)
            untaught = None if lesson.is_alone else sample.estimate(job.lang)
            estimate = replace(lesson, entry=replace(lesson.entry, keep=keep)).estimate(untaught)
            holds.append(estimate.low <= accuracies[-1] <= estimate.high)
    familiarity = lessons[0].teaching.panel.familiarity
    return [100 * x for x in (*accuracies, familiarity.say, familiarity.confidence)], holds


def speed(data: Path, langs: str = "de,ta,zh") -> None:
    """Time `world` builds with XLM-R, and compare the speed of tagging with their pipelines."""
    columns = ["Build, seconds", "Build, MB", "Pipeline, MB"]
    columns += [f"{kind}, words a second" for kind in ("Default", "Taught", "Kept")]
    print_row(["`world`", *columns], header=True)
    for lang, manifest in cases(data, "world", langs).items():
        with tempfile.TemporaryDirectory() as name:
            default, taught, kept = (Path(name, kind) for kind in ("default", "taught", "kept"))
            build = "-m", "spacy_xpos", "build", manifest
            run_python(*build, default)
            cost = run_python(*build, taught, "--encoder", EXAMPLE_ENCODER)
            # How much the encoder reads in the build makes no difference to a kept one's speed.
            job = read_manifest(manifest).with_encoder(EXAMPLE_ENCODER, keep=True)
            quick = BuildOptions(settings={"teacher.max_pieces": 3000})
            build_job(replace(job, gold=None), Destination(kept, job.lang), quick)
            stored = sum(path.stat().st_size for path in taught.rglob("*")) / 1e6
            texts = [
                line.removeprefix("# text = ")
                for line in read_lines(job.gold.file.path)
                if line.startswith("# text = ")
            ]
            speeds = [words_a_second(default, texts, 9), words_a_second(taught, texts, 9)]
            speeds.append(words_a_second(kept, texts[:200], 1))
            print_row([lang, cost.seconds, cost.megabytes, stored, *map(round, speeds)])


def words_a_second(pipeline: Path, texts: list[str], runs: int) -> float:
    """The best of some runs over raw text, each by a new pipeline that has met only one line."""
    speeds = []
    for _ in range(runs):
        nlp = spacy.load(pipeline)
        nlp(texts[0])
        start = time.perf_counter()
        words = sum(map(len, nlp.pipe(texts)))
        speeds.append(words / (time.perf_counter() - start))
    return max(speeds)
