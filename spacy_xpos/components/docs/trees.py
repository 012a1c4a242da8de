"""Parsing Docs, and writing the trees into them.

The parser sees words, and a Doc has tokens (see `batch`). A fused token takes the head and the
relation of its highest word, and a separator hangs on a neighbour.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD, NORM, POS, SENT_START, TAG
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc

from ...errors import XposError
from ...syntax.model import Parser
from ...text.corpus import Corpus
from ...text.tags import TO_UD, UD_TAGS
from ...text.trees import RELATIONS, ROOT, SPACY_ROOT
from ..spacy_protocol import read_attributes, token_texts, vocabs_of, write_attributes
from .batch import Batch, read_batch
from .reader import DocReader

_READ: list[Any] = list(map(int, (POS, TAG, NORM, SENT_START)))
_WRITTEN: list[Any] = [int(HEAD), int(DEP)]
_NUMBER_OF_TAG = {get_string_id(tag): UD_TAGS.index(ud) for tag, ud in TO_UD.items()}
_NUMBER_OF_TAG |= {int(POS_IDS[tag]): number for number, tag in enumerate(UD_TAGS)}
_OTHER, _PUNCT = UD_TAGS.index("X"), UD_TAGS.index("PUNCT")


def spacy_labels(parser: Parser) -> tuple[str, ...]:
    return tuple(SPACY_ROOT if name == ROOT else name for name in parser.relations)


def parse_docs(parser: Parser, docs: Sequence[Doc], reader: DocReader) -> None:
    """Set the heads and the relations of some tagged Docs, none of which is empty."""
    batch = read_batch(docs, reader, marks_are_spaces=True)
    attributes, offsets = read_attributes(docs, _READ)
    pos, tag, norms, marked = attributes.T
    tokens, labels = np.flatnonzero(batch.is_word), spacy_labels(parser)
    tags = _tags_of_words(batch, np.where(pos, pos, tag)[tokens])
    trees = parser.parse(_as_read(batch, norms[tokens], docs), tags).trees
    word_heads = trees.head_tokens(batch.text)
    token_of_word = np.repeat(tokens, np.diff(batch.first_words, append=len(tags)))

    highest = batch.first_words.copy()
    for number, words in batch.fused.items():
        own = range(highest[number], highest[number] + len(words))
        highest[number] = min(own, key=lambda word: _depth(word_heads, word))
        parts: list[dict[str, Any]] = words
        for word, part in zip(own, parts, strict=True):
            head = int(token_of_word[word_heads[word]] - tokens[number])
            part.update(head=head, dep=labels[trees.relations[word]])

    heads, relations = np.arange(len(pos)), np.full(len(pos), RELATIONS.index("dep"))
    heads[tokens], relations[tokens] = token_of_word[word_heads[highest]], trees.relations[highest]
    if len(tokens) < len(heads):
        is_start = marked == 1
        is_start[offsets[:-1]] = True
        is_mark = np.isin(np.arange(len(heads)), tokens[tags[highest] == _PUNCT])
        _attach_separators(heads, batch.is_word, is_start, is_mark)
        relations[heads == np.arange(len(heads))] = RELATIONS.index(ROOT)

    for vocab in vocabs_of(docs):
        hashes = np.array(list(map(vocab.strings.add, labels)), np.uint64)
    values = np.column_stack([(heads - np.arange(len(heads))).astype(np.uint64), hashes[relations]])
    write_attributes(docs, _WRITTEN, values)


def _tags_of_words(batch: Batch, hashes: np.ndarray) -> np.ndarray:
    distinct, of_token = np.unique(hashes, return_inverse=True)
    if distinct.tolist() == [0]:
        raise XposError("The parser needs tags. Put it after a tagger, or set `token.pos_` first.")
    tags = np.zeros(len(batch.text.ids), int)
    tags[batch.first_words] = np.take(
        [_NUMBER_OF_TAG.get(x, _OTHER) for x in distinct.tolist()], of_token
    )
    for number, words in batch.fused.items():
        for place, word in enumerate(words, batch.first_words[number]):
            tags[place] = UD_TAGS.index(TO_UD.get(word["pos"] or word["tag"], "X"))
    return tags


def _as_read(batch: Batch, norms: np.ndarray, docs: Sequence[Doc]) -> Corpus:
    """Return the words in the spelling in which the tagger has read them, with their capitals."""
    text, places = batch.text, np.delete(batch.first_words, list(batch.fused))
    distinct, norm_ids = np.unique(np.delete(norms, list(batch.fused)), return_inverse=True)
    pairs, pair_ids = np.unique(norm_ids * len(text.words) + text.ids[places], return_inverse=True)
    spellings, words = token_texts(distinct.tolist(), docs), []
    for norm_id, word_id in zip(
        *(x.tolist() for x in np.divmod(pairs, len(text.words))), strict=True
    ):
        word, norm = text.words[word_id], spellings[norm_id]
        is_same = norm == word.lower() or not any(map(str.isalpha, norm))
        words.append(word if is_same else norm.capitalize() if word[0].isupper() else norm)
    ids = text.ids.copy()
    ids[places] = len(text.words) + pair_ids
    return replace(text, words=text.words + words, ids=ids)


def _depth(heads: np.ndarray, word: int) -> int:
    depth = 0
    while heads[word] != word:
        depth, word = depth + 1, heads[word]
    return depth


def _attach_separators(
    heads: np.ndarray, is_word: np.ndarray, is_start: np.ndarray, is_mark: np.ndarray
) -> None:
    """Hang each on the word before it in its sentence, or else on the next, or on a mark's head.

    In a sentence that has no word, they hang on the first of them. All arrays are [tokens].
    """
    places, sentences = np.arange(len(heads)), np.cumsum(is_start)
    before = np.maximum.accumulate(np.where(is_word, places, 0))
    after = np.minimum.accumulate(np.where(is_word, places, places[-1])[::-1])[::-1]
    fits = [is_word[each] & (sentences[each] == sentences) for each in (before, after)]
    nearest = np.select(fits, [before, after], np.flatnonzero(is_start)[sentences - 1])
    heads[~is_word] = np.where(is_mark[nearest], heads[nearest], nearest)[~is_word]
