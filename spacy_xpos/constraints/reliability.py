"""How far to trust each source language, judged without gold."""

import numpy as np

from ..text.corpus import Corpus, sum_rows
from ..text.spelling import fold, is_punctuation


def reliabilities(target: Corpus, votes: list[np.ndarray], focus: float) -> np.ndarray:
    """Weights [sources, K] from each source's votes [tokens, K]; the best source averages 1.

    Two signs count. A close relative links more of the words in the sentences that it shares,
    and a good source agrees with the others, which is measured for each tag that it gives.
    """
    if len(votes) == 1:
        return np.ones((1, votes[0].shape[1]), np.float32)
    is_word = ~target.word_mask(is_punctuation)[target.ids]
    votes = [own * is_word[:, None] for own in votes]
    voted = np.array([target.sentence_sums(own.sum(axis=1)) for own in votes])
    shared = (voted > 0) & ((voted > 0).sum(axis=0) > 1)
    shared[~shared.any(axis=1)] = voted[~shared.any(axis=1)] > 0  # a source with a text of its own
    linking = (voted * shared).sum(axis=1) / np.maximum(shared @ target.sentence_sums(is_word), 1)

    # Opinions are compared by word, so that sources need not share sentences.
    words = target.map_words(fold)
    by_word = np.array([sum_rows(words.ids, own, len(words.words)) for own in votes])
    opinions = by_word / (by_word.sum(axis=2, keepdims=True) + 1)
    overall = np.ones(len(votes))
    for _ in range(3):
        weighted = opinions * overall[:, None, None]
        others = np.maximum(weighted.sum(axis=0) - weighted, 0)
        heard = others.sum(axis=2, keepdims=True)
        given = np.sqrt(by_word * opinions) * np.minimum(heard, 1)
        agreed = (given * others / np.maximum(heard, 1e-9)).sum(axis=1)
        agreement = (agreed.sum(axis=1) + 1) / (given.sum(axis=(1, 2)) + 2)
        overall = (linking * agreement / max((linking * agreement).max(), 1e-9)) ** focus
    by_tag = (agreed + 5 * agreement[:, None]) / (given.sum(axis=1) + 5)
    # Some tags are harder for every source, which is no reason to vote for them less.
    usual = np.average(by_tag, axis=0, weights=overall + 1e-9)
    relative = by_tag / usual / (agreement / np.average(agreement, weights=overall + 1e-9))[:, None]
    return (overall[:, None] * np.clip(relative, 0.25, 1.5)).astype(np.float32)
