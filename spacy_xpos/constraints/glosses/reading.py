"""From a gloss, such as "3SG.POSS-house" or "he is eating", to a distribution over tags."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import regex

from ...models.chain.model import Chain
from ...sources.functions import FUNCTIONS, NO_FUNCTION, functions_of_words
from ...text.characters.sounds import key_similarity, sound_key
from ...text.corpus import Corpus
from ...text.tags import UD_TAGS
from ..normalize import normalize_rows
from .labels import GRAMMATICAL, INFLECTED, KIND_OF_LABEL, KINDS, weights

# Labels are often run together with one another and with the stem, as in "1SGgoPST".
_PIECE = regex.compile(r"\d+|\p{Lu}{2,}(?=\p{Ll}{2}|\P{Ll}|$)|\p{Lu}?[\p{Ll}\p{M}’']+|\p{Lu}")
_ASIDE = regex.compile(r"\[.*?\]|\(.*?\)|(?<=\bs)/he\b")
_OTHER_SENSES = regex.compile(r"[,;/].*")
# Labels may be in small letters too. These are labels although a source tagger knows them, and
# those are words although it does not.
_ALWAYS_LABELS = {"aux", "cop"}
_NEVER_LABELS = {"sing", "dual", "mid"}
_LONGEST_LABEL = 4  # letters. A tagger's dictionary lists many such abbreviations as words.

_SMOOTHING = 0.003
_LABEL_SMOOTHING, _LABEL_POWER = 0.03, 0.6  # how little a label on a stem counts
_TAGGER_USES = 2  # the source tagger's opinion counts as this many uses in the free translations
_NAME_ALIKE = 0.4
_SURE = 0.9
_UNKNOWN_SMOOTHING = 0.2
_CONTENT = weights(NOUN=8, VERB=4, ADJ=3, ADV=1, INTJ=1, NUM=1, PROPN=1) + 0.002
_NAME = weights(PROPN=9, NOUN=1)
_NUMBER = weights(NUM=1)
_PREDICATE = weights(VERB=9, ADJ=0.5, NOUN=0.5)
_PHRASE_OF_PLACE = weights(ADV=5, ADP=3, NOUN=2)


@dataclass(frozen=True)
class Glosses:
    """Each distinct pair of a word and its gloss. The field names are stored.

    Attributes:
        words: The word of each pair.
        uses: [pairs], how often the word has that gloss.
        tags: [pairs, 17], what the gloss alone suggests.
        labels: Its labels, each with a "+" in front if the gloss has a stem.
    """

    words: list[str] = field(default_factory=list)
    uses: np.ndarray = field(default_factory=lambda: np.zeros(0, np.float32))
    tags: np.ndarray = field(default_factory=lambda: np.zeros((0, len(UD_TAGS)), np.float32))
    labels: list[list[str]] = field(default_factory=list)

    @classmethod
    def joined(cls, parts: Sequence["Glosses"]) -> "Glosses":
        return cls(
            [word for part in parts for word in part.words],
            np.concatenate([part.uses for part in (cls(), *parts)]),
            np.concatenate([part.tags for part in (cls(), *parts)]),
            [labels for part in parts for labels in part.labels],
        )


def words_in(glosses: Iterable[str]) -> list[str]:
    """Return the distinct words of some glosses in lower case, without their labels."""
    pieces = {piece for gloss in set(glosses) for piece in _PIECE.findall(gloss)}
    return sorted({x.lower() for x in pieces if not (x.isupper() or x.upper() in KIND_OF_LABEL)})


class Parts(NamedTuple):
    stem: list[str]  # words of the source language
    labels: list[str]  # in capitals
    is_name: bool = False


class GlossReader:
    """Reads glosses in a built-in source language.

    Args:
        lang: Its code.
        tagger: Its tagger.
        in_translations: The sum of the tags [17] of each lower-case word in the job's text in it.
    """

    def __init__(self, lang: str, tagger: Chain, in_translations: Mapping[str, np.ndarray]) -> None:
        self._lang, self._tagger, self._in_translations = lang, tagger, in_translations

    def __call__(self, pairs: Iterable[tuple[str, str]]) -> Glosses:
        """Read each pair of a word and its gloss."""
        counts = Counter(pairs)
        parsed = {pair: self.parts(*pair) for pair in sorted(counts)}
        parsed = {pair: parts for pair, parts in parsed.items() if parts.stem or parts.labels}
        stems = list(dict.fromkeys(tuple(x.stem) for x in parsed.values() if x.stem))
        by_stem = dict(zip(stems, self._tags_of_stems(stems), strict=True))
        tags = [_tags(parts, by_stem.get(tuple(parts.stem))) for parts in parsed.values()]
        return Glosses(
            words=[word for word, _ in parsed],
            uses=np.array([counts[pair] for pair in parsed], np.float32),
            tags=np.array(tags, np.float32).reshape(-1, len(UD_TAGS)),
            labels=[["+" * bool(x.stem) + label for label in x.labels] for x in parsed.values()],
        )

    def parts(self, word: str, gloss: str) -> Parts:
        """Take apart the first sense of a word's gloss."""
        gloss = _OTHER_SENSES.sub("", _ASIDE.sub("", gloss)).strip()
        is_phrase = " " in gloss
        stem: list[str] = []
        labels: list[str] = []
        is_name = False
        for number, piece in enumerate(_PIECE.findall(gloss)):
            is_standard = piece.upper() in KIND_OF_LABEL
            if piece.islower():
                is_label = piece in _ALWAYS_LABELS or (
                    is_standard and piece not in _NEVER_LABELS and not self._is_known(piece)
                )
            elif piece.isdigit():
                is_label = len(piece) == 1 or piece != gloss
            elif piece.isupper():
                is_label = piece != "I" and not (is_phrase and piece == "A")
            elif is_phrase and not number:
                is_label = False
            else:  # "Neg" is a label, "Mary" a name, and "Water" only a word with a capital
                is_word = self._is_known(piece.lower()) and not is_standard
                is_alike = key_similarity(sound_key(word), sound_key(piece)) > _NAME_ALIKE
                is_this_name = (
                    not number
                    and not is_standard
                    and (is_alike or (word[0].isupper() and not is_word))
                )
                is_label = not (is_word or is_this_name)
                is_name |= is_this_name
            (labels if is_label else stem).append(piece.upper() if is_label else piece)
        return Parts(stem, labels, is_name)

    def _is_known(self, word: str) -> bool:
        is_listed = len(word) > _LONGEST_LABEL and bool(self._tagger.features.lexicon.bits(word))
        return is_listed or f"w={word}" in self._tagger.rows or word in self._in_translations

    def _tags_of_stems(self, stems: list[tuple[str, ...]]) -> Iterable[np.ndarray]:
        """Yield the tags [17] that a word probably has, if it translates each stem."""
        text = Corpus.from_sentences(stems)
        alone = self._tagger.without_context(text.words)
        # Out of context, the tagger takes any short word for a function word, and it guesses an
        # unknown one from its ending alone.
        is_known = text.word_mask(self._is_known)
        functions = functions_of_words(self._lang, text.words)
        is_copula = (functions == FUNCTIONS.index("other copula")).any(axis=1)
        is_listed = (functions != NO_FUNCTION).any(axis=1)
        is_content = ~is_listed & ~(is_known & (alone.max(axis=1) >= _SURE))
        alone[is_content & ~is_known] += _UNKNOWN_SMOOTHING
        alone[is_content] = normalize_rows(alone[is_content] * _CONTENT)
        for word, tags in zip(text.words, alone, strict=True):
            uses = self._in_translations.get(word.lower(), np.zeros(len(UD_TAGS)))
            tags[:] = (uses + _TAGGER_USES * tags) / (uses.sum() + _TAGGER_USES)
        in_context = np.split(self._tagger.marginals(text), text.offsets[1:-1]) if stems else []
        for stem, start, rows in zip(stems, text.offsets, in_context, strict=False):
            first, names = alone[text.ids[start]], [UD_TAGS[tag] for tag in rows.argmax(axis=1)]
            heads = [names.index(tag) for tag in ("NOUN", "PROPN", "ADJ", "NUM") if tag in names]
            if stem[0].isdigit():
                yield _NUMBER
            elif len(stem) == 1:
                yield first
            elif (
                "AUX" in names
                or is_copula[text.ids[start]]
                or (names[0] in ("PRON", "PART") and "VERB" in names)
            ):
                yield _PREDICATE
            elif UD_TAGS[first.argmax()] == "VERB" and not stem[0].endswith(("ing", "ed")):
                yield first
            else:
                yield _PHRASE_OF_PLACE if names[0] == "ADP" else rows[heads[0]] if heads else first


def _tags(parts: Parts, of_stem: np.ndarray | None) -> np.ndarray:
    kinds = {KIND_OF_LABEL.get(label) for label in parts.labels}
    found = [kind for name, kind in KINDS.items() if name in kinds]
    if of_stem is None:
        if {"person", "tense"} <= kinds and "auxiliary" not in kinds:
            return INFLECTED
        return found[0].alone if found else GRAMMATICAL
    tags = (_NAME if parts.is_name else of_stem) + _SMOOTHING
    for kind in found:
        if kind.on_stem is not None:
            tags = tags * (kind.on_stem + _LABEL_SMOOTHING) ** _LABEL_POWER
    return tags / tags.sum()
