"""Training a tagger on tagged text, or improving a trained one with it.

Training is the case of the CRF in which the lattice allows one path.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ...text.clitics import Clitics
from ...text.corpus import Corpus, sum_rows
from ...text.lattice import Lattice
from ...text.lexicon import Lexicon, first_listed
from ...text.tags import TO_UD, tag_bits
from ..chain.model import Chain
from ..features.matrix import Features
from .crf import LABELLED_L2, CrfLearner
from .edited_forms import corrected_symbol_labels, symbols_in, with_edited_forms
from .refit import refit

_TUNING_L2 = 0.5  # values from 0.3 to 1 did alike


def train_on_tags(
    text: Corpus, tags: list[str], l2: float = LABELLED_L2, iterations: int = 100
) -> Chain:
    """Train a CRF with the rich features, whose labels are the tags that occur, in sorted order.

    Args:
        text: The training sentences.
        tags: One tag for each token, from any tagset. "" and "_" allow every tag. Universal tags
            that are joined by bars, as in "NOUN|VERB", allow any one of them.
        l2: The strength of the L2 penalty.
        iterations: The largest number of L-BFGS iterations.
    """
    labels = tuple(sorted({label for tag in set(tags) for label in alternatives(tag)}))
    learner = CrfLearner(l2=l2, iterations=iterations)
    return learner(Lattice(text, _supervision(tags, labels)), labels, Features())


def train_for_typed_text(text: Corpus, tags: list[str], **settings: Any) -> Chain:
    """Do as `train_on_tags` does, for a tagger that will meet text as people type it."""
    model = with_edited_forms(train_on_tags(text, tags, **settings), text)
    defaults, weights = symbols_in(model.labels), _supervision(tags, model.labels)
    model.symbol_labels = corrected_symbol_labels(defaults, model.labels, text, weights)
    return model


def fine_tune(model: Chain, text: Corpus, tags: list[str]) -> Chain:
    """Return a tagger that has learned from these sentences too, and keeps what else it knew.

    The tags are as for `train_on_tags`, and must be among the model's labels. A model that gives
    them all already is returned as it is, since its own output has nothing to teach it.
    """
    weights = _supervision(tags, model.labels)
    if weights[np.arange(len(tags)), model.predict(text)].all():
        return model
    text = model.in_main_spelling(text)
    if model.clitics:  # as in tagging, the host stands for the word
        text, hosts = model.clitics.split_text(text)
        weights, of_words = np.ones((len(text.ids), len(model.labels)), np.float32), weights
        weights[hosts] = of_words
    start = replace(
        model,
        clitics=Clitics(),
        pruning=_widened_pruning(model, text, weights),
        symbol_labels=corrected_symbol_labels(model.symbol_labels, model.labels, text, weights),
    )
    tuned = replace(refit(start, Lattice(text, weights), _TUNING_L2), clitics=model.clitics)
    return with_edited_forms(tuned, text) if model.forms else tuned


def _widened_pruning(model: Chain, text: Corpus, weights: np.ndarray) -> tuple[Lexicon, ...]:
    """Return the model's dictionaries, with each listed word allowed the tags that it has here."""
    if not model.pruning:
        return ()
    is_tagged = weights * ~weights.all(axis=1, keepdims=True)
    seen = sum_rows(text.ids, is_tagged, len(text.words)) > 0
    seen_bits = (seen @ np.array([tag_bits([TO_UD[label]]) for label in model.labels])).tolist()
    listed = first_listed(model.pruning, text.words).tolist()
    entries = zip(text.words, listed, seen_bits, strict=True)
    wider = [(word, old | new) for word, old, new in entries if old and new & ~old]
    return (Lexicon().with_entries(wider), *model.pruning) if wider else model.pruning


def _supervision(tags: list[str], labels: tuple[str, ...]) -> np.ndarray:
    """Return float32 [tokens, labels], with a 1 for each label that a token's tag allows."""
    # One row is made for each distinct tag, and then copied to its tokens.
    row_of = {tag: row for row, tag in enumerate(dict.fromkeys(tags))}
    rows = [
        [not allowed or label in allowed for label in labels]
        for allowed in map(alternatives, row_of)
    ]
    return np.array(rows, np.float32)[[row_of[tag] for tag in tags]]


def alternatives(tag: str) -> list[str]:
    """Return the labels that a tag allows, or an empty list if it allows them all."""
    if tag in ("", "_"):
        return []
    parts = tag.split("|")
    # Some tagsets have bars within one tag, so only universal tags are split.
    return parts if all(part in TO_UD for part in parts) else [tag]
