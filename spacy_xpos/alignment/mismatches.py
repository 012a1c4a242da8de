"""How far the rest of the text bears out each pair."""

import numpy as np

from ..text.corpus import Corpus
from ..text.drift import SLIP_COST, best_states, nearby_mean
from ..text.spelling import is_punctuation
from .aligner import stem
from .links import Links


def pair_evidence(source: Corpus, target: Corpus, links: Links) -> tuple[np.ndarray, np.ndarray]:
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
    return np.log(len(text.ids) / text.word_counts()) * ~text.word_mask(is_punctuation)


def judge_pairs(found: np.ndarray, possible: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which pairs lie in a run that does not match, and which are single bad pairs.

    Each pair has `found` [pairs] of its `possible` [pairs] evidence of being a translation. What
    share is normal depends on the languages, so it is taken from the better stretches.
    """
    usual = max(np.percentile(nearby_mean(found / possible), 60), 1e-6)
    doubt = 0.15 * np.median(possible)  # a short pair says little
    score = (found / usual + doubt) / (possible + doubt)  # near 1 if good, and 0.25 if not
    evidence = np.stack([np.zeros(len(score)), np.clip((0.45 - score) * 8, -2, 2)], axis=1)
    in_run = best_states(evidence.astype(np.float32), SLIP_COST) == 1
    return in_run, (score < 0.32) & ~in_run
