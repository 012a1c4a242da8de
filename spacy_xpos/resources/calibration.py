"""The recipe of `data/calibration.npz`: fitting the calibration on jobs that have gold tags.

`constraints.calibration` says what the networks are for, and `evaluation.estimate` explains the
accuracy estimate. The recipe has four stages:

1. Run the default method on each job up to its type constraints. A prepared job is a *case*.
2. Split the languages into folds. Fit one network without each fold, and one on all languages.
3. Build each case's tagger with the network that held out its language, and score it.
4. Fit each calibration's accuracy estimate on the scores of the languages that it does not hold
   out.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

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
from ..steps.train import fit_tagger
from ..steps.work import WorkFolder, load_votes
from ..steps.workflow import run_until_training
from ..text.corpus import Corpus, sum_rows
from ..text.language_codes import codes_of
from ..text.tags import COARSE_TAGS, TO_UD, UD_TAGS, conversion_matrix

# With more folds, each network is fitted on more languages, but the file holds more networks.
_FOLDS = 11
# A fold holds out one language, and the estimate's margin of error holds out another. At least one
# must remain to fit on.
_MIN_LANGUAGES = 3
# A word with n gold tokens has the weight n ** (1 - this) in the fitting. So 0 would weigh all
# tokens equally, and 1 all words. Rare words deserve more than their share of the tokens, because
# the tagger learns its affixes from them. It is a tuned value.
_FREQUENCY_DAMPING = 0.4
_TAGSETS = {"17": UD_TAGS, "12": COARSE_TAGS}  # by their keys in `Calibration.estimates`


@dataclass(frozen=True)
class Case:
    """A job whose steps have been run up to the type constraints, with its gold text."""

    lang: str  # the first of `codes_of`, so that all jobs in one language have the same code
    folder: Path  # holds the outputs of the steps
    gold: Corpus
    tags: np.ndarray  # [gold tokens]: positions in UD_TAGS, or -1 for a token without a gold tag


class _Examples(NamedTuple):
    """One case's training data for the network, with a row for each word."""

    inputs: np.ndarray  # [examples, inputs]
    targets: np.ndarray  # [examples, 17]: the gold distribution, times the example's weight


class _Result(NamedTuple):
    """How one case's tagger did in one tagset."""

    predictors: np.ndarray  # [3]: the inputs of the accuracy estimate
    accuracy: float  # on the gold text


def calibrate(manifests: Sequence[Path], folder: Path, out: Path, steps: int = 2000) -> str:
    """Fit a set of calibrations, in which every language is held out by one, and save it.

    Args:
        manifests: The jobs to learn from. Each needs `bitexts` and `gold`. Several jobs may have
            the same language.
        folder: Where the outputs of the jobs' steps are kept. A second run reuses them.
        out: The file to write.
        steps: The number of gradient steps for each network.

    Returns:
        A report with each job's accuracy, and with the errors of the accuracy estimate. Both are
        measured with the job's language held out.

    Raises:
        XposError: If the jobs have fewer than three languages, or one lacks `bitexts` or `gold`.
    """
    jobs = [read_manifest(path) for path in manifests]
    method = load_method()
    languages = sorted({codes_of(job.lang)[0] for job in jobs})
    if len(languages) < _MIN_LANGUAGES:
        raise XposError(f"Give manifests for {_MIN_LANGUAGES} or more languages.")
    cases = [prepare_case(job, folder / f"{n}-{job.lang}", method) for n, job in enumerate(jobs)]
    examples = [_training_examples(case, method) for case in cases]

    announce("  Fitting the networks")
    folds = [languages[n::_FOLDS] for n in range(min(_FOLDS, len(languages)))]
    calibrations = in_parallel(
        lambda left_out: _fit_without(left_out, cases, examples, steps),
        [*folds, []],  # `calibration_for` expects the last one to hold out nothing
    )

    announce("  Fitting the estimates")
    results_by_case = [
        _build_and_score(case, method, calibration_for(case.lang, calibrations)) for case in cases
    ]
    report = [
        f"{job.name}: {100 * results['17'].accuracy:.1f} on 17 tags, "
        f"{100 * results['12'].accuracy:.1f} on 12"
        for job, results in zip(jobs, results_by_case, strict=True)
    ]
    case_languages = np.array([case.lang for case in cases])
    for tagset in _TAGSETS:
        predictors = np.array([results[tagset].predictors for results in results_by_case])
        accuracies = np.array([results[tagset].accuracy for results in results_by_case])
        for calibration in calibrations:
            is_training = ~np.isin(case_languages, calibration.left_out)
            calibration.estimates[tagset] = fit_estimate(
                predictors[is_training], accuracies[is_training], case_languages[is_training]
            )
        report.append(
            _describe_estimates(calibrations, tagset, predictors, accuracies, case_languages)
        )
    CALIBRATIONS.save(calibrations, out)
    return "\n".join(report)


