"""What a tier's name says that it holds, whose it is, and in which language.

orth@A  ft-eng@A            Toolbox's habit, with the speaker after "@"
A_phrase-gls-en             FieldWorks's: the speaker, the level, the item and the language
utterance_translation       plain words
"""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ....sources.table import sources_for
from ....text.language_codes import names_language
from .tiers import Tier


class Role(Enum):
    TRANSCRIPTION = auto()
    SOUNDS = auto()  # a phonetic transcription
    REFERENCE = auto()
    TRANSLATION = auto()
    WORDS = auto()
    MORPHEMES = auto()
    GLOSSES = auto()
    CLASSES = auto()
    LEMMAS = auto()
    OTHER = auto()  # notes, gestures and the like
    UNKNOWN = auto()


# A name has the first role of which it has a word. These are the markers of Toolbox's texts, and
# words of the built-in source languages.
_WORDS_OF_ROLE = {
    Role.OTHER: "note notes nt comment comments cmt gesture gestures title lit literal nota notas "
    "commentaire commentaires comentario comentarios catatan комментарий",
    Role.CLASSES: "pos ps upos msa category class tag tags",
    Role.LEMMAS: "lemma lemmas cf lx lexeme lemme lema",
    Role.GLOSSES: "gloss glosses gls gl ge gn glose gloses glosa glosas глоссы",
    Role.TRANSLATION: "ft fte ftn fe fn fr free translation translations transl tl tf trad "
    "traduction traducción traduccion tradução traducao terjemahan перевод",
    Role.MORPHEMES: "mb morph morphs morpheme morphemes morfemas morphèmes mo",
    Role.WORDS: "word words wd token tokens mot mots palabra palabras palavra palavras kata слова",
    Role.REFERENCE: "ref reference references id segnum number",
    Role.SOUNDS: "ipa phonetic phon ph fonipa",
    Role.TRANSCRIPTION: "tx txt text orth ort orthography orthographic transcription transcript "
    "trs utterance utterances sentence phrase speech baseline texte texto teks transcripción "
    "transcrição transkripsi текст",
}
_ROLE_OF_FLEX_ITEM = {
    "phrase-txt": Role.TRANSCRIPTION, "phrase-segnum": Role.REFERENCE,
    "phrase-gls": Role.TRANSLATION, "word-txt": Role.WORDS, "word-gls": Role.GLOSSES,
    "word-pos": Role.CLASSES, "morph-txt": Role.MORPHEMES, "morph-gls": Role.GLOSSES,
    "morph-msa": Role.CLASSES, "morph-cf": Role.LEMMAS,
}  # fmt: skip
_FLEX_NAME = re.compile(
    r"(?:(?P<speaker>.+)_)?(?P<item>(?:interlinear-text|phrase|word|morph)-"
    r"(?:txt|gls|segnum|pos|msa|cf|hn|lit|note|punct|title|source|comment))-(?P<lang>[\w-]+)"
)
_IN_ENGLISH = {"fte", "fe", "ge"}


class Name(NamedTuple):
    role: Role
    speaker: str  # or ""
    lang: str  # a code, or ""


def name_of(tier: Tier, target_lang: str) -> Name:
    """Read a tier's name. Where that says nothing, its type's name and its attributes may."""
    role, speaker, lang = _read_name(tier.name, target_lang)
    of_type = _read_name(tier.type_name, target_lang).role
    # Many files give all their top tiers one type, whose name is "text" or "utterance".
    if role is Role.UNKNOWN and of_type is not Role.TRANSCRIPTION:
        role = of_type
    return Name(role, tier.participant or speaker, lang or tier.lang.removeprefix("und"))


def without_speaker(name: str) -> str:
    return name.rpartition("@")[0] or name


@lru_cache(1024)
def _read_name(name: str, target_lang: str) -> Name:
    if flex := _FLEX_NAME.fullmatch(name):
        role = _ROLE_OF_FLEX_ITEM.get(flex["item"], Role.OTHER)
        is_sounds = role is Role.TRANSCRIPTION and "fonipa" in flex["lang"]
        return Name(Role.SOUNDS if is_sounds else role, flex["speaker"] or "", flex["lang"])
    stem = without_speaker(name)
    words = re.findall(r"[^\W\d_]+", stem.lower())
    role = next(
        (role for role, listed in _WORDS_OF_ROLE.items() if set(words) & set(listed.split())),
        Role.UNKNOWN,
    )
    # "id" is Indonesian only beside a word for a translation or a gloss.
    labels = [x for x in words if x != "id" or role in (Role.TRANSLATION, Role.GLOSSES)]
    sources = (x.lang for x in sources_for(target_lang) if any(map(x.is_named_by, labels)))
    lang = next(sources, "en" if _IN_ENGLISH & set(words) else "")
    if lang and role in (Role.UNKNOWN, Role.TRANSCRIPTION):
        role = Role.TRANSLATION
    elif role is Role.UNKNOWN and any(names_language(x, target_lang) for x in [stem, *words]):
        role = Role.TRANSCRIPTION
    return Name(role, name[len(stem) + 1 :], lang)
