"""Reading the translations of a program's messages: gettext's PO, through polib, and XLIFF.

    msgid "Open the book."          <trans-unit id="1">
    msgstr "Fungua kitabu."           <source>Open the book.</source>
                                      <target>Fungua kitabu.</target>
                                    </trans-unit>

XLIFF 2 has a `segment` in place of each `trans-unit`. Both formats may state their languages.
"""

import re

from ..io.text import Text
from ..io.xml import elements
from .multilingual import Record, pair_records
from .pairs import Bitext
from .tmx import without_codes

_PO_START = re.compile(r'msg(?:id|ctxt)\s+"')
_PO_LINE = re.compile(r"line (\d+)")
# What a program fills in or acts on: %s, %(name)d, %1$s, {name}, ${name} and HTML's tags.
_CODE = re.compile(
    r"%(?:\d+\$|\(\w+\))?[-#0]?\d*(?:\.\d+)?l*[sdifuxr@]\b|%\d|[$%]?\{+[\w.:!]*\}+|</?[a-zA-Z][^<>]*>"
)
_UNTRANSLATED = ("new", "needs-translation")  # states of a target in XLIFF 1.2


def is_po(text: Text) -> bool:
    if not text.start.startswith(("#", "msg")):
        return False
    return bool(_PO_START.match(next((x for x in text.opening if not x.startswith("#")), "")))


def read_po(text: Text, source_lang: str, lang: str) -> Bitext:
    """Read each message. One that is marked as fuzzy is a program's guess, and is left out."""
    import polib

    try:
        catalogue = polib.pofile(
            "\n".join(line for _, line in text.lines()) + "\n", encoding="utf-8"
        )
    except (OSError, ValueError) as error:
        line = _PO_LINE.search(str(error))
        raise text.file.error(
            int(line[1]) if line else None,
            "this is not valid PO. Look for a missing or stray quotation mark.",
        ) from None
    own = catalogue.metadata.get("Language", "").partition("@")[0].strip() or lang
    records: list[Record] = []
    guesses = []
    for entry in (each for each in catalogue if not each.obsolete):
        pairs = [(entry.msgid, entry.msgstr or entry.msgstr_plural.get(0, ""))]
        if len(entry.msgstr_plural) > 1:
            pairs.append((entry.msgid_plural, entry.msgstr_plural.get(1, "")))
        if entry.fuzzy:
            guesses.append(entry.linenum)
        else:
            records += [_record(entry.linenum, {source_lang: x, own: y}) for x, y in pairs]
    bitext = pair_records(text.file, text.describe("PO"), records, source_lang, lang)
    bitext.reading.skip("that are marked as fuzzy", min(guesses, default=0), len(guesses))
    return bitext


def read_xliff(text: Text, source_lang: str, lang: str) -> Bitext:
    """Read each unit or segment, without any other translations that a tool has proposed."""
    is_second = "xliff:document:2" in text.start
    keys = ("srcLang", "trgLang") if is_second else ("source-language", "target-language")
    records = []
    for line, unit in elements(text, "segment" if is_second else "trans-unit"):
        above = [unit, *unit.iterancestors()]
        source, own = (next(filter(None, (x.get(key) for x in above)), "") for key in keys)
        texts = {
            code: without_codes(side)
            for name, code in (("source", source or source_lang), ("target", own or lang))
            if (side := unit.find(name)) is not None and side.get("state") not in _UNTRANSLATED
        }
        if next(filter(None, (x.get("translate") for x in above)), "") != "no":
            records.append(_record(line, texts))
    return pair_records(text.file, text.describe("XLIFF"), records, source_lang, lang)


def _record(line: int, texts: dict[str, str]) -> Record:
    plain = ((code, " ".join(_CODE.sub(_gap, text).split())) for code, text in texts.items())
    return line, {code: text for code, text in plain if text}


def _gap(code: re.Match[str]) -> str:
    """A tag for a style may stand inside a word."""
    return "" if re.match(r"</?(?:[biu]|em|strong|span|a)\b", code[0]) else " "
