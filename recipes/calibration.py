"""The recipe of `data/calibration.npz`: fitting the calibration on jobs that have gold tags.

`constraints.calibration.learned_types` says what the networks are for, and `evaluation.estimate`
explains the accuracy estimate. The recipe has four stages:

1. Check the jobs' licences, and run each up to its type constraints. It is then a `Case`.
2. Split the languages into folds. Fit one calibration without each fold, and one on all languages.
3. Build each case's tagger with the one that held out its language, and score it.
4. Fit each calibration's accuracy estimate on the scores of the languages that it does not hold
   out.
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spacy_xpos.constraints.calibration.shipped import (
    CALIBRATIONS,
    Calibration,
    calibration_for,
    holding_out,
)
from spacy_xpos.constraints.teaching.shipped import HeldOutJudge
from spacy_xpos.errors import XposError
from spacy_xpos.evaluation.estimate import Estimator
from spacy_xpos.evaluation.sample import estimator_name
from spacy_xpos.formats.jobs.manifest import Manifest, read_manifest
from spacy_xpos.formats.release.job_sources import sources_of
from spacy_xpos.formats.release.licence_table import find_licence_table, read_licence_table
from spacy_xpos.formats.release.licences import require_open
from spacy_xpos.formats.release.sources import DataSource
from spacy_xpos.sources.table import built_in_source
from spacy_xpos.steps.methods import Method, load_method
from spacy_xpos.text.language_codes import codes_of
from spacy_xpos.text.tags import COARSE_TAGS, UD_TAGS, conversion_matrix

from .cases import Case
from .processes import in_processes
from .role_network import RoleNetworkLearner
from .training_set import fit_calibrations

# With more folds, each network is fitted on more languages, but the file holds more networks.
_FOLDS = 11
# A fold holds out one language, and the estimate's margin of error holds out another. At least one
# must remain to fit on.
_MIN_LANGUAGES = 3


class Result(NamedTuple):
    """How one case's tagger or pipeline did, for one of the estimators."""

    signs: np.ndarray  # the inputs of the accuracy estimate
    accuracy: float  # on the gold text


def calibrate(
    manifests: Sequence[Path], folder: Path, out: Path, steps: int = RoleNetworkLearner.steps
) -> str:
    """Fit a set of calibrations, in which every language is held out by one, and save it.

    Args:
        manifests: The jobs to learn from. Each needs `bitexts` and `gold`, and an open licence for
            every file: in the manifest, or in a SOURCES.tsv in a folder above its gold. Several
            jobs may have the same language.
        folder: Where the outputs of the jobs' steps are kept. A second run reuses them.
        out: The file to write.
        steps: The number of gradient steps for each network.

    Returns:
        A report with each job's accuracy, and with the errors of the accuracy estimate. Both are
        measured with the job's language held out.

    Raises:
        XposError: If the jobs have fewer than three languages, one lacks `bitexts` or `gold`, or a
            file is not known to be openly licensed.
    """
    cases = prepare_cases(manifests, folder, load_method())
    folds = folds_of([case.lang for case in cases])
    calibrations = fit_calibrations(cases, folds, RoleNetworkLearner(steps=steps))
    # Storing rounds the weights, and the estimates are for the networks that users get.
    calibrations = CALIBRATIONS.from_bytes(CALIBRATIONS.to_bytes(calibrations))
    report = _fit_estimates(cases, calibrations)
    CALIBRATIONS.save(calibrations, out)
    return report


def folds_of(langs: list[str], count: int = _FOLDS) -> list[list[str]]:
    """Return the languages that each model holds out. `holding_out` expects none for the last.

    The built-in sources are held out together, so that all other models learn from their jobs.
    """
    sources = sorted({lang for lang in langs if built_in_source(lang)})
    others = sorted(set(langs).difference(sources))
    folds = [sources, *(others[n :: count - 1] for n in range(count - 1))]
    return [*filter(None, folds), []]


