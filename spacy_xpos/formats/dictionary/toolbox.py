r"""Reading Toolbox lexicons that use the markers of MDF, the Multi-Dictionary Formatter.

    \lx kitabu
    \ps n
    \pl vitabu
    \de a book

Each field starts with a marker, and goes on until the next. `\lx` starts an entry, `\se` a subentry
and `\sn` a sense, and `\ps` gives a part of speech. The format is recognized by a `\lx` field or by
Toolbox's `\_sh` header.

MDF has two hierarchies. In the standard one, a subentry lasts until the next subentry or entry. In
the alternate one it belongs to a sense, so the main entry goes on with the next `\sn`. The numbers
of the senses tell which is meant:

    \lx a  \ps n  \se b  \ps v  \sn 1  \sn 2  \ps adj     standard: b is a verb or an adjective
    \lx a  \sn 1  \ps n  \se b  \ps v  \sn 2  \ps adj     alternate: a is a noun or an adjective

FieldWorks adds a writing system to most markers, and repeats a field for each: `\ps_Eng Noun`,
`\ps_Fre Nom`. It exports a variant as an entry that names its main entry with `\mn`.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...sources.table import ENGLISH
from ...text.language_codes import same_language
from ..io.reading import Reading
from ..io.text import Text
from ..tagsets.feature_names import universal_features
from .entry import UNCLASSED, Context, Details, Entry
from .headwords import words_of_further_form, words_of_headword

_FIELD = re.compile(r"\\(?P<marker>_?[^\s_]+)(?:_(?P<system>\S*))?\s*(?P<value>.*)")
_FIRST_FIELD = re.compile(r"\s*\\(lx(_\S+)?|_sh)(\s|$)", re.IGNORECASE)
# A headword or a class whose backslash is missing, turned or parted from it. Other markers are
# words in some language, and so may start a line of a definition.
_MISTYPED_FIELD = re.compile(r"(?:[/|]|\\ +)?(?P<field>(?:lx|ps)(?:_\S+)?\s+\S.*)", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]{1,3}")
_EDGE_MARKS = "-~*="  # of affixes, stems and clitics

# The citation form, a variant and an alternate form. They have all of the entry's labels.
_VARIANT_MARKERS = {"lc", "va", "a"}
# Inflected forms have only the label of the last \ps above them, if there is one.
_INFLECTION_MARKERS = {
    "sg", "pl", "rd", "pdv",  # singular, plural, reduplicated, and any form of a paradigm
    # \1s to \4i: a person, and then singular, dual, plural, exclusive or inclusive.
    *(person + number for person in "1234" for number in "sdpei"),
}  # fmt: skip
_FORM_MARKERS = _VARIANT_MARKERS | _INFLECTION_MARKERS
_LABEL_MARKERS = ("ps", "pn")  # \pn is the part of speech in the national language
_OTHER_MARKERS = ("lx", "se", "sn", "hm", "mn", "ct")
# Glosses and definitions, in English and in a national language. FieldWorks writes \g_Eng.
_MEANING_MARKERS = ("ge", "gn", "g", "de", "dn", "d")
_USED_MARKERS = {*_FORM_MARKERS, *_LABEL_MARKERS, *_OTHER_MARKERS, *_MEANING_MARKERS}
_NUMBERS = {"s": ["SG"], "d": ["DU"], "p": ["PL"], "e": ["PL", "EXCL"], "i": ["PL", "INCL"]}
_MAX_FIELD_LINES = 10  # of those that are used, which are all short
_LOST_ENTRY = ""  # the marker of a field that stands for a line that could not be read
_SHOWN_CHARACTERS = 40  # of such a line


class _Field(NamedTuple):
    line: int
    marker: str
    system: str  # what follows the marker's "_", or ""
    value: str


@dataclass
class _Record:
    """An entry or a subentry."""

    head: _Field  # its \lx or \se
    spellings: dict[str, str] = field(default_factory=dict)  # the headword in each writing system
    # Each class, as the fields that name it in different languages.
    classes: list[list[_Field]] = field(default_factory=list)
    # Each further form, with the number of classes above it.
    forms: list[tuple[_Field, int]] = field(default_factory=list)
    meanings: list[tuple[_Field, int]] = field(default_factory=list)  # in the same way
    homograph: str = ""
    sense: int = 0  # the number of the last one
    mains: list[str] = field(default_factory=list)  # the values of \mn
    is_complex: bool = False  # whether those are its parts, and not what it is a variant of


def is_toolbox(text: Text) -> bool:
    """Return True if one of the opening lines starts an entry, or is Toolbox's header."""
    return any(map(_FIRST_FIELD.match, text.opening))


