"""The `train` step: from the constraints to a saved pipeline, with its report.

The token and type constraints are coupled into a lattice, which has a weight for each tag of each
training token (Täckström et al. 2013, section 2.3). Labelled sentences and a speaker's answers
then go into the same lattice, which is our own addition. The learner fits the tagger to it. If
the job has an encoder, that then gives a second lattice: see `teach`.

Reads: corpus.npz, tokens.npz, types.npz, clusters.npz if the method has clusters, and links.npz
    for the report and the metadata, and vectors.npz if the job has an encoder.
Writes: the pipeline's folder, and its report beside that.
Method sections: [coupling], [learner] and [teacher].
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from spacy.language import Language

from ..components.assembly import assemble_pipeline, keep_encoder
from ..components.forgetting import forget_private_words
from ..components.scoring import score
from ..components.user_changes import exceptions_of
from ..constraints.projection import Votes
from ..constraints.types import TypeConstraints
from ..errors import XposError
from ..evaluation.sample import TaggedSample
from ..formats.credits import licence_metadata
from ..formats.reading import Reading
from ..formats.tagged import Treebank
from ..models.chain import Chain
from ..models.features import Features
from ..models.forgetting import single_names
from ..reporting.changed_words import changed_words
from ..reporting.report import build_report
from ..reporting.summary import Summary, reading_metadata, without_folders
from ..runtime.progress import announce
from ..text.corpus import Corpus
from ..text.lattice import Lattice
from ..text.lexicon import Lexicon
from ..text.private_words import contact_keys
from ..text.spelling import fold, is_punctuation
from ..text.tags import allowed_labels
from .constrain_types import type_constraints
from .destination import Destination
from .estimating import contradiction_warnings, estimate_metadata
from .methods import Method
from .outputs import ALIGNED, CLUSTERS, TYPES, PreparedCorpus
from .project_tokens import count_coverage
from .provenance import sources_of_build
from .teach import Lesson
from .work import WorkFolder, load_votes

_UNKNOWN_WORDS_SHOWN = 10


def train(
    work: WorkFolder,
    method: Method,
    destination: Destination,
    gold: Sequence[Treebank] = (),
    record: str | None = None,
) -> Summary:
    """Run the `train` step: save a pipeline, and return its summary.

    The pipeline is also scored on any `gold`, which is the result of `gold_of`. A `record` of the
    job is saved with it: see `formats.job_record`.

    Raises:
        XposError: The destination is not free, an earlier step's output is missing, or there is
            nothing to train on.
    """
    prepared, method = work.corpus_and_method(method)
    aligned = work.load(ALIGNED, work.aligned)
    text, votes = load_votes(work, prepared, method)
    types = work.load(TYPES, work.types)

    model, lattice = fit_tagger(work, prepared, method, types)
    lesson = Lesson.give(work, prepared, method, model) if prepared.encoder else None
    untaught_sample = sample = TaggedSample.of(model, text, votes, types)
    if lesson:
        model = lesson.teaching.taught
        sample = TaggedSample.of(model, text, votes, types)
    nlp = assemble_pipeline(
        prepared.lang, prepared.split, model, segmentation=prepared.segmentation
    )
    nlp.meta["xpos"] |= {
        "method": method.name,
        "settings": method.settings,
        "bitexts": [reading_metadata(reading) for reading in aligned.bitexts],
        "dictionaries": [reading_metadata(reading) for reading in prepared.dictionaries],
        "other_files": [reading_metadata(reading) for reading in prepared.other_files],
        "source_taggers": {source.lang: source.tagger for source in prepared.sources},
        "training_tokens": len(lattice.text.ids) or (lesson.metadata()["tokens"] if lesson else 0),
        "coverage": _coverage_shares(prepared, votes),
        "answered_words": len(prepared.answers.entries),
        "labelled_sentences": len(prepared.labelled),
        "clitics": prepared.clitics.written(),
        "source_weights": _source_weights(votes, types),
        "probably_poor": bool(types.contradicted or (lesson and lesson.is_probably_poor)),
        **estimate_metadata(nlp, prepared, untaught_sample, types, lesson),
    }
    sources = sources_of_build(prepared, method)
    if lesson:
        nlp.meta["xpos"]["encoder"] = lesson.metadata()
        sources += lesson.sources()
        if lesson.entry.keep:
            keep_encoder(nlp, lesson.with_encoder())
    nlp.meta.update(licence_metadata(sources))
    forget_private_words(nlp, private_keys(model, prepared, text))
    changed = []
    if unaided := _without_own_tags(work, prepared, method, model):
        earlier_tags = unaided.predict(sample.text)
        # What an encoder alone has changed is not the user's doing.
        by_user = {row.word for row in changed_words(untaught_sample, earlier_tags)}
        changed = [row for row in changed_words(sample, earlier_tags) if row.word in by_user]
    return score_and_save(
        nlp,
        destination,
        gold,
        readings=aligned.bitexts + prepared.dictionaries + prepared.other_files,
        notes=[
            *_unused_data_warnings(prepared, method),
            *_unknown_answer_warnings(prepared),
            *contradiction_warnings(types),
            *(lesson.warnings() if lesson else []),
        ],
        report=partial(
            build_report, sample, prepared.example_text(), aligned.links, prepared.answers, changed
        ),
        record=record,
    )


def fit_tagger(
    work: WorkFolder, prepared: PreparedCorpus, method: Method, types: TypeConstraints
) -> tuple[Chain, Lattice]:
    """Train the tagger, and return it with the lattice that it was trained on. Nothing is saved.

    `prepared` and `types` are passed in, so that a caller can try others than those in `work`.
    If the job's encoder is its only evidence, the tagger is left untrained, for that to teach.

    Raises:
        XposError: There is no sentence to train on.
    """
    lattice = _build_lattice(work, prepared, method, types)
    # When tagging, a word's tags are limited by the first of these lexicons that lists it.
    pruning = lattice.pruning
    if prepared.answers.entries:
        lattice = lattice.corrected(prepared.answers, method.labels)
        pruning = (prepared.answers, *pruning)
    clusters = work.load(CLUSTERS, work.clusters) if method.clusters else {}
    features = Features(prepared.lexicon, clusters)
    if len(lattice.text.ids):
        model = method.learner(lattice, method.labels, features)
    else:
        model = Chain.untrained(method.labels, features)
    if not model.has_unnamed_classes:  # a lexicon's tags say nothing about induced classes
        model.pruning = pruning
    model.clitics = prepared.clitics
    return model, lattice


def _without_own_tags(
    work: WorkFolder, prepared: PreparedCorpus, method: Method, model: Chain
) -> Chain | None:
    """Train the tagger that the job would have without answers and labelled sentences.

    Return None if it has none of those, or if nothing else would name any tags.
    """
    has_own_tags = prepared.answers.entries or len(prepared.labelled)
    has_other_tags = method.coupling and (prepared.sources or prepared.lexicon.entries)
    if not (has_own_tags and has_other_tags and len(prepared.target)) or model.has_unnamed_classes:
        return None
    announce("  Finding what your own tags have changed")
    unaided = replace(
        prepared,
        answers=Lexicon(),
        labelled=Corpus.from_sentences([]),
        labelled_tags=prepared.labelled_tags[:0],
    )
    try:
        return fit_tagger(work, unaided, method, type_constraints(work, unaided, method))[0]
    except XposError:  # the rest of the data is too little to train on
        return None


def _build_lattice(
    work: WorkFolder, prepared: PreparedCorpus, method: Method, types: TypeConstraints
) -> Lattice:
    """Return the lattice of the coupled constraints, followed by any labelled sentences."""
    text, votes = load_votes(work, prepared, method)
    if method.coupling and len(text):
        with np.errstate(invalid="ignore"):  # dividing 0 by 0 is reported below
            lattice = method.coupling(text, votes.tags, types)
    else:
        lattice = Lattice(Corpus.from_sentences([]), votes.tags[:0])  # no tokens, but K columns
    if not np.isfinite(lattice.weights).all():
        raise XposError(
            f"With these settings, the method {method.name} leaves some words with no possible "
            "tag. Keep `smoothing`, `unlisted` and `type_weight` above 0, and use a TagDictionary "
            "only with a HardCoupling."
        )
    if len(prepared.labelled):
        weights = allowed_labels(prepared.labelled_tags, method.labels).astype(np.float32)
        labelled_weight = getattr(method.coupling, "labelled_weight", 1)
        lattice = lattice.with_labelled(prepared.labelled, weights, labelled_weight)
    if not len(lattice.text.ids) and not prepared.encoder:
        raise XposError("No word could be linked to its translation. Give more sentence pairs.")
    return replace(lattice, word_scores=types.word_scores)


def private_keys(model: Chain, prepared: PreparedCorpus, text: Corpus) -> frozenset[str]:
    """Return the contacts in a job's text, and its single names unless the user has tagged them.

    `text` is what the tagger was trained from. Of a large corpus, it is a sample.
    """
    labelled = set(map(fold, prepared.labelled.words))
    names = {
        name
        for name in single_names(model, text) - labelled
        if not (prepared.lexicon.bits(name) or prepared.answers.bits(name))
    }
    sampled = [] if text is prepared.target else [text]
    whole = Corpus.joined([prepared.target, prepared.labelled, *sampled])
    return contact_keys(whole, prepared.as_typed) | names


def score_and_save(
    nlp: Language,
    destination: Destination,
    gold: Sequence[Treebank],
    readings: list[Reading],
    notes: Sequence[str] = (),
    report: Callable[[Summary], str] | None = None,
    record: str | None = None,
) -> Summary:
    """Score a new pipeline, save it with its report, and return its summary.

    Args:
        nlp: The pipeline, with its `meta["xpos"]` complete. Any scores are added to its metadata.
        destination: Where to save it.
        gold: The result of `gold_of`, which may be empty.
        readings: The records of the input files whose warnings go into the summary.
        notes: More warnings, which follow those.
        report: A function that makes the HTML report from the summary, or None for no report.
        record: The text of its `job_record`, or None for none.
    """
    scores, speakers_scores, *_ = *(score(nlp, treebank) for treebank in gold), None, None
    if scores:
        nlp.meta["performance"] = scores.as_json()
    built_exceptions = exceptions_of(nlp)
    # This comes after the scoring, in which a user's component would keep the words of the gold.
    kept, not_kept = destination.carry_over(nlp)
    file_warnings = [warning for reading in readings for warning in reading.warnings]
    summary = Summary(
        out=destination.out,
        details=nlp.meta["xpos"],
        warnings=[*file_warnings, *notes, *not_kept],
        scores=scores,
        report=destination.report.path if destination.report else None,
        has_record=bool(record),
        speakers_scores=speakers_scores,
        kept=kept,
    )
    page = report(without_folders(summary, readings)) if report else None
    destination.save(nlp, built_exceptions, page, record)
    return summary


def _unused_data_warnings(prepared: PreparedCorpus, method: Method) -> list[str]:
    warnings = [
        f"The method {method.name} makes no use of `{kind}`."
        for kind in prepared.kinds
        if kind in method.ignores
    ]
    if method.dropped:
        warnings.append(
            f"This data needs the method {method.name}, so these settings were not used: "
            f"{', '.join(method.dropped)}. Add --method {method.name} to change that one's."
        )
    return warnings


def _unknown_answer_warnings(prepared: PreparedCorpus) -> list[str]:
    """Warn of answered words that are in neither the first shard nor the labelled sentences.

    A spreadsheet program may have changed their spelling.
    """
    if not prepared.answers.entries:
        return []
    vocabulary = set(map(fold, prepared.target.words + prepared.labelled.words))
    unknown = sorted(prepared.answers.entries.keys() - vocabulary)
    if not unknown:
        return []
    shown = ", ".join(unknown[:_UNKNOWN_WORDS_SHOWN])
    return [f"{len(unknown)} corrected word(s) are not in the text: {shown}. Check the spelling."]


def _source_weights(votes: Votes, types: TypeConstraints) -> dict[str, dict[str, float]]:
    """Return the learned weights if there are any, in which a main source has 1 throughout."""
    if not types.trust:
        return votes.trust
    return {
        lang: types.trust.get(lang, dict.fromkeys(weights, 1.0))
        for lang, weights in votes.trust.items()
    }


def _coverage_shares(prepared: PreparedCorpus, votes: Votes) -> dict[str, float]:
    """Return the shares of tokens that have a projected tag, and that have a dictionary entry.

    Punctuation is not counted. The first share is of the whole corpus, and the second of the
    first shard.
    """
    text = prepared.target
    # Votes that were stored in version 1 of their format have no coverage.
    with_vote, total = votes.coverage or count_coverage(text, votes.tags)
    is_counted = ~text.word_mask(is_punctuation)[text.ids]
    is_listed = (prepared.lexicon.bits_of(text.words) > 0)[text.ids]
    return {
        "projected": _share(with_vote, total),
        "dictionary": _share(is_listed[is_counted].sum(), is_counted.sum()),
    }


def _share(count: int, total: int) -> float:
    return round(float(count / max(total, 1)), 4)
