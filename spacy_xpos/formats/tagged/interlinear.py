"""Reading the classes and lemmas of interlinear text: FLExText, ELAN, or a folder of those."""

from dataclasses import replace

from ...text.annotations import Annotations
from ...text.spelling import is_punctuation
from ..io.files import File
from ..io.text import Text
from ..tagsets.tag_names import TagNames
from . import flextext
from .elan import tiers
from .elan.names import Role
from .elan.transcripts import Transcript, in_order, read_transcripts
from .elan.word_tiers import stem_value, tiers_of_words, values_of_words
from .utterances import Token, Utterance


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
        classed = (_classed(each, with_guesses=True) for each in read_transcripts(text))
        return text.describe(tiers.KIND), [tokens for each in classed for tokens in each.values()]
    return None


def utterances_with_classes(text: Text) -> list[Utterance]:
    """Return an ELAN file's utterances. Those that a person has classed come with their words."""
    transcripts, names = read_transcripts(text), TagNames()
    classed = {k: x for each in transcripts for k, x in _classed(each, with_guesses=False).items()}
    utterances = []
    for utterance in in_order(transcripts):
        given, tokens = Annotations(), classed.get(id(utterance), [])
        for token in tokens:
            given.append(names.only_tag(token.tag), token.lemma, gloss=token.gloss)
        words = [token.word for token in tokens]
        utterances.append(replace(utterance, words=words, given=given) if words else utterance)
    return utterances


def _classed(transcript: Transcript, *, with_guesses: bool) -> dict[int, list[Token]]:
    """Return the words of each utterance in which one has a class, by the utterance's `id`."""

    def tiers_for(role: Role) -> list[tiers.Tier]:
        return [x for x in tiers_of_words(transcript, role) if with_guesses or not x.is_our_guess]

    if not (classes := _values(transcript, tiers_for(Role.CLASSES))):
        return {}
    lemmas = _values(transcript, tiers_for(Role.LEMMAS))
    glosses = _values(transcript, [x for x in tiers_for(Role.GLOSSES) if x.is_ours])
    found = {}
    for utterance in transcript.utterances.values():
        cited, glossed = (dict(each.get(id(utterance), ())) for each in (lemmas, glosses))
        if tokens := [
            Token(
                utterance.line,
                word,
                label or "PUNCT" * is_punctuation(word),
                cited.get(word, ""),
                gloss=glossed.get(word, ""),
            )
            for word, label in classes.get(id(utterance), ())
        ]:
            found[id(utterance)] = tokens
    return found


def _values(transcript: Transcript, chosen: list[tiers.Tier]) -> dict[int, list[tuple[str, str]]]:
    """Return each utterance's words with their values, if it has any.

    A later tier fills the gaps of an earlier one. If its words are others, the fuller one is taken.
    """
    found: dict[int, list[tuple[str, str]]] = {}
    for tier in chosen:
        for (utterance, words, _), parts in values_of_words(transcript, tier):
            values, earlier = list(map(stem_value, parts)), found.get(id(utterance), [])
            if words == [word for word, _ in earlier]:
                values = [old or new for (_, old), new in zip(earlier, values, strict=True)]
            if sum(map(bool, values)) > sum(bool(old) for _, old in earlier):
                found[id(utterance)] = list(zip(words, values, strict=True))
    return found
