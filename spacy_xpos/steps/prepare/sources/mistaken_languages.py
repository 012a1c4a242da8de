"""Noticing that a side of a bitext, or a part of one, is in a built-in source by mistake.

The lists of function words give the first sign, since a source's model is slow to load.
"""

from collections import defaultdict

import regex

from ....formats.bitext import Bitext, Side
from ....sources.functions import function_words
from ....sources.table import BUILT_IN_SOURCES, BuiltInSource, built_in_source
from ....text.spelling import fold
from .recognition import Vocabulary

_WORD = regex.compile(r"[\p{L}\p{M}]+")
_SAMPLED_LINES = 300
_LEAD = 2  # a line is in another source if it has this many more of that one's function words
_MANY_LINES = 0.15


def refuse_target_as_source(text: Bitext, target_lang: str) -> None:
    """Raise an error if the source is in the language to tag, and the target is not."""
    own = built_in_source(target_lang)
    is_source = own and Vocabulary(text.source.texts).is_surely(own)
    if own and is_source and not Vocabulary(text.target.texts).is_mostly(own):
        raise text.source.file.error(
            None,
            f"this source reads like {own.name}, which is given as the language to tag, and the "
            "target does not. Swap them, or give the target's own code as the language.",
        )


def mixture_warnings(source: Side, expected: BuiltInSource) -> list[str]:
    """Warn if many lines of a source are in another built-in one."""
    listed = {each: function_words(each) for each in BUILT_IN_SOURCES}
    sample, strays = _sample(source), defaultdict(list)
    for position, words in sample:
        counts = {each: sum(map(listed[each].__contains__, words)) for each in listed}
        best = max(counts, key=counts.__getitem__)
        if counts[best] >= counts[expected] + _LEAD:
            strays[best].append(position)
    return [
        f"{source.file}, line {source.lines[positions[0]]}: many lines such as this read like "
        f"{other.name}, but are tagged as {expected.name}. Give each language as a bitext of its "
        "own."
        for other, positions in strays.items()
        if len(positions) >= _MANY_LINES * len(sample)
        and Vocabulary([source.texts[n] for n in positions]).is_surely(other)
    ]


def _sample(side: Side) -> list[tuple[int, list[str]]]:
    """Return the position and the folded words of some evenly spaced texts."""
    positions = range(0, len(side.texts), len(side.texts) // _SAMPLED_LINES + 1)
    return [(n, list(map(fold, _WORD.findall(side.texts[n])))) for n in positions if side.texts[n]]
