"""The words of a batch of Docs as a tagger sees them, and the way back to the Docs' tokens.

Most tokens are one word. A separator is none (see `reader`), and a fused token is several (see
`multiword`). A fused token is tagged like its *head*: its first content word, or else its first.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice, pairwise
from operator import attrgetter

import numpy as np
from spacy.attrs import TAG
from spacy.strings import get_string_id
from spacy.tokens import Doc

from ...text.clitics import Pieces, split_into_pieces
from ...text.corpus import Corpus, offsets_from
from ...text.spelling import ETHIOPIC_WORDSPACE, norm_of
from .multiword import fused_tokens
from .reader import DocReader

_CONTENT_TAGS = {"ADJ", "NOUN", "NUM", "PROPN", "VERB"}


@dataclass(frozen=True)
class Batch:
    """The words of some Docs.

    Attributes:
        text: The sentences of all the Docs, in words.
        is_word: bool [tokens of the Docs]: which are in `text`, as a word or as several.
        separating_marks: The positions of the other tokens that are to be tagged as punctuation.
        first_words: [tokens that are in `text`]: the position there of each one's first word.
        fused: The words of each fused token, as the Doc holds them, by its position in
            `first_words`.
    """

    text: Corpus
    is_word: np.ndarray
    separating_marks: np.ndarray
    first_words: np.ndarray
    fused: dict[int, list[dict[str, str]]]

    def heads(self, tags: np.ndarray | None, labels: Sequence[str]) -> np.ndarray:
        """Return `first_words` with each fused token's head in place of its first word.

        `tags` [words] are positions in `labels`. They are needed only if there are fused tokens.
        """
        heads = self.first_words.copy()
        for token, words in self.fused.items():
            assert tags is not None
            word_tags = tags[heads[token] : heads[token] + len(words)]
            heads[token] += np.argmax([labels[tag] in _CONTENT_TAGS for tag in word_tags])
        return heads

    def tag_fused_words(self, tags: np.ndarray, labels: Sequence[str], *, overwrite: bool) -> None:
        """Write the tags of the fused tokens' words into their Docs."""
        for token, words in self.fused.items():
            for position, word in enumerate(words, self.first_words[token]):
                if overwrite or not word["tag"]:
                    word["tag"] = labels[tags[position]]

    def of_own_tags(
        self, docs: Sequence[Doc], values: np.ndarray, labels: Sequence[str]
    ) -> list[list[list[float]]]:
        """Give each token of each Doc its words' `values` [words, labels] for their own tags."""
        columns = {get_string_id(label): number for number, label in enumerate(labels)}
        hashes = np.concatenate([doc.to_array(TAG) for doc in docs])[self.is_word].tolist()
        tags = np.full(len(values), -1)
        tags[self.first_words] = [columns.get(each, -1) for each in hashes]
        for token, words in self.fused.items():
            for position, word in enumerate(words, self.first_words[token]):
                tags[position] = columns.get(get_string_id(word["tag"]), -1)
        own = np.where(tags < 0, 0, values[np.arange(len(tags)), tags]).tolist()
        parts = (own[start:end] for start, end in pairwise([*self.first_words.tolist(), len(own)]))
        of_tokens: Iterator[list[float]] = iter(
            [next(parts) if is_word else [] for is_word in self.is_word.tolist()]
        )
        return [list(islice(of_tokens, len(doc))) for doc in docs]

    def set_norms(self, docs: Sequence[Doc], edited: Corpus, respelled: np.ndarray) -> None:
        """Set `norm_` where a word was read in another spelling.

        `edited` is the text as it was read. It has new ids for some tokens, and new words for the
        ids in `respelled`.
        """
        typed, positions = self.text, np.flatnonzero(self.is_word)
        is_changed = np.isin(typed.ids, respelled, kind="table") | (typed.ids != edited.ids)
        tokens = np.flatnonzero(is_changed[self.first_words])
        offsets = offsets_from(np.array(list(map(len, docs))))
        doc_numbers = offsets.searchsorted(positions[tokens], "right") - 1
        words, places = self.first_words[tokens], positions[tokens] - offsets[doc_numbers]
        columns = tokens, doc_numbers, places, typed.ids[words], edited.ids[words]
        for token, number, place, old_id, new_id in np.column_stack(columns).tolist():
            old, new = typed.words[old_id], edited.words[new_id]
            # A hashtag is only tagged like its word.
            if old.lower() != new.lower() and old[0] != "#" and token not in self.fused:
                docs[number][place].norm_ = norm_of(new)


def read_batch(docs: Sequence[Doc], reader: DocReader, *, marks_are_spaces: bool) -> Batch:
    """Read Docs. With `marks_are_spaces`, even a visible separator is tagged as white space."""
    text, is_word = reader.read(docs)
    marks = np.empty(0, int)
    if not marks_are_spaces and ETHIOPIC_WORDSPACE in text.words:
        tokens = (token.text for doc in docs for token in doc)
        marks = np.flatnonzero([ETHIOPIC_WORDSPACE in token for token in tokens] & ~is_word)

    fused = {}
    if any(map(attrgetter("user_data"), docs)):
        offsets, word_numbers = accumulate(map(len, docs), initial=0), np.cumsum(is_word) - 1
        fused = {
            int(word_numbers[offset + token.i]): words
            for offset, doc in zip(offsets, docs, strict=False)
            for token, words in fused_tokens(doc)
            if is_word[offset + token.i]
        }
    if not fused:
        return Batch(text, is_word, marks, np.arange(len(text.ids)), fused)

    # Each fused token becomes a word of its own, whose pieces are its words.
    new_ids = range(len(text.words), len(text.words) + len(fused))
    splits = {
        word_id: Pieces([word["text"] for word in words], host=0)
        for word_id, words in zip(new_ids, fused.values(), strict=True)
    }
    ids = text.ids.copy()
    ids[list(fused)] = new_ids
    with_fused = Corpus(text.words + [""] * len(fused), ids, text.offsets)
    words, first_words = split_into_pieces(with_fused, splits)
    return Batch(words, is_word, marks, first_words, fused)
