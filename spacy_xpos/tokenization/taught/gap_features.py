"""What the classifiers see of a gap: the strings beside it, and what is known of them.

The real features are scaled to lie between about 0 and 2, so that one penalty suits all weights.
"""

from collections import Counter, defaultdict
from functools import lru_cache
from itertools import groupby
from math import log1p

from ..segmenters import SEGMENTERS
from ..splitter import Splitter
from .choices import Classifier, Option
from .gaps import BETWEEN_LETTERS, Units, character_class
from .letters import decompose
from .vocabulary import Vocabulary

_TRUST = 2.0  # the log odds that the untaught tokenizer is right about a gap, before any example
_LONGEST_AFFIX = 12  # in letters; a longer start or end of a token is too rare to count


@lru_cache(maxsize=50_000)
def _shape(text: str) -> str:
    """Return the classes of a string's characters, with capitals and numerals such as 三 apart."""
    classes = (
        "A" if x.isupper() else "n" if x.isalpha() and x.isnumeric() else character_class(x)
        for x in text
    )
    return "".join(key for key, _ in groupby(classes))[:4]


def _habits(tokens: dict[str, float]) -> dict[str, tuple[float, float]]:
    """Return how readily each letter starts a token and ends one, from -1 (never) to 1."""
    uses: dict[str, float] = defaultdict(float)
    starts, ends = uses.copy(), uses.copy()
    for token, weight in tokens.items():
        starts[token[0]] += weight
        ends[token[-1]] += weight
        for letter in token:
            uses[letter] += weight
    return {
        x: ((2 * starts[x] - n) / (n + 1), (2 * ends[x] - n) / (n + 1)) for x, n in uses.items()
    }


