"""Finding the sentence pairs that are not translations, from their word links.

An aligner links some words even in a wrong pair. But in a true pair, the same words are linked
elsewhere in the text too. `pair_evidence` measures how far the rest of the text confirms each
pair's links, and `judge_pairs` finds the pairs with too little of that evidence.

The method is our own. It complements `text.drift`, which goes by the lengths of the sentences.
"""

from typing import NamedTuple

import numpy as np

from ..text.corpus import Corpus
from ..text.drift import SLIP_COST, best_states, nearby_mean
from ..text.spelling import is_punctuation
from .aligner import stem
from .links import Links

# Added to every pair's possible evidence, in nats, so that a pair whose words occur nowhere else
# does not divide by zero, and a very short pair does not get an extreme ratio.
_BASE_INFORMATION = 10

# The normal share of confirmed evidence is this percentile of its moving average. It is above the
# median, so it still comes from good stretches if half of the text is out of step.
_NORMAL_PERCENTILE = 60
# How strongly a score is pulled towards 1, relative to the median pair's possible evidence. This
# protects short pairs, which have too few words to be judged.
_SCORE_SMOOTHING = 0.15

# Tuned limits on the score, which is near 1 for a translation, and near 0.25 for a wrong pair.
# Raising them drops more free translations, and lowering them keeps more wrong pairs.
_RUN_SCORE = 0.45  # a lower score is evidence that the pair is in a run of wrong pairs
_ISOLATED_SCORE = 0.32  # a lower score rejects a pair, even if its neighbours are good
# A single pair is judged only if a true one would have this much confirmed evidence. A short one
# in a small text often has none. A linguist's notebooks have 2 to 12, and news has about 50.
_LEAST_EXPECTED = 16
_ENOUGH_IN_RUN = 4  # where less is expected, a pair counts for less towards a run
# The log odds of being in a run grow by this slope as the score falls, up to a limit in either
# direction. The limit is far below `SLIP_COST`, so a run needs many bad pairs.
_LOG_ODDS_SLOPE = 8
_MAX_LOG_ODDS = 2


class PairEvidence(NamedTuple):
    """The evidence that each sentence pair is a translation. Only the ratio of the two matters."""

    confirmed: np.ndarray  # [pairs]: the information in the links that the text confirms
    possible: np.ndarray  # [pairs]: the information in all the words that could be confirmed


class Mismatches(NamedTuple):
    """The pairs that seem not to be translations. No pair is of both kinds."""

    in_run: np.ndarray  # bool [pairs]: part of a stretch of wrong pairs, as after a missing line
    isolated: np.ndarray  # bool [pairs]: a wrong pair among good ones


def pair_evidence(source: Corpus, target: Corpus, links: Links) -> PairEvidence:
    """Measure how far the rest of the text confirms the links of each pair.

    Sentence s of each corpus is its side of pair s. Words are compared by their stems. For a pair,

        confirmed = sum, over its links from a stem e to a stem f, of
                    posterior ** 2 * sqrt(dice) * information(f)
        dice      = 2 * (the other links between e and f) / (count(e) + count(f))
        possible  = a constant + the information of its tokens, on both sides, whose stems recur

    The other links count by their squared posteriors, and equal spelling counts as one more. The
    information makes rare words weigh more: any two sentences may share "and".
    """
    source, target = source.map_words(stem), target.map_words(stem)
    source_stems = source.ids[source.offsets[links.pair] + links.source]
    target_stems = target.ids[target.offsets[links.pair] + links.target]
    weights = links.posterior**2

    # Links that join the same two stems get the same id.
    _, stem_pair_ids = np.unique(
        source_stems.astype(np.int64) * len(target.words) + target_stems, return_inverse=True
    )
    same_spelling = source.word_ids_in(target)[source_stems] == target_stems
    other_links = np.maximum(np.bincount(stem_pair_ids, weights)[stem_pair_ids] - weights, 0)
    other_links += same_spelling
    source_counts, target_counts = source.word_counts(), target.word_counts()
    dice = 2 * other_links / (source_counts[source_stems] + target_counts[target_stems])

    confirmed_by_link = weights * np.sqrt(dice) * _information(target)[target_stems]
    return PairEvidence(
        confirmed=np.bincount(links.pair, confirmed_by_link, minlength=len(source)),
        possible=_recurring_information(source)
        + _recurring_information(target)
        + _BASE_INFORMATION,
    )


def _information(text: Corpus) -> np.ndarray:
    """Return -log(relative frequency) of each word, or 0 for punctuation, as [words]."""
    return np.log(len(text.ids) / text.word_counts()) * ~text.word_mask(is_punctuation)


def _recurring_information(text: Corpus) -> np.ndarray:
    """Sum the information of the words that occur more than once in the text, as [sentences]."""
    by_word = _information(text) * (text.word_counts() > 1)
    return text.sentence_sums(by_word[text.ids])


def judge_pairs(found: np.ndarray, possible: np.ndarray) -> Mismatches:
    """Decide which pairs of one bitext are not translations.

    What share of the evidence is normally confirmed depends on the languages and on the size of the
    text. So each pair is scored against the better stretches of its own bitext:

        score = (found / normal share + smoothing) / (possible + smoothing)

    Viterbi then finds the runs of low scores, in a chain with the two states "good" and "wrong".

    Args:
        found: [pairs], the `confirmed` of `pair_evidence`, in the order of the bitext.
        possible: [pairs], the `possible` of `pair_evidence`.
    """
    normal_share = np.percentile(nearby_mean(found / possible), _NORMAL_PERCENTILE)
    normal_share = max(normal_share, 1e-6)  # against division by zero, if nothing is confirmed
    smoothing = _SCORE_SMOOTHING * np.median(possible)
    scores = (found / normal_share + smoothing) / (possible + smoothing)

    log_odds_wrong = np.clip((_RUN_SCORE - scores) * _LOG_ODDS_SLOPE, -_MAX_LOG_ODDS, _MAX_LOG_ODDS)
    expected = normal_share * possible
    log_odds_wrong *= np.minimum(expected / _ENOUGH_IN_RUN, 1)
    evidence = np.stack([np.zeros(len(scores)), log_odds_wrong], axis=1)  # state 1 is "wrong"
    in_run = best_states(evidence.astype(np.float32), SLIP_COST) == 1
    can_be_judged = expected >= _LEAST_EXPECTED
    return Mismatches(in_run, isolated=can_be_judged & (scores < _ISOLATED_SCORE) & ~in_run)
