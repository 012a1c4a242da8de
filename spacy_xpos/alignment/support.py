"""How far the rest of the text bears out each pair."""

import numpy as np

from ..corpus import Corpus
from ..spelling import is_punctuation
from .aligner import stem
from .links import Links


def support(source: Corpus, target: Corpus, links: Links) -> tuple[np.ndarray, np.ndarray]:
    """For each pair, the information in its confirmed links, and in its words that recur.

    An aligner links something even in a wrong pair, so a link counts only as far as other pairs
    join the same two words. Rare words weigh more: any two sentences share "and" and a full stop.
    """
    source, target = source.map_words(stem), target.map_words(stem)
    ours = source.ids[source.offsets[links.pair] + links.source]
    theirs = target.ids[target.offsets[links.pair] + links.target]
    weight = links.posterior**2
    _, kind = np.unique(ours.astype(np.int64) * len(target.words) + theirs, return_inverse=True)
    alike = source.positions_in(target)[ours] == theirs
    elsewhere = np.maximum(np.bincount(kind, weight)[kind] - weight, 0) + alike
    dice = 2 * elsewhere / (source.word_counts()[ours] + target.word_counts()[theirs])
    confirmed = weight * np.sqrt(dice) * _information(target)[theirs]
    recurring = [
        side.sentence_sums((_information(side) * (side.word_counts() > 1))[side.ids])
        for side in (source, target)
    ]
    return np.bincount(links.pair, confirmed, len(source)), recurring[0] + recurring[1] + 10


def _information(text: Corpus) -> np.ndarray:
    return np.log(len(text.ids) / text.word_counts()) * ~text.where(is_punctuation)
