"""The `review` command: a page or a sheet on which a speaker corrects the tagger."""

from pathlib import Path

from spacy.language import Language

from ..about import GOLD_SHARE, PAGE_SENTENCES
from ..alignment.parallel_text import Shard
from ..errors import XposError, file_error
from ..formats.jobs.job_record import read_job
from ..formats.review.page_files import is_page
from ..formats.review.page_languages import default_page_language, find_page_language
from ..formats.review.sheets import sheet_output, write_sheet
from ..formats.storage.pipelines import load_pipeline
from ..formats.writing.replacing import Output
from ..formats.writing.scratch import scratch_folder
from ..reporting.review.page import build_page
from ..reporting.review.priorities import Priorities, find_priorities
from ..reporting.review.questions import choose_questions
from ..reporting.review.sentences import choose_sentences
from ..runtime.progress import announce
from ..steps.constrain_types import gather_evidence
from ..steps.prepare.inputs import Inputs
from ..steps.work.folder import WorkFolder
from ..steps.work.outputs import TYPES
from ..steps.work.rereading import job_as_shown, method_for_any_data
from ..steps.workflow import run_until_training
from ..text.spelling import fold


def review(
    manifest: str | Path,
    pipeline: str | Path | Language,
    sheet: str | Path,
    *,
    words: int = 100,
    sentences: int | None = None,
    gold_share: float = GOLD_SHARE,
    page_language: str | Path | None = None,
    overwrite: bool = False,
) -> list[str]:
    """Write a page or a sheet that asks a speaker what would help the tagger most.

    A page is one HTML file that works offline. On it, the speaker answers words and corrects
    sentences, and saves a copy with their work in it. A sheet has the words alone. Build again
    with either under `corrections`. What the job already has from speakers is not asked again.
    This aligns the text anew, so it takes about as long as a build.

    Args:
        manifest: The manifest from which the pipeline was built, or else the pipeline's folder.
        pipeline: That pipeline's folder, its installed name, or the loaded pipeline.
        sheet: The file to write. Its name ends in .html for a page, or else in .csv or .xlsx.
        words: How many words to ask about.
        sentences: How many sentences a page has. The default is 60.
        gold_share: The share of those that is drawn at random, to measure the accuracy on.
        page_language: The language of the page or the sheet: "en", "fr", "es", "pt", "ru" or "id",
            whose texts are model-written, or the path of your own file of texts. The default is
            the language of the source with the most pairs, or English if it is not one of those.
        overwrite: Replace `sheet` even if it may hold someone's answers.

    Returns:
        The words that are asked about, the most useful first.

    Raises:
        XposError: If `sheet` exists and may hold answers, if the pipeline is for another
            language, if there are no texts for `page_language`, or if a file cannot be used.

    Example:
        >>> import spacy_xpos
        >>> words = spacy_xpos.review("assets/sample/manifest.yml", "tagger", "ask.html", words=20)
        >>> len(words)
        20
    """
    out = Path(sheet)
    if sentences is None:
        sentences = PAGE_SENTENCES if is_page(out) else 0
    _check_request(out, words, sentences, gold_share, overwrite)
    language = None if page_language is None else find_page_language(page_language)
    job, nlp = read_job(Path(manifest)), load_pipeline(pipeline)
    job = job_as_shown(job, nlp, str(pipeline))
    inputs = Inputs(job)
    asked = {fold(word) for old in inputs.corrections for word in (*old.entries, *old.unanswered)}
    with scratch_folder() as folder:
        work = run_until_training(job, folder, method_for_any_data())
        announce("  Choosing what to ask")
        shard, priorities = text_and_priorities(work, nlp)
    language = language or default_page_language(
        (source.lang, len(source.targets)) for source in shard.sources
    )
    questions = choose_questions(shard, priorities, nlp, asked, words)
    asked_now = [question.word for question in questions]
    if not is_page(out):
        write_sheet(out, questions, overwrite, language)
        return asked_now

    taught = [sentence.words for sentence in inputs.labelled]
    taught += [[word] for word in (*asked, *asked_now)]
    chosen = choose_sentences(shard, priorities, nlp, taught, sentences, gold_share)
    if not questions and not chosen:
        raise XposError("There is nothing left to ask about this text. Add more text, and build.")
    page = build_page(out, job.lang, questions, chosen, inputs.speakers.gold_conllu(), language)
    _page_output(out, overwrite).write_text(page)
    return asked_now


def _check_request(
    out: Path, words: int, sentences: int, gold_share: float, overwrite: bool
) -> None:
    if words < 0 or not (words or sentences):
        raise XposError(f"A sheet cannot have {words} words. A speaker does about 100 in an hour.")
    if sentences < 0:
        raise XposError(f"A page cannot have {sentences} sentences. Try {PAGE_SENTENCES}.")
    if not 0 <= gold_share <= 1:
        raise XposError(f"The share of gold must be from 0 to 1, not {gold_share}.")
    if not is_page(out):
        sheet_output(out, overwrite)
        if sentences:
            raise file_error(out, None, "a sheet has no sentences. End the name in .html.")
    else:
        _page_output(out, overwrite)


def _page_output(out: Path, overwrite: bool) -> Output:
    """Return a page's file. Not even our own is replaced, as a browser keeps its work elsewhere."""
    output = Output(out, "review", overwrite=overwrite)
    output.require_free("this exists, and a browser may hold someone's work on it")
    return output


def text_and_priorities(work: WorkFolder, nlp: Language) -> tuple[Shard, Priorities]:
    """Return a work folder's text, and how much a speaker's tags for each word would help."""
    prepared, method = work.corpus_and_method(method_for_any_data())
    evidence, types = gather_evidence(work, prepared, method), work.load(TYPES)
    shard = prepared.example_text()
    return shard, find_priorities(shard, evidence, types, nlp)
