"""What dictionaries call the parts of speech."""

import re
from collections.abc import Iterable, Mapping

from ...text.tags import UD_TAGS, tag_bits

_NAMES = {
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
    "PART INTJ": "prt",  # Li et al. (2012) file interjections here
    "PRON": "pron pro pronoun pers pro-form",
    "PRON DET ADV": "interrog interrogative rel relative",
    "PROPN": "propn name proper prop nprop np pn",
    "PUNCT": "punct punctuation .",
    "SYM": "sym symbol",
    "VERB": "verb v vb vt vi vr vtr vintr vti vit v.cvb",
    "VERB ADJ": "participle ptcp v.ptcp",
    "X": "x",
    # Headings that say nothing of a word's class.
    "": "abbrev abbreviation abbr acronym adv_phrase affix character circumfix clitic "
    "combining_form contraction hanja hanzi idiom infix initialism interfix kanji letter pfx phr "
    "phrase prefix prep_phrase proverb romanization root sfx soft-redirect hard-redirect stem "
    "suffix syllable unknown",
}
_BITS = {name: tag_bits(tags.split()) for tags, names in _NAMES.items() for name in names.split()}

# Within one label, as in "proper noun" or "aux. v.", the first of these refines the second.
_REFINEMENTS = [
    (tag_bits([finer]), tag_bits(wider.split()))
    for finer, wider in (
        ("PROPN", "NOUN"), ("AUX", "VERB"), ("CCONJ", "CCONJ SCONJ"), ("SCONJ", "CCONJ SCONJ"),
        ("PRON", "DET PRON"), ("PRON", "PRON DET ADV"), ("DET", "DET PRON"),
        ("ADV", "PRON DET ADV"),
    )
]  # fmt: skip
_QUALIFIER = re.compile(
    r"[fmcti]|tr|intr|pl|sg|\d+[a-z]?|cl|class|(in|di)?trans(itive)?|masc(uline)?|fem(inine)?"
    r"|neut(er)?|plural|singular|personal|(in)?def(inite)?|refl(exive)?|stative|common|count|mass"
)


class TagNames:
    def __init__(self, user_table: Mapping[str, str] | None = None) -> None:
        self._user = {_plain(name): tags for name, tags in (user_table or {}).items()}
        self._known: dict[str, int | None] = {}

    def bits(self, label: str) -> int | None:
        """The UD tags that a label allows: 0 if it is no part of speech, None if unknown."""
        if label not in self._known:
            self._known[label] = self._look_up(_plain(label))
        return self._known[label]

    def _look_up(self, label: str) -> int | None:
        if label in self._user:
            return 0 if self._user[label] in ("", "-") else _one_label(_plain(self._user[label]))
        label = re.sub(r"(?<=\d)/(?=\d)", " ", label)  # Bantu noun classes: "n 9/10"
        if len(parts := [p for p in re.split(r"[,;/|&+]| or | and ", label) if p.strip()]) > 1:
            return _union(self._look_up(_plain(part)) for part in parts)
        return _one_label(label)


def _plain(label: str) -> str:
    label = " ".join(label.lower().split())
    return label.rstrip(".") or label


def _one_label(label: str) -> int | None:
    if label in _BITS:
        return _BITS[label]
    words = re.findall(r"[^\s.():_,;/|-]+", label)
    if words[-1:] == ["phrase"]:
        return 0
    found = [_BITS.get(word) for word in words if not _QUALIFIER.fullmatch(word)]
    lists_ud_tags = all(word.upper() in UD_TAGS for word in words)  # as in "AUX VERB"
    for finer, wider in _REFINEMENTS:
        if set(found) == {finer, wider} and not lists_ud_tags:
            return finer
    return _union(found)


def _union(parts: Iterable[int | None]) -> int | None:
    total = None
    for part in parts:
        if part is None:
            return None
        total = (total or 0) | part
    return total
