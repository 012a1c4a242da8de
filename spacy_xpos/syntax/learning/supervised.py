"""Teaching a parser from trees that people have made."""

import math
from dataclasses import replace

import numpy as np

from ...text.corpus import Corpus
from ...text.trees import RELATIONS, UNKNOWN, Trees, universal_positions
from ..model import Parser
from ..vocabulary import FIRST_KEY_ROW, NO_ROW, Vocabulary
from .fitting import WIDTH, Lesson, Schedule, TableInputs, fit, initial_weights

_PASSES, _LEAST_WORDS, _MOST_WORDS = 30, 5000, 500_000  # the last two count every pass
# Fewer words than this get lower rates, or the parser would unlearn more than they teach.
_FULL_WORDS, _LEAST_STRENGTH = 2000, 0.25
_RATE, _TABLE_RATE = 2e-3, 0.1
_LEARNING = Schedule(rate=4e-3, decay=0.05)


def with_relations(parser: Parser, tags: np.ndarray, trees: Trees) -> Parser:
    """Return a parser that can give the trees' relations. A new one starts as its universal one."""
    columns = universal_positions(trees.names)
    weights = {x: np.take(parser.weights[x], columns, -1) for x in ("relations", "relations_bias")}
    weights["relations_bias"][len(RELATIONS) :] -= 1
    pairs = np.column_stack([tags, trees.relations])[trees.relations != UNKNOWN]
    attested, relations = np.unique(pairs, axis=0).tolist(), tuple(trees.names)
    return replace(parser, weights=parser.weights | weights, relations=relations, attested=attested)


def tune(parser: Parser, text: Corpus, tags: np.ndarray, trees: Trees) -> None:
    """Change a parser in place. It must have the relations of the trees."""
    sentences = trees.sentences_with_heads(text)
    words = int(text.lengths[sentences].sum())
    strength = min(max(math.sqrt(words / _FULL_WORDS), _LEAST_STRENGTH), 1)
    rows = parser.vocabulary.token_rows(text, tags)
    inputs = TableInputs(parser.vectors, rows, strength * _TABLE_RATE, unknown=0.3)
    passes = _passes(sentences, min(max(_PASSES * words, _LEAST_WORDS), _MOST_WORDS) / words)
    schedule = Schedule(strength * _RATE, dropout=0.3, block_tokens=150)
    fit(parser.weights, inputs, Lesson.of(text, trees), passes, schedule)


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
