"""From constraints to a saved pipeline."""

import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import XposError
from ..formats.manifest import TaggedEntry
from ..formats.reading import Reading
from ..formats.tagged import read_gold
from ..methods import Method
from ..spelling import is_punctuation
from .constrain import load_votes
from .evaluate import score
from .pipelines import assemble, require_replaceable, save_pipeline
from .summary import Summary
from .work import ALIGNED, PREPARED, TYPES, Prepared, Work


def train(work: Work, method: Method, out: Path, gold: TaggedEntry | None = None) -> Summary:
    require_replaceable(out)
    aligned = ALIGNED.load(work.aligned)
    prepared = PREPARED.load(work.prepared)
    votes = load_votes(work, prepared, method)
    lattice = method.coupling(prepared.target, votes, TYPES.load(work.types))
    if not len(lattice.text):
        raise XposError("No word could be linked to its translation. Give more sentence pairs.")
    model = method.learner(lattice.text, lattice.weights, method.labels, prepared.lexicon)
    nlp = assemble(prepared.lang, prepared.split, model)
    nlp.meta["xpos"] |= {
        "method": method.name,
        "settings": method.settings,
        "bitexts": [_public(reading) for reading in aligned.bitexts],
        "dictionaries": [_public(reading) for reading in prepared.dictionaries],
        "source_taggers": {source.lang: source.tagger for source in prepared.sources},
        "training_tokens": len(lattice.text.ids),
        "coverage": _coverage(prepared, votes),
    }
    scores = None
    if gold:
        scores = score(nlp, read_gold(gold.file, gold.tag_map))
        nlp.meta["performance"] = scores.as_json()
    save_pipeline(nlp, out)
    readings = aligned.bitexts + prepared.dictionaries
    return Summary(out, nlp.meta["xpos"], [w for r in readings for w in r.warnings], scores)


def _public(reading: Reading) -> dict[str, Any]:
    """Metadata is shipped, so it names files without the folders that they were in."""
    name = " + ".join(re.split(r"[/\\]", part)[-1] for part in reading.name.split(" + "))
    return {key: value for key, value in asdict(reading).items() if key != "warnings"} | {
        "name": name
    }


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
