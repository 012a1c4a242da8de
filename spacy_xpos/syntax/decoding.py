"""From the probabilities of arcs and relations to trees that keep the rules of UD.

`network` names the shapes. A token that is its own head is the root.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from ..text.tags import UD_TAGS
from ..text.trees import RELATIONS, ROOT, without_subtype

# The head of these comes first.
_HEAD_FIRST = ("appos", "conj", "fixed", "flat")
# A head has at most one dependent of each group.
_UNIQUE = {"nsubj": 1, "csubj": 1, "obj": 2, "cop": 3}
# The tags that some relations need, after UD's guidelines. With 12 tags, an auxiliary is a VERB.
_TAGS_OF = {
    "advmod": "ADJ ADV CCONJ DET PART SYM",
    "aux": "AUX PART VERB",
    "case": "ADP ADV CCONJ NOUN PART SCONJ SYM VERB",
    "cc": "ADP ADV CCONJ PART SCONJ SYM",
    "cop": "AUX DET PART PRON SYM VERB",
    "det": "DET PRON",
    "mark": "ADP ADV CCONJ PART SCONJ SYM VERB",
    "nummod": "NOUN NUM SYM",
}
_PUNCT = UD_TAGS.index("PUNCT")
# Kinds of token, by which `RelationRules` knows what may be.
_AFTER_HEAD, _BEFORE_HEAD, _MARK, _ROOT = range(4)


def best_trees(arcs: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Return the heads [B, L] for the probabilities `arcs` [B, dependent, head].

    The root is the token that is likeliest to be one, and the tree is the likeliest with that root.
    """
    places, sentences = np.arange(arcs.shape[1]), np.arange(len(arcs))
    is_token = places < lengths[:, None]
    scores = np.log(arcs)
    roots = np.where(is_token, scores[:, places, places], -np.inf).argmax(axis=1)
    scores = np.where(is_token[:, None] & (places != places[:, None]), scores, -np.inf)
    scores[sentences, roots, roots] = np.inf
    heads = reached = scores.argmax(axis=2)
    for _ in range(len(places).bit_length()):  # each step doubles the distance
        reached = np.take_along_axis(reached, reached, axis=1)
    for number in np.flatnonzero(((reached != roots[:, None]) & is_token).any(axis=1)):
        length = lengths[number]
        heads[number, :length] = spanning_tree(scores[number, :length, :length], roots[number])
    return heads


def spanning_tree(scores: np.ndarray, root: int) -> np.ndarray:
    """Return the heads of the best tree with this root, by Chu and Liu's and Edmonds's algorithm.

    Each token takes its best head. A cycle then becomes one node, for which an arc from outside is
    worth its own score less that of the arc which it would replace. `scores` is [dependent, head].
    """
    scores = scores.astype(float)
    np.fill_diagonal(scores, -np.inf)
    scores[root], scores[root, root] = -np.inf, 0
    heads, nodes = scores.argmax(axis=1), np.arange(len(scores))
    contracted = []
    while cycle := _cycle_in(heads.tolist()):
        # The cycle's first node stands for all of it, and the others hang from the root meanwhile.
        first, others = cycle[0], cycle[1:]
        entering = scores[cycle] - scores[cycle, heads[cycle]][:, None]
        leaving = scores[:, cycle]
        contracted.append((cycle, heads[cycle], entering.argmax(axis=0), leaving.argmax(axis=1)))
        scores[first], scores[:, first] = entering.max(axis=0), leaving.max(axis=1)
        scores[others], scores[:, others], scores[first, first] = -np.inf, -np.inf, -np.inf
        scores[others, root] = 0
        heads = scores.argmax(axis=1)
    for cycle, inner_heads, entries, exits in reversed(contracted):
        outer_head, is_below = heads[cycle[0]], nodes[heads == cycle[0]]
        heads[is_below] = np.array(cycle)[exits[is_below]]
        heads[cycle] = inner_heads
        heads[cycle[entries[outer_head]]] = outer_head
    return heads


def _cycle_in(heads: list[int]) -> list[int]:
    """Return the nodes of any cycle but the root's own."""
    reached_from = [-1] * len(heads)
    for start in range(len(heads)):
        node = start
        while reached_from[node] < 0:
            reached_from[node], node = start, heads[node]
        if reached_from[node] == start and heads[node] != node:
            cycle = [node]
            while (node := heads[node]) != cycle[0]:
                cycle.append(node)
            return cycle
    return []


class RelationRules:
    """Chooses among some relations, which are `RELATIONS` and then any others.

    `attested` has the positions of a tag and a relation that may go together in any case.
    """

    def __init__(self, names: Sequence[str], attested: Iterable[Sequence[int]] = ()) -> None:
        bases = np.array(list(map(without_subtype, names)))
        self._suits = np.array(
            [[tag in ("X", *_TAGS_OF.get(x, tag).split()) for x in bases] for tag in UD_TAGS]
        )
        for tag, relation in attested:
            self._suits[tag, relation] = True
        self._is_allowed = np.zeros((4, len(names)), bool)
        self._is_allowed[_AFTER_HEAD] = ~np.isin(bases, [ROOT, "punct", "goeswith"])
        self._is_allowed[_BEFORE_HEAD] = ~np.isin(bases, [ROOT, "punct", "goeswith", *_HEAD_FIRST])
        self._is_allowed[_MARK, RELATIONS.index("punct")] = True
        self._is_allowed[_ROOT, RELATIONS.index(ROOT)] = True
        # An outer subject is that of a clause which has one of its own.
        groups = (_UNIQUE.get(without_subtype(x), 0) * (":outer" not in x) for x in names)
        self._groups = np.array(list(groups))

    def choose(self, chances: np.ndarray, heads: np.ndarray, tags: np.ndarray) -> np.ndarray:
        """Return each token's relation. Of two that cannot both have one, the surer keeps it.

        Args:
            chances: [tokens, relations], for the tokens of a whole text.
            heads: int [tokens], as positions in that text.
            tags: int [tokens], as positions in `UD_TAGS`.
        """
        tokens, is_mark = np.arange(len(heads)), tags == _PUNCT
        kinds = np.select([heads == tokens, is_mark, heads > tokens], [_ROOT, _MARK, _BEFORE_HEAD])
        chances = np.where(self._is_allowed[kinds] & self._suits[tags], chances, -1)
        relations = chances.argmax(axis=1)
        while True:
            rivals = np.flatnonzero(self._groups[relations])
            rivals = rivals[np.argsort(-chances[rivals, relations[rivals]], kind="stable")]
            slots = heads[rivals] * len(self._groups) + self._groups[relations[rivals]]
            losers = np.delete(rivals, np.unique(slots, return_index=True)[1])
            if not len(losers):
                return relations
            is_taken = self._groups == self._groups[relations[losers], None]
            chances[losers] = np.where(is_taken, -1, chances[losers])
            relations[losers] = chances[losers].argmax(axis=1)
