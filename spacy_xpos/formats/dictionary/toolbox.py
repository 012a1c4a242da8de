r"""Reading Toolbox lexicons that use the markers of MDF, the Multi-Dictionary Formatter.

    \lx kitabu
    \ps n
    \pl vitabu
    \de a book

Each field starts with a marker. `\lx` starts an entry, `\se` starts a subentry, and `\ps` gives a
part of speech. The format is recognized by a `\lx` field or by Toolbox's `\_sh` header.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..text import Text
from .entry import Entry

_FIELD = re.compile(r"\\(\S+)\s*(.*)")  # captures the marker and the value

# The citation form, a variant and an alternate form. They have all of the entry's labels.
_VARIANT_MARKERS = {"lc", "va", "a"}
# Inflected forms have only the label of the last \ps above them, if there is one.
_INFLECTION_MARKERS = {
    "sg", "pl", "rd", "pdv",  # singular, plural, reduplicated, and any form of a paradigm
    # \1s to \4i: a person, and then singular, dual, plural, exclusive or inclusive.
    *(person + number for person in "1234" for number in "sdpei"),
}  # fmt: skip
_FORM_MARKERS = _VARIANT_MARKERS | _INFLECTION_MARKERS


@dataclass
class _Record:
    """An entry or a subentry, while its fields are being read."""

    line: int
    forms: list[tuple[str, str | None]]  # each form and its label; None stands for all `labels`
    labels: list[str] = field(default_factory=list)  # the values of its \ps fields

    def entries(self) -> Iterator[Entry]:
        for form, form_label in self.forms:
            labels = [form_label] if form_label else self.labels
            for label in labels or [""]:
                yield self.line, form, label


def is_toolbox(text: Text) -> bool:
    """Return True if one of the opening lines starts an entry, or is Toolbox's header."""
    return any(line.startswith(("\\lx ", "\\lx\t", "\\_sh ")) for line in text.opening)


def read_toolbox(text: Text) -> Iterator[Entry]:
    """Yield the headword and the other forms of each entry and subentry, with their labels."""
    record = _Record(line=0, forms=[])  # takes the fields before the first entry, and yields none
    for number, line in text.lines():
        match = _FIELD.match(line.lstrip())
        if not match:
            continue  # a blank line, or the rest of a long field
        marker, value = match[1], match[2].strip()
        if marker in ("lx", "se"):
            yield from record.entries()
            record = _Record(line=number, forms=[(value, None)])
        elif marker == "ps" and value:
            record.labels.append(value)
        elif marker in _FORM_MARKERS and record.forms:
            label = record.labels[-1] if record.labels and marker in _INFLECTION_MARKERS else None
            record.forms += [(form, label) for form in re.split("[,;]", value) if form.strip()]
    yield from record.entries()
