"""Teaching a parser from trees that people have made."""

import math
from dataclasses import replace

import numpy as np

from ...text.corpus import Corpus
from ...text.trees import RELATIONS, Trees, universal_positions
from ..model import Parser
from ..vocabulary import FIRST_KEY_ROW, NO_ROW, Vocabulary
from .fitting import WIDTH, Lesson, Schedule, TableInputs, fit, initial_weights

_MOST_PASSES = 30
_LEAST_STEPS = 120
_TUNING = Schedule(rate=2e-3, dropout=0.3, block_tokens=150)
_LEARNING = Schedule(rate=4e-3, decay=0.05)


def with_relations(parser: Parser, names: tuple[str, ...]) -> Parser:
    """Return a parser that has these further relations. Each starts as its universal one."""
    columns = universal_positions(names)
    weights = {x: np.take(parser.weights[x], columns, -1) for x in ("relations", "relations_bias")}
    weights["relations_bias"][len(RELATIONS) :] -= 1
    return replace(parser, weights=parser.weights | weights, relations=names)


def tune(parser: Parser, text: Corpus, tags: np.ndarray, trees: Trees, most_words: int) -> None:
    """Change a parser in place. It has the relations of the trees, and sees about so many words."""
    sentences = trees.sentences_with_heads(text)
    words = int(text.lengths[sentences].sum())
    wanted = max(_MOST_PASSES * words, 2 * _LEAST_STEPS * min(words, _TUNING.block_tokens))
    inputs = TableInputs(parser.vectors, parser.vocabulary.token_rows(text, tags), 0.1, 0.3)
    passes = _passes(sentences, min(wanted, most_words) / words)
    fit(parser.weights, inputs, Lesson.of(text, trees), passes, _TUNING)


def learn_source_parser(
    text: Corpus,
    tags: np.ndarray,
    trees: Trees,
    passes: float,
    start: Parser | None,
    least_uses: int = 3,
) -> Parser:
    """Learn from a whole treebank. Any `start` is another language's parser, and is not changed."""
    random, vocabulary = np.random.default_rng(0), Vocabulary.of(text, tags, least_uses)
    vectors = np.zeros((len(vocabulary), WIDTH), np.float32)
    drawn = random.standard_normal((FIRST_KEY_ROW, WIDTH)) / 2
    vectors[:FIRST_KEY_ROW] = start.vectors[:FIRST_KEY_ROW] if start else drawn
    vectors[NO_ROW] = 0
    weights = (
        {name: x.copy() for name, x in start.weights.items()} if start else initial_weights(random)
    )
    inputs = TableInputs(vectors, vocabulary.token_rows(text, tags), 0.2, 0.2)
    lesson = Lesson.of(text, Trees(trees.heads, trees.universal_relations()))
    fit(weights, inputs, lesson, _passes(trees.sentences_with_heads(text), passes), _LEARNING)
    return Parser(vocabulary, vectors, weights)


def _passes(sentences: np.ndarray, count: float) -> list[np.ndarray]:
    """Return the sentences of each pass. Less than one pass takes a random part of them."""
    if count < 1:
        return [
            np.random.default_rng(0).permutation(sentences)[: math.ceil(count * len(sentences))]
        ]
    return [sentences] * round(count)
