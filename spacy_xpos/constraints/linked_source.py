"""What a projection is given about one source language."""

from dataclasses import dataclass

import numpy as np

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
