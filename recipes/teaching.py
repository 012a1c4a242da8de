"""The recipe of the shipped heads and judges: see `constraints.teaching`. It has four stages.

1. Run each job up to its type constraints, and run the encoder over its text and its gold.
2. Split the languages into the calibration's folds. Fit a head without each fold, and one on all.
3. Describe each job's gold by the opinions of a tagger and a head that held out its language. Fit
   a judge without each fold on those, and one on all.
4. Teach each job's tagger with the head and the judge that held it out, and score it. Fit the
   accuracy estimates of each judge on the scores of the languages that it does not hold out.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from spacy_xpos.about import HEAD_WORDS
from spacy_xpos.commands.fit_head import first_tagged_words
from spacy_xpos.constraints.calibration.shipped import calibration_for, holding_out
from spacy_xpos.constraints.teaching.head_fitting import HeadExamples, fit_head_network
from spacy_xpos.constraints.teaching.shipped import (
    HEADS,
    JUDGES,
    SHIPPED_HEADS,
    SHIPPED_JUDGES,
    Heads,
    HeldOutHead,
    HeldOutJudge,
)
from spacy_xpos.constraints.teaching.teacher import EncoderEvidence, fit_panel
from spacy_xpos.encoders.encoder import Encoder
from spacy_xpos.encoders.finding import find_encoder
from spacy_xpos.evaluation.sample import Estimate, estimator_name, estimator_of
from spacy_xpos.evaluation.taught_estimate import taught_estimator_name, teaching_signs
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.release.job_sources import tabled_source
from spacy_xpos.formats.release.licences import require_open
from spacy_xpos.formats.release.sources import HEAD
from spacy_xpos.formats.storage.store import Format
from spacy_xpos.models.chain.model import Chain
from spacy_xpos.runtime.progress import announce, show_progress, track
from spacy_xpos.runtime.threads import in_parallel
from spacy_xpos.steps.encode.outputs import ENCODED_PART
from spacy_xpos.steps.encode.reader import MOST_CANDIDATE_TOKENS, Reader
from spacy_xpos.steps.methods import load_method
from spacy_xpos.steps.work.folder import WorkFolder
from spacy_xpos.text.encoded import EncodedText, PieceVectors
from spacy_xpos.text.tags import COARSE_TAGS, UD_TAGS, conversion_matrix

from .calibration import Result, fit_estimators, folds_of, prepare_cases
from .cases import Case
from .judge import JudgedCase, fit_judge

_JUDGED_TOKENS = 5000  # of each case
# Of each case's text. Reading it all would make the recipe far slower.
_MOST_PIECES = 100_000
# All the cases' vectors would not fit in memory, so each case's folder gets these files.
_TEXT, _GOLD, _VOCABULARY = "text-vectors.npz", "gold-vectors.npz", "vocabulary.npz"
_VOCABULARY_FORMAT = Format[PieceVectors]("vocabulary", 1, vars, lambda data: PieceVectors(**data))


@dataclass(frozen=True)
class _TaughtCase:
    """A case with its untaught tagger. The encoder's work is read from disk when it is needed."""

    case: Case
    tagger: Chain
    estimates: dict[int, Estimate]  # of `tagger`, by the size of the tagset

    @classmethod
    def prepare(cls, case: Case, reader: Reader) -> "_TaughtCase":
        calibration = calibration_for(case.lang)
        sample = case.build(calibration)
        estimates = {}
        for labels in (UD_TAGS, COARSE_TAGS):
            estimator = estimator_of(calibration, estimator_name(len(labels), False))
            bounds = estimator.bounds(sample.signs(None, conversion_matrix(labels)))
            estimates[len(labels)] = Estimate(*bounds, is_tested=True)
        whole = WorkFolder(case.folder).target_text(MOST_CANDIDATE_TOKENS)
        with show_progress(shown=False):
            text = reader.read_best(whole, _MOST_PIECES, "")[0]
            ENCODED_PART.save(text, case.folder / _TEXT)
            ENCODED_PART.save(reader.read(case.gold, ""), case.folder / _GOLD)
        _VOCABULARY_FORMAT.save(reader.encoder.vocabulary_for(text.text), case.folder / _VOCABULARY)
        return cls(case, sample.model, estimates)

    def text(self) -> EncodedText:
        return ENCODED_PART.load(self.case.folder / _TEXT)

    def gold(self) -> EncodedText:
        return ENCODED_PART.load(self.case.folder / _GOLD)

    def judged(self, heads: Heads) -> JudgedCase:
        """Return a sample of the gold's tokens, as a judge sees them."""
        text, tags = self.text(), self.case.tags
        head = heads.for_language(self.case.lang)
        panel = fit_panel(text, self.tagger.marginals(text.text), head, UD_TAGS)
        inputs = panel.judge_inputs(self.gold(), self.tagger.marginals(self.case.gold))
        sample = np.random.default_rng(0).permutation(np.flatnonzero(tags >= 0))[:_JUDGED_TOKENS]
        return JudgedCase(inputs[sample], tags[sample])

    def results(self, heads: Heads, judge: HeldOutJudge, *, is_alone: bool) -> dict[str, Result]:
        """Teach the tagger, or an empty one, and return a result for each estimator of that kind.

        There is one lesson, with 17 tags. For the results in 12 tags, its tags are merged.
        """
        case, text = self.case, self.text()
        vocabulary = _VOCABULARY_FORMAT.load(case.folder / _VOCABULARY)
        evidence = EncoderEvidence(text, vocabulary, heads.for_language(case.lang))
        tagger = Chain.untrained(UD_TAGS, self.tagger.features) if is_alone else self.tagger
        with show_progress(shown=False):
            teaching = case.method.teacher(tagger, evidence, judge.network, None)
        own = teaching.untaught.marginals(case.gold)
        predictions = {
            False: teaching.taught.predict(case.gold),
            True: teaching.panel.verdict(judge.network, self.gold(), own).argmax(axis=1),
        }
        results = {}
        for labels in (UD_TAGS, COARSE_TAGS):
            label_of_tag = conversion_matrix(labels).argmax(axis=1)
            signs = teaching_signs(teaching, None if is_alone else self.estimates[len(labels)])
            for is_kept, predicted in predictions.items():
                is_right = label_of_tag[predicted] == label_of_tag[case.tags]
                name = taught_estimator_name(len(labels), is_kept=is_kept, is_alone=is_alone)
                results[name] = Result(signs, is_right[case.tags >= 0].mean())
        return results


