"""Dependency trees as arrays, and the relations of Universal Dependencies."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .annotations import Annotations
from .corpus import Corpus

RELATIONS = (
    "acl", "advcl", "advmod", "amod", "appos", "aux", "case", "cc", "ccomp", "clf", "compound",
    "conj", "cop", "csubj", "dep", "det", "discourse", "dislocated", "expl", "fixed", "flat",
    "goeswith", "iobj", "list", "mark", "nmod", "nsubj", "nummod", "obj", "obl", "orphan",
    "parataxis", "punct", "reparandum", "root", "vocative", "xcomp",
)  # fmt: skip
ROOT = "root"
SPACY_ROOT = "ROOT"  # as `token.dep_` has it
UNKNOWN = -1
NO_NUMBER = 10**9  # stands for a head in a file that is neither a number nor empty
_UD_NAME = re.compile(r"[a-z]+(:[a-z]+)?")
_FEWEST_USES = 3


@dataclass(frozen=True)
class Trees:
    """The trees of a `Corpus`. The field names are stored.

    Attributes:
        heads: int [tokens]: each one's head, as a position in its sentence, or `UNKNOWN`. The root
            is its own head, as in spaCy.
        relations: int [tokens]: positions in `names`, or `UNKNOWN`.
        names: `RELATIONS`, and then any others, such as "nmod:poss".
    """

    heads: np.ndarray
    relations: np.ndarray
    names: Sequence[str] = RELATIONS

    @classmethod
    def of(cls, sentences: Sequence[Annotations]) -> "Trees":
        """Gather the trees of some sentences. One that has a `flaw_of` counts as having none."""
        heads, relations = [], []
        for sentence in sentences:
            is_sound = not flaw_of(sentence.heads)
            for place, (head, name) in enumerate(
                zip(sentence.heads, sentence.relations, strict=True)
            ):
                is_known = is_sound and head is not None
                heads.append((head - 1 if head else place) if is_known else UNKNOWN)
                relations.append((name if head else ROOT) if is_known else "")
        names = [*RELATIONS, *own_relations(Counter(relations))]
        numbers = {name: number for number, name in enumerate(names)}
        found = [numbers.get(name, UNKNOWN) for name in relations]
        return cls(np.array(heads, np.int32), np.array(found, np.int32), names)

    def sentences_with_heads(self, text: Corpus) -> np.ndarray:
        return np.flatnonzero(text.sentence_sums(self.heads != UNKNOWN))

    def head_tokens(self, text: Corpus) -> np.ndarray:
        """Return each token's head as a position in the whole text."""
        return self.heads + np.repeat(text.offsets[:-1], text.lengths)

    def universal_relations(self) -> np.ndarray:
        return np.array([*universal_positions(self.names), UNKNOWN])[self.relations]


@dataclass(frozen=True)
class TaggedTrees:
    """A treebank. The field names are stored."""

    text: Corpus
    tags: np.ndarray  # int [tokens]: positions in `UD_TAGS`
    trees: Trees

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "TaggedTrees":
        return cls(Corpus(**data["text"]), data["tags"], Trees(**data["trees"]))


def universal_positions(names: Sequence[str]) -> list[int]:
    """Return positions in `RELATIONS`. A subtype is dropped, and any other name is "dep"."""
    return [RELATIONS.index(x if x in RELATIONS else "dep") for x in map(without_subtype, names)]


def is_of_ud(relation: str) -> bool:
    return without_subtype(relation) in RELATIONS and bool(_UD_NAME.fullmatch(relation))


def own_relations(uses: Counter[str]) -> list[str]:
    """Return the subtypes, and any other relations that are used too often to be slips."""
    return sorted(
        name
        for name, count in uses.items()
        if name not in RELATIONS
        and (is_of_ud(name) or (count >= _FEWEST_USES and name.split() == [name]))
    )


def without_subtype(relation: str) -> str:
    return relation.partition(":")[0].lower()


def places_in_sentences(text: Corpus) -> np.ndarray:
    """Return each token's position in its sentence."""
    return np.arange(len(text.ids)) - np.repeat(text.offsets[:-1], text.lengths)


def flaw_of(heads: Sequence[int | None]) -> str:
    """Say why some heads, as CoNLL-U numbers them, can be no part of a tree, or return ""."""
    if heads.count(0) > 1:
        return "several words have the head 0"
    for word, head in enumerate(heads, 1):
        if head == NO_NUMBER:
            return f"the head of word {word} is not a number"
        if head and head > len(heads):
            return f"word {word} has the head {head}, but there is no such word"
    reached_from = [0] * (len(heads) + 1)
    for start in range(1, len(heads) + 1):
        word = start
        while word and not reached_from[word]:
            reached_from[word], word = start, heads[word - 1] or 0
        if word and reached_from[word] == start:
            return f"the heads of word {word} lead back to that word"
    return ""
