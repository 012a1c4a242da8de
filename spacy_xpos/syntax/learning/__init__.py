"""Learning a language's parser. Start with `learn_parser`.

1. The source's trees are carried over the links, and summed up as evidence on each word and affix.
2. The shipped networks turn that into parsers.
3. Those parse the text together, with the carried trees as hints. One of them then learns from the
   trees that it is sure of, and does the same once more alone.
4. It learns from any labelled trees, last, so that their conventions win.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...runtime.threads import one_blas_thread
from ...text.corpus import Corpus, first_sentences
from ...text.trees import Trees, universal_positions
from ..model import Hints, Parser, parse_together
from ..network import Block
from ..vocabulary import Vocabulary
from .evidence import Evidence, gather_evidence
from .fitting import Lesson, Schedule, TableInputs, fit
from .projection import LinkedTrees, Projection, project
from .shipped import Prior
from .supervised import tune, with_relations

__all__ = [
    "TaggedText",
    "describe",
    "learn_parser",
    "projection",  # carries the sources' trees over the links
    "evidence",  # sums that up for each word, affix and tag
    "shipped",  # the networks that have learned from other languages
    "supervised",  # learns from labelled trees, and from a source's treebank
    "fitting",  # the loop of training, and its optimizers
    "gradients",  # the way back through the network
]

MOST_WORDS = 200_000  # that a caller should give. More would add time, and little else
_LEAST_USES = 2  # of a key. So the parser holds no word that occurs only once
# What a fully carried arc and relation add to the network's scores. These are tuned values.
_ARC_HINT, _RELATION_HINT = 3.0, 2.0
_ROUNDS = 2
_LEAST_IN_ROUND, _MOST_PASSES = 30_000, 4  # words. A shorter text is gone through several times
_MOST_IN_ROUND = 100_000
_SCHEDULE = Schedule(rate=1e-3, dropout=0.3)


class TaggedText(NamedTuple):
    text: Corpus
    tags: np.ndarray  # int [tokens]: positions in `UD_TAGS`
    chances: np.ndarray  # [tokens, UD tags]


def describe(
    tagged: TaggedText,
    sources: list[LinkedTrees],
    is_private: Callable[[str], bool] = lambda word: False,
) -> tuple[Vocabulary, Projection, Evidence]:
    text, tags, chances = tagged
    vocabulary = Vocabulary.of(text, tags, _LEAST_USES, is_private)
    projection, rows = project(text, chances, sources), vocabulary.token_rows(text, tags)
    return vocabulary, projection, gather_evidence(text, chances, rows, len(vocabulary), projection)


@one_blas_thread()
def learn_parser(
    tagged: TaggedText,
    sources: list[LinkedTrees],
    labelled: Trees | None,
    priors: list[Prior],
    is_private: Callable[[str], bool] = lambda word: False,
) -> Parser:
    """Return a parser. `labelled` has the trees of the same text, with most heads unknown."""
    vocabulary, projection, evidence = describe(tagged, sources, is_private)
    teachers, (text, tags, _) = [x.parser_for(vocabulary, evidence) for x in priors], tagged
    if labelled:
        teachers = [with_relations(each, tags, labelled) for each in teachers]
    parser = teachers[0]
    hints = _hints(projection, parser.relations)
    inputs = TableInputs(parser.vectors, vocabulary.token_rows(text, tags), 0.06, 0)
    passes = min(math.ceil(_LEAST_IN_ROUND / max(len(tags), 1)), _MOST_PASSES)
    for seed in range(_ROUNDS):
        order = np.random.default_rng(seed).permutation(len(text))
        trees, heads, relations = parse_together(teachers, text, tags, hints)
        lesson, teachers = Lesson(text, trees, heads, heads * relations), [parser]
        chosen = first_sentences(text, order, _MOST_IN_ROUND)
        fit(parser.weights, inputs, lesson, [chosen] * passes, _SCHEDULE)
    if labelled:
        tune(parser, text, tags, labelled)
    return parser


def _hints(projection: Projection, names: tuple[str, ...]) -> Hints:
    by_dependent = projection.arcs.tocsr()

    def arcs(block: Block) -> np.ndarray:
        length, count = block.tokens.shape
        own = by_dependent[block.tokens.T.ravel()].tocoo()
        dependents, heads = own.row, own.col
        heads = heads - block.tokens[0, dependents // length]
        is_inside = (heads >= 0) & (heads < length)  # a block may have a piece of a sentence
        bonus = np.zeros((count * length, length), np.float32)
        bonus[dependents[is_inside], heads[is_inside]] = _ARC_HINT * own.data[is_inside]
        return bonus.reshape(count, length, length)

    return Hints(arcs, _RELATION_HINT * projection.relations[:, universal_positions(names)])
