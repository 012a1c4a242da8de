"""The `review` command: a sheet of words for a speaker to tag."""

import tempfile
from dataclasses import replace
from pathlib import Path

from spacy.language import Language

from ..errors import XposError
from ..formats.manifest import read_manifest
from ..formats.pipelines import load_pipeline
from ..formats.sheets import Question, read_corrections, require_unfilled, write_sheet
from ..reporting.questions import choose_questions
from ..steps.constrain_types import gather_evidence
from ..steps.methods import Method, load_method
from ..steps.work import TYPES, WorkFolder
from ..steps.workflow import run_until_training
from ..text.language_codes import same_language
from ..text.spelling import fold


def review(
    manifest: str | Path, pipeline: str | Path | Language, sheet: str | Path, *, words: int = 100
) -> list[str]:
    """Write a CSV or xlsx sheet of the words whose tags it would help most to know. Returns them.

    Words that are in the manifest's `corrections` already are not asked again.
    """
    if words < 1:
        raise XposError(f"A sheet cannot have {words} words. A speaker does about 100 in an hour.")
    require_unfilled(Path(sheet))
    job, nlp = read_manifest(Path(manifest)), load_pipeline(pipeline)
    if not same_language(built_for := nlp.meta.get("xpos", {}).get("lang", job.lang), job.lang):
        raise XposError(
            f"{pipeline} tags '{built_for}', but {manifest} is for '{job.lang}'. Check the paths."
        )
    sheets = list(map(read_corrections, job.corrections))
    asked = {fold(word) for old in sheets for word in (*old.entries, *old.unanswered)}
    with tempfile.TemporaryDirectory() as folder:
        work = run_until_training(replace(job, gold=None), Path(folder), _method())
        questions = questions_for(work, nlp, asked, words)
    write_sheet(Path(sheet), questions)
    return [question.word for question in questions]


def _method() -> Method:
    """The default, on whatever data there is."""
    return replace(load_method(), needs=())


def questions_for(work: WorkFolder, nlp: Language, asked: set[str], size: int) -> list[Question]:
    """The `size` best questions on the text of a work folder, leaving out the words in `asked`."""
    prepared, method = work.open(_method())
    evidence, types = gather_evidence(work, prepared, method), work.load(TYPES, work.types)
    return choose_questions(prepared.shown_text(), evidence, types, nlp, asked, size)
