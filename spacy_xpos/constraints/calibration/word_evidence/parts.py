"""The blocks that describe a word by the tags of the words that share any run of letters with it.

In a language with long words, the stem and most affixes lie inside the word, where `relatives`
cannot see them. No word is cut up: each run says as much as it has proved to say of other words.
"""

import numpy as np
from scipy import sparse

from ....models.features.substrings import HashedWords
from ....runtime.threads import in_parallel
from ...normalize import normalize_rows
from .vocabulary import Blocks, Vocabulary, root_scaled

# The lengths of the runs, and the weight in words of the prior. Short runs are mostly affixes, and
# long ones stems.
_KINDS = {"short": ((2, 3), 5), "long": ((4, 5, 6), 1)}
_LONGEST_WORD = 30  # letters, after which a word is cut off
_BATCH_WORDS = 1024  # described at a time, so that their runs fit the cache


def part_blocks(vocabulary: Vocabulary) -> Blocks:
    """Describe each word by its runs. A word is left out of the averages for its own runs."""
    guess = vocabulary.folded_guess.astype(np.float32)
    padded = HashedWords([f" {word[:_LONGEST_WORD]} " for word in vocabulary.folded_text.words])
    blocks = {}
    for name, (lengths, smoothing) in _KINDS.items():
        odds, best = np.hsplit(_describe(_runs(padded, lengths), guess, smoothing), 2)
        # How much likelier than usual each tag is, over all the runs.
        blocks[f"parts.{name}"] = odds
        # The tags of the runs that say most.
        blocks[f"parts.{name}_best"] = best
    return {name: rows.clip(-4, 4)[vocabulary.folded_ids] for name, rows in blocks.items()}


def _describe(has_run: sparse.csr_array, guess: np.ndarray, smoothing: float) -> np.ndarray:
    """Return both blocks side by side, given [words, runs] and each word's guess [words, 17]."""
    prior = normalize_rows(guess.sum(axis=0))
    scale = 0.7 / np.sqrt(np.diff(has_run.indptr)[:, None] + 1)
    has_run = has_run[:, has_run.sum(axis=0) > 1]  # a run that no other word has says nothing
    by_run = has_run.T @ guess

    def describe_batch(start: int) -> np.ndarray:
        rows = slice(start, start + _BATCH_WORDS)
        batch = has_run[rows]
        runs, counts = batch.indices, np.diff(batch.indptr)
        by_word = sparse.csr_array(
            (batch.data, np.arange(len(runs)), batch.indptr), (len(counts), len(runs))
        )
        # These are [uses of runs, 17].
        tags = np.maximum(by_run[runs] - guess[rows].repeat(counts, axis=0), 0) + smoothing * prior
        tags /= np.einsum("ut->u", tags)[:, None]
        log_odds = np.log((tags + 0.01) / (prior + 0.01))
        telling = np.maximum(np.einsum("ut,ut->u", tags, log_odds), 0)[:, None] ** 2
        best = by_word @ (tags * telling) / (by_word @ telling + 0.05)
        return np.hstack([scale[rows] * (by_word @ log_odds), root_scaled(best)], dtype=np.float32)

    return np.concatenate(in_parallel(describe_batch, range(0, len(guess), _BATCH_WORDS)))


def _runs(words: HashedWords, lengths: tuple[int, ...]) -> sparse.csr_array:
    """Return [words, runs], with 1 where a word has a run of one of these lengths."""
    owners, hashes = [], []
    for length in lengths:
        for start in range(_LONGEST_WORD):
            fits = start + length <= words.lengths
            owners.append(np.flatnonzero(fits))
            hashes.append(words.hashes(start * fits, (start + length) * fits)[fits])
    distinct, runs = np.unique(np.concatenate(hashes), return_inverse=True)
    places, shape = (np.concatenate(owners), runs), (len(words.lengths), len(distinct))
    return sparse.csr_array((np.ones(len(runs), bool), places), shape).astype(np.float32)
