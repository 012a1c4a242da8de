"""Token constraints: carrying the source's tags over the links."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..corpus import Corpus, sum_rows
from ..spelling import fold, is_punctuation
from ..tags import UD_TAGS, cover
from .reliability import reliabilities

# English is the odd one out in UD for these words, so their tags are spread over what their
# translations are usually called: (words, English tag, shares).
_ENGLISH_HABITS = (
    ("'s '", "PART", {"ADP": 1.0}),
    ("to", "PART", {"PART": 0.5, "ADP": 0.35, "SCONJ": 0.15}),
    ("my your his her its our their", "PRON", {"DET": 0.5, "PRON": 0.5}),
)


@dataclass(frozen=True)
class Witness:
    """One source language: link n joins its token `source[n]` to target token `target[n]`."""

    lang: str
    text: Corpus
    tags: np.ndarray  # [source tokens, 17]
    uses: np.ndarray  # [source words]: how many chances each had to be linked
    source: np.ndarray
    target: np.ndarray
    posterior: np.ndarray


@dataclass(frozen=True)
class Votes:
    tags: np.ndarray  # float32 [target tokens, K]
    trust: dict[str, dict[str, float]] = field(default_factory=dict)  # by source: overall, by tag


@dataclass(frozen=True)
class SoftProjection:
    """Each link votes for the source tagger's probabilities, with its posterior to a power.

    A source word that seldom finds a counterpart, as "the" in a language without articles, is
    probably wrong when it does. Its votes are scaled by its rate of linking, to `wariness`.
    """

    power: float = 2.0
    wariness: float = 2.0
    focus: float = 8.0  # how strongly the better sources are preferred; 0 weighs all alike

    def __call__(
        self, target: Corpus, witnesses: Sequence[Witness], labels: tuple[str, ...]
    ) -> Votes:
        each = [self._votes(target, witness) @ cover(labels) for witness in witnesses]
        weights = reliabilities(target, each, self.focus)
        total = np.zeros_like(each[0])
        trust = {}
        for witness, votes, own in zip(witnesses, each, weights, strict=True):
            total += votes * own
            overall = np.average(own, weights=votes.sum(axis=0) + 1e-9)
            shares = zip(("overall", *labels), (overall, *own), strict=True)
            trust[witness.lang] = {name: round(float(share), 3) for name, share in shares}
        return Votes(total, trust)

    def _votes(self, target: Corpus, witness: Witness) -> np.ndarray:
        """[tokens, 17]. A row sums to at most 1, and to 0 for a token with no link."""
        weights = witness.posterior**self.power
        weights = weights * _linking_rate(witness, weights) ** self.wariness
        weighted = _translated_tags(witness) * weights[:, None]
        votes = sum_rows(witness.target, weighted, len(target.ids))
        _respect_spelling(votes, target)
        return votes / np.maximum(votes.sum(axis=1, keepdims=True), 1)


@dataclass(frozen=True)
class HardProjection:
    """A token takes the best tag of its surest link, if that is above the threshold."""

    threshold: float = 0.95

    def __call__(
        self, target: Corpus, witnesses: Sequence[Witness], labels: tuple[str, ...]
    ) -> Votes:
        votes = np.zeros((len(target.ids), len(labels)), np.float32)
        surest = np.full(len(target.ids), self.threshold, np.float32)
        for witness in witnesses:
            tags = witness.tags[witness.source] @ cover(labels)
            usable = np.flatnonzero((witness.posterior > surest[witness.target]) & tags.any(axis=1))
            usable = usable[np.argsort(-witness.posterior[usable], kind="stable")]
            tokens, firsts = np.unique(witness.target[usable], return_index=True)
            votes[tokens] = np.eye(len(labels))[tags[usable[firsts]].argmax(axis=1)]
            surest[tokens] = witness.posterior[usable[firsts]]
        return Votes(votes)


def _linking_rate(witness: Witness, weights: np.ndarray) -> np.ndarray:
    """[links]: how often the source word is linked, where 1 is as often as most words are."""
    keys, groups = witness.text.group_words(fold)
    words = groups[witness.text.ids[witness.source]]
    linked, uses = np.bincount(words, weights, len(keys)), np.bincount(groups, witness.uses)
    return np.minimum((linked + 2.1) / (uses + 3) / 0.7, 1)[words].astype(np.float32)


def _translated_tags(witness: Witness) -> np.ndarray:
    """[links, 17]: what each link's source word suggests for its translation."""
    tags = witness.tags[witness.source].astype(np.float32)
    if witness.lang == "en":
        words = witness.text.ids[witness.source]
        for spellings, tag, shares in _ENGLISH_HABITS:
            rows = np.flatnonzero(
                np.isin([fold(w) for w in witness.text.words], spellings.split())[words]
            )
            moved = tags[rows, UD_TAGS.index(tag)]
            tags[rows, UD_TAGS.index(tag)] = 0
            for other, share in shares.items():
                tags[rows, UD_TAGS.index(other)] += share * moved
    return tags


def _respect_spelling(votes: np.ndarray, target: Corpus) -> None:
    """Punctuation is known by sight, and a word in lower case is not a name."""
    noun, name, punct = (UD_TAGS.index(tag) for tag in ("NOUN", "PROPN", "PUNCT"))
    lower = target.where(lambda word: word.islower())[target.ids]
    votes[lower, noun] += votes[lower, name]
    votes[lower, name] = votes[:, punct] = 0
    votes[target.where(is_punctuation)[target.ids]] = np.eye(len(UD_TAGS))[punct]
