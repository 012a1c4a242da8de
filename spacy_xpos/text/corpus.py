"""Text as integer arrays with sentence offsets: what every algorithm takes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, compress, count, pairwise

import numpy as np


@dataclass(frozen=True)
class Corpus:
    """Sentence s is `ids[offsets[s]:offsets[s + 1]]`, and each id is a position in `words`."""

    words: list[str]
    ids: np.ndarray  # int32 [tokens]
    offsets: np.ndarray  # int64 [sentences + 1]

    @classmethod
    def from_sentences(cls, sentences: Iterable[Sequence[str]]) -> "Corpus":
        index: dict[str, int] = defaultdict(count().__next__)
        lengths: list[int] = []

        def measured() -> Iterator[Sequence[str]]:
            for sentence in sentences:
                lengths.append(len(sentence))
                yield sentence

        ids = np.fromiter(map(index.__getitem__, chain.from_iterable(measured())), np.int32)
        return cls(list(index), ids, offsets_from(np.array(lengths, np.int64)))

    @classmethod
    def joined(cls, parts: Sequence["Corpus"]) -> "Corpus":
        """The sentences of all the parts, in order."""
        merged = cls.from_sentences(part.words for part in parts)
        ids = [merged.ids[start + p.ids] for start, p in zip(merged.offsets, parts, strict=False)]
        lengths = np.concatenate([np.empty(0, int), *(part.lengths for part in parts)])
        return cls(merged.words, np.concatenate([merged.ids[:0], *ids]), offsets_from(lengths))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[list[str]]:
        for start, end in pairwise(self.offsets.tolist()):
            yield [self.words[word] for word in self.ids[start:end].tolist()]

    def sentence(self, number: int) -> list[str]:
        return [self.words[n] for n in self.ids[self.offsets[number] : self.offsets[number + 1]]]

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.offsets)

    def word_counts(self) -> np.ndarray:
        return np.bincount(self.ids, minlength=len(self.words))

    def sentence_of_token(self) -> np.ndarray:
        return np.repeat(np.arange(len(self)), self.lengths)

    def sentence_sums(self, token_values: np.ndarray) -> np.ndarray:
        return np.bincount(self.sentence_of_token(), token_values, minlength=len(self))

    def tokens_of(self, sentences: np.ndarray) -> np.ndarray:
        """The token positions of these sentences, in their order."""
        lengths = self.lengths[sentences]
        shifts = self.offsets[sentences] - offsets_from(lengths)[:-1]
        return np.arange(lengths.sum()) + np.repeat(shifts, lengths)

    def select(self, sentences: np.ndarray) -> "Corpus":
        """These sentences, in this order, with only the words that they use."""
        ids = self.ids[self.tokens_of(sentences)]
        is_used = np.bincount(ids, minlength=len(self.words)) > 0
        numbers = np.cumsum(is_used, dtype=np.int32) - np.int32(1)
        words = list(compress(self.words, is_used.tolist()))
        return Corpus(words, numbers[ids], offsets_from(self.lengths[sentences]))

    def group_words(self, key: Callable[[str], str]) -> tuple[list[str], np.ndarray]:
        """The distinct keys of the words, and each word's position among them."""
        keyed = Corpus.from_sentences([list(map(key, self.words))])
        return keyed.words, keyed.ids

    def map_words(self, key: Callable[[str], str]) -> "Corpus":
        """The same text with every word replaced by its key."""
        keys, groups = self.group_words(key)
        return Corpus(keys, groups[self.ids], self.offsets)

    def word_uses(self, sentences: np.ndarray) -> np.ndarray:
        """[words]: how often each occurs in these sentences, repeats included."""
        return np.bincount(self.ids[self.tokens_of(sentences)], minlength=len(self.words))

    def shifted(self, places: int) -> np.ndarray:
        """[tokens]: the word so many places on, or len(words) where that is past the sentence."""
        words, lengths = np.roll(self.ids, -places), self.lengths
        for step in range(abs(places)):
            outermost = self.offsets[1:] - 1 - step if places > 0 else self.offsets[:-1] + step
            words[outermost[lengths > step]] = len(self.words)
        return words

    def positions_in(self, other: "Corpus") -> np.ndarray:
        """[words]: each word's id in the other corpus, or -1."""
        ids = {word: number for number, word in enumerate(other.words)}
        return np.array([ids.get(word, -1) for word in self.words], np.int32)

    def word_mask(self, test: Callable[[str], bool]) -> np.ndarray:
        """bool [words]: which words pass the test."""
        return np.fromiter(map(test, self.words), bool, len(self.words))


def offsets_from(lengths: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def first_sentences(text: Corpus, order: np.ndarray, max_tokens: int) -> np.ndarray:
    """Sentences from the front of `order`, up to the limit, put back in the order of the text."""
    before = np.cumsum(text.lengths[order]) - text.lengths[order]
    return np.sort(order[before < max_tokens])


def sum_rows(groups: np.ndarray, rows: np.ndarray, size: int) -> np.ndarray:
    """float32 [size, columns]: the sum of the rows in each group."""
    from scipy import sparse  # not at the top: `align` starts faster without it

    ones = np.ones(len(groups), np.float32), groups, np.arange(len(groups) + 1)
    return sparse.csc_array(ones, (size, len(groups))) @ rows.astype(np.float32, copy=False)
