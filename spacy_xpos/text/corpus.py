"""Tokenized text as arrays of integers, which is the form that every algorithm takes.

These terms are used throughout the project, also as the sizes in array shapes such as [tokens]:

- A *word* is a distinct string of the text (a word type), and its *id* is its position in the
  vocabulary. "The" and "the" are two words.
- A *token* is one occurrence of a word. Tokens are numbered through the whole corpus, so one flat
  array holds a value for each token of every sentence.
- *Offsets* mark the sentences in such an array: sentence s is `offsets[s]:offsets[s + 1]`.

For example, the sentences "a rose" and "a red rose" become

    words   = ["a", "rose", "red"]
    ids     = [0, 1, 0, 2, 1]
    offsets = [0, 2, 5]

Slow work on strings is done once for each word. Indexing its result by `ids`, as in
`text.word_mask(is_punctuation)[text.ids]`, then gives a value for each token.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, compress, count, pairwise
from typing import TypeVar

import numpy as np

Item = TypeVar("Item", bound=Hashable)


@dataclass(frozen=True)
class Corpus:
    """A sequence of tokenized sentences. Its length is their number, and iterating gives each.

    The field names are stored in step files, so they are part of the file format.
    """

    words: list[str]  # the vocabulary: the word of each id
    ids: np.ndarray  # int32 [tokens]: the word id of each token
    offsets: np.ndarray  # int64 [sentences + 1]: each sentence's first token, then the token count

    @classmethod
    def from_sentences(cls, sentences: Iterable[Sequence[str]]) -> "Corpus":
        """Build a corpus in one pass. Words get their ids in order of first occurrence."""
        # Looking up a new word gives it the next id, so no Python code runs for each token.
        word_ids: dict[str, int] = defaultdict(count().__next__)
        lengths: list[int] = []

        def recording_lengths() -> Iterator[Sequence[str]]:
            for sentence in sentences:
                lengths.append(len(sentence))
                yield sentence

        tokens = chain.from_iterable(recording_lengths())
        ids = np.fromiter(map(word_ids.__getitem__, tokens), np.int32)
        return cls(words=list(word_ids), ids=ids, offsets=offsets_from(np.array(lengths, np.int64)))

    @classmethod
    def joined(cls, parts: Sequence["Corpus"]) -> "Corpus":
        """Return the sentences of all the parts, in order, with one shared vocabulary."""
        # Read as a sentence, each part's vocabulary becomes a table from its ids to the new ones.
        vocabularies = cls.from_sentences(part.words for part in parts)
        ids = [
            vocabularies.ids[start + part.ids]
            for start, part in zip(vocabularies.offsets[:-1], parts, strict=True)
        ]
        # The empty arrays let this work without any parts.
        lengths = np.concatenate([np.empty(0, int), *(part.lengths for part in parts)])
        return cls(
            words=vocabularies.words,
            ids=np.concatenate([np.empty(0, np.int32), *ids]),
            offsets=offsets_from(lengths),
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[list[str]]:
        for start, end in pairwise(self.offsets.tolist()):
            yield [self.words[word_id] for word_id in self.ids[start:end].tolist()]

    def sentence(self, number: int) -> list[str]:
        """Return the tokens of one sentence as strings. Sentences count from 0."""
        start, end = self.offsets[number], self.offsets[number + 1]
        return [self.words[word_id] for word_id in self.ids[start:end]]

    @property
    def lengths(self) -> np.ndarray:
        """The number of tokens in each sentence, as [sentences]."""
        return self.offsets[1:] - self.offsets[:-1]

    def word_counts(self) -> np.ndarray:
        """Return how often each word occurs, as [words]."""
        return np.bincount(self.ids, minlength=len(self.words))

    def sentence_of_token(self) -> np.ndarray:
        """Return the number of each token's sentence, as [tokens]."""
        return np.repeat(np.arange(len(self)), self.lengths)

    def sentence_sums(self, token_values: np.ndarray) -> np.ndarray:
        """Sum `token_values` [tokens] within each sentence, and return [sentences]."""
        return np.bincount(self.sentence_of_token(), weights=token_values, minlength=len(self))

    def tokens_of(self, sentences: np.ndarray) -> np.ndarray:
        """Return the positions of all the tokens of these sentences, in the order given.

        `sentences` holds sentence numbers, which may repeat. Indexing an array [tokens] by the
        result gives the matching array for `select(sentences)`.
        """
        lengths = self.lengths[sentences]
        # How far each sentence's start in this corpus is from its start in the result.
        displacements = self.offsets[sentences] - offsets_from(lengths)[:-1]
        return np.arange(lengths.sum()) + np.repeat(displacements, lengths)

    def select(self, sentences: np.ndarray) -> "Corpus":
        """Return a corpus of the sentences with these numbers, in the order given.

        Its vocabulary has only the words that they use, so its word ids differ from ours.
        """
        ids = self.ids[self.tokens_of(sentences)]
        is_used = np.bincount(ids, minlength=len(self.words)) > 0
        new_ids = np.cumsum(is_used, dtype=np.int32) - np.int32(1)
        return Corpus(
            words=list(compress(self.words, is_used.tolist())),
            ids=new_ids[ids],
            offsets=offsets_from(self.lengths[sentences]),
        )

    def group_words(self, key: Callable[[str], str]) -> tuple[list[str], np.ndarray]:
        """Group the words that have the same key, such as the same lower-case form.

        Returns:
            The distinct keys, and int32 [words], the position of each word's key among them.
        """
        keys = Corpus.from_sentences([list(map(key, self.words))])
        return keys.words, keys.ids

    def commonest_words(self, group_of_word: np.ndarray) -> dict[int, str]:
        """Return the commonest word of each group that `group_words` has numbered."""
        rarest_first = np.argsort(self.word_counts(), kind="stable")  # later ones overwrite them
        return {group_of_word[word]: self.words[word] for word in rarest_first}

    def map_words(self, key: Callable[[str], str]) -> "Corpus":
        """Return the same text with every word replaced by its key. Tokens keep their positions."""
        keys, groups = self.group_words(key)
        return Corpus(words=keys, ids=groups[self.ids], offsets=self.offsets)

    def word_counts_in(self, sentences: np.ndarray) -> np.ndarray:
        """Return how often each word occurs in the sentences with these numbers, as [words].

        A sentence that is listed twice counts twice.
        """
        return np.bincount(self.ids[self.tokens_of(sentences)], minlength=len(self.words))

    def neighbour_ids(self, distance: int) -> np.ndarray:
        """Return the word id of each token's neighbour, as [tokens].

        A `distance` of 1 gives the next token, and -1 the previous one.
        Where that is outside the sentence, the id is `len(words)`, which no word has.
        """
        neighbours = np.roll(self.ids, -distance)
        lengths = self.lengths
        for depth in range(abs(distance)):
            # In each sentence, the token that is `depth` tokens away from the end, or the start.
            near_edge = self.offsets[1:] - 1 - depth if distance > 0 else self.offsets[:-1] + depth
            neighbours[near_edge[lengths > depth]] = len(self.words)
        return neighbours

    def word_ids_in(self, other: "Corpus") -> np.ndarray:
        """Return each word's id in the other corpus, or -1 if it has none, as int32 [words]."""
        other_ids = {word: word_id for word_id, word in enumerate(other.words)}
        return np.array([other_ids.get(word, -1) for word in self.words], np.int32)

    def word_mask(self, test: Callable[[str], bool]) -> np.ndarray:
        """Return which words pass the test, as bool [words]."""
        return np.fromiter(map(test, self.words), bool, len(self.words))