class GapFeatures:
    """Describes gaps to the two classifiers, given the counts of the tokens in the examples."""

    def __init__(self, tokens: dict[str, int], vocabulary: Vocabulary, base: Splitter) -> None:
        self._tokens = {token: log1p(count) for token, count in tokens.items()}
        self._vocabulary = vocabulary
        self._plain_vocabulary = vocabulary.without_pairs()
        self._segmenter = base if base.conventions.split in SEGMENTERS else None
        self._habits = _habits(self._tokens)
        # How many different tokens have each string as their start, or as their end.
        self._starts = Counter(x[:n] for x in tokens for n in range(1, min(len(x), _LONGEST_AFFIX)))
        self._ends = Counter(x[-n:] for x in tokens for n in range(1, min(len(x), _LONGEST_AFFIX)))

    def cut(self, unit: str, position: int, kind: str) -> Option:
        """Describe cutting a unit before `unit[position]`."""
        before, after = unit[:position], unit[position:]
        left, right = decompose(before), decompose(after)
        whole = left + right
        vocabulary, words, tokens = self._vocabulary, self._vocabulary.words, self._tokens
        of_left, of_right, of_whole = words.get(left, 0), words.get(right, 0), words.get(whole, 0)
        sizes = f"{min(len(before), 5)} {min(len(after), 5)}"
        names = [
            f"kind {kind}",
            f"sizes {kind} {sizes}",
            f"shapes {_shape(before)} {_shape(after)}",
            f"left {left}",
            f"right {right}",
            f"both {left} {right}",
            f"l1 {left[-1]}",
            f"r1 {right[0]}",
            f"l1r1 {left[-1]} {right[0]}",
            f"left,size {left} {min(len(after), 5)}",
            f"right,size {right} {min(len(before), 5)}",
            f"words {of_left > 0} {of_right > 0} {of_whole > 0}",
            f"tokens {left in tokens} {right in tokens} {whole in tokens}",
        ]
        numbers = [
            of_left / 4,
            of_right / 4,
            of_whole / 4,
            min(of_left, of_right) / 4,
            tokens.get(left, 0) / 2,
            tokens.get(right, 0) / 2,
            float(whole in tokens),
            vocabulary.starting_with(left) / 4,
            vocabulary.ending_with(right) / 4,
            vocabulary.starting_with(whole) / 4,
            vocabulary.ending_with(whole) / 4,
            vocabulary.starting_with(right) / 4,
            vocabulary.ending_with(left) / 4,
            *self._habits.get(left[-1], (0, 0)),
            *self._habits.get(right[0], (0, 0)),
        ]
        if segmenter := self._segmenter:
            # A side that the segmenter keeps whole is a word of its dictionary.
            is_left_word, is_right_word = (len(segmenter(x).texts) == 1 for x in (before, after))
            names += [
                f"listed {is_left_word} {is_right_word} {min(len(before), 3)} {min(len(after), 3)}",
                f"left,listed {left} {is_right_word} {len(after) > 1}",
                f"right,listed {right} {is_left_word} {len(before) > 1}",
            ]
        return Option(-_TRUST, names, numbers)

    def is_worth_scoring(self, unit: str, position: int, cuts: Classifier) -> bool:
        """Return whether a unit might be cut at a gap. This is far quicker than scoring the gap.

        Where a script has spaces, a cut between letters takes off an affix that the examples have.
        """
        if self._segmenter or not unit[position - 1 : position + 1].isalpha():
            return True
        return (
            cuts.weights.get(f"left {decompose(unit[:position])}", 0) > 0
            or cuts.weights.get(f"right {decompose(unit[position:])}", 0) > 0
        )

    def join(self, units: Units, index: int, kind: str) -> Option:
        """Describe joining a unit to the one before it."""
        texts = units.texts
        before, after = texts[index - 1], texts[index]
        left, right = decompose(before), decompose(after)
        previous = decompose(texts[index - 2]) if index > 1 else ""
        following = decompose(texts[index + 1]) if index + 1 < len(texts) else ""
        # Pairs count only between letters, so most languages need not store them.
        vocabulary = self._vocabulary if kind in BETWEEN_LETTERS else self._plain_vocabulary
        words, tokens = vocabulary.words, self._tokens
        of_left, of_right = words.get(left, 0), words.get(right, 0)
        of_pair = vocabulary.pairs.get(f"{left} {right}", 0)
        bond = vocabulary.bond(left, right)
        rivals = vocabulary.bond(previous, left), vocabulary.bond(right, following)
        is_joined = index in units.joined
        shapes = f"{_shape(before)} {_shape(after)}"
        names = [
            f"kind {kind} {is_joined}",
            f"sizes {kind} {min(len(before), 4)} {min(len(after), 4)}",
            f"shapes {kind} {shapes}",
            f"shapes3 {shapes} {_shape(texts[index - 2]) if previous else ''}",
            f"left {left}",
            f"right {right}",
            f"both {left} {right}",
            f"l1 {before[-1]}",
            f"r1 {after[0]}",
            f"echo {left[0] == right[0]} {left[-1] == right[-1]}",  # as in a reduplicated word
            f"tokens {left in tokens} {right in tokens}",
            f"words {min(int(of_left), 5) // 2} {min(int(of_right), 5) // 2} {of_pair > 0}",
            f"rivals {bond > rivals[0]} {bond > rivals[1]}",
            f"joined {index - 1 in units.joined or index + 1 in units.joined}",
        ]
        numbers = [
            of_left / 4,
            of_right / 4,
            of_pair / 2,
            bond * 2,
            max(rivals) * 2,
            sum(rivals),
            of_pair / (min(of_left, of_right) + 1) * 2,
            tokens.get(left, 0) / 2,
            tokens.get(right, 0) / 2,
            2.0 * (left + right in tokens),
            float(previous + left + right in tokens or left + right + following in tokens),
            float(bool(previous) and previous + left in tokens),
            float(bool(following) and right + following in tokens),
            log1p(self._starts.get(left, 0)) / 2,
            log1p(self._ends.get(right, 0)) / 2,
            *vocabulary.stickiness.get(left, (0, 0)),
            *vocabulary.stickiness.get(right, (0, 0)),
            *self._habits.get(left[-1], (0, 0)),
            *self._habits.get(right[0], (0, 0)),
        ]
        return Option(_TRUST if is_joined else -_TRUST, names, numbers)
