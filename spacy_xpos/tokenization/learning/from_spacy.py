"""What spaCy's rules for a language know of its abbreviations, contractions and elided words.

The rules themselves leave the stop on a word in many scripts, and are slow. So they are consulted
once, in the build, and what they know becomes part of the `Conventions`.
"""

from functools import cache
from typing import Any, NamedTuple

from spacy.attrs import ORTH
from spacy.lang.tokenizer_exceptions import BASE_EXCEPTIONS
from spacy.util import get_lang_class

from ..conventions import Conventions, mark_key
from ..languages import TOKENIZER_LOCK, shared_splitter, spacy_code, spacy_has_rules
from ..pieces import PieceSplitter

# Made-up words, which show how the rules treat an apostrophe even if the text has none.
_PROBES = [*(f"{start}'abba" for start in [*"cdjlmnst", "qu", "un"]), "l's"]
_LONGEST_AFFIX = 8  # characters, as in French "lorsqu'"


class SpacyKnowledge(NamedTuple):
    """Each field is as in `Conventions`, and each abbreviation has its stop."""

    abbreviations: list[str]
    special_cases: dict[str, list[str]]
    prefixes: set[str]
    suffixes: set[str]


def spacy_knowledge(lang: str, words: list[str]) -> SpacyKnowledge:
    """Return what spaCy knows of a language, which may be nothing. `words` are the text's."""
    knowledge = SpacyKnowledge([], {}, set(), set())
    if not spacy_has_rules(lang):
        return knowledge
    abbreviations, special_cases = _exceptions_of(spacy_code(lang))
    knowledge.abbreviations.extend(abbreviations)
    knowledge.special_cases.update(special_cases)

    marked = [word for word in words if word[0].isalpha() and {"'", "-"} & set(mark_key(word))]
    splitter = shared_splitter(lang, "spacy")
    with TOKENIZER_LOCK:
        splitter.cache_pieces([*_PROBES, *marked])
        splits = [list(map(mark_key, splitter.words(word))) for word in (*_PROBES, *marked)]
    # A hyphen that is a token of its own is not followed, as treebanks mostly do not.
    for parts in splits:
        if len(parts) > 1 and parts[0][-1] in "'-" and 1 < len(parts[0]) <= _LONGEST_AFFIX:
            knowledge.prefixes.add(parts[0])
        if len(parts) > 1 and parts[-1][0] in "'-" and 1 < len(parts[-1]) <= _LONGEST_AFFIX:
            knowledge.suffixes.add(parts[-1])
    return knowledge


@cache
def _exceptions_of(code: str) -> tuple[list[str], dict[str, list[str]]]:
    """Return a language's abbreviations, and its exceptions with a mark where ours would differ."""
    exceptions: dict[str, Any] = get_lang_class(code).Defaults.tokenizer_exceptions
    split_piece, abbreviations, special_cases = PieceSplitter(Conventions()), [], {}
    for text, tokens in exceptions.items():
        if text in BASE_EXCEPTIONS or text.isalpha() or len(text.split()) != 1:
            continue
        parts = [token[ORTH] for token in tokens]
        if len(parts) == 1 and text.endswith("."):
            abbreviations.append(text)
        elif {"'", "-", "."} & set(mark_key(text)) and parts != split_piece(text):
            special_cases[text] = parts
    return abbreviations, special_cases