def prepare_case(job: Manifest, folder: Path, method: Method) -> Case:
    """Run the job's steps in `folder`, and read its gold text.

    Raises:
        XposError: If the job lacks `bitexts` or `gold`.
    """
    if not (job.gold and job.bitexts):
        raise file_error(job.name, None, "calibration needs `bitexts` and `gold`. Add them.")
    announce(f"  Preparing {job.name}")
    # The method's own types are left out, since they would need the calibration being fitted.
    with show_progress(shown=False):
        work = run_until_training(job, folder, replace(method, types=None))
    sentences = read_gold(job.gold.file, job.gold.tag_map).sentences
    tags = [
        UD_TAGS.index(TO_UD[tag]) if tag else -1 for sentence in sentences for tag in sentence.tags
    ]
    return Case(
        lang=codes_of(job.lang)[0],
        folder=work.prepared.parent,
        gold=Corpus.from_sentences(sentence.words for sentence in sentences),
        tags=np.array(tags),
    )


def _training_examples(case: Case, method: Method) -> _Examples:
    """Return an example for each word of the job's text that also has a tag in the gold text."""
    work = WorkFolder(case.folder)
    prepared, method = work.corpus_and_method(method)
    evidence = gather_evidence(work, prepared, method)
    gold = case.gold.map_words(lambda word: unicodedata.normalize("NFC", word))
    word_ids = gold.word_ids_in(evidence.text)[gold.ids]  # [gold tokens], -1 if not in the text
    is_usable = (word_ids >= 0) & (case.tags >= 0)
    one_hot = np.eye(len(UD_TAGS))[case.tags[is_usable]]
    tag_counts = sum_rows(word_ids[is_usable], one_hot, len(evidence.text.words))

    has_gold = tag_counts.any(axis=1)
    tag_counts = tag_counts[has_gold]
    targets = tag_counts / tag_counts.sum(axis=1, keepdims=True) ** _FREQUENCY_DAMPING
    # The targets of each case sum to 1, so that a large gold text counts no more than a small one.
    return _Examples(
        inputs=network_inputs(evidence)[has_gold], targets=targets / max(targets.sum(), 1)
    )


def _fit_without(
    left_out: list[str], cases: list[Case], examples: list[_Examples], steps: int
) -> Calibration:
    """Fit a network on the cases in all other languages. The estimates are left empty."""
    training = [
        case_examples
        for case, case_examples in zip(cases, examples, strict=True)
        if case.lang not in left_out
    ]
    # These are tuned values. There are few languages to learn from, so the network is small, and
    # noise, weight decay and averaging keep it from fitting their peculiarities.
    network = fit_network(
        np.concatenate([part.inputs for part in training]),
        np.concatenate([part.targets for part in training]),
        units=40,
        steps=steps,
        noise=0.25,
        decay=0.2,
        members=3,
    )
    return Calibration(left_out=left_out, network=network, estimates={})


def _build_and_score(case: Case, method: Method, calibration: Calibration) -> dict[str, _Result]:
    """Train the case's tagger with this calibration, and return its result in each tagset.

    There is one tagger, with 17 tags. For the result in 12 tags, its tags are merged.
    """
    work = WorkFolder(case.folder)
    prepared, method = work.corpus_and_method(method)
    types = method.types(gather_evidence(work, prepared, method), calibration)
    with show_progress(shown=False):
        model = fit_tagger(work, prepared, method, types)[0]
    text, votes = load_votes(work, prepared, method)
    sample = TaggedSample.of(model, text, votes, types)
    predicted = model.predict(case.gold)
    has_gold = case.tags >= 0
    results = {}
    for tagset, labels in _TAGSETS.items():
        to_labels = conversion_matrix(labels)
        # The rows are one-hot, so their dot product is 1 if both tags have the same label.
        is_right = (to_labels[predicted] * to_labels[case.tags]).sum(axis=1)
        results[tagset] = _Result(
            predictors=sample.predictors(to_labels), accuracy=is_right[has_gold].mean()
        )
    return results


def _describe_estimates(
    calibrations: list[Calibration],
    tagset: str,
    predictors: np.ndarray,
    accuracies: np.ndarray,
    case_languages: np.ndarray,
) -> str:
    """Return a line on how close the estimates are, each with its case's language held out.

    `predictors` is [cases, 3], and `accuracies` and `case_languages` are [cases].
    """
    ranges = [
        estimate(case_predictors, calibration_for(lang, calibrations).estimates[tagset])
        for case_predictors, lang in zip(predictors, case_languages, strict=True)
    ]
    low, high = np.array(ranges).T
    errors = np.abs((low + high) / 2 - accuracies)
    margins = (high - low) / 2
    return (
        f"{tagset} tags, on {len(accuracies)} jobs in {len(set(case_languages))} languages, "
        f"each left out: mean error {100 * errors.mean():.1f} points; the range, "
        f"±{100 * margins.mean():.1f}, holds {(errors <= margins).sum()}."
    )
