"""Learning a `LemmaModel`. The method is our own, and docs/lemmas.md describes it for users.

Each form of the tagged text gets `candidates` for its lemma, and a shipped `chooser` scores them by
their `signs`. Its choices, and the user's own lemmas, then teach `rules` for all other words.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...runtime.memory import garbage_collection_paused
from ...text.annotations import KnownForms
from ...text.clitics import Clitics
from ...text.corpus import Corpus
from ...text.lexicon import Lexicon
from ...text.tags import CLOSED_TAGS, UD_TAGS
from ..lemmatizer import Lemmatizer
from ..model import LemmaModel
from .candidates import find_candidates
from .chooser import Chooser
from .features import learn_features
from .forms import Forms
from .glosses import learn_glosses, linked_meanings
from .known import Known
from .rows import Rows
from .signs import signs_of
from .spellings import Spellings
from .tables import lemmatizer_from, lemmatizer_of_known
from .translations import Translations

__all__ = [
    "learn_lemmas",
    "translations",  # what each word's links lead to
    "roles",  # how a token is used: as a subject, after a preposition, and so on
    "known",  # what the user's files say, in the order of trust
    "forms",  # the text's pairs of a word and a tag, as arrays
    "candidates",  # the lemmas that each may have
    "rows",  # the groups that candidates fall into, and how far their choices agree
    "signs",  # what speaks for each candidate
    "chooser",  # the shipped networks that weigh that
    "tables",  # from the choices to a `Lemmatizer`
    "spellings",  # the capitals and apostrophes of its lemmas
    "rules",  # its rules for unknown words
    "affixes",  # what a word's last letters say of it
    "features",  # grammatical features
    "glosses",  # each lemma's translation
]

# A stop word has a closed tag this often, at least this share of the tokens, and so many uses.
_CLOSED_SHARE, _STOP_SHARE, _STOP_USES = 0.7, 0.0002, 5


@garbage_collection_paused()
def learn_lemmas(
    text: Corpus,
    tags: np.ndarray,
    chooser: Chooser,
    *,
    linked: Translations,
    given: KnownForms,
    lexicon: Lexicon,
    clitics: Clitics,
    is_private: Callable[[str], bool],
) -> LemmaModel:
    """Learn lemmas, features, glosses and stop words.

    Args:
        text: Any text in the language.
        tags: [tokens], the position in `UD_TAGS` of the tagger's tag for each.
        chooser: One that has not learned from this language.
        linked: Its links, which may be none.
        given: The user's own lemmas, features and glosses.
        lexicon: The words of the user's dictionaries.
        clitics: Those that have been split off the text's words.
        is_private: Which words the model must not hold.
    """
    known = Known(given, lexicon)
    tags = np.where(text.word_mask(is_private)[text.ids], UD_TAGS.index("SYM"), tags)
    forms = Forms.of(text, tags, linked, known)
    pairs = forms.pairs
    if pairs:
        found = find_candidates(forms)
        rows = Rows.of(forms, found)
        chosen = chooser(signs_of(forms, found, rows), rows, forms.weights)
        lemmatizer = lemmatizer_from(forms, found, rows, chosen, known, Spellings(text, tags))
    else:
        lemmatizer = lemmatizer_of_known(known, Lemmatizer())
    # A word before a hyphen is more often a part of a compound than a clitic.
    prefixes = tuple(prefix for prefix in clitics.prefixes if not prefix.endswith("-"))
    lemmatizer = replace(lemmatizer, clitics=replace(clitics, prefixes=prefixes))

    uses = forms.uses_of_linked()
    lemmas = {(key, tag): lemmatizer(key, tag, key) for key, tag in uses}
    uses |= zip(pairs, forms.uses.tolist(), strict=True)
    lemmas |= {(key, tag): lemmatizer.lemmas[tag][key] for key, tag in pairs}
    glosses = learn_glosses(known, lemmatizer, linked_meanings(linked, lemmas, uses), uses)
    model = LemmaModel(lemmatizer, learn_features(known), *glosses, _stop_words(forms))
    return model.without(is_private)


def _stop_words(forms: Forms) -> list[str]:
    uses = forms.counts.sum(axis=1)
    is_closed = forms.counts[:, np.isin(UD_TAGS, CLOSED_TAGS)].sum(axis=1) >= _CLOSED_SHARE * uses
    is_frequent = uses >= max(_STOP_SHARE * uses.sum(), _STOP_USES)
    words = (forms.words[word] for word in np.flatnonzero(is_closed & is_frequent))
    return sorted(word for word in words if any(map(str.isalpha, word)))
