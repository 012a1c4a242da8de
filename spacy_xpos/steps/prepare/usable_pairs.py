"""Choosing the pairs of a bitext that can be learned from, and recording why the others cannot."""

import numpy as np

from ...formats.bitext import Bitext
from ...formats.bitext.left_out import DUPLICATES, OUT_OF_STEP, TOO_LONG, out_of_step_warnings
from ...formats.bitext.placeholders import placeholders
from ...formats.io import limits
from ...formats.tagged.sentence_set import sentence_key
from ...text.drift import out_of_step
from .notes import without_notes

EMPTY_SIDE = "empty on one side"  # a reason for skipping a pair
_OPENING_CHARACTERS = 16  # enough to tell most pairs from copies, which is quicker than all of them


class PairFilter:
    """Judges the pieces of a job's bitexts in turn. It remembers them, to find duplicates."""

    def __init__(self) -> None:
        # The sorted hashes of the usable pairs so far. An array takes 8 bytes a pair, which is far
        # less than a set would.
        self._hashes = np.empty(0, np.int64)

    def usable(self, text: Bitext, source_lang: str, *, has_links: bool) -> list[int]:
        """Return the positions of the usable pairs, and record the others in `text.reading`."""
        reading, lines = text.reading, text.target.lines
        sources, targets = text.source.texts, text.target.texts
        pairs = list(zip(sources, targets, strict=True))
        for_sources, for_targets = placeholders(sources, targets), placeholders(targets, sources)
        is_out_of_step = np.zeros(len(lines), bool)
        if reading.may_slip and not has_links:  # links pair the sentences word by word
            # The length of a placeholder says no more than that of a blank line or of a citation.
            is_out_of_step = out_of_step(
                ["" if a in for_sources else without_notes(a, b) for a, b in pairs],
                ["" if target in for_targets else target for target in targets],
            )
        name = str(text.target.file)
        reading.warnings += out_of_step_warnings(name, is_out_of_step, lines, reading)

        hashes = np.array([hash((source_lang, pair)) for pair in pairs], np.int64)
        seen = self._seen_before(hashes)
        usable = []
        for position, pair_hash in enumerate(hashes.tolist()):
            source, target = pairs[position]
            if not source and not target:
                continue  # a blank line on both sides is no pair, so it is not counted
            if source in for_sources or target in for_targets:
                reading.skip("with only a placeholder", lines[position])
            elif is_out_of_step[position]:
                reading.skip(OUT_OF_STEP, lines[position])
            elif not source or not target:
                reading.skip(EMPTY_SIDE, lines[position])
            elif _is_copy(source, target):
                reading.skip("untranslated", lines[position])
            elif pair_hash in seen:
                reading.skip(DUPLICATES, lines[position])
            elif max(source.count(" "), target.count(" ")) >= limits.SENTENCE_TOKENS:
                reading.skip(TOO_LONG, lines[position])  # checked again after tokenizing
            else:
                seen.add(pair_hash)
                usable.append(position)
        reading.used += len(usable)
        # A stable sort is quick on an array of which most is sorted already.
        self._hashes = np.sort(np.append(self._hashes, hashes[usable]), kind="stable")
        return usable

    def _seen_before(self, hashes: np.ndarray) -> set[int]:
        """Return those of `hashes` that belong to usable pairs of earlier pieces."""
        starts = np.searchsorted(self._hashes, hashes, side="left")
        ends = np.searchsorted(self._hashes, hashes, side="right")
        return set(hashes[ends > starts].tolist())


def _is_copy(source: str, target: str) -> bool:
    """Return whether two texts differ only in case, spacing and punctuation."""
    first = sentence_key([source[:_OPENING_CHARACTERS]])
    second = sentence_key([target[:_OPENING_CHARACTERS]])
    may_be_same = first.startswith(second) or second.startswith(first)
    return may_be_same and sentence_key([source]) == sentence_key([target])
