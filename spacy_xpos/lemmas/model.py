"""All that `xpos_lemmatizer` knows of words, and how that is stored."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import cache
from typing import Any

from ..formats.storage.store import Format
from ..text.annotations import NO_GLOSS
from ..text.characters.bare_letters import bare
from ..text.private_words import is_contact
from ..text.tags import CLOSED_TAGS, UD_TAGS
from .edits import edit_between, key_of
from .features import FeatureTables
from .lemmatizer import LONGEST_WORD, SHORTEST_STEM, Lemmatizer, in_order, in_spelling_of

# A word that the tagger tags anew keeps its gloss, but only within its kind: Danish "mod" is both
# "against" and "courage". These are part of the stored format.
KIND_OF_TAG = {tag: "function" if tag in CLOSED_TAGS else "content" for tag in UD_TAGS}


@dataclass(frozen=True)
class LemmaModel:
    """The field names are stored.

    Attributes:
        lemmatizer: It gives the lemmas.
        features: They are empty unless the user has taught some.
        form_glosses: For each UD tag, the user's own gloss of a form, by its `key_of`.
        glosses: For each UD tag and each `KIND_OF_TAG`, the gloss of a lemma, by its `key_of`.
        stop_words: The frequent words of closed classes, in lower case.
    """

    lemmatizer: Lemmatizer = field(default_factory=Lemmatizer)
    features: FeatureTables = field(default_factory=FeatureTables)
    form_glosses: dict[str, dict[str, str]] = field(default_factory=dict)
    glosses: dict[str, dict[str, str]] = field(default_factory=dict)
    stop_words: list[str] = field(default_factory=list)

    def describe(self, word: str, tag: str, read_as: str = "") -> tuple[str, str, str | None]:
        """Return a word's lemma, its features and its gloss.

        `read_as` is the word in the spelling that was learned from, if it is typed otherwise.
        """
        key = key_of(word)
        if not read_as or (other := key_of(read_as)) == key or self._knows(key, tag):
            lemma = cited = self.lemmatizer(word, tag, key)
        else:
            cited = self.lemmatizer(in_spelling_of(word, other, keeps_case=True), tag)
            # Missing diacritics are only a way of typing, but another spelling is the user's own.
            is_bare = key == bare(other) or len(key) > LONGEST_WORD
            lemma = cited if is_bare else _respelled(word, other, cited)
            key = other
        gloss = (tag in self.form_glosses and self.form_glosses[tag].get(key)) or None
        if self.glosses and not gloss:
            name = key if cited == key else key_of(cited)
            gloss = self.glosses.get(tag, {}).get(name)
            gloss = gloss or self.glosses.get(KIND_OF_TAG[tag], {}).get(name)
        features = self.features(key, tag) if self.features.known else ""
        return lemma, features, None if gloss == NO_GLOSS else gloss

    def without(self, is_private: Callable[[str], bool]) -> "LemmaModel":
        """Return a model that holds none of some words, as a form, a lemma or a gloss."""
        is_private = cache(is_private)

        def kept(tables: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
            return {
                tag: {key: x for key, x in table.items() if not (is_private(key) or is_private(x))}
                for tag, table in tables.items()
            }

        old = self.lemmatizer
        listed = {key: bits for key, bits in old.headwords.entries.items() if not is_contact(key)}
        lemmatizer = replace(
            old,
            lemmas=kept(old.lemmas),
            headwords=replace(old.headwords, entries=listed),
            clitics=old.clitics.without(is_private),
        )
        features = replace(self.features, known=kept(self.features.known))
        return LemmaModel(
            lemmatizer, features, kept(self.form_glosses), kept(self.glosses), self.stop_words
        )

    def _knows(self, key: str, tag: str) -> bool:
        return key in self.lemmatizer.lemmas.get(tag, ())


def _respelled(word: str, read_as: str, lemma: str) -> str:
    """Return the lemma of `read_as` with its stem as `word` spells it."""
    key, edit = key_of(word), edit_between(read_as, key_of(lemma))
    if edit.stem_length(read_as) < min(SHORTEST_STEM, len(read_as)):
        return lemma
    places = {len(read_as): len(key)}  # where each letter of `read_as` starts in `key`
    for _, start, end, first, last in SequenceMatcher(None, read_as, key).get_opcodes():
        places |= {n: min(first + n - start, last) for n in range(start, end)}
    stem = key[
        places[len(edit.old_start)] if edit.old_start else 0 : places[
            len(read_as) - len(edit.old_end)
        ]
    ]
    return in_spelling_of(word, edit.new_start + stem + edit.new_end or key, not lemma.islower())


def _pack(model: LemmaModel | None) -> dict[str, Any] | None:
    if model is None:
        return None
    features = replace(model.features, known=in_order(model.features.known))
    return vars(model) | {"lemmatizer": model.lemmatizer.to_data(), "features": features}


def _unpack(data: dict[str, Any] | None) -> LemmaModel | None:
    if data is None:
        return None
    lemmatizer, features = Lemmatizer.from_data(data["lemmatizer"]), data["features"]
    return replace(LemmaModel(**data), lemmatizer=lemmatizer, features=FeatureTables(**features))


LEMMA_MODEL = Format[LemmaModel | None](
    kind="lemmatizer",
    version=1,
    pack=_pack,
    unpack=_unpack,
    remedy="Build or install the pipeline again.",
    compress=True,
)
