"""Giving the words that are written for a Doc the heads and relations of its tree."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Token

from ..components.docs.multiword import fused_tokens
from ..components.parser import DependencyParser
from ..formats.tagged.utterances import TaggedToken, TaggedWord
from ..text.trees import RELATIONS, ROOT, SPACY_ROOT, without_subtype


def gives_trees(nlp: Language) -> bool:
    """Return whether a pipeline has our parser, or another whose relations are those of UD."""
    for _, pipe in nlp.pipeline:
        labels = getattr(pipe, "labels", ())
        is_of_ud = SPACY_ROOT in labels and all(without_subtype(x) in RELATIONS for x in labels)
        if is_of_ud or isinstance(pipe, DependencyParser):
            return True
    return False


def with_tree(doc: Doc, tokens: list[TaggedToken], owners: Sequence[int]) -> list[TaggedToken]:
    """`owners` has the Doc's token of each word. A token may have several words, or none."""
    fused: dict[int, Any] = {token.i: words for token, words in fused_tokens(doc)}
    arcs: list[tuple[int, str]] = []  # each word's head among the Doc's tokens, and its relation
    highest: dict[int, int] = {}  # the word that stands for each token
    for owner, group in groupby(owners):
        count, own = len(list(group)), (doc[owner].head.i, doc[owner].dep_)
        parts = [(owner + x.get("head", 0), x.get("dep", "dep")) for x in fused.get(owner, ())]
        if own not in parts or len(parts) != count:
            parts = [own, *[(owner, "dep")] * (count - 1)]
        highest[owner] = len(arcs) + parts.index(own)
        arcs += parts

    def written_head(token: Token) -> int | None:
        while token.i not in highest and token.head != token:
            token = token.head
        return highest.get(token.i)

    def attached(word: TaggedWord, place: int) -> TaggedWord:
        head, relation = arcs[place]
        found = written_head(doc[head if 0 <= head < len(doc) else owners[place]])
        if found is None or found == place:
            return word._replace(relation=ROOT)
        return word._replace(head=found - place, relation=relation)

    places = iter(range(len(arcs)))
    return [x._replace(words=[attached(word, next(places)) for word in x.words]) for x in tokens]
