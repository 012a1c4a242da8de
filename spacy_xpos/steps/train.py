"""From constraints to a saved pipeline."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from spacy.language import Language

from ..components.assembly import assemble
from ..components.scoring import score
from ..constraints.projection import Votes
from ..constraints.types import TypeConstraints
from ..errors import XposError
from ..evaluation.sample import TaggedSample
from ..formats.manifest import TaggedEntry
from ..formats.pipelines import REPORT, require_replaceable, save_pipeline
from ..formats.reading import Reading
from ..formats.tagged import read_gold
from ..models.chain import Chain
from ..models.features import Features
from ..reporting.report import build_report
from ..reporting.summary import Summary, reading_metadata
from ..text.corpus import Corpus
from ..text.lattice import Lattice
from ..text.spelling import fold, is_punctuation
from ..text.tags import allowed_labels
from .methods import Method
from .work import ALIGNED, CLUSTERS, TYPES, PreparedCorpus, WorkFolder, load_votes


def train(work: WorkFolder, method: Method, out: Path, gold: TaggedEntry | None = None) -> Summary:
    require_replaceable(out)
    (prepared, method), aligned = work.open(method), work.load(ALIGNED, work.aligned)
    (text, votes), types = load_votes(work, prepared, method), work.load(TYPES, work.types)
    model, lattice = fit(work, prepared, method, types)
    nlp = assemble(prepared.lang, prepared.split, model)
    sample = TaggedSample.of(model, text, votes, types)
    nlp.meta["xpos"] |= {
        "method": method.name,
        "settings": method.settings,
        "bitexts": [reading_metadata(reading) for reading in aligned.bitexts],
        "dictionaries": [reading_metadata(reading) for reading in prepared.dictionaries],
        "other_files": [reading_metadata(reading) for reading in prepared.other_files],
        "source_taggers": {source.lang: source.tagger for source in prepared.sources},
        "training_tokens": len(lattice.text.ids),
        "coverage": _coverage(prepared, votes),
        "source_weights": votes.trust,
        "estimated_accuracy": sample.estimate(prepared.lang),
    }
    unused = (kind for kind in prepared.kinds if kind in method.ignores)
    notes = [f"The method {method.name} makes no use of `{kind}`." for kind in unused]
    notes += _unknown_answers(prepared)
    report = partial(build_report, sample, prepared.shown_text(), aligned.links)
    return score_and_save(nlp, out, gold, aligned.bitexts + prepared.dictionaries, notes, report)


def fit(
    work: WorkFolder, prepared: PreparedCorpus, method: Method, types: TypeConstraints
) -> tuple[Chain, Lattice]:
    text, votes = load_votes(work, prepared, method)
    lattice = Lattice(Corpus.from_sentences([]), votes.tags[:0])
    if method.coupling and len(text):
        lattice = method.coupling(text, votes.tags, types)
    if len(prepared.labelled):
        weights = allowed_labels(prepared.labelled_tags, method.labels).astype(np.float32)
        emphasis = getattr(method.coupling, "labelled_weight", 1)
        lattice = lattice.with_labelled(prepared.labelled, weights, emphasis)
    if not len(lattice.text.ids):
        raise XposError("No word could be linked to its translation. Give more sentence pairs.")
    pruning = lattice.pruning
    if prepared.answers.entries:
        lattice = lattice.corrected(prepared.answers, method.labels)
        pruning = (prepared.answers, *pruning)
    clusters = work.load(CLUSTERS, work.clusters) if method.clusters else {}
    model = method.learner(lattice, method.labels, Features(prepared.lexicon, clusters))
    if not model.has_unnamed_classes:
        model.pruning = pruning
    return model, lattice


def score_and_save(
    nlp: Language,
    out: Path,
    gold: TaggedEntry | None,
    readings: list[Reading],
    notes: Sequence[str] = (),
    report: Callable[[Summary], str] | None = None,
) -> Summary:
    """Score a new pipeline, and save it with its report."""
    scores = None
    if gold:
        scores = score(nlp, read_gold(gold.file, gold.tag_map))
        nlp.meta["performance"] = scores.as_json()
    warnings = [*(warning for reading in readings for warning in reading.warnings), *notes]
    summary = Summary(out, nlp.meta["xpos"], warnings, scores, out / REPORT if report else None)
    save_pipeline(nlp, out, report(summary) if report else None)
    return summary


def _unknown_answers(prepared: PreparedCorpus) -> list[str]:
    """A spreadsheet program may have changed them."""
    words = prepared.target.words + prepared.labelled.words if prepared.answers.entries else []
    if unknown := sorted(prepared.answers.entries.keys() - set(map(fold, words))):
        shown = ", ".join(unknown[:10])
        return [
            f"{len(unknown)} corrected word(s) are not in the text: {shown}. Check the spelling."
        ]
    return []


def _coverage(prepared: PreparedCorpus, votes: Votes) -> dict[str, float]:
    """Shares of the running words, punctuation aside. The dictionary's is of the first shard."""
    text = prepared.target
    is_word = ~text.word_mask(is_punctuation)[text.ids]
    listed = (prepared.lexicon.bits_of(text.words) > 0)[text.ids]
    voted = votes.coverage or [(votes.tags.sum(axis=1) >= 0.25)[is_word].sum(), is_word.sum()]
    counts = {"projected": voted, "dictionary": [listed[is_word].sum(), is_word.sum()]}
    return {name: round(float(part / max(whole, 1)), 4) for name, (part, whole) in counts.items()}
