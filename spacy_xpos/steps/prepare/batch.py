"""The raw text of one shard, as `inputs` reads it and before `shard` tokenizes it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ...formats.bitext import Bitext, Side
from ...formats.io.reading import Reading

PairLinks = list[tuple[int, int]]  # the links of one pair: (source word, target word), from 0


@dataclass
class BitextPiece:
    """Consecutive pairs of one of the manifest's bitexts."""

    number: int  # the position of the bitext in the manifest
    source_lang: str
    text: Bitext  # all the pairs, usable or not
    kept: list[int]  # the positions in `text` of the usable pairs
    links: list[PairLinks] | None  # for each pair in `text`, if the user gave links


class MonolingualPiece(NamedTuple):
    """Consecutive lines of one monolingual file."""

    text: Side  # a line that is left out is made blank
    reading: Reading


@dataclass
class Batch:
    """The raw text of one shard, or of a group of pieces that will be part of one."""

    bitexts: list[BitextPiece] = field(default_factory=list)
    monolingual: list[MonolingualPiece] = field(default_factory=list)

    def __len__(self) -> int:
        """Return the number of usable pairs and monolingual lines."""
        pairs = sum(len(bitext.kept) for bitext in self.bitexts)
        return pairs + sum(len(piece.text.texts) for piece in self.monolingual)

    def target_lines(self) -> list[str]:
        """Return the distinct lines of target text, in order."""
        lines = [bitext.text.target.texts[n] for bitext in self.bitexts for n in bitext.kept]
        lines += [text for piece in self.monolingual for text in piece.text.texts if text]
        return list(dict.fromkeys(lines))

    def source_langs(self) -> list[str]:
        """Return the source languages that have usable pairs here, in order of appearance."""
        return list(dict.fromkeys(bitext.source_lang for bitext in self.bitexts if bitext.kept))

    def bitexts_from(self, source_lang: str) -> list[BitextPiece]:
        return [bitext for bitext in self.bitexts if bitext.source_lang == source_lang]

    def leave_out(self, is_unwanted: Callable[[str], bool], reason: str) -> None:
        """Remove the pairs and lines whose target text is unwanted, and record why."""
        for bitext in self.bitexts:
            found = _skip_lines(
                bitext.text.target, bitext.kept, bitext.text.reading, is_unwanted, reason
            )
            bitext.kept = [position for position in bitext.kept if position not in found]
        for side, reading in self.monolingual:
            filled = [position for position, text in enumerate(side.texts) if text]
            for position in _skip_lines(side, filled, reading, is_unwanted, reason):
                side.texts[position] = ""


def _skip_lines(
    side: Side, used: list[int], reading: Reading, is_unwanted: Callable[[str], bool], reason: str
) -> set[int]:
    """Return the unwanted ones among the `used` positions, and record them as skipped."""
    unwanted = [position for position in used if is_unwanted(side.texts[position])]
    reading.withdraw(reason, [side.lines[position] for position in unwanted])
    return set(unwanted)
