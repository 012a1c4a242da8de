"""Refusing markup that no reader has recognized, so that it is never taken for plain text."""

import re

from .json_lines import is_json_lines
from .text import Text
from .xml import root_name

# An array of objects, of arrays or of strings. A bracket alone may start a line of plain text, as
# in "[[a link]]" or '["Yes," she said]'.
_ARRAY_START = re.compile(r'\[\s*(\{\s*"|\[\s*("|[0-9]+\s*,)|"([^"\\]|\\.)*"\s*(,\s*"|\]\s*$))')
_OTHER_FORMATS = {
    "{\\rtf": "RTF", "%PDF-": "a PDF", 'File type = "ooTextFile': "Praat's own format",
    "@UTF8": "CHAT", "[Script Info]": "SubStation's format",
}  # fmt: skip


def refuse_markup(text: Text, advice: str) -> None:
    """Raise an error if the file is XML, JSON or the like. `advice` says what to give instead."""
    root = root_name(text)
    for start, name in _OTHER_FORMATS.items():
        if text.start.startswith(start):
            raise text.file.error(None, f"this is {name}, which cannot be read here. {advice}")
    if root is not None:
        kind = f"XML of the kind <{root}>" if root else "XML"
    elif is_json_lines(text) or _ARRAY_START.match(text.start):
        kind = "JSON of a kind"
    else:
        return
    raise text.file.error(None, f"this is {kind} that cannot be read here. {advice}")
