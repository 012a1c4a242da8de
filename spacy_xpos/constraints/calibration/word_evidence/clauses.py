"""The blocks that describe a word's place in its clause: a stretch between punctuation marks.

Most clauses have one verb, and many languages put it first or last. That tells a verb from a noun
where nothing else is known of a long word.
"""

import numpy as np

from ....text.corpus import sum_rows
from ....text.spelling import is_punctuation
from ....text.tags import UD_TAGS
from ...normalize import normalize_rows
from .vocabulary import MEAN_SMOOTHING, Blocks, Vocabulary


def clause_blocks(vocabulary: Vocabulary, guess: np.ndarray) -> Blocks:
    """Describe the clauses of each word, given a guess [folded words, 17] at every word's tags."""
    text = vocabulary.folded_text
    is_mark = text.word_mask(is_punctuation)[text.ids]
    # These are all [tokens], without the marks.
    words, clauses = text.ids[~is_mark], (np.cumsum(is_mark) + text.sentence_of_token())[~is_mark]
    is_first, is_last = np.diff(clauses, prepend=-1) != 0, np.diff(clauses, append=-1) != 0
    size = np.bincount(clauses)[clauses]
    length = np.array(list(map(len, text.words)))[words]
    longest = np.maximum.reduceat(length, np.flatnonzero(is_first))[np.cumsum(is_first) - 1]
    verb = guess[:, UD_TAGS.index("VERB")][words]
    other_verbs = np.bincount(clauses, verb)[clauses] - verb
    has_no_other_verb = np.exp(-2 * other_verbs)
    columns = {
        "is_first": is_first,
        "is_last": is_last,
        "is_alone": size == 1,
        "shortness": 1 / size,
        "is_longest": length == longest,
        "length": length / longest,
        "no_other_verb": has_no_other_verb,
        "best_verb": verb / (verb + other_verbs + 0.05),
        "need_verb": has_no_other_verb / size,
    }
    uses = np.bincount(words, minlength=len(text.words))[:, None]
    sums = {name: sum_rows(words, x[:, None], len(uses)) for name, x in columns.items()}
    # How much more than usual each of those holds for the word.
    blocks = {
        f"clauses.{name}": 4 * (total - uses * total.sum() / max(len(words), 1))
        for name, total in sums.items()
    }
    # How the tags at each edge of a clause differ from the usual ones, as far as the word is there.
    usual = np.sqrt(normalize_rows(uses.T @ guess))
    for edge in ("first", "last"):
        there = sums[f"is_{edge}"]
        blocks[f"clauses.tags_{edge}"] = (
            8 * there * (np.sqrt(normalize_rows(there.T @ guess)) - usual)
        )
    return {name: vocabulary.if_seen(x / (uses + MEAN_SMOOTHING)) for name, x in blocks.items()}