def prepare_cases(manifests: Sequence[Path], folder: Path, method: Method) -> list[Case]:
    """Check the jobs, and then run each in a subfolder of `folder`. See `calibrate`."""
    jobs = [read_manifest(path) for path in manifests]
    if len({codes_of(job.lang)[0] for job in jobs}) < _MIN_LANGUAGES:
        raise XposError(f"Give manifests for {_MIN_LANGUAGES} or more languages.")
    require_open(source for job in jobs for source in _sources(job))
    places = [(job, folder / f"{number}-{job.lang}") for number, job in enumerate(jobs)]
    return in_processes(partial(_prepare, method), places, "Preparing the jobs")


def _prepare(method: Method, place: tuple[Manifest, Path]) -> Case:
    return Case.prepare(*place, method)


def _sources(job: Manifest) -> list[DataSource]:
    table = find_licence_table(job.gold.file.path) if job.gold else None
    return sources_of(job, gold=True, table=read_licence_table(table) if table else None)


def _fit_estimates(cases: list[Case], calibrations: list[Calibration]) -> str:
    """Fill in the calibrations' `estimates`, and return the report of `calibrate`."""
    pairs = [(case, calibration_for(case.lang, calibrations)) for case in cases]
    results_by_case = in_processes(_build_and_score, pairs, "Scoring the jobs")
    fine, coarse = (estimator_name(len(tags), False) for tags in (UD_TAGS, COARSE_TAGS))
    report = [
        f"{case.name}: {100 * results[fine].accuracy:.1f} on 17 tags, "
        f"{100 * results[coarse].accuracy:.1f} on 12"
        for case, results in zip(cases, results_by_case, strict=True)
    ]
    report += fit_estimators(calibrations, cases, results_by_case)
    return "\n".join(report)


def _build_and_score(pair: tuple[Case, Calibration]) -> dict[str, Result]:
    """Train the case's tagger with this calibration, and return a result for each estimator.

    There is one tagger, with 17 tags. For the results in 12 tags, its tags are merged.
    """
    case, calibration = pair
    sample = case.build(calibration)
    predicted = sample.model.predict(case.gold)
    results = {}
    for labels in (UD_TAGS, COARSE_TAGS):
        to_labels = conversion_matrix(labels)
        # The rows are one-hot, so their dot product is 1 if both tags have the same label.
        is_right = (to_labels[predicted] * to_labels[case.tags]).sum(axis=1)
        for user_text in (None, case.gold):
            results[estimator_name(len(labels), user_text is not None)] = Result(
                sample.signs(user_text, to_labels), accuracy=is_right[case.tags >= 0].mean()
            )
    return results


def fit_estimators(
    models: Sequence[Calibration | HeldOutJudge],
    cases: list[Case],
    results_by_case: list[dict[str, Result]],
) -> list[str]:
    """Fill in each model's `estimates`, from the results of the languages that it was fitted on.

    Returns:
        A line for each estimator, which says how well it does on the languages that are held out.
    """
    report = []
    languages = np.array([case.lang for case in cases])
    for name in results_by_case[0]:
        signs = np.array([results[name].signs for results in results_by_case])
        accuracies = np.array([results[name].accuracy for results in results_by_case])
        for model in models:
            is_used = ~np.isin(languages, model.left_out)
            estimator = Estimator.fit(signs[is_used], accuracies[is_used], languages[is_used])
            model.estimates[name] = list(estimator)
        bounds = [
            Estimator(*holding_out(lang, models).estimates[name]).bounds(case_signs)
            for case_signs, lang in zip(signs, languages, strict=True)
        ]
        report.append(f"{name}, {_describe_bounds(np.array(bounds), accuracies, languages)}")
    return report


def _describe_bounds(bounds: np.ndarray, accuracies: np.ndarray, languages: np.ndarray) -> str:
    """Say how close the estimates [cases, 2] are to the accuracies [cases]."""
    low, high = bounds.T
    errors = np.abs((low + high) / 2 - accuracies)
    margins = (high - low) / 2
    return (
        f"on {len(accuracies)} jobs in {len(set(languages))} languages, "
        f"each left out: mean error {100 * errors.mean():.1f} points; the range, "
        f"±{100 * margins.mean():.1f}, holds {(errors <= margins).sum()}."
    )
