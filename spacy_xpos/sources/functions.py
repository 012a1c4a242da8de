"""What a common word of a source does, in terms that are the same for every source.

A tag alone says too little. "Not" and "to" are both PART, but most languages translate the one with
a particle or an adverb, and the other with an adposition or not at all. The calibration learns what
each function's translations usually are. Each language lists its words in `data/sources/LANG.txt`:

    negation: ne n' pas/ADV
"""

from functools import cache

import numpy as np

from ..text.corpus import Corpus
from ..text.spelling import fold
from ..text.tags import UD_TAGS
from .table import BuiltInSource, built_in_source

NO_FUNCTION = -1

# The order is that of the columns in stored token constraints, so new ones go at the end.
_NAMES = """
definite article | indefinite article | demonstrative | that | some | none | every | all | other |
such | own | many | comparative | superlative | one | small number | ordinal | speaker or hearer |
third person | possessive of speaker or hearer | possessive of third person | reflexive | who |
relative | what | existential | indefinite pronoun | of | genitive ending | place | goal | for |
with | by | from | as | about | path | position | before or after | than | direction | because | if
| when | where, how or why | although | so | and | or | but | however | negation | also | only |
very | then | here and now | still | always or never | interjection | present copula | past copula |
other copula | have or perfect | do | future | conditional | can | may | must | let | say |
go or come | make or get | give or take | want | become | person | time | title |
third person plural | middle voice | infinitive marker | discourse particle
"""
FUNCTIONS = tuple(name.strip() for name in _NAMES.split("|"))

# Treebanks differ on these, or tag them otherwise than their usual translations.
_POSSESSIVE = {"DET": 0.5, "PRON": 0.5}
_COMMON_TAGS = {
    "genitive ending": {"ADP": 1.0},
    "infinitive marker": {"PART": 0.5, "ADP": 0.35, "SCONJ": 0.15},
    "possessive of speaker or hearer": _POSSESSIVE,
    "possessive of third person": _POSSESSIVE,
    "negation": {"PART": 1.0},
    "can": {"AUX": 1.0},
    "must": {"AUX": 1.0},
}


def functions_of_words(lang: str, words: list[str]) -> np.ndarray:
    """Return int [words, 17]: the position in `FUNCTIONS` that each word has with each tag."""
    source = built_in_source(lang)
    listed = _listed_words(source) if source else {}
    functions = np.full((len(words), len(UD_TAGS)), NO_FUNCTION, np.int8)
    for number, word in enumerate(words):
        if (key := fold(word).lstrip("-")) in listed:  # French and Indonesian keep a hyphen on some
            functions[number] = listed[key]
    return functions


def function_words(source: BuiltInSource) -> set[str]:
    """Return the folded words that are listed with any function."""
    return set(_listed_words(source))


def functions_of_tokens(lang: str, text: Corpus, tags: np.ndarray) -> np.ndarray:
    """Return int [tokens], given the probabilities of their tags [tokens, 17]."""
    return functions_of_words(lang, text.words)[text.ids, tags.argmax(axis=1)]


def with_common_tags(tags: np.ndarray, functions: np.ndarray) -> np.ndarray:
    """Return tags [tokens, 17] in which a function has the same ones in every source."""
    tags = tags.astype(np.float32)
    for name, shares in _COMMON_TAGS.items():
        tags[functions == FUNCTIONS.index(name)] = [shares.get(tag, 0) for tag in UD_TAGS]
    return tags


@cache
def _listed_words(source: BuiltInSource) -> dict[str, np.ndarray]:
    """Return each word's function with each tag. An entry with a tag wins over one without."""
    listed: dict[str, np.ndarray] = {}
    for line in source.file(".txt").read_text(encoding="utf-8").splitlines():
        name, _, entries = line.partition("#")[0].partition(":")
        for word, _, tag in (entry.partition("/") for entry in entries.split()):
            row = listed.setdefault(fold(word).lstrip("-"), np.full(len(UD_TAGS), NO_FUNCTION))
            row[UD_TAGS.index(tag) if tag else row == NO_FUNCTION] = FUNCTIONS.index(name)
    return listed
