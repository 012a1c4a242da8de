"""Weighing several source languages against each other, without gold tags.

The method is our own. It uses two signs of a reliable source:

- *Coverage*. A close relative of the target gives votes to more of the target's tokens.
- *Agreement*. A good source gives a word the same tags as the other sources do.

In shapes, `tokens` are the target's, and K is the size of the tagset.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..text.corpus import Corpus, sum_rows
from ..text.spelling import fold, is_punctuation
from ..text.tags import conversion_matrix
from .normalize import normalize_rows

# Agreement depends on the sources' weights, and the weights depend on agreement. So the two are
# computed in turn, this many times.
_ROUNDS = 3
# A source's agreement on one tag is smoothed towards its overall agreement, with the weight of
# this many votes. With much less, chance would decide the weights of rare tags.
_TAG_SMOOTHING = 5
# The limits of a tag's weight, relative to its source's. They keep one noisy estimate from
# removing a tag from a source's votes, or from letting it dominate.
_MIN_TAG_FACTOR = 0.25
_MAX_TAG_FACTOR = 1.5
_EPSILON = 1e-9  # against division by zero


class _Agreement(NamedTuple):
    """How far each source agrees with the others, from 0 to 1."""

    overall: np.ndarray  # [sources]
    by_tag: np.ndarray  # [sources, K], on the votes that the source gives to each tag


def reliabilities(target: Corpus, votes: Iterable[np.ndarray], focus: float) -> np.ndarray:
    """Return float32 [sources, K]: the weight of each source's votes for each tag.

        quality[s]   = coverage[s] * agreement[s]
        weight[s, k] = (quality[s] / the best quality) ** focus * tag factor[s, k]

    The tag factor is above 1 for the tags on which a source agrees unusually well, and below 1
    for its weak tags. So the best source's weights lie around 1.

    Args:
        target: The target text.
        votes: The votes [tokens, K] of each source. They are large, so are taken one at a time.
        focus: How strongly the better sources are preferred: see `SoftProjection`.
    """
    # Punctuation gets its votes from its spelling, so it says nothing about a source.
    is_word = ~target.word_mask(is_punctuation)[target.ids]
    # Sources are compared by folded word, not by token, so they need not share any sentence.
    folded = target.map_words(fold)
    is_folded_word = ~folded.word_mask(is_punctuation)[:, None]
    sentence_votes, word_votes = [], []
    for source_votes in votes:
        sentence_votes.append(target.sentence_sums(source_votes.sum(axis=1) * is_word))
        word_votes.append(sum_rows(folded.ids, source_votes, len(folded.words)) * is_folded_word)
    coverage = _coverage(np.array(sentence_votes), target.sentence_sums(is_word))
    counts = np.array(word_votes)
    del word_votes
    distributions = normalize_rows(counts, smoothing=1)
    source_weights = np.ones(len(counts))
    for _ in range(_ROUNDS):
        agreement = _measure_agreement(counts, distributions, source_weights)
        quality = coverage * agreement.overall
        source_weights = (quality / max(quality.max(), _EPSILON)) ** focus
    return (source_weights[:, None] * _tag_factors(agreement, source_weights)).astype(np.float32)


def named_weights(
    weights: np.ndarray, votes: np.ndarray, labels: tuple[str, ...]
) -> dict[str, float]:
    """Return a source's weights [K] for display, with their mean over its votes [17]."""
    # The added constant keeps the mean defined for a source that has no votes.
    overall = np.average(weights, weights=votes @ conversion_matrix(labels) + _EPSILON)
    named = {"overall": overall, **dict(zip(labels, weights, strict=True))}
    return {name: round(float(weight), 3) for name, weight in named.items()}


def _coverage(sentence_votes: np.ndarray, sentence_tokens: np.ndarray) -> np.ndarray:
    """Return each source's votes per token [sources], given votes [sources, sentences].

    For a fair comparison, a source is measured on the sentences in which another source has votes
    too. If there are none, it is measured on all the sentences in which it has votes.
    """
    has_votes = sentence_votes > 0
    is_measured = has_votes & (has_votes.sum(axis=0) > 1)
    shares_no_sentence = ~is_measured.any(axis=1)
    is_measured[shares_no_sentence] = has_votes[shares_no_sentence]
    measured_tokens = is_measured @ sentence_tokens
    return (sentence_votes * is_measured).sum(axis=1) / np.maximum(measured_tokens, 1)


def _measure_agreement(
    counts: np.ndarray, distributions: np.ndarray, source_weights: np.ndarray
) -> _Agreement:
    """Return the mean probability that the other sources give to each source's tags.

    Args:
        counts: [sources, folded words, K]. The votes that each source gives to each word.
        distributions: The same votes as smoothed distributions over tags.
        source_weights: [sources]. How much each source counts when it judges the others.
    """
    everyone = sum(own * source_weights[source, None] for source, own in enumerate(distributions))
    compared, agreed = np.empty((2, len(counts), counts.shape[2]))  # each is [sources, K]
    for source, own in enumerate(distributions):  # one at a time, to save memory
        others = np.maximum(everyone - own * source_weights[source, None], 0)
        others_total = others.sum(axis=1, keepdims=True)
        # The weight of each word and tag in the mean. It grows with the square root of the word's
        # votes, so that frequent words do not dominate, and is small where the others know little.
        weights = np.sqrt(counts[source] * own) * np.minimum(others_total, 1)
        compared[source] = weights.sum(axis=0)
        agreed[source] = (weights * others / np.maximum(others_total, _EPSILON)).sum(axis=0)
    # With add-one smoothing, a source that cannot be compared at all gets 0.5.
    overall = (agreed.sum(axis=1) + 1) / (compared.sum(axis=1) + 2)
    by_tag = (agreed + _TAG_SMOOTHING * overall[:, None]) / (compared + _TAG_SMOOTHING)
    return _Agreement(overall=overall, by_tag=by_tag)


def _tag_factors(agreement: _Agreement, source_weights: np.ndarray) -> np.ndarray:
    """Return [sources, K]: how much better a source agrees on a tag than would be expected.

    Two effects are divided out. Some tags are hard for every source, which is no reason to vote
    for them less. And a source's overall agreement is already part of its weight.
    """
    weights = source_weights + _EPSILON
    mean_by_tag = np.average(agreement.by_tag, axis=0, weights=weights)
    relative_overall = agreement.overall / np.average(agreement.overall, weights=weights)
    factors = agreement.by_tag / mean_by_tag / relative_overall[:, None]
    return np.clip(factors, _MIN_TAG_FACTOR, _MAX_TAG_FACTOR)
