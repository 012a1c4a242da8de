r"""Reading Toolbox's interlinear texts.

    \id The school
    \ref story.001
    \ELANBegin 00:00:01.250
    \ELANEnd 00:00:02.900
    \ELANParticipant Asha
    \tx Watoto      wanasoma.
    \mb wa-  toto   wa-  na-  soma
    \ge PL-  child  3PL- PRS- read
    \ft The children are reading.

A long sentence has several groups of the lines from `\tx` to `\ge`. `glossed.toolbox_texts` puts
their glosses under their words.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..io.text import Text
from ..tagged.utterances import UNSTATED, Utterance, milliseconds

_FIELD = re.compile(r"\\(\S+)(?:[ \t](.*))?")
# The markers that Toolbox's own project for texts has, the short ones of its tutorial, and ELAN's.
_ROLES = {
    "id": "title", "ref": "reference",
    "elanbegin": "start", "elanend": "end", "elanparticipant": "speaker",
    **dict.fromkeys(("tx", "t"), "words"),
    **dict.fromkeys(("mb", "m"), "morphemes"),
    **dict.fromkeys(("ge", "gl", "g"), "glosses"),
    **dict.fromkeys(("ft", "f", "fte", "fe"), "translation"),
    **dict.fromkeys(("fn", "ftn"), "national translation"),
}  # fmt: skip
_IN_GROUPS = ("words", "morphemes", "glosses")
_SHOWN_MARKERS = 12


@dataclass
class Record:
    """A sentence: its groups of lines with their numbers, and its other values by their role."""

    groups: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)

    @property
    def translations(self) -> dict[str, str]:
        return {UNSTATED + x: text for x, text in self.values.items() if x.endswith("translation")}


def is_toolbox_text(text: Text) -> bool:
    """Return True if one of the opening lines is a line of interlinear text."""
    if "\\" not in text.start or text.start.startswith(("<", "{")):  # XML may be one enormous line
        return False
    markers = {found[1].lower() for found in map(_FIELD.match, text.opening) if found}
    has_words = _own_marker(text) in markers or any(_ROLES.get(x) == "words" for x in markers)
    return has_words and not markers & {"lx", "v"}  # those are of a lexicon and of scripture


def refuse_markers(text: Text) -> None:
    """Raise an error if a file that should be plain text has markers that we do not know."""
    markers = [found[1] for found in map(_FIELD.match, text.opening) if found]
    if len(markers) > max(len(text.opening) / 2, 1):
        listed = ", ".join(
            f"\\{marker}" for marker in list(dict.fromkeys(markers))[:_SHOWN_MARKERS]
        )
        fix = "Name the marker of its text with --tier, or with `tier` in a manifest."
        raise text.file.error(
            None,
            f"this has Toolbox's markers ({listed}), but no \\tx. "
            + ("It is a lexicon: give it to `build` as a dictionary." if "lx" in markers else fix),
        )


def read_toolbox_utterances(text: Text) -> list[Utterance]:
    utterances = []
    for record in read_records(text):
        start, end = (milliseconds(record.values.get(role, "")) for role in ("start", "end"))
        utterances.append(
            Utterance(
                line=record.groups[0][0],
                text=" ".join(x for _, group in record.groups for x in group["words"].split()),
                title=record.values.get("title", ""),
                reference=record.values.get("reference", ""),
                speaker=record.values.get("speaker", ""),
                times=None if start is None or end is None else (start, end),
                translations=record.translations,
            )
        )
    return utterances


def read_records(text: Text) -> Iterator[Record]:
    """Yield each sentence. One ends at a reference, or where words follow its translation."""
    record, role, roles = Record(), None, _roles_in(text)
    for number, line in text.lines():
        marked = _FIELD.fullmatch(line.strip())
        role = roles.get(marked[1].lower()) if marked else role
        value = ((marked[2] or "") if marked else line).strip()
        is_next = role in ("title", "reference") or (role == "words" and record.translations)
        if marked and is_next:
            yield from [record] * bool(record.groups)
            title = {} if role == "title" else {"title": record.values.get("title", "")}
            record = Record(values=title)
        if role == "words" and marked:
            record.groups.append((number, {"words": value}))
        elif role and value and (record.groups or role not in _IN_GROUPS):
            # A line with no marker goes on with the one above.
            values = record.groups[-1][1] if role in _IN_GROUPS else record.values
            values[role] = f"{values[role]} {value}" if role in values else value
    yield from [record] * bool(record.groups)


def _own_marker(text: Text) -> str:
    return text.file.tier.lstrip("\\").lower()


def _roles_in(text: Text) -> dict[str, str]:
    """Return `_ROLES` with the user's marker of text, and national glosses if none is English."""
    fields = (_FIELD.fullmatch(line.strip()) for _, line in text.lines())
    filled = {field[1].lower() for field in fields if field and field[2]}
    roles = _ROLES | ({} if "glosses" in map(_ROLES.get, filled) else {"gn": "glosses"})
    if _own_marker(text) in filled:
        roles = {x: role for x, role in roles.items() if role != "words"}
        roles[_own_marker(text)] = "words"
    return roles