def read_toolbox(text: Text, context: Context) -> Iterator[Entry]:
    """Yield the headword and the other forms of each entry and subentry, with their labels."""
    records = _records(_fields(text, context.reading))
    if not records:
        raise text.file.error(
            None, r"no entry starts with \lx. Export the lexicon with MDF's markers, or as LIFT."
        )
    system = _choose_system(records, context)
    by_headword = defaultdict(list)
    for record in records:
        if record.head.marker == "lx":
            by_headword[words_of_headword(record.head.value)[0]].append(record)

    for record in records:
        headword = _headword(record, system)
        is_subentry = record.head.marker == "se"
        classes = record.classes or _inherited_classes(record, by_headword)
        if is_subentry and not classes and words_of_headword(headword)[0] in by_headword:
            continue  # it only points to an entry of its own
        labels = [_known_name(names, context) for names in classes]
        # A subentry with no class is often a mere example, and says nothing against other entries.
        blank = record.head._replace(value="" if is_subentry or record.mains else UNCLASSED)
        main = _main_entry(record, by_headword)
        citations = (
            x.value for x, _ in main.forms if x.marker == "lc" and x.system in ("", system)
        )
        lemma = next(citations, "") or _headword(main, system)
        glosses = {x: _gloss(main, number, context) for number, x in enumerate([blank, *labels])}
        words = [(record.head.line, headword, labels, "")]
        for form, classes_above in record.forms:
            is_inflection = form.marker in _INFLECTION_MARKERS and classes_above
            own_labels = labels[classes_above - 1 : classes_above] if is_inflection else labels
            if form.system in ("", system):
                further = words_of_further_form(form.value, headword)
                words += [(form.line, word, own_labels, _features(form)) for word in further]
        for line, word, own_labels, features in words:
            for label in own_labels or [blank]:
                is_unknown = context.tag_names.bits(label.value) is None and own_labels
                details = Details(lemma, features, glosses[label])
                yield label.line if is_unknown else line, word, label.value, details


def _main_entry(record: _Record, by_headword: dict[str, list[_Record]]) -> _Record:
    """Return the entry that a record is only a variant of, or else the record itself."""
    is_variant = not (record.is_complex or record.meanings or record.head.marker == "se")
    names = record.mains if is_variant else []
    return next(
        (x for name in names for x in by_headword.get(words_of_headword(name)[0], [])), record
    )


def _gloss(record: _Record, classes_above: int, context: Context) -> str:
    """Return the first gloss under a class, in the wanted language if there is one in that."""
    wants_english = same_language(context.gloss_lang, ENGLISH.lang)

    def rank(meaning: tuple[_Field, int]) -> tuple[bool, ...]:
        (_, marker, system, _), above = meaning
        is_english = marker.endswith("e") or system.lower().startswith("en")
        return is_english != wants_english, above != classes_above, marker.startswith("d")

    return min(record.meanings, key=rank)[0].value if record.meanings else ""


def _features(form: _Field) -> str:
    person, number = form.marker[0], form.marker[1:]
    return universal_features(
        [person, *_NUMBERS[number]] if person.isdigit() else [form.marker.upper()]
    )


def _fields(text: Text, reading: Reading) -> list[_Field]:
    """Return the fields that matter here, each with its whole value. Warn of any that is mistyped.

    If a line that may be a headword cannot be read, the classes after it would go to the entry
    above. So a `_LOST_ENTRY` is put before them.
    """
    fields: list[_Field] = []
    mended: list[tuple[int, str]] = []
    unreadable: list[tuple[int, str]] = []
    lines_left = 0  # that may still be added to the last field
    previous = ""
    suspect = None  # the line before, if it may be the start of an entry
    for number, line in text.lines():
        line = line.strip()
        if mistyped := _MISTYPED_FIELD.fullmatch(line):
            mended.append((number, line))
        match = _FIELD.fullmatch(f"\\{mistyped['field']}" if mistyped else line)
        marker = match["marker"].lower() if match else ""
        if marker == "ps" and suspect:
            unreadable.append(suspect)
            fields.append(_Field(suspect[0], _LOST_ENTRY, "", ""))
        if match and marker in _USED_MARKERS:
            fields.append(_Field(number, marker, match["system"] or "", match["value"]))
            lines_left = _MAX_FIELD_LINES
        elif line and lines_left and not match:
            fields[-1] = fields[-1]._replace(value=f"{fields[-1].value} {line}".strip())
            lines_left -= 1
        else:
            lines_left = 0
        # Such a line follows a blank one, and has no marker or one such as \lxcasa or \xl.
        is_like_headword = not match or marker.startswith(("lx", "xl"))
        is_suspect = line and not previous and is_like_headword and marker not in _USED_MARKERS
        suspect, previous = (number, line) if is_suspect else None, line
    for found, outcome in (
        (mended, r"are read as if they started with \lx or \ps. Correct their backslash"),
        (
            unreadable,
            r"may be headwords, so the fields after them are left out. Start each with \lx",
        ),
    ):
        if found:
            message = (
                f"{len(found):,} line(s) such as '{found[0][1][:_SHOWN_CHARACTERS]}' {outcome}."
            )
            reading.warnings.append(str(text.file.error(found[0][0], message)))
    return fields


