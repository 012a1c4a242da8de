"""Learning the calibration that ships with the package, from jobs that have gold tags."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..constraints.calibration import CALIBRATIONS, Calibration, calibration_for, network_inputs
from ..errors import XposError, file_error
from ..evaluation.estimate import estimate, fit_estimate
from ..evaluation.sample import TaggedSample
from ..formats.manifest import Manifest, read_manifest
from ..formats.tagged import read_gold
from ..models.network import fit_network
from ..runtime.progress import announce, show_progress
from ..runtime.threads import in_parallel
from ..steps.constrain_types import gather_evidence
from ..steps.methods import Method, load_method
from ..steps.train import fit
from ..steps.work import WorkFolder, load_votes
from ..steps.workflow import run_until_training
from ..text.corpus import Corpus, sum_rows
from ..text.language_codes import codes_of
from ..text.tags import COARSE_TAGS, TO_UD, UD_TAGS, conversion_matrix

_FOLDS = 11
_FEWEST_LANGUAGES = 3


@dataclass(frozen=True)
class Case:
    lang: str
    folder: Path
    gold: Corpus
    tags: np.ndarray  # [gold tokens]: positions in UD_TAGS, or -1


def calibrate(manifests: Sequence[Path], folder: Path, out: Path, steps: int = 2000) -> str:
    """Each language gets a calibration that was learned without it. Says how the estimates did.

    The steps' outputs stay in `folder`, so a second run is shorter.
    """
    jobs, method = list(map(read_manifest, manifests)), load_method()
    languages = sorted({codes_of(job.lang)[0] for job in jobs})
    if len(languages) < _FEWEST_LANGUAGES:
        raise XposError(f"Give manifests for {_FEWEST_LANGUAGES} or more languages.")
    cases = [prepare_case(job, folder / f"{n}-{job.lang}", method) for n, job in enumerate(jobs)]
    examples = [_examples(case, method) for case in cases]
    langs = np.array([case.lang for case in cases])

    def learn(left_out: list[str]) -> Calibration:
        kept = (
            rows for case, rows in zip(cases, examples, strict=True) if case.lang not in left_out
        )
        inputs, targets = map(np.concatenate, zip(*kept, strict=True))
        network = fit_network(
            inputs, targets, units=40, steps=steps, noise=0.25, decay=0.2, members=3
        )
        return Calibration(left_out, network, {})

    announce("  Fitting the networks")
    folds = [languages[n::_FOLDS] for n in range(min(_FOLDS, len(languages)))]
    calibrations = in_parallel(learn, [*folds, []])
    announce("  Fitting the estimates")
    results_by_case = [
        _try(case, method, calibration_for(case.lang, calibrations)) for case in cases
    ]
    lines = [
        f"{job.name}: {100 * fine[1]:.1f} on 17 tags, {100 * coarse[1]:.1f} on 12"
        for job, (fine, coarse) in zip(jobs, results_by_case, strict=True)
    ]
    for size, results in zip(("17", "12"), zip(*results_by_case, strict=True), strict=True):
        predictors, accuracies = map(np.array, zip(*results, strict=True))
        for calibration in calibrations:
            kept = ~np.isin(langs, calibration.left_out)
            calibration.estimates[size] = fit_estimate(
                predictors[kept], accuracies[kept], langs[kept]
            )
        fitted = (calibration_for(lang, calibrations).estimates[size] for lang in langs)
        low, high = np.array(list(map(estimate, predictors, fitted))).T
        errors = np.abs((low + high) / 2 - accuracies)
        lines.append(
            f"{size} tags, on {len(cases)} jobs in {len(languages)} languages, each left out: "
            f"mean error {100 * errors.mean():.1f} points; the range, "
            f"±{50 * (high - low).mean():.1f}, holds {(errors <= (high - low) / 2).sum()}."
        )
    CALIBRATIONS.save(calibrations, out)
    return "\n".join(lines)


def prepare_case(job: Manifest, folder: Path, method: Method) -> Case:
    if not (job.gold and job.bitexts):
        raise file_error(job.name, None, "calibration needs `bitexts` and `gold`. Add them.")
    announce(f"  Preparing {job.name}")
    with show_progress(False):
        work = run_until_training(job, folder, replace(method, types=None))
    sentences = read_gold(job.gold.file, job.gold.tag_map).sentences
    tags = [UD_TAGS.index(TO_UD[tag]) if tag else -1 for s in sentences for tag in s.tags]
    gold = Corpus.from_sentences(sentence.words for sentence in sentences)
    return Case(codes_of(job.lang)[0], work.prepared.parent, gold, np.array(tags))


def _examples(case: Case, method: Method) -> tuple[np.ndarray, np.ndarray]:
    """The evidence for each word that the gold has too, and its gold tags [words, 17]."""
    work = WorkFolder(case.folder)
    evidence = gather_evidence(work, *work.open(method))
    gold = case.gold.map_words(lambda word: unicodedata.normalize("NFC", word))
    words = gold.positions_in(evidence.text)[gold.ids]
    usable = (words >= 0) & (case.tags >= 0)
    one_hot = np.eye(len(UD_TAGS))[case.tags[usable]]
    counts = sum_rows(words[usable], one_hot, len(evidence.text.words))
    seen = counts.any(axis=1)
    # Rare words teach the tagger its affixes, so outweigh their share. All jobs weigh alike.
    targets = counts[seen] / counts[seen].sum(axis=1, keepdims=True) ** 0.4
    return network_inputs(evidence)[seen], targets / max(targets.sum(), 1)


def _try(case: Case, method: Method, calibration: Calibration) -> list[tuple[np.ndarray, float]]:
    """The predictors and the true accuracy of the case's tagger, on 17 tags and on 12."""
    work = WorkFolder(case.folder)
    prepared, method = work.open(method)
    types = method.types(gather_evidence(work, prepared, method), calibration)
    with show_progress(False):
        model = fit(work, prepared, method, types)[0]
    sample = TaggedSample.of(model, *load_votes(work, prepared, method), types)
    found, scored = model.predict(case.gold), case.tags >= 0
    return [
        (sample.predictors(merge), (merge[found] * merge[case.tags]).sum(axis=1)[scored].mean())
        for merge in (conversion_matrix(UD_TAGS), conversion_matrix(COARSE_TAGS))
    ]
