"""From spaCy Docs to the arrays that models take."""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from spacy.attrs import ORTH, SENT_START
from spacy.tokens import Doc

from ..text.corpus import Corpus, offsets_from
from ..text.spelling import ends_sentence, is_punctuation, is_separator

_SEPARATOR, _ENDS, _MAY_START = 1, 2, 4
_CACHED_WORDS = 200_000
_COLUMNS: list[Any] = [int(ORTH), int(SENT_START)]  # spaCy is slower with its own enum


class DocReader:
    """Reads many Docs at once, and remembers what it found out about each word."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[str, int]] = {}

    def read(self, docs: Sequence[Doc]) -> tuple[Corpus, np.ndarray]:
        """The sentences of the Docs, and bool [all tokens]: which are words, not separators.

        Where a Doc does not say where sentences start, they start after final punctuation.
        """
        columns = np.concatenate([doc.to_array(_COLUMNS) for doc in docs])
        marked = columns[:, 1].astype(np.int8)  # 1 starts a sentence, -1 does not, 0 is unknown
        doc_offsets = offsets_from(np.array(list(map(len, docs))))
        marked[doc_offsets[doc_offsets < len(marked)]] = 1
        orths, ids = np.unique(columns[:, 0], return_inverse=True)

        if len(self._known) > _CACHED_WORDS:
            self._known = {}
        known, hashes = self._known, orths.tolist()
        if new := set(hashes).difference(known):
            for vocab in {id(doc.vocab): doc.vocab for doc in docs}.values():
                strings = vocab.strings
                known.update((n, (w := strings[n], _traits(w))) for n in new if n in strings)
        entries = list(map(known.__getitem__, hashes))
        words = list(map(itemgetter(0), entries))
        traits = np.fromiter(map(itemgetter(1), entries), np.int8, len(entries))[ids]

        is_word = traits & _SEPARATOR == 0
        traits = traits[is_word]
        starts = np.diff(np.cumsum(marked == 1)[is_word], prepend=0) > 0
        guessed = (traits[:-1] & _ENDS > 0) & (traits[1:] & _MAY_START > 0)
        starts[1:] |= guessed & (marked[is_word][1:] == 0)
        offsets = np.append(np.flatnonzero(starts), len(starts))
        return Corpus(words, ids[is_word].astype(np.int32), offsets), is_word


def _traits(word: str) -> int:
    if word.isalpha():
        return 0 if word[0].islower() else _MAY_START
    may_start = not word[:1].islower() and not is_punctuation(word)
    return _SEPARATOR * is_separator(word) + _ENDS * ends_sentence(word) + _MAY_START * may_start
