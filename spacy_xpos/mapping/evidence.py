"""Evidence about single tags, each kind as surprise [F, K]: minus weighted log odds."""

import numpy as np

from ..text.corpus import Corpus, sum_rows
from ..text.tags import TO_UD, allowed_labels, label_of


def from_tagger(tags: Corpus, probabilities: np.ndarray) -> np.ndarray:
    """From another tagger's probabilities [tokens, K] for the same text."""
    means = sum_rows(tags.ids, probabilities, len(tags.words)) / tags.word_counts()[:, None]
    return -4 * np.log(means + 0.01)


def from_dictionary(tags: Corpus, bits: np.ndarray, labels: tuple[str, ...]) -> np.ndarray:
    """From the listed tags [tokens] of each word. It counts as far as a tag's words are listed."""
    size, listed = len(tags.words), bits > 0
    allowed = sum_rows(tags.ids[listed], allowed_labels(bits[listed], labels), size)
    known = np.bincount(tags.ids[listed], minlength=size)[:, None]
    coverage = known / tags.word_counts()[:, None]
    return -2 * np.sqrt(coverage) * np.log((allowed + 0.1) / (known + 0.1) + 0.03)


def from_names(tags: Corpus, labels: tuple[str, ...]) -> np.ndarray:
    """A tag called NOUN is very likely one."""
    surprise = np.zeros((len(tags.words), len(labels)))
    for tag, name in enumerate(tags.words):
        if name.upper() in TO_UD and name.upper() != "X":  # X may stand for anything
            surprise[tag, label_of(TO_UD[name.upper()], labels)] = -15
    return surprise
