"""Type constraints: what each word can be, from projection, from dictionaries, or both."""

from dataclasses import dataclass

import numpy as np

from ..corpus import Corpus, sum_rows
from ..lexicon import Lexicon
from ..spelling import fold, is_punctuation
from ..tags import allowed_labels, label_of, tag_bits


@dataclass(frozen=True)
class TypeConstraints:
    """Rows follow the words of the target text."""

    expected: np.ndarray  # float32 [words, K]: the word's distribution over tags
    allowed: np.ndarray  # float32 [words, K]: 1 for a licensed tag, down to 0 for a ruled-out one


def votes_by_word(text: Corpus, votes: np.ndarray) -> np.ndarray:
    """[words, K]: the votes for all spellings of each word."""
    keys, groups = text.group_words(fold)
    return sum_rows(groups[text.ids], votes, len(keys))[groups]


@dataclass(frozen=True)
class SoftTypes:
    """The votes of a word's tokens, and a dictionary that is believed but may be incomplete."""

    smoothing: float = 1.0  # votes spread evenly over the tags in advance
    unlisted: float = 0.1  # the weight of a tag that the word's entry lacks

    def __call__(
        self, text: Corpus, votes: np.ndarray, lexicon: Lexicon, labels: tuple[str, ...]
    ) -> TypeConstraints:
        counts = votes_by_word(text, votes) + self.smoothing / len(labels)
        bits = np.array([lexicon.bits(word) for word in text.words], np.int32)
        # Any word can be a name.
        bits[(bits > 0) & text.where(lambda word: word[0].isupper())] |= tag_bits(["PROPN"])
        allowed = np.where(allowed_labels(bits, labels), 1, self.unlisted).astype(np.float32)
        if "PROPN" in labels:
            allowed[text.where(str.islower), labels.index("PROPN")] = 0
        punct = label_of("PUNCT", labels)
        allowed[:, punct] = 0
        allowed[text.where(is_punctuation)] = np.eye(len(labels))[punct]
        return TypeConstraints(counts / counts.sum(axis=1, keepdims=True), allowed)
