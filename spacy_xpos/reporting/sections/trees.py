"""Some of a parser's trees, laid out for the report. Lengths are in pixels."""

import unicodedata
from typing import NamedTuple

import numpy as np

from ...syntax.model import Parser
from ...text.corpus import Corpus
from ...text.private_words import is_contact
from ...text.tags import UD_TAGS
from ..templates import writing_direction

_SENTENCES, _BEST_LENGTH, _LONGEST = 3, 9, 25
_LETTER_WIDTH, _LEAST_WIDTH, _LEVEL_HEIGHT = 9, 76, 24


class Word(NamedTuple):
    x: int
    form: str
    tag: str


class Arc(NamedTuple):
    head_x: int  # the root's arc comes straight down
    x: int
    height: int
    relation: str


class Drawing(NamedTuple):
    words: list[Word]
    arcs: list[Arc]
    width: int
    height: int  # of the arcs


def draw_trees(parser: Parser, text: Corpus, tags: np.ndarray) -> list[Drawing]:
    """Choose a few short sentences by their length alone, so that they show usual errors too."""
    has_contact = text.sentence_sums(text.word_mask(is_contact)[text.ids]) > 0
    fitting = np.flatnonzero((text.lengths > 1) & (text.lengths <= _LONGEST) & ~has_contact)
    distances = abs(text.lengths[fitting] - _BEST_LENGTH) // 2
    drawings = []
    for number in fitting[np.argsort(distances, kind="stable")[:_SENTENCES], None]:
        sentence, own = text.select(number), tags[text.tokens_of(number)]
        trees = parser.parse(sentence, own).trees
        relations = [trees.names[each] for each in trees.relations]
        drawings.append(_drawn(sentence.sentence(0), own, trees.heads.tolist(), relations))
    return drawings


def _drawn(forms: list[str], tags: np.ndarray, heads: list[int], relations: list[str]) -> Drawing:
    letters = (sum(1 + (unicodedata.east_asian_width(x) == "W") for x in form) for form in forms)
    widths = np.array([max(_LETTER_WIDTH * (count + 1), _LEAST_WIDTH) for count in letters])
    centres = widths.cumsum() - widths // 2
    xs = (
        widths.sum() - centres if writing_direction(" ".join(forms)) == "rtl" else centres
    ).tolist()
    # Each arc is one level above those that it spans.
    levels, tops = [0] * len(forms), [0] * len(forms)
    for word in sorted(range(len(forms)), key=lambda word: abs(heads[word] - word) or len(forms)):
        start, end = sorted((word, heads[word])) if heads[word] != word else (0, len(forms))
        levels[word] = max(tops[start:end]) + 1
        tops[start:end] = [levels[word]] * (end - start)
    arcs = [
        Arc(xs[head], x, _LEVEL_HEIGHT * level, relation)
        for head, x, level, relation in zip(heads, xs, levels, relations, strict=True)
    ]
    words = [Word(x, form, UD_TAGS[tag]) for x, form, tag in zip(xs, forms, tags, strict=True)]
    return Drawing(words, arcs, int(widths.sum()), _LEVEL_HEIGHT * max(levels))
