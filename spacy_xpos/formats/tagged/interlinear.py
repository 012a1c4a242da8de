"""Reading the classes and lemmas of interlinear text: FLExText, ELAN, or a folder of those."""

from collections.abc import Iterator
from dataclasses import replace

from ...text.spelling import is_punctuation
from ..io.files import File
from ..io.text import Text
from ..tagsets.tag_names import TagNames
from . import flextext
from .elan import tiers
from .elan.names import Role
from .elan.transcripts import Transcript, read_transcripts
from .elan.word_tiers import stem_value, tiers_of_words, values_of_words
from .utterances import Token


def read_interlinear(file: File, names: TagNames) -> tuple[str, list[list[Token]]] | None:
    """Return the format and the sentences, with the classes as they are named, or else None."""
    if file.is_collection:
        parts = [x for x in file.parts if x.name.suffix in (".eaf", ".flextext")]
        found = [x for part in parts if (x := read_interlinear(replace(part), names))]
        kinds = " and ".join(dict.fromkeys(kind for kind, _ in found))
        return (kinds, [x for _, sentences in found for x in sentences]) if found else None
    if not file.may_be_text:
        return None
    if flextext.is_flextext(text := Text(file)):
        phrases = (phrase.words for phrase in flextext.read_flextext(text, names) if phrase.words)
        tokens = [[Token(x.line, x.form, x.label, x.lemma) for x in words] for words in phrases]
        return text.describe(flextext.KIND), tokens
    if tiers.is_elan(text):
        return text.describe(tiers.KIND), [
            x for each in read_transcripts(text) for x in _classed(each)
        ]
    return None


def _classed(transcript: Transcript) -> Iterator[list[Token]]:
    """Yield each utterance in which a word has a class. The user's own tiers come before ours."""
    classes, lemmas = (tiers_of_words(transcript, role) for role in (Role.CLASSES, Role.LEMMAS))
    if not classes:
        return
    of_lemmas = values_of_words(transcript, lemmas[0]) if lemmas else ()
    cited = {
        id(x.utterance): dict(zip(x.words, map(stem_value, y), strict=True)) for x, y in of_lemmas
    }
    for (utterance, words, _), values in values_of_words(transcript, classes[0]):
        if any(labels := list(map(stem_value, values))):
            own = cited.get(id(utterance), {})
            yield [
                Token(
                    utterance.line, word, label or "PUNCT" * is_punctuation(word), own.get(word, "")
                )
                for word, label in zip(words, labels, strict=True)
            ]
