"""All that is known of each target word, in a form that means the same in any language."""

from collections.abc import Callable
from operator import itemgetter

import numpy as np
from scipy import sparse

from ..text.corpus import Corpus, sum_rows
from ..text.spelling import is_punctuation, shape
from ..text.tags import UD_TAGS
from .types import Evidence

_TAGS = len(UD_TAGS)


def normalize_rows(counts: np.ndarray, doubt: float = 1e-6) -> np.ndarray:
    """Rows that sum to 1, or to less where they have few counts beside `doubt`."""
    return counts / (counts.sum(axis=-1, keepdims=True) + np.float32(doubt))


def word_evidence(evidence: Evidence, allowed: np.ndarray) -> dict[str, np.ndarray]:
    """Groups of columns [words, n] of about unit scale. The shipped networks depend on each.

    `allowed` [words, 17] is the dictionary's soft mask.
    """
    words = _Words(evidence)
    listed = _unpacked(evidence.lexicon.bits_of(evidence.text.words))
    votes = words.pooled("votes")
    # A first opinion, for a word's relatives and neighbours to go by.
    opinion = normalize_rows(votes * allowed) * normalize_rows(votes, 0.5).sum(
        axis=1, keepdims=True
    )
    opinion += 0.5 * normalize_rows(listed)
    relatives = _relatives(words, opinion, evidence.clusters)
    return {
        "links": _links(words),
        "spelling": _spelling(words),
        "dictionary": _dictionary(evidence, listed, votes),
        "relatives": _root(np.hstack(relatives)),
        "neighbours": _neighbours(words, normalize_rows(opinion + 0.2 * relatives[0])),
        "language": np.tile(_language(words), (len(votes), 1)),
    }


class _Words:
    def __init__(self, evidence: Evidence) -> None:
        self.text, self.tallies = evidence.text, evidence.tallies
        self.keys, self.groups = evidence.spellings
        self.uses = self.tallies["uses"]
        self.is_word = ~self.text.word_mask(is_punctuation)[:, None]
        self.capital = self.text.word_mask(lambda word: word[0].isupper())[:, None]
        self.log_length = np.log([[len(word)] for word in self.text.words], dtype=np.float32)
        self.usual_length = np.average(self.log_length, weights=self.uses * self.is_word + 1e-9)

    def pooled(self, rows: str | np.ndarray) -> np.ndarray:
        """Summed over all spellings of each word."""
        rows = self.tallies[rows] if isinstance(rows, str) else rows
        return sum_rows(self.groups, rows, len(self.keys))[self.groups]


def _root(values: np.ndarray) -> np.ndarray:
    return 2.5 * np.sqrt(np.maximum(values, 0))


def _unpacked(bits: np.ndarray) -> np.ndarray:
    return (bits[:, None] >> np.arange(_TAGS) & 1).astype(np.float32)


def _links(words: _Words) -> np.ndarray:
    """What the word is linked to, how often, and what stands around that in the source."""
    votes, raw, chances = map(words.pooled, ("votes", "linked", "chances"))
    links, voted = raw.sum(axis=1, keepdims=True), votes.sum(axis=1, keepdims=True)
    by_tag = [
        normalize_rows(votes, 0.3),
        normalize_rows(words.tallies["votes"], 0.5),
        raw / (chances + 0.5),
        *(words.pooled(name) / (links + 0.5) for name in ("before", "after")),
        *(normalize_rows(words.pooled(name), 1) for name in ("english", "others")),
    ]
    return np.hstack(
        [
            _root(np.hstack(by_tag)),
            2 * words.pooled("likeness") / (links + 0.5),
            2 * links / (chances + 0.5),
            2 * voted / (words.pooled("uses") + 0.5),
            np.log(voted + 0.3).clip(-2, 4) / 2,
        ]
    )


