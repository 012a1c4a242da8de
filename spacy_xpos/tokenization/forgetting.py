"""Taking words out of what a tokenizer and a sentence model have learned."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from .analyser import TokenizerModel
from .sentences.gaps import TEMPLATES
from .sentences.model import SentenceModel
from .taught.choices import Classifier

Value = TypeVar("Value")


def tokenizer_without(model: TokenizerModel, is_private: Callable[[str], bool]) -> TokenizerModel:
    """Return a tokenizer that has learned none of the private words. Its exceptions stay.

    The weights for joining one particular pair of words go too. There is one for about every other
    pair in the labelled sentences, which could be chained together again, and they decide next to
    nothing.
    """

    def table(entries: dict[str, Value]) -> dict[str, Value]:
        # The name of a feature, and a pair of words, has spaces between its parts.
        return {key: x for key, x in entries.items() if not any(map(is_private, key.split(" ")))}

    def classifier(old: Classifier) -> Classifier:
        return replace(old, weights=table(old.weights))

    conventions = replace(model.conventions, special_cases=table(model.conventions.special_cases))
    model = replace(model, conventions=conventions, clitics=model.clitics.without(is_private))
    if not model.lessons:
        return model
    boundaries, multiword = model.lessons.boundaries, model.lessons.multiword
    joins = {
        name: x for name, x in boundaries.joins.weights.items() if not name.startswith("both ")
    }
    lessons = replace(
        model.lessons,
        boundaries=replace(
            boundaries,
            cuts=classifier(boundaries.cuts),
            joins=classifier(replace(boundaries.joins, weights=joins)),
            tokens=table(boundaries.tokens),
        ),
        multiword=replace(
            multiword,
            analyses=table(multiword.analyses),
            contexts=classifier(multiword.contexts),
            junctions=classifier(multiword.junctions),
        ),
        words=table(model.lessons.words),
        pairs=table(model.lessons.pairs),
    )
    return replace(model, lessons=lessons)


def sentence_model_without(
    model: SentenceModel, is_private: Callable[[str], bool]
) -> SentenceModel:
    """Return a model in which the private words have no weights of their own."""
    words = {number: word for number, word in enumerate(model.words, 1) if not is_private(word)}
    tables = [
        # A word's number is always a table's last index, and 0 stands for any other word.
        np.take(table, [0, *words], axis=-1) if template[-1].endswith("_id") else table
        for template, table in zip(TEMPLATES, model.tables, strict=True)
    ]
    common_words = [word for word in model.common_words if not is_private(word)]
    return SentenceModel(list(words.values()), common_words, tables)
