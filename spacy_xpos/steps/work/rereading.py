"""Reading a built pipeline's text again, to show it to people."""

from dataclasses import replace

from spacy.language import Language

from ...components.tokenizer import Tokenizer
from ...errors import XposError
from ...formats.jobs.manifest import Manifest
from ...formats.review.speakers import is_from_page
from ...text.language_codes import same_language
from ..methods import Method, load_method


def job_as_shown(job: Manifest, nlp: Language, pipeline_name: str) -> Manifest:
    """Return a job that gives the words as the pipeline shows them, and does nothing slow.

    Raises:
        XposError: The pipeline is for another language.
    """
    built_for = nlp.meta.get("xpos", {}).get("lang", job.lang)  # others' pipelines do not say
    if not same_language(built_for, job.lang):
        raise XposError(
            f"{pipeline_name} tags '{built_for}', but {job.name} is for '{job.lang}'. "
            "Check the paths."
        )
    splits_clitics = isinstance(nlp.tokenizer, Tokenizer) and bool(nlp.tokenizer.model.clitics)
    # The gold is needed only if it keeps sentences out of the text.
    gold = job.gold if job.gold and is_from_page(job.gold) else None
    return replace(job, gold=gold, encoder=None, finds_clitics=splits_clitics)


def method_for_any_data() -> Method:
    """Return the default method, made to run without falling back to another."""
    return replace(load_method(), needs=())
