"""From constraints to a saved pipeline."""

import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language

from ..constraints.coupling import Lattice
from ..constraints.types import TypeConstraints
from ..corpus import Corpus
from ..errors import XposError
from ..formats.manifest import TaggedEntry
from ..formats.reading import Reading
from ..formats.tagged import read_gold
from ..methods import Method
from ..models.features import Features
from ..spelling import is_punctuation
from ..tags import allowed_labels
from .constrain import load_votes
from .evaluate import score
from .pipelines import assemble, require_replaceable, save_pipeline
from .summary import Summary
from .work import ALIGNED, CLUSTERS, TYPES, Prepared, Work


def train(work: Work, method: Method, out: Path, gold: TaggedEntry | None = None) -> Summary:
    require_replaceable(out)
    (prepared, method), aligned = work.open(method), ALIGNED.load(work.aligned)
    votes = load_votes(work, prepared, method)
    lattice = _lattice(prepared, votes.tags, TYPES.load(work.types), method)
    features = Features(prepared.lexicon, CLUSTERS.load(work.clusters) if method.clusters else {})
    model = method.learner(lattice, method.labels, features)
    if not model.has_unnamed_classes:
        model.pruning = lattice.pruning
    nlp = assemble(prepared.lang, prepared.split, model)
    nlp.meta["xpos"] |= {
        "method": method.name,
        "settings": method.settings,
        "bitexts": [public_account(reading) for reading in aligned.bitexts],
        "dictionaries": [public_account(reading) for reading in prepared.dictionaries],
        "other_files": [public_account(reading) for reading in prepared.other_files],
        "source_taggers": {source.lang: source.tagger for source in prepared.sources},
        "training_tokens": len(lattice.text.ids),
        "coverage": _coverage(prepared, votes.tags),
        "source_weights": votes.trust,
    }
    summary = finish(nlp, out, gold, aligned.bitexts + prepared.dictionaries)
    unused = (kind for kind in prepared.kinds if kind in method.ignores)
    summary.warnings.extend(
        f"The method {method.name} makes no use of `{kind}`." for kind in unused
    )
    return summary


def finish(nlp: Language, out: Path, gold: TaggedEntry | None, readings: list[Reading]) -> Summary:
    """Score a new pipeline, and save it."""
    scores = None
    if gold:
        scores = score(nlp, read_gold(gold.file, gold.tag_map))
        nlp.meta["performance"] = scores.as_json()
    save_pipeline(nlp, out)
    return Summary(out, nlp.meta["xpos"], [w for r in readings for w in r.warnings], scores)


def _lattice(
    prepared: Prepared, votes: np.ndarray, types: TypeConstraints, method: Method
) -> Lattice:
    lattice = Lattice(Corpus.from_sentences([]), votes[:0])
    if method.coupling and len(prepared.target):
        lattice = method.coupling(prepared.target, votes, types)
    if len(prepared.labelled):
        weights = allowed_labels(prepared.labelled_tags, method.labels).astype(np.float32)
        lattice = lattice.with_labelled(prepared.labelled, weights)
    if not len(lattice.text.ids):
        raise XposError("No word could be linked to its translation. Give more sentence pairs.")
    if prepared.answers.entries:
        lattice = lattice.corrected(prepared.answers, method.labels)
    return lattice


def public_account(reading: Reading) -> dict[str, Any]:
    """Metadata is shipped, so it names files without the folders that they were in."""
    name = " + ".join(re.split(r"[/\\]", part)[-1] for part in reading.name.split(" + "))
    account = asdict(reading) | {"name": name}
    del account["warnings"]
    return account


def _coverage(prepared: Prepared, votes: np.ndarray) -> dict[str, float]:
    """Shares of the running words, punctuation aside."""
    text = prepared.target
    is_word = ~text.where(is_punctuation)[text.ids]
    listed = text.where(lambda word: prepared.lexicon.bits(word) > 0)[text.ids]
    flags = {"projected": votes.sum(axis=1) >= 0.25, "dictionary": listed}
    return {
        name: round(float(flag[is_word].sum() / max(is_word.sum(), 1)), 4)
        for name, flag in flags.items()
    }
