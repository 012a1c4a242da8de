"""What the classifier sees of a junction: its rule, its two sides, and whether those are words.

The real features are scaled to lie between about 0 and 2, so that one penalty suits all weights.
"""

from math import log1p

from .choices import Option
from .junctions import Junction, RuleIndex, Stretch
from .vocabulary import Vocabulary

_PRIOR = -3.0  # the log odds of a junction before any example, so a token stays whole in doubt


class JunctionFeatures:
    """Finds the junctions that a stretch may have, and describes them to the classifier."""

    def __init__(self, aligned: list[tuple[str, list[Junction]]], vocabulary: Vocabulary) -> None:
        self._index = RuleIndex(aligned)
        self._vocabulary = vocabulary

    def __call__(self, stretch: Stretch) -> dict[Junction, Option]:
        found = self._index(stretch)
        return {x: self._describe(stretch, x, *counts) for x, counts in found.items()}

    def _describe(self, stretch: Stretch, junction: Junction, starts: int, ends: int) -> Option:
        text, is_first, is_last = stretch
        left, right = junction.sides(text)
        rule = " ".join((junction.rule.written, *junction.rule.parts))
        vocabulary, words, known = self._vocabulary, self._vocabulary.words, self._index.words
        of_left, of_right, of_whole = words.get(left, 0), words.get(right, 0), words.get(text, 0)
        before = text[: junction.position]
        after = text[junction.position + len(junction.rule.written) :]
        names = [
            f"edges {is_first} {is_last}",
            f"rule {rule}",
            f"rule,edges {rule} {is_first} {is_last}",
            f"left {left} {is_first}",
            f"right {right} {is_last}",
            f"rule,left {rule} {left}",
            f"rule,right {rule} {right}",
            f"l1 {rule} {before[-1:]}",
            f"l2 {rule} {before[-2:]}",
            f"r1 {rule} {after[:1]}",
            f"r2 {rule} {after[:2]}",
            f"end {left[-2:]}",
            f"left,r2 {left} {right[:2]}",
            f"l2,right {left[-2:]} {right}",
            f"l1,right {left[-1:]} {right}",
            f"start,right {left[:2]} {right}",
            f"left,end {left} {right[-2:]}",
            f"left size {min(len(left), 8)} {starts > 0}",
            f"right size {min(len(right), 8)} {ends > 0}",
            f"words {of_left > 0} {of_right > 0} {of_whole > 0}",
            f"known {left in known} {right in known}",
        ]
        host = max(left, right, key=len)
        numbers = [
            log1p(starts) / 2,
            log1p(ends) / 2,
            float(text in known),
            float(host in known),
            log1p(known.get(left, 0)) / 2,
            log1p(known.get(right, 0)) / 2,
            of_left / 4,
            of_right / 4,
            of_whole / 4,
            words.get(host, 0) / 4,
            min(of_left, of_right) / 2,
            vocabulary.starting_with(left) / 4,
            vocabulary.starting_with(right) / 4,
            vocabulary.ending_with(right) / 4,
            vocabulary.starting_with(text) / 4,
            vocabulary.ending_with(text) / 4,
            vocabulary.starting_with(before + after[:1]) / 4,
            vocabulary.ending_with(before[-1:] + after) / 4,
            vocabulary.starting_with(right[:4]) / 4,
            min(len(left), 8) / 4 * (of_left > 0 or left in known),
            min(len(right), 8) / 4 * (of_right > 0 or right in known),
            log1p(len(text)) - 2,
        ]
        return Option(_PRIOR, names, numbers)
