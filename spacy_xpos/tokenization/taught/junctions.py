"""Rules for what happens in writing where the words of a multiword token meet.

The rules are found by aligning a token's letters with those of its words. All strings here are
decomposed, as by `letters.decompose`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import regex

from .letters import can_stand_alone

# A rule is tried anywhere in a token if it joins words that occur only once, at this share of all
# junctions and at least this often. That is how compounds look, as against a word with a clitic.
_LEAST_FREE_SHARE = 0.02
_FEWEST_FREE_USES = 2
_MARKS = regex.compile(r"\p{P}+")  # a rule that drops a hyphen counts so between any words


class Rule(NamedTuple):
    """The letters `written` stand for the end of a word, any whole words, and the start of a word.

    `parts` are those, in order. Plain joining is `Rule("", ("", ""))`. A hyphen between words is
    `Rule("-", ("", ""))`, and Italian "nel" for "in il" has `Rule("e", ("", "i"))`.
    """

    written: str
    parts: tuple[str, ...]


class Junction(NamedTuple):
    """A rule that applies to a string, where its `written` letters start at `position`."""

    position: int
    rule: Rule

    def sides(self, text: str) -> tuple[str, str]:
        """Return the strings before and after the junction, with what the rule restores."""
        position, (written, parts) = self
        return text[:position] + parts[0], parts[-1] + text[position + len(written) :]


class Stretch(NamedTuple):
    """One or more neighbouring words of a token, as they would be written together."""

    text: str
    is_first: bool = True  # whether it starts the token
    is_last: bool = True


def align(token: str, words: Sequence[str]) -> list[Junction]:
    """Return the junctions in a token, in order, by the least edits that turn it into its words.

    Differences that touch no boundary between words, such as a lost accent, give no rule.
    """
    target = "\n".join(words)
    # common[i][j] is the length of the longest common subsequence of token[i:] and target[j:].
    common = [[0] * (len(target) + 1) for _ in range(len(token) + 1)]
    for i in reversed(range(len(token))):
        for j in reversed(range(len(target))):
            matched = common[i + 1][j + 1] + (token[i] == target[j])
            common[i][j] = max(matched, common[i + 1][j], common[i][j + 1])
    matches, i, j = [], 0, 0
    while common[i][j]:
        if token[i] == target[j]:
            matches.append((i, j))
            i, j = i + 1, j + 1
        elif common[i][j + 1] == common[i][j]:
            j += 1
        else:
            i += 1
    junctions, i, j = [], 0, 0
    for next_i, next_j in [*matches, (len(token), len(target))]:
        if "\n" in target[j:next_j]:
            junctions.append(
                Junction(i, Rule(token[i:next_i], tuple(target[j:next_j].split("\n"))))
            )
        i, j = next_i + 1, next_j + 1
    return junctions


def stretches(token: str, junctions: list[Junction]) -> Iterator[tuple[Stretch, list[Junction]]]:
    """Yield each stretch that splitting a token at its junctions can lead to, with those in it."""
    for first in range(len(junctions) + 1):
        start, head = 0, ""
        if first:
            position, rule = junctions[first - 1]
            start, head = position + len(rule.written), rule.parts[-1]
        for last in range(first, len(junctions) + 1):
            end, tail = len(token), ""
            if last < len(junctions):
                end, tail = junctions[last].position, junctions[last].rule.parts[0]
            inside = [Junction(x - start + len(head), rule) for x, rule in junctions[first:last]]
            yield Stretch(head + token[start:end] + tail, not first, last == len(junctions)), inside


class RuleIndex:
    """Finds the junctions that a string may have, given aligned tokens and their junctions.

    Most rules are tried only beside an *affix*: a start or an end of the string that an example
    had beside the same rule.

    Attributes:
        words: For each word, in how many different tokens it occurs.
    """

    def __init__(self, aligned: Sequence[tuple[str, list[Junction]]]) -> None:
        self.words = Counter[str]()
        # An affix is listed together with the written letters of its rule.
        self._prefixes: dict[str, Counter[Rule]] = defaultdict(Counter)
        self._suffixes: dict[str, Counter[Rule]] = defaultdict(Counter)
        neighbours = []
        for token, junctions in aligned:
            # These serve as sets that keep their order, so that learning is repeatable.
            prefixes: dict[tuple[str, Rule], None] = {}
            suffixes: dict[tuple[str, Rule], None] = {}
            for (text, _, _), inside in stretches(token, junctions):
                if not inside:
                    self.words[text] += 1
                elif len(inside) == 1:
                    neighbours.append((inside[0].rule, *inside[0].sides(text)))
                for position, rule in inside:
                    prefixes[text[: position + len(rule.written)], rule] = None
                    suffixes[text[position:], rule] = None
            for affix, rule in prefixes:
                self._prefixes[affix][rule] += 1
            for affix, rule in suffixes:
                self._suffixes[affix][rule] += 1
        free_uses = Counter(
            rule
            for rule, left, right in neighbours
            if self.words[left] == self.words[right] == 1 or _MARKS.fullmatch(rule.written)
        )
        least = max(_FEWEST_FREE_USES, _LEAST_FREE_SHARE * len(neighbours))
        self._free_rules = [rule for rule, count in free_uses.items() if count >= least]

    def __call__(self, stretch: Stretch) -> dict[Junction, list[int]]:
        """Return each junction, with how many tokens had its prefix and how many its suffix."""
        text = stretch.text
        found: dict[Junction, list[int]] = defaultdict(lambda: [0, 0])
        prefixes, suffixes = self._prefixes, self._suffixes
        for position in range(len(text) + 1):
            if text[:position] in prefixes:
                for rule, count in prefixes[text[:position]].items():
                    found[Junction(position - len(rule.written), rule)][0] = count
            if text[position:] in suffixes:
                for rule, count in suffixes[text[position:]].items():
                    found[Junction(position, rule)][1] = count
        for rule in self._free_rules:
            position = 0
            while (position := text.find(rule.written, position + 1, len(text) - 1)) > 0:
                found.setdefault(Junction(position, rule), [0, 0])
        return {x: counts for x, counts in found.items() if _is_possible(x, stretch)}


def _is_possible(junction: Junction, stretch: Stretch) -> bool:
    """Return whether a junction gives proper words, and adds none between two that are parted."""
    left, right = junction.sides(stretch.text)
    if not junction.position and not stretch.is_first:
        return False
    if right == junction.rule.parts[-1] and not stretch.is_last:
        return False
    return can_stand_alone(left) and can_stand_alone(right)
