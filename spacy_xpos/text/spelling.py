"""Seeing one word behind its many spellings. Only keys for matching are made here."""

import unicodedata
from functools import cache, lru_cache
from itertools import groupby

import regex

APOSTROPHES = "'’‘ʼʻʽʾʿ`´′ꞌꞋ"

_REMEMBERED = 2**18  # every step asks about the same words

_INVISIBLE = regex.compile(r"[\p{Default_Ignorable_Code_Point}\u0640]")  # U+0640 stretches Arabic
_ACCENTS = regex.compile(r"[\u0300-\u036f]")
_PUNCTUATION = regex.compile(r"[\p{P}`´--[#%&*@§‰]]+", regex.V1)
_SENTENCE_END = regex.compile(r"[\p{Sentence_Terminal}…།]+")

# Applied to decomposed, case-folded text.
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys(APOSTROPHES, "'")
    | dict.fromkeys("“”„‟", '"')
    | dict.fromkeys("‐‑", "-")
    | {
        "ı": "i",  # "I" lowers to either, and the language is not known here
        "\u0326": "\u0327",  # comma below, cedilla
        "\u0329": "\u0323",  # line below, dot below
        "ǝ": "ə",
        "ð": "đ",  # the capitals of these three look the same
        "ɖ": "đ",
        "ی": "ي",  # Persian and Arabic keyboards
        "ک": "ك",
    }
)
_IRREGULAR = regex.compile(f"[{''.join(map(chr, _LOOK_ALIKES))}\u0307]|{_INVISIBLE.pattern}")


@lru_cache(_REMEMBERED)
def fold(word: str) -> str:
    """The key under which spellings of one word meet: case, Unicode form and look-alikes."""
    if word.isascii():
        return word.lower().replace("`", "'")
    # NFKD would take the acute apart, into a space and a mark.
    key = unicodedata.normalize("NFKD", word.replace("´", "'")).casefold()
    if _IRREGULAR.search(key):
        key = _INVISIBLE.sub("", key).translate(_LOOK_ALIKES).replace("i\u0307", "i")
    return unicodedata.normalize("NFC", key) or word


def accents(text: str) -> list[str]:
    """The accents and tone marks in a text, as combining characters."""
    return _ACCENTS.findall(unicodedata.normalize("NFD", text))


@lru_cache(_REMEMBERED)
def strip_accents(text: str, marks: str | None = None) -> str:
    """The text without the given combining marks, or without any accent."""
    if text.isascii():
        return text
    apart = unicodedata.normalize("NFD", text)
    if marks is None:
        apart = _ACCENTS.sub("", apart)
    for mark in marks or "":
        apart = apart.replace(mark, "")
    return unicodedata.normalize("NFC", apart)


@lru_cache(_REMEMBERED)
def shape(word: str) -> str:
    """Character classes with runs merged: "McCoy's" gives "XxXx'x", "3.14" gives "d.d"."""
    if word.isascii() and word.isalpha() and word.islower():
        return "x"
    return "".join([name for name, _ in groupby(filter(None, map(_character_class, word)))])[:6]


@cache
def _character_class(character: str) -> str:
    if character in APOSTROPHES:
        return "'"
    category = unicodedata.category(character)
    if category == "Lo":  # scripts without case: Japanese tells word classes apart by script
        return unicodedata.name(character, "L")[0]
    if category[0] == "L":
        return "X" if category in ("Lu", "Lt") else "x"
    if category[0] == "N":
        return "d"
    return "" if category[0] == "M" or category == "Cf" else fold(character)


def is_punctuation(word: str) -> bool:
    """True for marks that UD tags PUNCT. Signs such as % and & stand for words, so are not."""
    return not word.isalnum() and _PUNCTUATION.fullmatch(word) is not None


def ends_sentence(word: str) -> bool:
    return not word.isalnum() and _SENTENCE_END.fullmatch(word) is not None


def is_separator(word: str) -> bool:
    """True for tokens that only part words: white space, and the Ethiopic word separator."""
    return not word.strip() or word in ("፡", "\u200b", "\ufeff")
