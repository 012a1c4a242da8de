"""Telling a file's encoding. A legacy code page is guessed only where the guess is safe."""

import codecs
import re
import unicodedata
from collections import Counter

import regex

from ..text.language_codes import codes_of
from .files import File

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")

_WESTERN = ("cp1252", "mac_roman", "cp850")
_CENTRAL = ("cp1250", "iso8859_2", "cp852")
_BALTIC = ("cp1257", "iso8859_13")
# For each language: the code pages it was written in, and its letters beyond ASCII.
_LEGACY = {
    lang: (pages, letters)
    for langs, pages, letters in (
        ("af nl", _WESTERN, "áäèéêëíîïóôöúûü"),
        ("ca es eu gl", _WESTERN, "áàçéèíïñóòúüºª"),
        ("da fo is nb nn no", _WESTERN, "áåæðéíóôöøúýþ"),
        ("de et fi sv", _WESTERN, "äåéõöšüžß"),
        ("fr", _WESTERN, "àâçéèêëîïôœùûü"),
        ("it", _WESTERN, "àèéìòù"),
        ("pt", _WESTERN, "áàâãçéêíóôõúüºª"),
        ("cs sk", _CENTRAL, "áäčďéěíĺľňóôŕřšťúůýž"),
        ("bs hr sl", _CENTRAL, "čćđšž"),
        ("hu", _CENTRAL, "áéíóöőúüű"),
        ("pl", _CENTRAL, "ąćęłńóśźż"),
        ("ro", _CENTRAL, "ăâîşţ"),
        ("lt lv", _BALTIC, "āąčēėęģīįķļņšūųž"),
        ("tr", ("cp1254", "cp857"), "âçğıİîöşûü"),
        ("be bg mk ru sr uk", ("cp1251", "koi8_r", "cp866", "iso8859_5"), r"\p{Cyrillic}"),
        ("el", ("cp1253", "iso8859_7"), r"\p{Greek}"),
        ("he", ("cp1255",), r"\p{Hebrew}"),
        ("ar fa ur", ("cp1256",), r"\p{scx=Arab}"),
        ("th", ("cp874",), r"\p{Thai}"),
        ("ja", ("cp932", "euc_jp"), r"\p{Han}\u3000-\u30ff\uff01-\uff5e"),
        ("zh", ("gbk", "cp950"), r"\p{Han}\u3000-\u303f\uff01-\uff5e"),
        ("ko", ("cp949",), r"\p{Hangul}"),
    )
    for lang in langs.split()
}
_TYPOGRAPHY = "“”„‘’‚«»–—…•·€£°§©®™¡¿\xa0\xad"
_ODD_CASE = regex.compile(r"\p{Ll}[\p{Lu}--\p{ASCII}]|\p{L}[“„«»¡¿€£°§©®]\p{L}", regex.V1)
_BORROWED = regex.compile("[áàâãäåçéèêëíîïñóôöøúüšžÁÉÖÜ½²]")


def detect_encoding(file: File) -> str:
    """A byte-order mark decides; then the user; then valid UTF-8; then the file's own word."""
    head = file.head
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if file.encoding:
        if not is_encoding(file.encoding):
            raise file.error(None, f"unknown encoding '{file.encoding}'. Use one such as cp1252.")
        return file.encoding
    even, odd = head[:4096:2].count(0), head[1:4096:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(head[:4096]) // 50):
        return "utf-16-be" if even > odd else "utf-16-le"
    if b"\0" in head[:4096]:
        raise file.error(
            None,
            "this is not a text file. Save it as plain text, CSV or xlsx; "
            "or, if it is text, give its `encoding`.",
        )
    sample = _lines_beyond_utf8(file)
    if not sample:
        return "utf-8"
    declared = _XML_DECLARATION.match(head)
    if declared and is_encoding(name := declared[1].decode()) and "utf" not in name.lower():
        return name
    # With no safe guess, reading as UTF-8 reports the first line that is not.
    return _guess_code_page(sample, file.lang) or "utf-8"


def is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return codecs.lookup(name).name not in ("idna", "punycode", "unicode-escape")


def _lines_beyond_utf8(file: File) -> bytes:
    """A sample of whole lines to guess from. Empty if the file is UTF-8, or partly so."""
    decoder, before, seen_utf8 = codecs.getincrementaldecoder("utf-8")(), b"", False
    for chunk in file.chunks():
        try:
            seen_utf8 |= not decoder.decode(chunk).isascii()
        except UnicodeDecodeError:
            lines = (before + chunk).splitlines()
            lines = lines[:-1] if len(chunk) == 2**20 else lines
            valid = sum(not line.isascii() and _is_utf8(line) for line in lines)
            mixed = seen_utf8 or valid > 0.05 * sum(not line.isascii() for line in lines)
            return b"" if mixed else b"\n".join(lines)
        before = chunk[chunk.rfind(b"\n") + 1 :]
    return b""


def _is_utf8(line: bytes) -> bool:
    return "\ufffd" not in line.decode("utf-8", "replace")


def _guess_code_page(sample: bytes, lang: str) -> str | None:
    """The code page under which the text is spelled like the language, if just one stands out."""
    pages, letters = next(
        (_LEGACY[code] for code in codes_of(lang) if code in _LEGACY), (_WESTERN, "")
    )
    foreign = regex.compile(f"[^\\x00-\\x7f{letters}{_TYPOGRAPHY}]", regex.IGNORECASE)
    faults: dict[str, tuple[float, str]] = {}  # by reading, as pages often agree
    for page in pages:
        try:
            text = sample.decode(page)
        except UnicodeDecodeError:
            continue
        strange = "".join(foreign.findall(text))
        # A few accented names are normal in any language.
        names = min(len(_BORROWED.findall(strange)), len(text) // 200 + 1)
        count = len(strange) - 0.99 * names + len(_ODD_CASE.findall(text)) + _rare_han(text)
        faults.setdefault(text, (count, page))
    ranked = sorted(faults.values())
    allowed = 0.03 * len(re.findall(rb"[\x80-\xff]", sample))
    if not ranked or ranked[0][0] > allowed or (ranked[1:] and ranked[1][0] == ranked[0][0]):
        return None
    return ranked[0][1]


def _rare_han(text: str) -> int:
    """Characters outside the everyday sets, which a wrong East Asian code page gives in plenty."""
    return sum(
        count
        for character, count in Counter(text).items()
        if unicodedata.name(character, "").startswith("CJK")
        and not character.encode("gb2312", "ignore")
        and not b"\xa4" <= character.encode("big5", "ignore") < b"\xc7"
        and not b"\x88" <= character.encode("shift_jis", "ignore") < b"\x99"
    )
