"""Translating what dictionaries call the parts of speech into UD tags.

A label is what a dictionary writes, such as "n.f.", "proper noun" or "adj/adv". It is made of names
("n", "proper"), each of which allows some UD tags, and qualifiers ("f"), which are ignored. A set
of tags is an integer, as in `text.tags.tag_bits`.
"""

import re
from collections.abc import Iterable, Mapping

from ...text.tags import UD_TAGS, tag_bits

# Each key lists UD tags, and its value lists the names that allow exactly those tags.
_NAMES_BY_TAGS = {
    "ADJ": "adj a aj adjective adjectival adj_noun adj_verb",
    "ADP": "adp adposition prep preposition postp post postposition circumpos ambiposition",
    "ADV": "adv av adverb adverbial ideophone ideo idph",
    "AUX": "aux auxiliary cop copula modal vaux",
    "CCONJ": "cconj coordconn coordinating coordinator",
    "CCONJ SCONJ": "conj cnj conjunction conn connective",
    "SCONJ": "sconj subordconn subordinating subordinator comp complementizer relativizer",
    "DET": "det determiner art article adnominal quant quantifier",
    "DET PRON": "dem demonstrative poss possessive",
    "INTJ": "intj int interj interjection excl exclamation",
    "NOUN": "noun n nn nm nf nmf s sb subst substantive classifier clf counter v.msdr",
    "NUM": "num numeral number card cardinal cardnum",
    "ADJ NUM": "ord ordinal ordnum",
    "PART": "part particle ptcl prtcl",
    "PART INTJ": "prt",  # the dictionaries of Li et al. (2012) use it for interjections too
    "PRON": "pron pro pronoun pers pro-form",
    "PRON DET ADV": "interrog interrogative rel relative",
    "PROPN": "propn name proper prop nprop np pn",
    "PUNCT": "punct punctuation .",
    "SYM": "sym symbol",
    "VERB": "verb v vb vt vi vr vtr vintr vti vit v.cvb",
    "VERB ADJ": "participle ptcp v.ptcp",
    "X": "x",
    # Wiktionary headings and other labels that are known, but are not parts of speech.
    "": "abbrev abbreviation abbr acronym adv_phrase affix character circumfix clitic "
    "combining_form contraction hanja hanzi idiom infix initialism interfix kanji letter pfx phr "
    "phrase prefix prep_phrase proverb romanization root sfx soft-redirect hard-redirect stem "
    "suffix syllable unknown",
}
_BITS_BY_NAME = {
    name: tag_bits(tags.split()) for tags, names in _NAMES_BY_TAGS.items() for name in names.split()
}

# Two names in a label normally allow the tags of both. But if their tags are one of these pairs,
# the first narrows the second: "proper noun" is only PROPN.
_REFINEMENTS = [
    (tag_bits([finer]), tag_bits(broader.split()))
    for finer, broader in (
        ("PROPN", "NOUN"),  # proper noun
        ("AUX", "VERB"),  # aux. v.
        ("CCONJ", "CCONJ SCONJ"),  # coordinating conjunction
        ("SCONJ", "CCONJ SCONJ"),  # subordinating conjunction
        ("PRON", "DET PRON"),  # possessive pronoun
        ("PRON", "PRON DET ADV"),  # relative pronoun
        ("DET", "DET PRON"),  # demonstrative determiner
        ("ADV", "PRON DET ADV"),  # interrogative adverb
    )
]
# Words of a label that do not change the part of speech.
_QUALIFIER = re.compile(
    r"[fmcti]|tr|intr|pl|sg"  # abbreviations for gender, transitivity and number
    r"|\d+[a-z]?|cl|class"  # noun classes, as in "cl 1a"
    r"|(in|di)?trans(itive)?|masc(uline)?|fem(inine)?|neut(er)?|plural|singular"
    r"|personal|(in)?def(inite)?|refl(exive)?|stative|common|count|mass"
)
# What separates alternatives: "adj/adv", "n, v", "noun or verb".
_ALTERNATIVE_SEPARATOR = re.compile(r"[,;/|&+]| or | and ")
# A slash between digits does not: it pairs Bantu noun classes, as in "n 9/10".
_SLASH_BETWEEN_DIGITS = re.compile(r"(?<=\d)/(?=\d)")
# A word of a label ends at a space or at punctuation: "v.tr." has the words "v" and "tr".
_LABEL_WORD = re.compile(r"[^\s.():_,;/|-]+")


class TagNames:
    """Translates labels to sets of UD tags, and caches the results.

    `tag_map` has the user's translations, which take precedence. Each translation is itself a
    label, or "-" for no part of speech.
    """

    def __init__(self, tag_map: Mapping[str, str] | None = None) -> None:
        self._tag_map = {_normalize(label): tags for label, tags in (tag_map or {}).items()}
        self._cache: dict[str, int | None] = {}

    def bits(self, label: str) -> int | None:
        """Return the UD tags that a label allows, ignoring case.

        The result is 0 for a known label that is not a part of speech, such as "suffix". It is
        None if the label, or any part of it, is unknown.
        """
        if label not in self._cache:
            self._cache[label] = self._look_up(_normalize(label))
        return self._cache[label]

    def _look_up(self, label: str) -> int | None:
        if label in self._tag_map:
            translation = self._tag_map[label]
            return 0 if translation in ("", "-") else _look_up_names(_normalize(translation))
        label = _SLASH_BETWEEN_DIGITS.sub(" ", label)
        alternatives = [part for part in _ALTERNATIVE_SEPARATOR.split(label) if part.strip()]
        if len(alternatives) > 1:
            return _union(self._look_up(_normalize(part)) for part in alternatives)
        return _look_up_names(label)


def _normalize(label: str) -> str:
    """Return a label in lower case, with single spaces and no final full stop."""
    label = " ".join(label.lower().split())
    return label.rstrip(".") or label  # "." alone is the coarse tag for punctuation


def _look_up_names(label: str) -> int | None:
    """Return the tags of a normalized label from our own names, as `TagNames.bits` does."""
    if label in _BITS_BY_NAME:
        return _BITS_BY_NAME[label]
    words = _LABEL_WORD.findall(label)
    if words and words[-1] == "phrase":  # a "noun phrase" is not a noun
        return 0
    tag_sets = [_BITS_BY_NAME.get(word) for word in words if not _QUALIFIER.fullmatch(word)]
    is_list_of_ud_tags = all(word.upper() in UD_TAGS for word in words)  # "AUX VERB" means both
    for finer, broader in _REFINEMENTS:
        if set(tag_sets) == {finer, broader} and not is_list_of_ud_tags:
            return finer
    return _union(tag_sets)


def _union(tag_sets: Iterable[int | None]) -> int | None:
    """Return the union of the sets, or None if one of them is unknown or there are none."""
    union = None
    for bits in tag_sets:
        if bits is None:
            return None
        union = (union or 0) | bits
    return union
