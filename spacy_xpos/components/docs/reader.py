"""Reading spaCy Docs as a `Corpus`, which is the form of text that our models take.

A separator is a token that only parts words, such as white space. Separators are left out of the
`Corpus`, so that they do not count as neighbours. All other tokens are "words" here, even
punctuation. This runs on every batch that is tagged, so it has no Python loop over the tokens.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import filterfalse
from typing import Any

import numpy as np
from spacy.attrs import ORTH, SENT_START
from spacy.tokens import Doc

from ...text.corpus import Corpus
from ...text.spelling import ends_sentence, is_punctuation, is_separator
from ...tokenization.pieces import strip_invisible
from ..spacy_protocol import distinct, read_attributes, token_texts

# The bits of a token's flags, which depend only on its text.
_ENDS_SENTENCE = 1
_MAY_START_SENTENCE = 2
_IS_SEPARATOR = 4  # it has neither of the others

# Two of spaCy's values of SENT_START. The third, -1, says that a token starts no sentence.
_START = 1
_UNKNOWN = 0

# The cache is emptied when it has more words than this, which bounds its memory on endless text.
_MAX_CACHED_WORDS = 200_000
_ATTRIBUTES: list[Any] = [int(ORTH), int(SENT_START)]  # spaCy is slower with its own enum


class DocReader:
    """A reader of batches of Docs, which caches the text and the flags of each distinct token.

    Args:
        strips_invisible: Whether to read a token without the direction marks and the like at its
            ends. Taggers of version 1 were not trained so.
    """

    def __init__(self, *, strips_invisible: bool = False) -> None:
        self._strips_invisible = strips_invisible
        # By spaCy's hash. A tuple for each word would keep the garbage collector busy.
        self._cache: tuple[dict[int, str], dict[int, int]] = {}, {}

    def read(self, docs: Sequence[Doc]) -> tuple[Corpus, np.ndarray]:
        """Read the sentences of one or more Docs.

        Where a Doc does not say whether a word starts a sentence, it does so if it follows final
        punctuation, is not punctuation itself, and does not begin with a small letter.

        Returns:
            The sentences without their separators, and a bool array with an element for each token
            of the Docs, which is true for the tokens that are in those sentences.
        """
        attributes, offsets = read_attributes(docs, _ATTRIBUTES)
        sent_starts = attributes[:, 1].astype(np.int8)  # spaCy's array is unsigned: this gives -1
        # Each Doc starts a sentence. An empty Doc at the end has no token to mark.
        sent_starts[offsets[: bisect_left(offsets, offsets[-1])]] = _START

        hashes, ids = distinct(attributes[:, 0])
        words, word_flags = self._look_up(hashes, docs)
        flags = np.frombuffer(word_flags, np.uint8).take(ids)
        is_word = flags < _IS_SEPARATOR
        if _IS_SEPARATOR in word_flags or _UNKNOWN in sent_starts.tobytes():
            return Corpus(words, ids[is_word], _sentence_offsets(sent_starts, flags)), is_word
        return Corpus(
            words, ids, np.concatenate([sent_starts == _START, [True]]).nonzero()[0]
        ), is_word

    def _look_up(self, hashes: list[int], docs: Sequence[Doc]) -> tuple[list[str], bytes]:
        """Return the text and the flags for each of these hashes, which occur in `docs`."""
        if len(self._cache[0]) > _MAX_CACHED_WORDS:
            self._cache = {}, {}
        words, flags = self._cache  # another thread may replace the attribute while we use these
        if new := list(filterfalse(flags.__contains__, hashes)):
            texts = token_texts(new, docs)
            if self._strips_invisible:
                texts = [x if x.isprintable() else strip_invisible(x) or " " for x in texts]
            words.update(zip(new, texts, strict=True))
            flags.update(zip(new, map(_flags, texts), strict=True))
        return list(map(words.__getitem__, hashes)), bytes(map(flags.__getitem__, hashes))


def _sentence_offsets(sent_starts: np.ndarray, flags: np.ndarray) -> np.ndarray:
    """Return the `Corpus.offsets` of the words. Each argument has an element for every token."""
    is_word = flags < _IS_SEPARATOR
    # Counting the marked starts passes a mark on a separator to the next word.
    sentence_numbers = np.cumsum(sent_starts == _START)[is_word]
    is_start = sentence_numbers > np.concatenate([[0], sentence_numbers[:-1]])

    word_flags = flags[is_word]
    follows_end = (word_flags[:-1] & _ENDS_SENTENCE) > 0
    may_start = (word_flags[1:] & _MAY_START_SENTENCE) > 0
    is_unknown = sent_starts[is_word][1:] == _UNKNOWN
    is_start[1:] |= follows_end & may_start & is_unknown
    return np.append(np.flatnonzero(is_start), len(is_start))


def _flags(word: str) -> int:
    if word.isalpha():  # most tokens need none of the slower tests
        return 0 if word[0].islower() else _MAY_START_SENTENCE
    if is_separator(word):
        return _IS_SEPARATOR
    may_start = not word[:1].islower() and not is_punctuation(word)
    return _ENDS_SENTENCE * ends_sentence(word) + _MAY_START_SENTENCE * may_start
