"""Putting together what a user's files say of each form, in the order of trust."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property

from ...text.annotations import Form, KnownForms, is_stem
from ...text.lexicon import Lexicon
from ...text.spelling import strip_accents
from ...text.tags import UD_TAGS, tag_bits, tag_names
from ..edits import key_of

KeyAndTag = tuple[str, str]

# A tagger and a dictionary may differ within these groups, and still mean the same word.
_GROUPS = [
    ("AUX", "VERB"),
    ("NOUN", "PROPN"),
    ("ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NUM", "PART", "PRON", "SCONJ"),
]
_ALL_TAGS = tag_bits(UD_TAGS)


@cache
def tags_of(bits: int) -> list[str]:
    return tag_names(bits or _ALL_TAGS)


@cache
def related_tags(tag: str) -> list[str]:
    return [other for group in _GROUPS if tag in group for other in group if other != tag]


def by_tag(values: dict[KeyAndTag, str]) -> dict[str, dict[str, str]]:
    """Return a sorted table for each tag."""
    tables: dict[str, dict[str, str]] = defaultdict(dict)
    for (key, tag), value in sorted(values.items()):
        tables[tag][key] = value
    return dict(sorted(tables.items()))


class Known:
    """The user's lemmas.

    Attributes:
        forms: As they were given.
        lemmas: The lemma of each form, as the user writes it.
        sample: Those forms that come from running text or from whole tables. Unlike a dictionary's
            headwords, they show how often a word is its own lemma.
        stems: For each tag, the lemma of the words that hold a stem.
    """

    def __init__(self, forms: KnownForms, lexicon: Lexicon) -> None:
        self.forms, self._lexicon = forms, lexicon
        self.lemmas: dict[KeyAndTag, str] = {}
        self.sample: dict[KeyAndTag, None] = {}
        self.stems: dict[str, dict[str, str]] = defaultdict(dict)
        for given in (forms.entries, forms.tables, forms.labelled):
            chosen = self._chosen(given, by_count=given is forms.labelled)
            self.lemmas |= chosen
            self.sample |= dict.fromkeys(() if given is forms.entries else chosen)
        for form in forms.answers:  # a later one overrules an earlier one
            for (key, tag), _ in self.each_reading([form]):
                if is_stem(key) and form.bits:
                    self.stems[tag][key] = form.lemma
                else:
                    self.lemmas[key, tag] = form.lemma
        for stem in filter(is_stem, forms.headwords):
            for tag in UD_TAGS:
                self.stems[tag].setdefault(self.key(stem), stem)

    def key(self, word: str) -> str:
        """Return the `key_of` a listed word, without any accents that the text does not write."""
        key, marks = key_of(word), self._lexicon.ignored_marks
        return strip_accents.__wrapped__(key, marks) if marks else key

    def lemma_of(self, key: str, tag: str) -> str | None:
        """Return the lemma of a word of the text, if it is known with this tag or a related one."""
        key = self.key(key) if self._lexicon.ignored_marks else key
        return next(
            filter(None, (self.lemmas.get((key, x)) for x in (tag, *related_tags(tag)))), None
        )

    def each_reading(self, forms: list[Form]) -> Iterator[tuple[KeyAndTag, Form]]:
        """Yield each form once for each of its tags."""
        for form in forms:
            key = self.key(form.word)
            for tag in tags_of(form.bits):
                yield (key, tag), form

    @cached_property
    def headwords(self) -> Lexicon:
        """The words of the dictionaries, less those that are known to be inflected."""
        lexicon, listed = self._lexicon, [*self.forms.entries, *self.forms.tables]
        lemmas = {lexicon.key(lemma) for lemma in {form.lemma for form in listed}}
        inflected = {lexicon.key(form.word) for form in listed if form.lemma} - lemmas
        entries = {x: bits for x, bits in lexicon.entries.items() if x not in inflected}
        unclassed = dict.fromkeys(map(lexicon.key, self.forms.headwords), _ALL_TAGS)
        return replace(lexicon, entries=unclassed | entries)

    def _chosen(self, forms: list[Form], by_count: bool) -> dict[KeyAndTag, str]:
        """Give each form its commonest lemma. In a dictionary, a headword is its own."""
        counts = Counter(form._replace(features="", gloss="") for form in forms if form.lemma)
        chosen: dict[KeyAndTag, str] = {}
        for (key, tag), form in self.each_reading([form for form, _ in counts.most_common()]):
            if is_stem(key) and not by_count:  # in a text, that is a clitic
                self.stems[tag].setdefault(key, form.lemma)
            elif (key, tag) not in chosen or (not by_count and form.word == form.lemma):
                chosen[key, tag] = form.lemma
        return chosen
