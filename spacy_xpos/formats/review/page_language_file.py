"""Reading and checking a file of texts for the review page and the sheet.

    # A comment.
    version = 1
    language.code = ru
    save.words = {count} слов
    save.words.one = {count} слово

Translators write these by hand, so nothing needs quoting or escaping, as it would in YAML or JSON.
The English file says which keys there are, and which placeholders each text has.
"""

import re
from collections.abc import Mapping

import regex

from ...errors import XposError, suggest
from ...text.language_codes import is_registered
from ..io.files import File
from ..io.text import Text, tidy
from ..tagsets.tag_guide import GUIDE_SHEET

VERSION = 1
PLACEHOLDER = re.compile(r"\{(\w+)\}")
# Unicode's names for the forms that go with a number. The plain key has its "other".
PLURAL_FORMS = ("zero", "one", "two", "few", "many")

_REQUIRED = {"language.code": "wo", "language.name": "Wolof"}  # each with an example
# A language, and perhaps a script and a region. Browsers refuse some of the longer tags.
_CODE = re.compile(r"[a-z]{2,3}([-_][a-z]{4})?([-_]([a-z]{2}|\d{3}))?", re.IGNORECASE | re.ASCII)
_SHEET_TITLES = ("sheet.title", "sheet.guide_title")
_SHEET_TITLE = re.compile(r"(?!')[^\[\]:*?/\\\ufffe\uffff]{1,31}(?<!')")  # as Excel demands
_FILE_ENDING = regex.compile(r"[\p{L}\p{M}\p{N}_-]{1,40}")
# Each pair names two worksheets of one workbook, or two files of one type.
_MUST_DIFFER = (_SHEET_TITLES, ("file.labelled", "file.gold"))


def read_texts(file: File, english: Mapping[str, str] | None = None) -> dict[str, str]:
    """Return a file's texts by their keys. A blank text counts as left out.

    Args:
        file: The file.
        english: The texts to check it against, unless it is the English file itself.

    Raises:
        XposError: The file has a mistake, or is of a later version.
    """
    texts: dict[str, str] = {}
    lines: dict[str, int] = {}
    for number, line in _text_of(file).lines():
        line = tidy(line).strip()
        if not line or line.startswith("#"):
            continue
        key, equals, text = (part.strip() for part in line.partition("="))
        if not (key and equals):
            raise file.error(
                number,
                "this line is not `key = text`. Keep each text on one line, after its key and "
                "an =, and start a comment with #.",
            )
        if key in lines:
            raise file.error(number, f"'{key}' is on line {lines[key]} too. Delete one of them.")
        lines[key] = number
        if key == "version":
            _check_version(file, number, text)
            continue
        if english and (mistake := _mistake_in(key, text, english)):
            raise file.error(number, mistake)
        if text:
            texts[key] = text
    if english:
        _check_together(file, texts, lines, english)
    return texts


def _text_of(file: File) -> Text:
    head = file.head  # a file that cannot be opened has a message of its own
    try:
        return Text(file)
    except XposError:
        # The usual message advises --encoding, which `review` does not have.
        line = head.decode("utf-8", "replace").partition("\ufffd")[0].count("\n") + 1
        raise file.error(line, "this is not text in UTF-8. Save it as plain UTF-8 text.") from None


def _check_version(file: File, line: int, version: str) -> None:
    if not re.fullmatch(r"[1-9][0-9]{0,8}", version):
        raise file.error(line, f"'{version}' is not a version. Write `version = {VERSION}`.")
    if int(version) > VERSION:
        raise file.error(line, "this file is for a newer spacy_xpos. Upgrade it.")


def plain_key(key: str) -> str:
    """Return a key without the name of a plural form: "save.words.one" gives "save.words"."""
    stem, _, form = key.rpartition(".")
    return stem if stem and form in PLURAL_FORMS else key


def _mistake_in(key: str, text: str, english: Mapping[str, str]) -> str:
    """Return what is wrong with one line and how to mend it, or "" if nothing is."""
    plain = plain_key(key)
    if plain not in english:
        return f"unknown key '{key}'. {_advice_on_key(key, english)}"
    wanted = PLACEHOLDER.findall(english[plain])
    if key != plain and "count" not in wanted:
        return f"'{plain}' counts nothing, so it has only one form. Delete this line."
    if not text:
        return ""
    # A form for one number may spell it out, as in "one word".
    optional = [] if key == plain else ["count"]
    return _mistake_in_placeholders(key, text, wanted, optional) or _mistake_in_name(key, text)


def _advice_on_key(key: str, english: Mapping[str, str]) -> str:
    stem = key.rpartition(".")[0]
    if "{count}" in english.get(stem, ""):
        return f"Write '{stem}' alone, or end it in one of: .{', .'.join(PLURAL_FORMS)}."
    hint = suggest(key, english)
    # Any other hint would list over a hundred keys.
    return hint if hint.startswith("Did") else "Translate only what follows the =, not the key."


def _mistake_in_placeholders(key: str, text: str, wanted: list[str], optional: list[str]) -> str:
    found = PLACEHOLDER.findall(text)
    listed = " and ".join(f"{{{name}}}" for name in wanted)
    fix = f"Write {listed} just so, untranslated." if wanted else "Remove the braces."
    if unknown := [name for name in found if name not in wanted]:
        return f"'{key}' has no placeholder {{{unknown[0]}}}. {fix}"
    if re.search("[{}]", PLACEHOLDER.sub("", text)):
        return f"'{key}' has a brace that is not part of a placeholder. {fix}"
    if missing := [name for name in wanted if name not in found + optional]:
        return f"'{key}' lacks the placeholder {{{missing[0]}}}. {fix}"
    return ""


def _mistake_in_name(key: str, text: str) -> str:
    """Check a text that a browser, Excel or a file system has rules for."""
    if key == "language.code" and not (_CODE.fullmatch(text) and is_registered(text)):
        return f"'{text}' is not a language's code. Use one such as wo, quz or pt-PT, or else und."
    if key in _SHEET_TITLES and not _SHEET_TITLE.fullmatch(text):
        return (
            "Excel does not allow this title. Use up to 31 characters, with none of "
            "[ ] : * ? / \\, and no ' at either end."
        )
    # Readers of workbooks pass over a worksheet with that title.
    if key == "sheet.title" and text == GUIDE_SHEET:
        return "this is the title of the English guide. Choose another."
    if key.startswith("file.") and not _FILE_ENDING.fullmatch(text):
        return "this cannot end a file's name. Use up to 40 letters, digits and hyphens."
    return ""


def _check_together(
    file: File, texts: dict[str, str], lines: dict[str, int], english: Mapping[str, str]
) -> None:
    for key, example in _REQUIRED.items():
        if key not in texts:
            raise file.error(
                lines.get(key), f"'{key}' is missing. Add a line such as `{key} = {example}`."
            )
    for key in texts:
        if (plain := plain_key(key)) not in texts:
            raise file.error(
                lines[key], f"this form needs '{plain}' too, for all other numbers. Add that."
            )
    shown = {**english, **texts}
    for first, second in _MUST_DIFFER:
        if shown[first].casefold() == shown[second].casefold():
            raise file.error(
                max(lines.get(first, 0), lines.get(second, 0)),
                f"'{first}' and '{second}' are both '{shown[first]}'. Make them differ.",
            )