def numbered(items: Iterable[Item]) -> tuple[list[Item], np.ndarray]:
    """Return the distinct items in order of first occurrence, and each item's position there."""
    numbers: dict[Item, int] = defaultdict(count().__next__)
    positions = np.fromiter(map(numbers.__getitem__, items), np.int64)
    return list(numbers), positions


def offsets_from(lengths: np.ndarray) -> np.ndarray:
    """Return the offsets, int64 [n + 1], of n consecutive pieces with these lengths."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    offsets[1:] = np.asarray(lengths).cumsum()
    return offsets


def first_sentences(text: Corpus, order: np.ndarray, max_tokens: int) -> np.ndarray:
    """Take sentence numbers from the front of `order` until they have `max_tokens` tokens.

    The sentence that crosses the limit is included. The numbers are returned in ascending order.
    """
    tokens_before = np.cumsum(text.lengths[order]) - text.lengths[order]
    return np.sort(order[tokens_before < max_tokens])


def sum_rows(groups: np.ndarray, rows: np.ndarray, size: int) -> np.ndarray:
    """Sum the rows of a matrix by group.

    For example, `sum_rows(text.ids, votes, len(text.words))` turns votes by token into votes by
    word.

    Args:
        groups: [n], the group of each row, from 0 to `size` - 1.
        rows: [n, columns].
        size: The number of groups.

    Returns:
        float32 [size, columns]. A group without rows has zeros.
    """
    from scipy import sparse  # imported here, so that code which never sums rows starts faster

    # A one-hot matrix [size, n]: column i has a single 1, in row groups[i].
    ones = np.ones(len(groups), np.float32)
    column_offsets = np.arange(len(groups) + 1)
    membership = sparse.csc_array((ones, groups, column_offsets), shape=(size, len(groups)))
    return membership @ rows.astype(np.float32, copy=False)
