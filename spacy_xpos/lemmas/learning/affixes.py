"""Learning what a word's last letters say of it. For its first letters, turn the words round.

With a[n] as a word's n last letters, the probability of an outcome is smoothed towards that for
one letter fewer:

    p[n](outcome) = (count(a[n], outcome) + s * p[n - 1](outcome)) / (count(a[n]) + s)

An ending is kept only if it says something other than the shorter ones do.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from ..lemmatizer import LONGEST_AFFIX

_SMOOTHING = 2
_LEAST_PROBABILITY = 0.02
_LEAST_NEWS = 0.3  # the sum of the changes in probability for which an ending is kept


def ending_groups(words: Sequence[str], longest: int) -> np.ndarray:
    """Number the distinct endings of 0 to `longest` letters, as int [longest + 1, words]."""
    backwards = np.array([word[: -longest - 1 : -1] for word in words], f"U{longest}")
    letters = backwards.view(np.uint32).reshape(-1, longest).T
    order = np.lexsort(letters[::-1])
    is_first = np.logical_or.accumulate(
        np.diff(letters[:, order], prepend=letters[:, order[:1]]) != 0
    )
    groups = np.zeros((longest + 1, len(words)), np.int32)
    groups[1:, order] = is_first.cumsum(axis=1)
    return groups


def outcomes_by_ending(
    words: Sequence[str], counts: sparse.csr_array, needs: np.ndarray, classes: np.ndarray
) -> Iterator[tuple[int, str, list[tuple[int, float]]]]:
    """Yield a class, an ending, and its outcomes with their probabilities, the likeliest first.

    Args:
        words: The words to learn from.
        counts: [words, outcomes], how often each word has each outcome.
        needs: [outcomes], how many letters an ending must have to show that an outcome can apply.
            Outcome 0 is the default, and needs none.
        classes: int [words]. Those of one class say nothing of the others.
    """
    totals = counts.sum(axis=1)
    probabilities = kept = sparse.csr_array(([1.0], ([0], [0])), shape=(1, counts.shape[1]))
    shorter, sizes = np.zeros(len(words), int), np.fromiter(map(len, words), int)
    for length, endings in enumerate(ending_groups(words, LONGEST_AFFIX)):
        groups = np.unique(classes * len(words) + endings, return_inverse=True)[1]
        examples = np.zeros(groups.max() + 1, int)  # a word with each ending
        examples[groups] = np.arange(len(words))
        parents, shorter = shorter[examples], groups
        members = sparse.csr_array((np.ones(len(words)), (groups, np.arange(len(words)))))
        seen = members @ counts.multiply(needs <= length) + _SMOOTHING * probabilities[parents]
        probabilities = sparse.diags_array(1 / (members @ totals + _SMOOTHING)) @ seen
        probabilities.data *= probabilities.data >= _LEAST_PROBABILITY
        probabilities.eliminate_zeros()
        kept = kept[parents]
        is_new = abs(probabilities - kept).sum(axis=1) >= _LEAST_NEWS
        is_new &= sizes[examples] >= length
        kept = (probabilities.multiply(is_new[:, None]) + kept.multiply(~is_new[:, None])).tocsr()
        bounds, outcomes = probabilities.indptr.tolist(), probabilities.indices.tolist()
        values = probabilities.data.round(3).tolist()
        for row in np.flatnonzero(is_new).tolist():
            part = slice(bounds[row], bounds[row + 1])
            found = zip(outcomes[part], values[part], strict=True)
            word, likeliest = words[examples[row]], sorted(found, key=lambda x: (-x[1], x[0]))
            yield int(classes[examples[row]]), word[len(word) - length :], likeliest
