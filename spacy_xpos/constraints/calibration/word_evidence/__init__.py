"""The inputs of the calibration network: named columns that describe each target word.

The columns are our own, and in neither paper. Each means the same in every language, and none
says which word it describes, so a network that was trained on some languages works on others.
A network stores the names of the columns that it takes, so columns can be added freely. **After a
change to the value of a column, fit the shipped networks again**: see `recipes.calibration`.

Blocks:
    A *block* is an array with a row for each word. It has one column, or 17 (one for each of
    `UD_TAGS`), or 18 (those and the edge of the sentence), or one for each of
    `sources.functions`. Each module below returns one group of blocks by name, with the
    meaning of each block in the comment above it.

    Sums are *pooled* over all spellings of a word, such as "The" and "the", unless a comment says
    "this spelling". `constraints.tallies` describes what they come from. `vocabulary` holds what
    all the groups share, and explains how words from outside the text are described.

Rounds:
    Many blocks describe a word by a guess at the tags of other words. In the first round, that
    comes from votes and dictionaries, so it lacks the words of untranslated text, and repeats the
    errors of projection. A small network then makes a better guess, for the second round.

Scaling:
    Fitting adds the same noise to every column, and `adaptation.adapt` gives every column the
    same penalty. So all columns are brought to a size of about 1:

        root_scaled(p)           2.5 * sqrt(p)                  for distributions over tags
        doubled(x)               2 * x                          for flags and fractions
        doubled_mean(total, n)   2 * total / (n + 0.5)          for means over links or tokens

    The square root makes small probabilities easier to tell apart. Any other factor or shift that
    is applied to a whole block has the same purpose, and no further meaning.

Smoothing:
    A small constant in a denominator keeps the values of a word with little evidence near zero,
    or near a prior: see `normalize_rows`. These constants are tuned values, in the units of the
    sum that they are added to, such as votes, links, tokens or words.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ....models.networks.role_network import RoleNetwork, sums_in_context
from ....sources.functions import FUNCTIONS
from ....text.tags import UD_TAGS
from ...normalize import normalize_rows
from ...types import Evidence
from .clauses import clause_blocks
from .contexts import context_blocks
from .dictionary import dictionary_blocks
from .language import language_blocks
from .links import link_blocks
from .parts import part_blocks
from .relatives import Kinship, Relatives
from .spelling import spelling_blocks
from .vocabulary import Blocks, Vocabulary

__all__ = [
    "WordDescriber",
    "WordEvidence",
    "links",  # what the word is linked to
    "spelling",  # how it is written, and how frequent it is
    "dictionary",  # its entry, and how reliable the dictionary is
    "relatives",  # the tags of words that look like it
    "parts",  # the tags of words that share a stem or an affix with it, anywhere
    "clauses",  # its place between punctuation marks
    "contexts",  # its neighbours, and the tags of words that share them
    "language",  # the text as a whole
    "vocabulary",  # what all the groups of blocks share
]

_COLUMNS_BY_WIDTH = {len(names): names for names in (UD_TAGS, (*UD_TAGS, "EDGE"), FUNCTIONS)}


class WordEvidence(NamedTuple):
    """A table of all that is known about some words."""

    # A single column has the name of its block, such as "spelling.has_hyphen". The columns of a
    # wider block add their tag to it, as in "links.votes.NOUN".
    names: list[str]
    values: np.ndarray  # float16 [words, columns], which halves the memory of a large vocabulary


class WordDescriber:
    """Describes the words of the text, and after them `other_words`.

    `evidence.tallies` must have all the keys that `SoftProjection` and its step give. The columns
    use UD's 17 tags, whatever `evidence.labels` is. For `as_unseen`, see `Vocabulary`.
    """

    def __init__(
        self, evidence: Evidence, other_words: Sequence[str] = (), as_unseen: bool = False
    ) -> None:
        self._vocabulary = vocabulary = Vocabulary(evidence, other_words, as_unseen)
        self._kinship = Kinship(vocabulary)
        groups = (link_blocks, spelling_blocks, dictionary_blocks)
        self._own = _table(group(vocabulary) for group in groups)

    def first_round(self) -> WordEvidence:
        return _table(self._by_other_words(self._vocabulary, is_second=False), self._own)

    def second_round(self, first_network: RoleNetwork) -> WordEvidence:
        """Describe the words by that network's guess, which it makes from `first_round`."""
        text = self._vocabulary.evidence.text
        names, values = self.first_round()
        guess = normalize_rows(
            sums_in_context(text, first_network(names, values[: len(text.words)]))
        )
        del values
        better = self._vocabulary.with_guess(guess)
        return _table(self._by_other_words(better, is_second=True), self._own)

    def _by_other_words(self, vocabulary: Vocabulary, is_second: bool) -> Iterator[Blocks]:
        relatives = Relatives(vocabulary, self._kinship)
        yield relatives.blocks()
        yield context_blocks(vocabulary, relatives.guess_for_every_word)
        yield language_blocks(vocabulary, relatives)
        if is_second:
            yield clause_blocks(vocabulary, relatives.guess_for_every_word)
            yield part_blocks(vocabulary)


def _table(groups: Iterable[Blocks], start: WordEvidence | None = None) -> WordEvidence:
    names, columns = (list(start.names), [start.values]) if start else ([], [])
    for blocks in groups:
        for name, block in blocks.items():
            width = block.shape[1]
            names += [name] if width == 1 else [f"{name}.{x}" for x in _COLUMNS_BY_WIDTH[width]]
            columns.append(block.astype(np.float16))
    return WordEvidence(names, np.hstack(columns))
