"""The `train` step: from the constraints to a saved pipeline, with its report.

Reads: the outputs of all the earlier steps.
Writes: the pipeline's folder, and its report beside that.
Method sections: [coupling], [learner] and [teacher].
"""

from collections.abc import Sequence
from functools import partial

from ...formats.release.credits import licence_metadata
from ...formats.tagged.treebank import Treebank
from ...pipelines.assembly import assemble_pipeline, tagging_components
from ...pipelines.forgetting import forget_private_words
from ...reporting.report import build_report
from ...reporting.sections.lemmas import lemma_section
from ...reporting.sections.trees import draw_trees
from ...reporting.summary import Summary
from ..methods import Method
from ..work.folder import WorkFolder
from ..work.outputs import ALIGNED
from .describing import details_of, sources_of_build, warnings_of
from .destination import Destination
from .estimating import estimate_metadata
from .fitting import fit, private_keys, words_changed_by_user
from .lemmas import lemmas_of_job
from .saving import score_and_save
from .syntax import modifiers_of_job, parser_of_job

__all__ = [
    "train",
    "teach",  # lets an encoder teach the tagger
    "describing",  # the metadata, the sources and the warnings
    "destination",  # saves a pipeline without losing what is in its folder
    "estimating",  # the accuracy estimate, and any reasons to doubt it
    "fitting",  # couples the constraints, and trains the tagger
    "lemmas",  # learns the lemmatizer from the tagger's tags
    "syntax",  # learns any parser, and the word order that noun chunks need
    "saving",  # scores the pipeline, and saves it with its report
]


def train(
    work: WorkFolder,
    method: Method,
    destination: Destination,
    gold: Sequence[Treebank] = (),
    record: str | None = None,
) -> Summary:
    """Run the `train` step: save a pipeline, and return its summary.

    The pipeline is also scored on any `gold`, which is the result of `gold_of`. A `record` of the
    job is saved with it: see `formats.jobs.job_record`.

    Raises:
        XposError: The destination is not free, an earlier step's output is missing, or there is
            nothing to train on.
    """
    aligned = work.load(ALIGNED)
    fitted = fit(work, method)
    prepared, lesson = fitted.prepared, fitted.lesson

    model = lesson.with_encoder() if lesson and lesson.entry.keep else fitted.sample.model
    private = private_keys(fitted.sample.model, prepared, fitted.text)
    lemmas = lemmas_of_job(work, prepared, fitted.method, fitted.sample.model, private)
    parser = parser_of_job(work, prepared, fitted.sample.model, private)
    components = tagging_components(
        prepared.models.sentences, model, lemmas=lemmas, parser=parser.model if parser else None
    )
    modifiers = modifiers_of_job(work, prepared, fitted.sample.model)
    nlp = assemble_pipeline(prepared.job.lang, prepared.models.tokenizer, components, modifiers)

    nlp.meta["xpos"] |= {"parser": parser.details} if parser else {}
    nlp.meta["xpos"] |= details_of(fitted, aligned.bitexts) | estimate_metadata(nlp, fitted)
    nlp.meta.update(licence_metadata(sources_of_build(fitted)))
    forget_private_words(nlp, private)

    examples, changed = prepared.example_text(), words_changed_by_user(work, fitted)
    report = partial(
        build_report,
        fitted.sample,
        lemma_section(lemmas, fitted.sample, prepared.known.forms),
        draw_trees(parser.model, parser.sample.text, parser.sample.tags) if parser else [],
        examples,
        aligned.links,
        prepared.known.answers,
        changed,
    )
    readings = aligned.bitexts + prepared.provenance.dictionaries + prepared.provenance.other_files
    return score_and_save(nlp, destination, gold, readings, warnings_of(fitted), report, record)
