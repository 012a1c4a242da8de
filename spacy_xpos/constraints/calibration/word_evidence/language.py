"""The blocks that describe the text as a whole. Every word gets the same row."""

import numpy as np
from scipy import sparse

from ....text.corpus import Corpus
from ....text.tags import UD_TAGS
from ...normalize import normalize_rows
from .relatives import Relatives
from .vocabulary import EPSILON, Blocks, Vocabulary, root_scaled

# Pairs of tags whose usual order says much about a language's syntax.
_TAG_PAIRS = [
    ("ADJ", "NOUN"),
    ("DET", "NOUN"),
    ("ADP", "PROPN"),
    ("AUX", "VERB"),
    ("VERB", "PUNCT"),
]


def language_blocks(vocabulary: Vocabulary, relatives: Relatives) -> Blocks:
    """Describe the language, as far as the text shows it."""
    votes = vocabulary.tally("main_votes").sum(axis=0)
    capitalized_share = np.average(
        vocabulary.is_capitalized, weights=vocabulary.tally("inside") + EPSILON
    )
    bigrams = _tag_bigrams(vocabulary.folded_text, relatives.guess_for_every_word) + 1
    order = np.log(bigrams / bigrams.T)
    rows = {
        # The distribution of all votes.
        "language.votes": root_scaled(normalize_rows(votes)),
        # The distribution of the guesses, over the tokens.
        "language.guess": root_scaled(
            normalize_rows((vocabulary.guess * vocabulary.uses).sum(axis=0))
        ),
        # How many votes a token gets on average, which shows how well the texts could be aligned.
        "language.votes_per_token": 4 * votes.sum() / vocabulary.uses.sum(),
        # How large the text is, and how long its sentences are.
        "language.size": (np.log(vocabulary.uses.sum()) - 10) / 2,
        "language.sentence_length": 2 * (np.log(vocabulary.folded_text.lengths.mean()) - 2.5),
        # The mean log length of a token, which is high where words have many affixes.
        "language.mean_log_length": vocabulary.mean_log_length,
        # The share of capitalized tokens inside sentences. It is 0 in a script without capitals.
        "language.capitalized_inside": 2 * np.sqrt(capitalized_share),
        # How much a word's last letters say about its tag.
        "language.suffix_information": 5 * relatives.information(relatives.by_suffix[3]),
        # How much its first letters do.
        "language.prefix_information": 5 * relatives.information(relatives.by_prefix[3]),
        # The log odds that the first tag comes just before the second, and not just after it.
        **{
            f"language.{first}_before_{second}": order[UD_TAGS.index(first), UD_TAGS.index(second)]
            for first, second in _TAG_PAIRS
        },
    }
    size = len(vocabulary.words)
    return {name: np.broadcast_to(row, (size, np.size(row))) for name, row in rows.items()}


def _tag_bigrams(text: Corpus, word_tags: np.ndarray) -> np.ndarray:
    """Return [17, 17]: how often each tag comes just before each, given each word's [17] shares."""
    size, next_ids = len(text.words), text.neighbour_ids(1)
    has_next = next_ids < size
    pairs = text.ids[has_next], next_ids[has_next]
    word_bigrams = sparse.coo_array((np.ones(has_next.sum()), pairs), shape=(size, size))
    return word_tags[:size].T @ (word_bigrams @ word_tags[:size])
