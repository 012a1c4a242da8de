"""What each word says about the tags of its own token, and of the tokens beside it."""

from dataclasses import dataclass

import numpy as np

# The four parts of a token's score, by the word that gives each: the token's own word, the word
# before it, the word after it, and its own word again if it opens a sentence.
OWN, PREVIOUS, NEXT, OPENING = range(4)
PARTS = 4


@dataclass(frozen=True)
class WordScores:
    """A simple tagger in the form of a table. A token's scores are the sum of its `PARTS`.

    The field names are stored in step files.

    Attributes:
        words: Words of a text, followed by *probes*. A probe shows what the scores would be for a
            word of that spelling that the text lacked, so a tagger can learn to guess new words.
        uses: [words], the number of each word's tokens. It is 0 for a probe.
        opening_share: [words], the share of those tokens that open a sentence.
        scores: float16 [words, PARTS, K], as log odds. Each row of K has a mean of 0.
    """

    words: list[str]
    uses: np.ndarray
    opening_share: np.ndarray
    scores: np.ndarray