def _spelling(words: _Words) -> np.ndarray:
    text, inside = words.text, words.tallies["inside"]  # uses that do not open a sentence
    frequency = np.log(words.pooled("uses") / words.uses.sum() + 2e-5)
    capitals, others = (words.pooled(inside * flag) for flag in (words.capital, ~words.capital))
    tests: list[Callable[[str], bool]] = [
        str.islower,
        str.isupper,
        str.isdigit,
        lambda word: "d" in shape(word),
        lambda word: "-" in word,
        lambda word: not any(map(str.isalnum, word)),
    ]
    flags = [
        *(text.word_mask(test)[:, None] for test in tests),
        ~words.is_word,
        words.capital,
        words.capital * (1 - inside / (words.uses + 0.2)),
        normalize_rows(np.hstack([capitals, others]), 0.5),
        words.log_length - words.usual_length,
    ]
    return np.hstack([2 * np.hstack(flags), (frequency + 9) / 2, np.maximum(frequency + 7, 0)])


def _dictionary(evidence: Evidence, listed: np.ndarray, votes: np.ndarray) -> np.ndarray:
    """Its entry or its stem's, and how far the links bear out this dictionary, tag by tag."""
    has_entry = listed.max(axis=1, keepdims=True)
    weight = np.sqrt(votes.sum(axis=1, keepdims=True))
    voted = normalize_rows(votes, 0.3) * weight
    agreed = (listed * voted).sum(axis=0) + 1
    precision = agreed / ((listed * weight).sum(axis=0) + 3)
    recall = agreed / ((has_entry * voted).sum(axis=0) + 2)
    coverage = np.average(has_entry, weights=np.sqrt(evidence.tallies["uses"]) + 1e-9)
    lexicon = evidence.lexicon
    stems = np.array([lexicon.stem(lexicon.key(word))[0] for word in evidence.text.words])
    return np.hstack(
        [
            2 * listed,
            3 * normalize_rows(listed * precision, 1e-3),
            2 * has_entry * (1 - listed) * recall,
            has_entry,
            2 * (1 - has_entry) * coverage,
            _unpacked(stems) * (1.5 - has_entry),
        ]
    )


def _relatives(words: _Words, opinion: np.ndarray, clusters: dict[str, int]) -> list[np.ndarray]:
    """The opinions on other words with the same ending, beginning, stem or cluster."""
    keys = Corpus.from_sentences([words.keys])
    own = sum_rows(words.groups, opinion * words.uses / words.pooled("uses"), len(words.keys))

    def among(key: Callable[[str], str], prior: np.ndarray | float, doubt: float) -> np.ndarray:
        names, groups = keys.group_words(key)
        others = np.maximum(sum_rows(groups, own, len(names))[groups] - own, 0)
        return (others + doubt * prior) / (others.sum(axis=1, keepdims=True) + doubt)

    overall = normalize_rows(own.sum(axis=0))
    by_ending, by_beginning = [overall], [overall]
    for size in (1, 2, 3, 4):  # each is smoothed by the one that is a letter shorter
        by_ending.append(among(itemgetter(slice(-size, None)), by_ending[-1], 4))
    for size in (1, 2, 3):
        by_beginning.append(among(itemgetter(slice(size)), by_beginning[-1], 4))
    by_stem = among(itemgetter(slice(5)), 0, 1)
    by_cluster = among(lambda word: str(clusters.get(word)), overall, 2)
    found = by_ending[4], by_ending[2], by_beginning[3], by_stem, by_cluster
    return [rows[words.groups] for rows in found]


def _neighbours(words: _Words, opinion: np.ndarray) -> np.ndarray:
    """How the tags before and after the word differ from the usual ones. The edge is one more."""
    text, size = words.text, len(opinion)
    table = np.zeros((size + 1, _TAGS + 1), np.float32)
    table[:-1, :-1], table[-1, -1] = opinion, 1
    sides = []
    for place in (-1, 1):
        pairs = np.ones(len(text.ids), np.float32), (text.ids, text.shifted(place))
        seen = sparse.coo_array(pairs, (size, size + 1)) @ table
        usual = normalize_rows(seen.sum(axis=0))
        sides.append(4 * (np.sqrt(normalize_rows(words.pooled(seen) + usual)) - np.sqrt(usual)))
    return np.hstack(sides)


def _language(words: _Words) -> np.ndarray:
    votes, inside = words.tallies["votes"].sum(axis=0), words.tallies["inside"]
    capitals = np.average(words.capital, weights=inside + 1e-9)
    sizes = [4 * votes.sum() / words.uses.sum(), words.usual_length, 2 * np.sqrt(capitals)]
    return np.append(_root(normalize_rows(votes)), sizes).astype(np.float32)
