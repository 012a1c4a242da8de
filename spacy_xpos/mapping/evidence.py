"""Turning what a user knows about the language into costs for single tags.

Each function returns token costs [F, K]: what it costs, for each token, to give one of the F fine
tags one of the K labels. A cost is minus a log probability, times a weight. The costs of all kinds
of evidence are added to each other, and to those of the cues, whose weight is 1. None of this is in
Zhang et al. (2012).

The weights are tuned values. The larger one is, the harder it is for the other evidence and for
the paper's terms to overrule that kind. A floor is added to each probability, so that no label is
ruled out altogether.
"""

import numpy as np

from ..text.corpus import Corpus, sum_rows
from ..text.tags import TO_UD, allowed_labels, label_of

_TAGGER_WEIGHT = 4
_TAGGER_FLOOR = 0.01

_DICTIONARY_WEIGHT = 2
_DICTIONARY_FLOOR = 0.03
# Added to both counts of a share, so that it is defined for a tag with no listed word.
_DICTIONARY_SMOOTHING = 0.1

# This is more than the cues can charge for any label (about 9), so they alone cannot overrule it.
_NAME_BONUS = 15


def from_tagger(tags: Corpus, probabilities: np.ndarray) -> np.ndarray:
    """Return costs from another tagger's `probabilities` [tokens, K] for the same text.

    A label is cheap for a fine tag if its mean probability over that tag's tokens is high.
    """
    means = sum_rows(tags.ids, probabilities, len(tags.words)) / tags.word_counts()[:, None]
    return -_TAGGER_WEIGHT * np.log(means + _TAGGER_FLOOR)


def from_dictionary(tags: Corpus, bits: np.ndarray, labels: tuple[str, ...]) -> np.ndarray:
    """Return costs from the tags that a dictionary lists for each token's word.

    A label is cheap for a fine tag if the dictionary allows it for most of that tag's listed
    tokens. The costs are scaled by the root of the share of the tag's tokens that are listed.

    Args:
        tags: The fine tag of each token.
        bits: The set of UD tags of each token's word [tokens], as `text.tags.tag_bits` writes it.
            It is 0 for a word that the dictionary does not list.
        labels: The K universal tags.
    """
    tag_count = len(tags.words)
    is_listed = bits > 0
    listed_tags = tags.ids[is_listed]
    allowed_counts = sum_rows(listed_tags, allowed_labels(bits[is_listed], labels), tag_count)
    listed_counts = np.bincount(listed_tags, minlength=tag_count)[:, None]
    coverage = listed_counts / tags.word_counts()[:, None]
    shares = (allowed_counts + _DICTIONARY_SMOOTHING) / (listed_counts + _DICTIONARY_SMOOTHING)
    return -_DICTIONARY_WEIGHT * np.sqrt(coverage) * np.log(shares + _DICTIONARY_FLOOR)


def from_names(tags: Corpus, labels: tuple[str, ...]) -> np.ndarray:
    """Return costs that favour NOUN for a fine tag named "NOUN" or "noun", and so on."""
    costs = np.zeros((len(tags.words), len(labels)))
    for tag, name in enumerate(tags.words):
        if name.upper() in TO_UD and name.upper() != "X":  # X may stand for anything
            costs[tag, label_of(TO_UD[name.upper()], labels)] = -_NAME_BONUS
    return costs
