"""How a token is used, as far as the tags and function words around it show.

Dictionaries cite a noun as a singular subject, a verb as it follows "can", and an adjective as it
describes a man, or else a bare stem. These *roles* let a network tell which form of a word that is.
"""

import numpy as np

from ...sources.functions import FUNCTIONS
from ...text.corpus import Corpus
from ...text.tags import UD_TAGS

# The first columns of `source_roles`.
BASE, INFINITIVE, AFTER_ADPOSITION, SUBJECT = range(4)
SOURCE_ROLES = 21
KINDS_OF_WORD = 6  # the last columns, which say what the token is, and not how it is used
_POSSESSIVES = "possessive of speaker or hearer", "possessive of third person"


class _Tokens:
    """Each method takes and returns bool [tokens]."""

    def __init__(self, text: Corpus, tags: np.ndarray) -> None:
        self._tags, self._sentences = tags, text.sentence_of_token()

    def are(self, *tags: str) -> np.ndarray:
        return np.isin(UD_TAGS, tags)[self._tags]

    def follow(self, wanted: np.ndarray, skipped: np.ndarray, step: int = 1) -> np.ndarray:
        """Say if the nearest earlier token of the sentence that is not `skipped` is `wanted`."""
        wanted, skipped, sentences = wanted[::step], skipped[::step], self._sentences[::step]
        nearest = np.maximum.accumulate(np.where(skipped, -1, np.arange(len(skipped))))
        nearest = np.append(-1, nearest)[:-1]
        return (wanted[nearest] & (nearest >= 0) & (sentences[nearest] == sentences))[::step]

    def precede(self, wanted: np.ndarray, skipped: np.ndarray) -> np.ndarray:
        return self.follow(wanted, skipped, step=-1)


def source_roles(
    text: Corpus, tags: np.ndarray, functions: np.ndarray, is_lemma: np.ndarray, men: set[str]
) -> np.ndarray:
    """Return bool [tokens, roles], given three arrays [tokens] and `BuiltInSource.men`."""
    tokens = _Tokens(text, tags)
    are, follow, precede = tokens.are, tokens.follow, tokens.precede

    def serve_as(*names: str) -> np.ndarray:
        return np.isin(functions, [FUNCTIONS.index(name) for name in names])

    verbs, adverbs = are("VERB", "AUX"), are("ADV") | serve_as("negation")
    nominal = are("ADJ", "ADV", "NUM", "NOUN", "PROPN")
    phrase = nominal | are("DET") | serve_as(*_POSSESSIVES)
    after_adposition = follow(are("ADP"), phrase)
    before_infinitives = serve_as("infinitive marker", "can", "must", "may") | are("ADP")
    is_man = text.word_mask(lambda word: word.lower() in men)[text.ids]
    he, is_object = is_man & are("PRON"), follow(are("VERB"), phrase)
    roles = [
        is_lemma,
        follow(before_infinitives, adverbs) & is_lemma & verbs,
        after_adposition,
        precede(verbs, nominal) & ~after_adposition,
        is_object,
        follow(serve_as("definite article"), nominal),
        follow(serve_as("indefinite article"), nominal),
        follow(serve_as(*_POSSESSIVES, "genitive ending"), nominal),
        follow(are("AUX"), adverbs) & ~is_lemma,
        precede(are("NOUN") & ~is_lemma, are("ADJ")),
        follow(serve_as("speaker or hearer"), adverbs),
        follow(serve_as("negation"), are()),
        precede(are("PROPN") | serve_as("person", "title"), are("ADJ", "ADV")),
        precede(is_man & ~(he | after_adposition | is_object), are("ADJ", "ADV", "NUM")),
        follow(he, are("AUX", "DET") | adverbs) | he,
        serve_as("definite article"),
        serve_as("indefinite article", "demonstrative"),
        serve_as("present copula", "past copula", "other copula"),
        serve_as("have or perfect", "can", "must", "may", "future", "conditional"),
        serve_as("speaker or hearer", "third person", "third person plural"),
        serve_as(*_POSSESSIVES),
    ]
    return np.column_stack(roles)


def target_roles(text: Corpus, tags: np.ndarray) -> np.ndarray:
    """Return bool [tokens, roles]. These need no translation."""
    tokens = _Tokens(text, tags)
    are, follow = tokens.are, tokens.follow
    modifiers = are("ADJ", "DET", "NUM")
    before = ("AUX", "VERB"), ("DET",), ("PART", "SCONJ"), ("PRON", "PROPN")
    after = ("VERB", "AUX"), ("ADP",), ("PROPN",), ("PUNCT",), ("NOUN",)
    roles = [
        ~follow(are(*UD_TAGS), modifiers),
        follow(are("ADP"), modifiers),
        follow(are("NOUN"), modifiers),
        *(follow(are(*each), are("ADV")) for each in before),
        *(tokens.precede(are(*each), are()) for each in after),
    ]
    return np.column_stack(roles)
