"""Token constraints: carrying the source's tags over the links."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ..alignment.aligner import stem
from ..text.corpus import Corpus, sum_rows
from ..text.spelling import fold, is_punctuation
from ..text.tags import UD_TAGS, conversion_matrix
from .reliability import reliabilities

# English is the odd one out in UD for these words, so their tags are spread over what their
# translations are usually called: (words, English tag, shares).
_ENGLISH_HABITS = (
    ("'s '", "PART", {"ADP": 1.0}),
    ("to", "PART", {"PART": 0.5, "ADP": 0.35, "SCONJ": 0.15}),
    ("my your his her its our their", "PRON", {"DET": 0.5, "PRON": 0.5}),
)


@dataclass(frozen=True)
class LinkedSource:
    """One source language: link n joins its token `source[n]` to target token `target[n]`."""

    lang: str
    text: Corpus
    tags: np.ndarray  # [source tokens, 17]
    uses: np.ndarray  # [source words]: how many chances each had to be linked
    source: np.ndarray
    target: np.ndarray
    posterior: np.ndarray
    target_uses: np.ndarray | None = None  # [target words]: likewise


@dataclass(frozen=True)
class Votes:
    tags: np.ndarray  # float32 [target tokens, K]
    trust: dict[str, dict[str, float]] = field(default_factory=dict)  # by source: overall, by tag
    tallies: dict[str, np.ndarray] = field(default_factory=dict)  # [words, n]: they add over shards
    coverage: list[int] = field(default_factory=list)  # the words with a vote, and all words
    sample: Corpus | None = None  # the text that all this is about, if not the whole target


@dataclass(frozen=True)
class SoftProjection:
    """Each link votes for the source tagger's probabilities, with its posterior to a power.

    A source word that seldom finds a counterpart, as "the" in a language without articles, is
    probably wrong when it does. Its votes are scaled by its rate of linking, to `fertility_power`.
    """

    power: float = 2.0
    fertility_power: float = 2.0
    focus: float = 8.0  # how strongly the better sources are preferred; 0 weighs all alike

    def __call__(
        self, target: Corpus, linked_sources: Sequence[LinkedSource], labels: tuple[str, ...]
    ) -> Votes:
        rates = [_linking_rate(w, w.posterior**self.power) for w in linked_sources]
        each = [self._votes(target, *pair) for pair in zip(linked_sources, rates, strict=True)]
        to_labels = conversion_matrix(labels)
        labelled = each if labels == UD_TAGS else [votes @ to_labels for votes in each]
        weights = reliabilities(target, labelled, self.focus)
        total, trust = np.zeros_like(each[0]), {}
        tallies: dict[str, np.ndarray] = {}
        for linked_source, rate, votes, own in zip(
            linked_sources, rates, each, weights, strict=True
        ):
            total += votes * (to_labels @ own)
            overall = np.average(own, weights=votes.sum(axis=0) @ to_labels + 1e-9)
            shares = zip(("overall", *labels), (overall, *own), strict=True)
            trust[linked_source.lang] = {name: round(float(share), 3) for name, share in shares}
            for name, rows in _tallies(target, linked_source, rate, np.float32(overall)).items():
                tallies[name] = tallies.get(name, 0) + rows
        tallies["votes"] = sum_rows(target.ids, total, len(target.words))
        return Votes(total if labels == UD_TAGS else total @ to_labels, trust, tallies)

    def _votes(self, target: Corpus, linked_source: LinkedSource, rate: np.ndarray) -> np.ndarray:
        """[tokens, 17]. A row sums to at most 1, and to 0 for a token with no link."""
        weights = linked_source.posterior**self.power * rate**self.fertility_power
        weighted = _translated_tags(linked_source) * weights[:, None]
        votes = sum_rows(linked_source.target, weighted, len(target.ids))
        _respect_spelling(votes, target)
        return votes / np.maximum(votes.sum(axis=1, keepdims=True), 1)


@dataclass(frozen=True)
class HardProjection:
    """A token takes the best tag of its surest link, if that is above the threshold."""

    threshold: float = 0.95

    def __call__(
        self, target: Corpus, linked_sources: Sequence[LinkedSource], labels: tuple[str, ...]
    ) -> Votes:
        votes = np.zeros((len(target.ids), len(labels)), np.float32)
        surest = np.full(len(target.ids), self.threshold, np.float32)
        for linked_source in linked_sources:
            tags = linked_source.tags[linked_source.source] @ conversion_matrix(labels)
            usable = np.flatnonzero(
                (linked_source.posterior > surest[linked_source.target]) & tags.any(axis=1)
            )
            usable = usable[np.argsort(-linked_source.posterior[usable], kind="stable")]
            tokens, firsts = np.unique(linked_source.target[usable], return_index=True)
            votes[tokens] = np.eye(len(labels))[tags[usable[firsts]].argmax(axis=1)]
            surest[tokens] = linked_source.posterior[usable[firsts]]
        return Votes(votes)


def _tallies(
    target: Corpus, linked_source: LinkedSource, rate: np.ndarray, trust: np.float32
) -> dict[str, np.ndarray]:
    """Sums over the links of each target word: see `word_evidence`."""
    source, weights, size = linked_source.text, linked_source.posterior**2, len(target.words)
    ours, theirs = target.ids[linked_source.target], source.ids[linked_source.source]

    def tags_at(place: int) -> np.ndarray:
        within = source.shifted(place)[linked_source.source] < len(source.words)
        links = weights[within], (ours[within], linked_source.source[within] + place)
        return sparse.coo_array(links, (size, len(source.ids))) @ linked_source.tags

    def alike(key: Callable[[str], str]) -> np.ndarray:
        keys = Corpus.from_sentences([list(map(key, side.words)) for side in (target, source)]).ids
        return keys[ours] == keys[size + theirs]

    capital = source.word_mask(lambda word: word[0].isupper())[theirs]
    likeness = np.column_stack([alike(stem), alike(fold), capital, linked_source.posterior, rate])
    linked, is_english = tags_at(0), np.float32(linked_source.lang == "en")
    chances = (
        target.word_counts() if linked_source.target_uses is None else linked_source.target_uses
    )
    return {
        "linked": trust * linked,
        "before": trust * tags_at(-1),
        "after": trust * tags_at(1),
        "english": linked * is_english,
        "others": linked * (1 - is_english),
        "likeness": trust * sum_rows(ours, likeness * weights[:, None], size),
        "chances": trust * chances[:, None].astype(np.float32),
    }


def _linking_rate(linked_source: LinkedSource, weights: np.ndarray) -> np.ndarray:
    """[links]: how often the source word is linked, where 1 is as often as most words are."""
    keys, groups = linked_source.text.group_words(fold)
    words = groups[linked_source.text.ids[linked_source.source]]
    linked, uses = np.bincount(words, weights, len(keys)), np.bincount(groups, linked_source.uses)
    return np.minimum((linked + 2.1) / (uses + 3) / 0.7, 1)[words].astype(np.float32)


def _translated_tags(linked_source: LinkedSource) -> np.ndarray:
    """[links, 17]: what each link's source word suggests for its translation."""
    tags = linked_source.tags[linked_source.source].astype(np.float32)
    if linked_source.lang == "en":
        words = linked_source.text.ids[linked_source.source]
        keys = list(map(fold, linked_source.text.words))
        for spellings, tag, shares in _ENGLISH_HABITS:
            rows = np.flatnonzero(
                np.array([*map(set(spellings.split()).__contains__, keys)])[words]
            )
            moved = tags[rows, UD_TAGS.index(tag)]
            tags[rows, UD_TAGS.index(tag)] = 0
            for other, share in shares.items():
                tags[rows, UD_TAGS.index(other)] += share * moved
    return tags


def _respect_spelling(votes: np.ndarray, target: Corpus) -> None:
    """Punctuation is known by sight, and a word in lower case is not a name."""
    noun, name, punct = (UD_TAGS.index(tag) for tag in ("NOUN", "PROPN", "PUNCT"))
    lower = target.word_mask(lambda word: word.islower())[target.ids]
    votes[lower, noun] += votes[lower, name]
    votes[lower, name] = votes[:, punct] = 0
    votes[target.word_mask(is_punctuation)[target.ids]] = np.eye(len(UD_TAGS))[punct]
