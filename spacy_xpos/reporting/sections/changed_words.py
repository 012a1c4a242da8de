"""The frequent words whose class a speaker's answers or labelled sentences have changed.

A user's searches and patterns go by tags, and would otherwise lose their matches without a sign.
"""

from typing import NamedTuple

import numpy as np

from ...evaluation.sample import TaggedSample
from ...text.corpus import sum_rows
from ...text.spelling import fold

_MOST_WORDS = 20
_FEWEST_USES = 5  # in the sample
# A word that wavers between two tags has changed only if the first lost this share of its tokens.
_LEAST_LOSS = 0.25


class ChangedWord(NamedTuple):
    word: str  # its commonest spelling
    share: float  # of all tokens
    before: str
    now: str


def changed_words(sample: TaggedSample, earlier_tags: np.ndarray) -> list[ChangedWord]:
    """Return the words, the most frequent first. `earlier_tags` is like `sample.tags`."""
    text, labels = sample.text, sample.model.labels
    keys, key_of_word = text.group_words(fold)
    key_of_token = key_of_word[text.ids]
    # Both are [keys, K]: how many of the key's tokens have each tag.
    before, now = (
        sum_rows(key_of_token, np.eye(len(labels))[tags], len(keys))
        for tags in (earlier_tags, sample.tags)
    )
    uses, old_tags, new_tags = now.sum(axis=1), before.argmax(axis=1), now.argmax(axis=1)
    loss = (before - now)[np.arange(len(keys)), old_tags] / np.maximum(uses, 1)
    has_changed = (old_tags != new_tags) & (loss >= _LEAST_LOSS) & (uses >= _FEWEST_USES)
    spellings = text.commonest_words(key_of_word)
    changed = sorted(np.flatnonzero(has_changed).tolist(), key=lambda key: -uses[key])[:_MOST_WORDS]
    return [
        ChangedWord(
            spellings[key], uses[key] / len(text.ids), labels[old_tags[key]], labels[new_tags[key]]
        )
        for key in changed
    ]
