"""Type constraints: what each word can be, from projection, from dictionaries, or both."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from ..text.corpus import Corpus, sum_rows
from ..text.lexicon import Lexicon
from ..text.spelling import fold, is_punctuation, shape
from ..text.tags import UD_TAGS, allowed_labels, conversion_matrix, label_of, tag_bits

# Dictionaries follow school grammars, whose classes UD divides otherwise.
_ALSO_CALLED = (
    ("PRON", ["DET"]),
    ("PART", ["ADP", "AUX", "SCONJ"]),
    ("ADV", ["PART"]),
    ("SCONJ", ["PART"]),
)
_OPEN_CLASSES = tag_bits(["ADJ", "ADV", "NOUN", "PROPN", "VERB"])


@dataclass(frozen=True)
class Evidence:
    text: Corpus
    labels: tuple[str, ...]
    votes: np.ndarray  # [tokens, K]
    lexicon: Lexicon = field(default_factory=Lexicon)
    graph: np.ndarray | None = None  # [words, K], after label propagation
    lang: str = "und"
    tallies: dict[str, np.ndarray] = field(default_factory=dict)  # see `Votes`
    clusters: dict[str, int] = field(default_factory=dict)
    answers: Lexicon = field(default_factory=Lexicon)
    labelled: tuple[Corpus, np.ndarray] | None = None  # with each token's `tag_bits`
    links_given: bool = False  # by the user, for every pair

    @cached_property
    def spellings(self) -> tuple[list[str], np.ndarray]:
        """The folded words, and each word's position among them."""
        return self.text.group_words(fold)

    def votes_by_word(self) -> np.ndarray:
        """[words, K]: the votes for all spellings of each word."""
        keys, groups = self.spellings
        if "votes" in self.tallies:
            return sum_rows(
                groups, self.tallies["votes"] @ conversion_matrix(self.labels), len(keys)
            )[groups]
        return sum_rows(groups[self.text.ids], self.votes, len(keys))[groups]

    def labelled_by_word(self) -> np.ndarray:
        """[words, K]: each word's tags in the labelled sentences. Capitals set words apart."""
        if self.labelled is None or not len(self.labelled[0]):
            return np.zeros((len(self.text.words), len(self.labels)), np.float32)
        text, bits = self.labelled
        sides = ([fold(w) + "^" * w[0].isupper() for w in c.words] for c in (self.text, text))
        keys, size = Corpus.from_sentences(sides), len(self.text.words)
        tags = allowed_labels(bits, self.labels) & (bits > 0)[:, None]
        return sum_rows(keys.ids[size + text.ids], tags, len(keys.words))[keys.ids[:size]]


@dataclass(frozen=True)
class TypeConstraints:
    """Rows follow the words of the target text."""

    expected: np.ndarray  # float32 [words, K]: the word's distribution over tags
    allowed: np.ndarray  # float32 [words, K]: 1 for a licensed tag, down to 0 for a ruled-out one
    dictionary: Lexicon = field(default_factory=Lexicon)  # to prune the search space with
    projected: np.ndarray | None = None  # the votes' own shares, if `expected` is calibrated


@dataclass(frozen=True)
class SoftTypes:
    """The votes of a word's tokens, and a dictionary that is believed but may be incomplete."""

    smoothing: float = 1.0  # votes given in advance: as the graph has it, or else evenly
    unlisted: float = 0.05  # the weight of a tag that the word's entry lacks

    def __call__(self, evidence: Evidence) -> TypeConstraints:
        prior = 1 / len(evidence.labels)
        if evidence.graph is not None:
            prior = evidence.graph + 0.1 * prior
        counts = evidence.votes_by_word() + self.smoothing * prior
        return TypeConstraints(counts / counts.sum(axis=1, keepdims=True), self.allowed(evidence))

    def allowed(self, evidence: Evidence) -> np.ndarray:
        text, labels = evidence.text, evidence.labels
        bits = evidence.lexicon.bits_of(text.words)
        as_listed = bits.copy()
        for listed, others in _ALSO_CALLED:
            bits[as_listed & tag_bits([listed]) > 0] |= tag_bits(others)
        bits[(bits > 0) & text.word_mask(lambda word: word[0].isupper())] |= tag_bits(["PROPN"])
        allowed = np.where(allowed_labels(bits, labels), 1, self.unlisted).astype(np.float32)
        if "PROPN" in labels:
            allowed[text.word_mask(str.islower), labels.index("PROPN")] = 0
        punct = label_of("PUNCT", labels)
        allowed[:, punct] = 0
        allowed[text.word_mask(is_punctuation)] = np.eye(len(labels))[punct]
        return allowed


@dataclass(frozen=True)
class TagDictionary:
    """A hard dictionary, as in the papers. A word without an entry may have any tag.

    "projected" keeps the tags with at least `threshold` of a word's votes, or of its graph
    distribution. "listed" is the user's dictionaries, or "projected" if there are none.
    """

    source: Literal["listed", "projected", "union"] = "listed"
    threshold: float = 0.2
    guess_unlisted: bool = False  # not in the papers: see `_guessed`

    def __call__(self, evidence: Evidence) -> TypeConstraints:
        text, labels, lexicon = evidence.text, evidence.labels, evidence.lexicon
        counts = evidence.votes_by_word() if evidence.graph is None else evidence.graph
        shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-12)
        use_listed = self.source != "projected" and bool(lexicon.entries)
        dictionary = with_marks_and_numbers(lexicon, text) if use_listed else Lexicon()
        if self.source != "listed" or not use_listed:
            covered = (shares >= self.threshold) @ conversion_matrix(labels).T > 0
            projected = covered @ (1 << np.arange(len(UD_TAGS)))
            dictionary = dictionary.widened(zip(text.words, projected.tolist(), strict=True))
        bits = dictionary.bits_of(text.words)
        if self.guess_unlisted:
            bits = _guessed(bits, text)
        return TypeConstraints(shares, allowed_labels(bits, labels).astype(np.float32), dictionary)


def with_marks_and_numbers(lexicon: Lexicon, text: Corpus) -> Lexicon:
    """Dictionaries of words leave out what is known by sight."""
    marks = [(word, tag_bits(["PUNCT"])) for word in text.words if is_punctuation(word)]
    numbers = (word for word in text.words if shape(word) in ("d", "d.d", "d,d"))
    return lexicon.widened([*marks, *((word, tag_bits(["NUM"])) for word in numbers)])


def _guessed(bits: np.ndarray, text: Corpus) -> np.ndarray:
    """With no translation to go by: a rare word that is not listed is of an open class, only
    frequent verbs may be auxiliaries, a listed noun or a word in lower case is not a name, and
    nothing is an interjection that can be something else.
    """
    keys, groups = text.group_words(fold)
    is_rare = np.bincount(groups[text.ids], minlength=len(keys))[groups] < len(text.ids) / 2000
    is_common = text.word_mask(str.islower) | (bits & tag_bits(["NOUN"]) > 0)
    bits = np.where(bits > 0, bits, np.where(is_rare, _OPEN_CLASSES, 0))
    for tag, unlikely in (("AUX", is_rare), ("PROPN", is_common), ("INTJ", True)):
        narrowed = bits & ~tag_bits([tag])
        bits = np.where(unlikely & (narrowed > 0), narrowed, bits)
    return bits
