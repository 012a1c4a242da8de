"""Counting a language's word order: in its trees, or else from its tags and its links."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..text.corpus import Corpus
from ..text.tags import UD_TAGS
from ..text.trees import RELATIONS, Trees, places_in_sentences
from .noun_phrases import MODIFIERS

_NOUN = UD_TAGS.index("NOUN")
_NOUNS, _VERBS = ("NOUN", "PROPN"), ("VERB",)
_FEWEST_USES = 5  # fewer show no order
_UNLINKED_WEIGHT = 0.05  # of two words that are merely side by side
# The names of a dependent and of its head, their relation, and the tags that each must have.
_PAIRS = (
    ("subject", "verb", "nsubj", _NOUNS, _VERBS),
    ("object", "verb", "obj", _NOUNS, _VERBS),
    ("auxiliary", "verb", "aux", ("AUX",), _VERBS),
    ("adposition", "noun", "case", ("ADP",), _NOUNS),
    ("adjective", "noun", "amod", ("ADJ",), _NOUNS),
    ("numeral", "noun", "nummod", ("NUM",), _NOUNS),
    ("determiner", "noun", "det", ("DET",), _NOUNS),
    ("possessor or other noun", "noun", "nmod", _NOUNS, _NOUNS),
    ("relative clause", "noun", "acl", _VERBS, _NOUNS),
)


class Order(NamedTuple):
    dependent: str
    head: str
    before: float  # the share of such dependents that come before their heads
    uses: int


def orders_in(text: Corpus, tags: np.ndarray, trees: Trees) -> list[Order]:
    """Return the order of each pair that the trees have often enough."""
    relations, head_tags = trees.universal_relations(), tags[trees.head_tokens(text)]
    is_before, orders = trees.heads > places_in_sentences(text), []
    for dependent, head, relation, own_tags, its_tags in _PAIRS:
        chosen = relations == RELATIONS.index(relation)
        for found, wanted in ((tags, own_tags), (head_tags, its_tags)):
            chosen &= np.isin(found, list(map(UD_TAGS.index, wanted)))
        if chosen.sum() >= _FEWEST_USES:
            share = round(float(is_before[chosen].mean()), 3)
            orders.append(Order(dependent, head, share, int(chosen.sum())))
    return orders


def modifiers_before(
    text: Corpus, tags: np.ndarray, links: Iterable[tuple[np.ndarray, np.ndarray]]
) -> dict[str, float]:
    """Return the share of each of the `MODIFIERS` that is just before a noun, and not just after.

    Two words count fully if their translations are neighbours too, since they then belong together.
    Each item of `links` has a source's tokens and the target's, as two arrays [links].
    """
    weights = np.full(len(tags), _UNLINKED_WEIGHT)  # of each token with the one before it
    for source_tokens, target_tokens in links:
        source_of = np.full(len(tags), -2)
        source_of[target_tokens] = source_tokens
        weights[1:] += abs(np.diff(source_of)) == 1
    weights[places_in_sentences(text) == 0] = 0
    pairs = np.ones((len(UD_TAGS), len(UD_TAGS))) * _UNLINKED_WEIGHT
    np.add.at(pairs, (tags[:-1], tags[1:]), weights[1:])
    shares = pairs[:, _NOUN] / (pairs[:, _NOUN] + pairs[_NOUN])
    return {tag: round(float(shares[UD_TAGS.index(tag)]), 2) for tag in MODIFIERS}
