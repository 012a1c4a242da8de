"""What a projection is given about one source language."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..sources.functions import functions_of_tokens, with_common_tags
from ..text.corpus import Corpus


@dataclass(frozen=True)
class LinkedSource:
    """One source language, with its tags and its links to the target text.

    Link n joins source token `source[n]` to target token `target[n]`.

    Attributes:
        lang: The code of the source language.
        text: The source text.
        tags: [source tokens, 17]. The source tagger's probabilities.
        uses: [source words]. How often each word occurs in the sentence pairs, which is how many
            chances it had to be linked.
        source: [links]. Token positions in `text`.
        target: [links]. Token positions in the target text.
        posterior: [links]. The aligner's confidence in each link, from 0 to 1.
        target_uses: [words]. Like `uses`, for the target's words in this source's pairs. None
            means that every target sentence is in exactly one pair.
    """

    lang: str
    text: Corpus
    tags: np.ndarray
    uses: np.ndarray
    source: np.ndarray
    target: np.ndarray
    posterior: np.ndarray
    target_uses: np.ndarray | None = None

    @cached_property
    def functions(self) -> np.ndarray:
        """int [source tokens]: what each does, as a position in `FUNCTIONS` or `NO_FUNCTION`."""
        return functions_of_tokens(self.lang, self.text, self.tags)

    @property
    def common_tags(self) -> np.ndarray:
        """`tags`, as they would be whatever the source's treebank was."""
        return with_common_tags(self.tags, self.functions)

    def linked_sentences(self, target: Corpus) -> np.ndarray:
        """Return bool [target sentences]: which have a link."""
        return np.bincount(target.sentence_of_token()[self.target], minlength=len(target)) > 0

    def within(self, target: Corpus, is_kept: np.ndarray) -> "LinkedSource":
        """Return the source as if it translated only some sentences: bool [target sentences]."""
        links = np.flatnonzero(is_kept[target.sentence_of_token()[self.target]])
        sentences = np.unique(self.text.sentence_of_token()[self.source[links]])
        text, tokens = self.text.select(sentences), self.text.tokens_of(sentences)
        return LinkedSource(
            lang=self.lang,
            text=text,
            tags=self.tags[tokens],
            uses=text.word_counts(),
            source=np.searchsorted(tokens, self.source[links]),
            target=self.target[links],
            posterior=self.posterior[links],
            target_uses=target.word_counts_in(np.flatnonzero(is_kept)),
        )