def fit_teaching(
    encoder_name: str, manifests: Sequence[Path], english: Path, folder: Path, out: Path
) -> str:
    """Fit the heads and the judges, and save both files in the folder `out`.

    Args:
        encoder_name: A Hugging Face name or a folder.
        manifests: The jobs to learn from, as for `calibrate`. The heads learn from the gold of
            each language's first job.
        english: An English treebank, for the heads. No job has that language as its target.
        folder: Where the jobs' steps and the encoder's work are kept. A second run reuses them.
        out: The folder for the two files.

    Returns:
        A report with each job's accuracies, and with the errors of the accuracy estimates.

    Raises:
        XposError: As `calibrate` does, or if the encoder cannot be loaded.
    """
    require_open([tabled_source(File(english), "gold")])
    reader = Reader(Encoder.load(find_encoder(encoder_name)), folder / "vectors")
    untaught = prepare_cases(manifests, folder, load_method())
    cases = [_TaughtCase.prepare(case, reader) for case in track(untaught, "Running the encoder")]
    folds = folds_of([case.lang for case in untaught])
    heads = _fit_heads(cases, reader, english, folds)

    announce("  Fitting the judges")
    judged = in_parallel(lambda taught: taught.judged(heads), cases)

    def judge_without(left_out: list[str]) -> HeldOutJudge:
        used = [x for x, one in zip(judged, cases, strict=True) if not one.case.involves(left_out)]
        return HeldOutJudge(left_out, fit_judge(used), estimates={})

    judges = in_parallel(judge_without, folds)
    report = _fit_estimates(cases, heads, judges)
    HEADS.save(heads, out / SHIPPED_HEADS.name)
    JUDGES.save(judges, out / SHIPPED_JUDGES.name)
    return report


def _first_of_each_language(cases: list[_TaughtCase]) -> list[_TaughtCase]:
    return list({taught.case.lang: taught for taught in reversed(cases)}.values())[::-1]


def _fit_heads(
    cases: list[_TaughtCase], reader: Reader, english: Path, folds: list[list[str]]
) -> Heads:
    announce("  Fitting the heads")
    one_hot_rows = np.eye(len(UD_TAGS) + 1, len(UD_TAGS))  # row -1 is for an untagged token
    examples = {
        taught.case.lang: HeadExamples.of(taught.gold(), one_hot_rows[taught.case.tags])
        for taught in _first_of_each_language(cases)
    }
    text, tags = first_tagged_words(File(english), HEAD_WORDS)
    examples["en"] = HeadExamples.of(reader.read(text, "Reading English"), tags)

    def head_without(left_out: list[str]) -> HeldOutHead:
        used = [of_lang for lang, of_lang in examples.items() if lang not in left_out]
        return HeldOutHead(left_out, fit_head_network(used))

    heads = Heads(reader.encoder.identity, in_parallel(head_without, folds), [asdict(HEAD)])
    # Storing rounds the weights, and the judges are for the heads that users get.
    return HEADS.from_bytes(HEADS.to_bytes(heads))


def _fit_estimates(cases: list[_TaughtCase], heads: Heads, judges: list[HeldOutJudge]) -> str:
    """Fill in the judges' `estimates`, and return the report of `fit_teaching`."""
    announce("  Scoring the jobs")
    report = []
    for is_alone, scored in ((False, cases), (True, _first_of_each_language(cases))):

        def score(taught: _TaughtCase, is_alone: bool = is_alone) -> dict[str, Result]:
            return taught.results(heads, holding_out(taught.case.lang, judges), is_alone=is_alone)

        results = in_parallel(score, scored)
        for taught, by_name in zip(scored, results, strict=True):
            figures = (f"{name}: {100 * result.accuracy:.1f}" for name, result in by_name.items())
            report.append(f"{taught.case.name}; {'; '.join(figures)}")
        report += fit_estimators(judges, [taught.case for taught in scored], results)
    return "\n".join(report)
