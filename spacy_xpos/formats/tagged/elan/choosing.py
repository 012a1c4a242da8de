"""Choosing the tiers that are the transcription: those that the user names, or the clear ones."""

from collections import defaultdict
from fnmatch import fnmatchcase

from ....errors import XposError
from ...io.files import File
from ...languages.gloss_languages import reads_like_source
from .names import Role, name_of, without_speaker
from .tiers import ASSOCIATION, Tier

_NEARLY_ALL = 0.9
_SHOWN_TIERS, _SHOWN_CHARACTERS = 30, 50


def transcription_tiers(file: File, tiers: list[Tier]) -> list[Tier]:
    """Return the tier of each speaker. `file.tier` may name them.

    Raises:
        XposError: No tier has that name, or there is none and the choice is not clear.
    """
    filled = [x for x in tiers if x.values and not x.is_ours]
    if not filled:
        return []
    if file.tier:
        return _named(file, filled)
    filled = [x for n, x in enumerate(filled) if not any(_is_copy(x, y) for y in filled[:n])]
    roles = {tier: name_of(tier, file.lang).role for tier in filled}
    unnamed = [x for x in filled if roles[x] is Role.UNKNOWN and _may_be_speech(x, file.lang)]
    chosen: list[Tier] = []
    # A speaker who has none of one kind gets one of the next.
    for wanted in (Role.TRANSCRIPTION, Role.SOUNDS, Role.WORDS, Role.UNKNOWN):
        tops, speakers = set(map(_top, chosen)), {_speaker(x, file) for x in chosen} | {""}
        found = unnamed if wanted is Role.UNKNOWN else [x for x in filled if roles[x] is wanted]
        found = [x for x in found if _top(x) not in tops and not _is_below(x, found)]
        found = [x for x in found if wanted is not Role.WORDS or not _is_below(x, unnamed)]
        found = [x for x in found if not chosen or _speaker(x, file) not in speakers]
        if not _is_one_each(found, file, is_named=wanted is not Role.UNKNOWN):
            raise _choice_error(file, filled, "it is not clear which tier is the transcription")
        chosen += found
    if not chosen:
        raise _choice_error(file, filled, "it is not clear which tier is the transcription")
    return sorted(chosen, key=tiers.index)


def other_speech(file: File, tiers: list[Tier], chosen: list[Tier]) -> list[Tier]:
    """Return the top tiers that were not chosen, though they may be another speaker's."""
    tops, speech = set(map(_top, chosen)), (Role.TRANSCRIPTION, Role.UNKNOWN)
    others = (x for x in tiers if x.values and not x.parent and x not in tops)
    return [
        x for x in others if name_of(x, file.lang).role in speech and _may_be_speech(x, file.lang)
    ]


def is_split_into_words(tier: Tier) -> bool:
    """Return whether a tier has words or smaller pieces, and not whole utterances."""
    level, values = tier.level, tier.values
    single = sum(len(value.split()) == 1 for value in values)
    parents = {each.parent for each in level.annotations}
    is_divided = level.parent is not None and len(level.annotations) > len(parents)
    return is_divided and single >= _NEARLY_ALL * len(values)


def _named(file: File, tiers: list[Tier]) -> list[Tier]:
    """A name may be a pattern such as "orth@*", may lack its speaker, or may list several."""
    found: list[Tier] = []
    is_one_name = any(tier.name == file.tier for tier in tiers)
    for pattern in [file.tier] if is_one_name else map(str.strip, file.tier.split(",")):
        own = [tier for tier in tiers if tier.name == pattern] or [
            tier
            for tier in tiers
            for name in (tier.name, without_speaker(tier.name))
            if fnmatchcase(name.casefold(), pattern.casefold())
        ]
        if pattern and not own and not file.is_one_of_many:  # in a folder, a speaker may be absent
            raise _choice_error(file, tiers, f"no tier with text is named '{pattern}'")
        found += own
    if not found:
        raise _choice_error(file, tiers, f"no tier with text is named '{file.tier}'")
    found = sorted(set(found), key=tiers.index)
    if len({tier.level for tier in found}) < len(found) or any(_is_below(x, found) for x in found):
        raise _choice_error(file, found, f"'{file.tier}' names several tiers of the same speech")
    return found


def _is_copy(tier: Tier, other: Tier) -> bool:
    """ELAN names the copy of a tier so."""
    return tier.name.startswith(f"{other.name}-cp") and tier.values == other.values


def _top(tier: Tier) -> Tier:
    return _top(tier.parent) if tier.parent else tier


def _speaker(tier: Tier, file: File) -> str:
    return name_of(tier, file.lang).speaker or name_of(_top(tier), file.lang).speaker


def _is_below(tier: Tier, others: list[Tier]) -> bool:
    return tier.parent is not None and (tier.parent in others or _is_below(tier.parent, others))


def _may_be_speech(tier: Tier, lang: str) -> bool:
    """Rule out numbers and codes, what is said of single words, and translations."""
    values = tier.values
    wordy = sum(
        any(map(str.isalpha, x)) and (" " in x or x.isalpha() or not x.isascii()) for x in values
    )
    is_of_words = tier.constraint == ASSOCIATION and is_split_into_words(tier)
    return wordy > len(values) / 2 and not (is_of_words or reads_like_source(values, lang))


def _is_one_each(tiers: list[Tier], file: File, *, is_named: bool) -> bool:
    """Return whether some tiers are of different speakers, as far as the file shows."""
    by_speaker = defaultdict(list)
    for tier in tiers:
        speaker = _speaker(tier, file)
        # Such tiers as "tx-Maria" and "tx-Juan" need no more to tell them apart.
        by_speaker[speaker or (_top(tier).name if is_named else "")].append(tier)
    has_all = is_named or len(tiers) < 2 or "" not in by_speaker
    return has_all and len(by_speaker) == len(tiers) == len(set(map(_top, tiers)))


def _choice_error(file: File, tiers: list[Tier], problem: str) -> XposError:
    def sample(tier: Tier) -> str:
        values = tier.values
        return " | ".join(" ".join(x.split()) for x in values[len(values) // 2 :][:9])

    width = max(len(tier.name) for tier in tiers)
    listed = [f"  {x.name:{width}}  {sample(x)[:_SHOWN_CHARACTERS]}" for x in tiers[:_SHOWN_TIERS]]
    more = [f"  and {len(tiers) - len(listed)} more"] * (len(tiers) > len(listed))
    advice = "Name it with --tier, or with `tier` in a manifest. Commas part several names."
    return file.error(None, "\n".join([f"{problem}. {advice} The tiers are:", *listed, *more]))
