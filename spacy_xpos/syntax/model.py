"""All that `xpos_parser` knows, how it parses, and how it is stored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..formats.storage.store import Format
from ..runtime.threads import in_parallel
from ..text.corpus import Corpus
from ..text.tags import UD_TAGS
from ..text.trees import RELATIONS, Trees
from .decoding import RelationRules, best_trees
from .network import (
    IMPOSSIBLE,
    Block,
    Weights,
    arc_probabilities,
    blocks_of,
    dense,
    relation_inputs,
    roles_of,
    softmax,
)
from .vocabulary import Vocabulary

# A longer sentence is parsed in pieces, so that time and memory grow only with its length.
LONGEST_PIECE = 120
_BLOCK_TOKENS = 1500
_PUNCT = UD_TAGS.index("PUNCT")
_BYTE = 127


class Hints(NamedTuple):
    """What to add to a network's scores, from evidence that it does not see."""

    arcs: Callable[[Block], np.ndarray]  # gives [B, dependent, head]
    relations: np.ndarray  # [tokens, relations]


class Parse(NamedTuple):
    trees: Trees
    head_chances: np.ndarray  # [tokens]: the probability of each one's head
    relation_chances: np.ndarray  # that of its relation, given its head


@dataclass(frozen=True)
class Parser:
    vocabulary: Vocabulary
    vectors: np.ndarray  # float32 [rows of the vocabulary, D]
    weights: Weights
    relations: tuple[str, ...] = RELATIONS  # any others follow those
    attested: Sequence[Sequence[int]] = ()  # each tag and relation that a labelled word has

    def parse(self, text: Corpus, tags: np.ndarray) -> Parse:
        """Return a tree for each sentence. `tags` [tokens] are positions in `UD_TAGS`."""
        return parse_together([self], text, tags)

    @cached_property
    def rules(self) -> RelationRules:
        return RelationRules(self.relations, self.attested)


def parse_together(
    parsers: Sequence[Parser], text: Corpus, tags: np.ndarray, hints: Hints | None = None
) -> Parse:
    """Parse by the mean probabilities of parsers that share their vocabulary and relations."""
    first, is_mark = parsers[0], tags == _PUNCT
    rows, form_of_token = first.vocabulary.rows_of(text, tags)
    vectors = [parser.vectors[rows].sum(axis=1) for parser in parsers]
    heads, head_chances = np.zeros(len(tags), int), np.zeros(len(tags), np.float32)
    chances = np.zeros((len(tags), len(first.relations)), np.float32)

    def parse_block(block: Block) -> None:
        tokens, is_token, forms = block.tokens.T, block.is_token.T, form_of_token[block.tokens]
        own = tokens[is_token]
        roles = [
            roles_of(x.weights, block, y[forms]) for x, y in zip(parsers, vectors, strict=True)
        ]
        bonus = IMPOSSIBLE / 2 * is_mark[tokens][:, None] + (hints.arcs(block) if hints else 0)
        arcs = np.mean([arc_probabilities(each, block.lengths, bonus) for each in roles], axis=0)
        found = best_trees(arcs, block.lengths)
        heads[own] = (tokens[:, :1] + found)[is_token]
        head_chances[own] = np.take_along_axis(arcs, found[..., None], 2)[is_token, 0]
        for parser, each in zip(parsers, roles, strict=True):
            inputs = relation_inputs(parser.weights, each, found)[is_token]
            scores = dense(parser.weights, "relations", inputs)
            chances[own] += softmax(scores + hints.relations[own] if hints else scores) / len(roles)

    starts, lengths = pieces_of(text, is_mark)
    order = np.argsort(lengths, kind="stable")
    in_parallel(parse_block, blocks_of(starts[order], lengths[order], _BLOCK_TOKENS))
    chances[_join_pieces(text, heads, is_mark)] = np.array(first.relations) == "parataxis"
    relations = first.rules.choose(chances, heads, tags)
    trees = Trees(heads - np.repeat(text.offsets[:-1], text.lengths), relations, first.relations)
    return Parse(trees, head_chances, chances[np.arange(len(tags)), relations])


def pieces_of(text: Corpus, is_mark: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the starts and the lengths of the sentences, with long ones cut, best after a mark."""
    cuts = []
    for sentence in np.flatnonzero(text.lengths > LONGEST_PIECE):
        start, end = text.offsets[sentence : sentence + 2]
        while end - start > LONGEST_PIECE:
            earliest, latest = start + LONGEST_PIECE // 4, start + LONGEST_PIECE * 3 // 4
            marks = np.flatnonzero(is_mark[earliest:latest])
            cuts.append(start := earliest + marks[-1] + 1 if len(marks) else latest)
    bounds = np.union1d(text.offsets, np.array(cuts, int))
    return bounds[:-1], np.diff(bounds)


def _join_pieces(text: Corpus, heads: np.ndarray, is_mark: np.ndarray) -> np.ndarray:
    """Hang the roots of a sentence's pieces on the first that is a word, and return those tokens.

    So it goes with whatever hangs on a mark, as in a piece that has nothing else.
    """
    roots, sentences = np.flatnonzero(heads == np.arange(len(heads))), text.sentence_of_token()
    root_of_sentence = np.zeros(len(text), int)
    ranked = roots[np.lexsort((roots, is_mark[roots], sentences[roots]))]
    present, firsts = np.unique(sentences[ranked], return_index=True)
    root_of_sentence[present] = ranked[firsts]
    moved = np.union1d(np.delete(ranked, firsts), np.flatnonzero(is_mark[heads]))
    heads[moved] = root_of_sentence[sentences[moved]]
    return moved


def packed(array: np.ndarray) -> dict[str, np.ndarray]:
    """Store each number in a byte, with a scale for each row."""
    fractions, exponents = np.frexp(abs(array).max(axis=-1, keepdims=True) / _BYTE)
    # With so few digits a scale is found again exactly, so saving a second time changes nothing.
    scales = np.ldexp(fractions.astype(np.float16).astype(np.float32), exponents)
    return {"bytes": np.rint(array / np.where(scales, scales, 1)).astype(np.int8), "scales": scales}


def unpacked(data: dict[str, np.ndarray]) -> np.ndarray:
    return data["bytes"] * data["scales"]


def _pack(parser: Parser | None) -> dict[str, Any] | None:
    if not parser:
        return None
    return {
        "keys": parser.vocabulary.keys,
        "vectors": packed(parser.vectors),
        "weights": {name: packed(array) for name, array in parser.weights.items()},
        "relations": parser.relations,
        **({"attested": parser.attested} if parser.attested else {}),
    }


def _unpack(data: dict[str, Any] | None) -> Parser | None:
    if not data:
        return None
    weights = {name: unpacked(array) for name, array in data["weights"].items()}
    vocabulary, relations = Vocabulary(data["keys"]), tuple(data["relations"])
    return Parser(
        vocabulary, unpacked(data["vectors"]), weights, relations, data.get("attested", ())
    )


PARSER = Format[Parser | None](
    "parser", 1, _pack, _unpack, remedy="Build the pipeline again.", compress=True
)
