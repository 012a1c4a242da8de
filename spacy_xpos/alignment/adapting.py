"""Rewriting sentence pairs so that the aligner's assumptions hold. The method is our own.

The aligner assumes that both sides have about the same word order, and that a word's first letters
are its stem. Many languages break one of these beside English. So it is shown a copy in which

- the source's words are in the target's order (see `word_order`), and
- the target's words lack their common prefixes, such as those of Swahili's verbs.

The links are then moved back to the positions in the real text. Nothing else sees the copy.
"""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ..text.corpus import Corpus
from ..text.spelling import fold
from .aligner import Aligner
from .links import Links
from .word_order import Phrases, WordOrder, find_word_order

_ORDERLESS_ALIGNER = Aligner(model1_iterations=3, hmm_iterations=0)
_TOKENS_FOR_ORDER = 40_000  # of the source. Word order shows in every sentence, so these suffice.

_PREFIX_LENGTHS = range(2, 8)
_SHORTEST_STEM = 3  # the letters that must remain after a prefix
# A prefix of two letters is common if it starts this share of the vocabulary. With each further
# letter, the share is multiplied by the factor. These are tuned values.
_PREFIX_SHARE = 0.02
_PREFIX_SHARE_FACTOR = 0.45
_FEWEST_PREFIXED_WORDS = 40  # or, in a small text, any stem would pass for a prefix


@dataclass(frozen=True)
class Adaptation:
    """How to rewrite the pairs of one source language. All the shards of a corpus share it."""

    order: WordOrder
    prefixes: frozenset[str]  # folded

    @classmethod
    def learn(cls, source: Corpus, tags: np.ndarray, target: Corpus) -> "Adaptation":
        """Learn from sentence pairs. `tags` has each source token's position in `UD_TAGS`."""
        pairs = np.arange(0, len(source), len(source.ids) // _TOKENS_FOR_ORDER + 1)
        source_sample, target_sample = source.select(pairs), target.select(pairs)
        links = _ORDERLESS_ALIGNER(source_sample, target_sample)
        order = find_word_order(source_sample, tags[source.tokens_of(pairs)], target_sample, links)
        # Verb-last languages inflect at the end, so their words' common beginnings are stems.
        return cls(order, frozenset() if order.verb_last else common_prefixes(target))

    def rewrite(self, source: Corpus, tags: np.ndarray, target: Corpus) -> tuple[Corpus, Corpus]:
        """Return the source and the target as the aligner should see them."""
        if self.prefixes:
            target = target.map_words(self._without_prefix)
        return replace(source, ids=source.ids[Phrases(source, tags).arranged(self.order)]), target

    def restore(self, links: Links, source: Corpus, tags: np.ndarray) -> Links:
        """Move links of the rewritten pairs to their positions in the real `source`."""
        starts = source.offsets[links.pair]
        tokens = Phrases(source, tags).arranged(self.order)[starts + links.source]
        return replace(links, source=(tokens - starts).astype(np.int32))

    def _without_prefix(self, word: str) -> str:
        key = fold(word)
        for length in reversed(_PREFIX_LENGTHS):
            if len(key) >= length + _SHORTEST_STEM and key[:length] in self.prefixes:
                return key[length:]
        return key


def common_prefixes(text: Corpus) -> frozenset[str]:
    """Return the beginnings of so many words that they say little about a word's meaning."""
    words = [word for word in set(map(fold, text.words)) if word[0].isalpha()]
    prefixes: set[str] = set()
    for extra_letters, length in enumerate(_PREFIX_LENGTHS):
        share = _PREFIX_SHARE * _PREFIX_SHARE_FACTOR**extra_letters
        least = max(share * len(words), _FEWEST_PREFIXED_WORDS)
        counts = Counter(word[:length] for word in words if len(word) >= length + _SHORTEST_STEM)
        prefixes.update(prefix for prefix, count in counts.items() if count > least)
    return frozenset(prefixes)
