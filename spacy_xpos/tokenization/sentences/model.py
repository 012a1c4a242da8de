"""The model that finds sentence starts, and its stored format."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...formats.storage.store import Format
from ...text.characters.debris import without_debris
from .ceilings import Ceilings
from .gaps import Gaps, find_gaps, settle_quotes, table_indices, table_shapes, without_white_space
from .kinds import KIND_BITS, WORD_SHIFT, Kind, shape_code, visible
from .priors import prior_tables
from .typed import with_list_items, without_case, without_footnotes

# Weights are whole multiples of this, so they are stored exactly and their sums are exact.
WEIGHT_STEP = 1 / 64

# These are taken for quotation marks, and raised digits for marks and not for numbers.
USUAL_STAND_INS = {"<": Kind.OPENING_QUOTE.value, ">": Kind.CLOSING_QUOTE.value} | dict.fromkeys(
    "⁰¹²³⁴⁵⁶⁷⁸⁹", Kind.OTHER.value
)


class SentenceModel:
    """Decides where sentences start. With no arguments, it goes by Unicode's properties alone.

    Args:
        words: The tokens that have weights of their own. They are numbered from 1.
        common_words: Capitalized forms of words that are normally written small.
        tables: The weights for each of `gaps.TEMPLATES`. By default they are the priors.
        stand_ins: The `Kind` of each mark that this text types for another, such as | for a stop.
            It is None in a model of version 1, which has none of the rules in `typed` either.
    """

    def __init__(
        self,
        words: Sequence[str] = (),
        common_words: Sequence[str] = (),
        tables: list[np.ndarray] | None = None,
        stand_ins: Mapping[str, int] | None = USUAL_STAND_INS,
    ) -> None:
        self.words = list(words)
        self.common_words = list(common_words)
        self.tables = tables or prior_tables(len(words))
        self.stand_ins = None if stand_ins is None else dict(stand_ins)
        # What the model adds to the code that a token has from its shape.
        self._additions = dict.fromkeys(common_words, Kind.COMMON - Kind.CAPITAL)
        for number, word in enumerate(words, 1):
            self._additions[word] = self._additions.get(word, 0) + (number << WORD_SHIFT)

    def encode(self, tokens: Sequence[str]) -> np.ndarray:
        """Return the code of each token. It depends on the text alone, so it can be cached."""
        return np.fromiter(map(self._code, tokens), np.int32, len(tokens))

    def _code(self, token: str) -> int:
        if token.isalpha():
            return shape_code(token) + self._additions.get(token, 0)
        if self.stand_ins is not None and not token.isprintable():
            token = without_debris(token)
        code = shape_code(token)
        if (marks := self.stand_ins) and code & KIND_BITS in (Kind.OTHER, Kind.NUMBER):
            code = code if token.strip("".join(marks)) else marks[token[0]]
        if code & KIND_BITS >= Kind.DOT:
            token = visible(token)  # a stop is the same with a direction mark on it
        return code + self._additions.get(token, 0)

    @cached_property
    def _ceilings(self) -> Ceilings:
        return Ceilings(self.tables)

    def odds(self, gaps: Gaps) -> np.ndarray:
        """Return the log odds that a sentence ends, for each gap."""
        odds = np.zeros(len(gaps.position), np.float32)
        for table, index in zip(self.tables, table_indices(gaps), strict=True):
            odds += table[index]
        return odds

    def predict(self, codes: np.ndarray, spaces: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """Return whether each token of one or more texts starts a sentence.

        The first token of a text does, and so does the first after a blank line. Otherwise white
        space starts none. A text's result does not depend on the other texts.

        Args:
            codes: [tokens] The result of `encode` for the tokens of all the texts, in order.
            spaces: [tokens] Whether a space follows each token.
            lengths: [texts] The number of tokens in each text.
        """
        parts = np.arange(len(lengths)).repeat(lengths)
        starts = np.empty(len(codes), bool)
        starts[:1], starts[1:] = True, parts[1:] != parts[:-1]
        doubtful = (self._ceilings.may_end(codes) > starts[1:]).nonzero()[0]
        if len(doubtful):
            is_doubtful = np.zeros(len(lengths), bool)
            is_doubtful[parts[doubtful]] = True
            tokens = is_doubtful[parts].nonzero()[0]
            starts[tokens[self._later_starts(codes[tokens], spaces[tokens], parts[tokens])]] = True
        return starts

    def _later_starts(self, codes: np.ndarray, spaces: np.ndarray, parts: np.ndarray) -> np.ndarray:
        """Return the tokens that start a sentence but no text. `parts` numbers each one's text."""
        text, kept = without_white_space(codes, spaces, parts)
        if self.stand_ins is None:
            gaps = find_gaps(settle_quotes(text))
        else:
            if len(kept) < len(codes):
                follows_break = (codes[kept - 1] & KIND_BITS) == Kind.LINE_BREAK.value
                text = with_list_items(text, np.flatnonzero(follows_break))
            text, is_left = without_footnotes(text)
            gaps, kept = without_case(find_gaps(settle_quotes(text)), text), kept[is_left]
        is_end = text.breaks.copy()
        is_end[gaps.position] = self.odds(gaps) > 0

        ends = np.flatnonzero(is_end[:-1])
        last, first = kept[ends], kept[ends + 1]
        # A text that opens with white space starts there, and not again at its first word.
        return first[parts[first] == parts[last]]

    def starts(self, texts: Sequence[str], spaces: Sequence[bool]) -> list[int]:
        """Return the positions of the tokens that start a sentence, in one text."""
        is_start = self.predict(self.encode(texts), np.array(spaces, bool), np.array([len(texts)]))
        return np.flatnonzero(is_start).tolist()


def pack_sentence_model(model: SentenceModel) -> dict[str, Any]:
    """Return a model as data that a `Format` can store. The keys cannot be renamed."""
    return {
        "words": model.words,
        "common_words": model.common_words,
        "stand_ins": model.stand_ins,
        "tables": [(table / WEIGHT_STEP).astype(np.int16) for table in model.tables],
    }


def unpack_sentence_model(data: dict[str, Any]) -> SentenceModel:
    """Rebuild a model from the result of `pack_sentence_model`."""
    # The strict zip and the reshape raise an error if a damaged file has the wrong sizes.
    stored = zip(data["tables"], table_shapes(len(data["words"])), strict=True)
    tables = [table.reshape(shape) * np.float32(WEIGHT_STEP) for table, shape in stored]
    return SentenceModel(data["words"], data["common_words"], tables, data["stand_ins"])


def from_version_1(data: dict[str, Any]) -> dict[str, Any]:
    """Upgrade a model that has no rules for text as people type it."""
    return data | {"stand_ins": None}


SENTENCE_MODEL = Format(
    kind="sentence model",
    version=2,
    pack=pack_sentence_model,
    unpack=unpack_sentence_model,
    remedy="Copy, install or build it again.",
    compress=True,
    upgrades={1: from_version_1},
)
