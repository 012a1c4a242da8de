"""Each speaker's utterances in an ELAN file, with their references and translations."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...io.files import File
from ...io.text import Text
from ...languages.gloss_languages import reads_like_source
from ..time_spans import overlapping_groups
from ..utterances import UNSTATED, Utterance
from .choosing import is_split_into_words, other_speech, transcription_tiers
from .names import Role, name_of, without_speaker
from .tiers import KIND, Annotation, Tier, read_tiers


@dataclass(frozen=True)
class Transcript:
    """What one speaker says.

    Attributes:
        tier: The transcription. It may have a word in each annotation, and not a whole utterance.
        level: The tier that has an annotation for each utterance. All else is at or below it.
        utterances: Those that have text, by their annotation in `level`.
        roles: The role of each tier with text, from `level` down.
        passed_over: The file's tiers that may have speech too, but are no speaker's transcription.
    """

    tier: Tier
    level: Tier
    utterances: dict[Annotation, Utterance]
    roles: dict[Tier, Role]
    passed_over: list[Tier]

    def tiers_of(self, role: Role) -> list[Tier]:
        return [tier for tier, own in self.roles.items() if own is role]


def read_transcripts(text: Text) -> list[Transcript]:
    """Return each speaker's transcript. A build needs them more than once, so they are cached."""
    if "transcripts" not in (cache := text.file.cache):
        cache["transcripts"] = transcripts_of(text.file, read_tiers(text))
    transcripts: list[Transcript] = cache["transcripts"]
    return transcripts


def transcripts_of(file: File, tiers: list[Tier]) -> list[Transcript]:
    chosen = transcription_tiers(file, tiers)
    others = other_speech(file, tiers, chosen)
    transcripts = [_transcript(file, tier, others) for tier in chosen]
    attached = {tier for transcript in transcripts for tier in transcript.roles}
    for tier in tiers:
        if tier not in attached and _is_translation(tier, file.lang):
            _add_by_time(tier, transcripts, file.lang)
    return transcripts


def describe(transcripts: list[Transcript]) -> str:
    """Return the format as users see it, with the tiers that were chosen."""
    chosen = (f"tier {each.tier.name}" for each in transcripts)
    others = (f"but not {x.name}" for each in transcripts[:1] for x in each.passed_over)
    return ", ".join([KIND, *chosen, *others])


def in_order(transcripts: list[Transcript]) -> list[Utterance]:
    """Return the utterances of all the speakers, in the order in which they start."""
    utterances = (each for transcript in transcripts for each in transcript.utterances.values())
    return sorted(utterances, key=lambda each: each.times[0] if each.times else 0)


def _transcript(file: File, tier: Tier, passed_over: list[Tier]) -> Transcript:
    parent = tier.level.parent
    level = parent.level if parent and is_split_into_words(tier) else tier.level
    speaker = name_of(tier, file.lang).speaker or name_of(level, file.lang).speaker
    if not speaker and "," in file.tier:  # several were named, so their names tell them apart
        speaker = tier.name
    roles = {x: name_of(x, file.lang).role for x in level.with_descendants() if x.values}
    utterances = {
        annotation: Utterance(line, text, speaker=speaker, times=annotation.times)
        for annotation, line, text in _texts(tier, level)
    }
    for other, role in roles.items():
        if other is tier or other.level is not level:
            continue
        is_translation = _is_translation(other, file.lang)
        for annotation, _, text in _texts(other, level):
            if (utterance := utterances.get(annotation)) and is_translation:
                utterance.translations.setdefault(_language_key(other, file.lang), text)
            elif utterance and role is Role.REFERENCE:
                utterance.reference = utterance.reference or text
    return Transcript(tier, level, utterances, roles, passed_over)


def _texts(tier: Tier, level: Tier) -> Iterator[tuple[Annotation, int, str]]:
    """Yield each annotation of `level` that has text in `tier`, with the line and the text."""
    for annotation, parts in tier.grouped_by(level).items():
        if (text := " ".join(part.value for part in parts)).strip():
            yield annotation, parts[0].line, text


def _is_translation(tier: Tier, target_lang: str) -> bool:
    if tier.is_ours or is_split_into_words(tier):
        return False
    role = name_of(tier, target_lang).role
    is_unnamed = role in (Role.UNKNOWN, Role.GLOSSES)  # SayMore's older files say "gloss"
    return role is Role.TRANSLATION or (is_unnamed and reads_like_source(tier.values, target_lang))


def _language_key(tier: Tier, target_lang: str) -> str:
    return name_of(tier, target_lang).lang or UNSTATED + without_speaker(tier.name)


def _add_by_time(tier: Tier, transcripts: list[Transcript], target_lang: str) -> None:
    """Use a translation that is not below its transcription, where it is of one utterance."""
    speaker, key = name_of(tier, target_lang).speaker, _language_key(tier, target_lang)
    timed = [each for each in in_order(transcripts) if each.times]
    timed = [each for each in timed if each.speaker == speaker] or timed
    parts = [each for each in tier.annotations if each.times and each.value.strip()]
    spans = ([each.times for each in side if each.times] for side in (timed, parts))
    for spoken, translated in overlapping_groups(*spans):
        if len(spoken) == 1 and translated:
            text = " ".join(parts[number].value for number in translated)
            timed[spoken[0]].translations.setdefault(key, text)