def _records(fields: list[_Field]) -> list[_Record]:
    records: list[_Record] = []
    # The entries start with the same marker as the first, which may be \lx_seh, say.
    entry_system = next((each.system for each in fields if each.marker == "lx"), "")
    entry = current = _Record(_Field(0, "", "", ""))  # takes the fields before the first entry
    previous = entry.head
    for each in fields:
        if each.marker == _LOST_ENTRY:
            entry = current = _Record(each)
        elif each.marker == "se" or (each.marker, each.system) == ("lx", entry_system):
            current = _Record(each)
            entry = current if each.marker == "lx" else entry
            records.append(current)
        elif each.marker == "sn" and (number := _NUMBER.match(each.value)):
            if int(number[0]) > current.sense + 1 or 0 < int(number[0]) < current.sense:
                current = entry  # this does not continue the senses of a subentry
            current.sense = int(number[0])
        elif each.value:
            _add_field(current, each, previous)
        previous = each
    return records


def _add_field(record: _Record, new: _Field, previous: _Field) -> None:
    if new.marker == "lx":
        record.spellings[new.system] = new.value
    elif new.marker in _LABEL_MARKERS:
        names = record.classes[-1] if record.classes and previous in record.classes[-1] else []
        if names and all((name.marker, name.system) != (new.marker, new.system) for name in names):
            names.append(new)
        else:
            record.classes.append([new])
    elif new.marker in _FORM_MARKERS:
        record.forms.append((new, len(record.classes)))
    elif new.marker in _MEANING_MARKERS:
        record.meanings.append((new, len(record.classes)))
    elif new.marker == "hm":
        record.homograph = new.value
    elif new.marker == "mn":
        record.mains.append(new.value)
    elif new.marker == "ct":
        record.is_complex = True


def _choose_system(records: list[_Record], context: Context) -> str:
    r"""Return the writing system to read. That of the plain \lx is expected."""
    spellings = defaultdict(list)
    for record in records:
        if record.head.system:
            spellings[record.head.system].append(record.head.value)
        for system, spelling in record.spellings.items():
            spellings[system].append(spelling)
    if not spellings:
        return next((form.system for each in records for form, _ in each.forms if form.system), "")
    # A project that is kept in Toolbox may add a system, such as \lx_ipa, that \lx is not in.
    plain = [record.head.value for record in records if not record.head.system]
    system, _ = context.sample.best_match({"": plain} | spellings if plain else spellings)
    if len(spellings) > 1 and system:
        context.reading.kind += f", writing system {system}"
    copies = {
        name: sum(each.spellings.get(name) == each.head.value for each in records)
        for name in spellings
    }
    most_copied = max(copies, key=copies.__getitem__)
    return system or (most_copied if copies[most_copied] else "")


def _headword(record: _Record, system: str) -> str:
    r"""Return the headword in a writing system. Only the plain \lx has the marks of an affix."""
    marked, spelling = record.head.value, record.spellings.get(system, "")
    letters = marked.strip(_EDGE_MARKS)
    return marked.replace(letters, spelling.strip(_EDGE_MARKS)) if spelling and letters else marked


def _known_name(names: list[_Field], context: Context) -> _Field:
    """Return the first of a class's names that is known, or else simply the first."""
    tag_names = context.tag_names
    mapped = [name for name in names if tag_names.is_mapped(name.value)]
    known = [name for name in names if tag_names.bits(name.value) is not None]
    return (mapped or known or names)[0]


def _inherited_classes(
    record: _Record, by_headword: dict[str, list[_Record]]
) -> list[list[_Field]]:
    """Return the classes of the entries that a variant names, as in "kaa", "kaa2" or "kaa 2"."""
    if record.is_complex or record.head.marker == "se":
        return []
    classes = []
    for main in record.mains:
        homographs = by_headword.get(words_of_headword(main)[0], [])
        numbered = [each for each in homographs if each.homograph in _NUMBER.findall(main)]
        classes += [names for each in numbered or homographs for names in each.classes]
    return classes
