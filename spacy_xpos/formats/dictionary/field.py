"""The lexicons that field linguists keep: LIFT (FieldWorks, WeSay) and Toolbox/MDF."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..text import Text
from ..xml import elements
from .tabular import Entry

_BOUND = re.compile(r"fix|bound")
_FIELD = re.compile(r"\\(\S+)\s*(.*)")
# Citation form, variant, alternate, singular, plural, reduplication and paradigm forms.
_OTHER_FORMS = {"lc", "va", "a", "sg", "pl", "rd", "pdv"} | {p + n for p in "1234" for n in "sdpei"}


def read_lift(text: Text) -> Iterator[Entry]:
    for line, entry in elements(text, "entry"):
        if entry.get("dateDeleted"):
            continue
        senses = [*entry.iterfind("sense"), *entry.iterfind("sense//subsense")]
        labels = [i.get("value", "") for s in senses for i in s.iterfind("grammatical-info")]
        kinds = [trait.get("value", "") for trait in entry.iterfind("trait[@name='morph-type']")]
        bound = any(_BOUND.search(kind) for kind in kinds)
        for holder in ("lexical-unit", "citation", "variant"):
            for form in entry.iterfind(f"{holder}/form"):
                if re.search("fonipa|audio", form.get("lang", "")):
                    continue
                word = "".join(part for t in form.iterfind("text") for part in t.itertext())
                for label in ["affix"] if bound and holder != "citation" else labels or [""]:
                    yield line, word, label


def is_toolbox(text: Text) -> bool:
    return any(line.startswith(("\\lx ", "\\lx\t", "\\_sh ")) for line in text.opening)


@dataclass
class _Record:
    line: int
    forms: list[tuple[str, str | None]]  # each with the label in force where it stands
    labels: list[str] = field(default_factory=list)

    def entries(self) -> Iterator[Entry]:
        for form, own in self.forms:
            for label in [own] if own else self.labels or [""]:
                yield self.line, form, label


def read_toolbox(text: Text) -> Iterator[Entry]:
    """Each \\lx, or subentry \\se, has the parts of speech of the \\ps fields under it."""
    record = _Record(0, [])
    for number, line in text.lines():
        if not (match := _FIELD.match(line.lstrip())):
            continue  # the rest of a long field
        marker, value = match[1], match[2].strip()
        if marker in ("lx", "se"):
            yield from record.entries()
            record = _Record(number, [(value, None)])
        elif marker == "ps" and value:
            record.labels.append(value)
        elif marker in _OTHER_FORMS and record.forms:
            label = record.labels[-1] if record.labels and marker not in ("lc", "va", "a") else None
            record.forms += [(form, label) for form in re.split("[,;]", value) if form.strip()]
    yield from record.entries()
