"""Writing a draft glossary, which `glossaries` reads back once it has been corrected.

    lemma,class,forms,glosses,count,example,translation,guesses,notes,draft (glossary v1)
    kitabu,NOUN,"kitabu, vitabu",book,12,Nipe kitabu.,Give me the book.,,,qhzbtk

`guesses` are glosses with too little evidence, and are never read back. The last column is a
checksum, by which the reader knows the rows that nobody has changed. In LIFT it ends the id.
"""

import re
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

from lxml import etree

from ...errors import file_error
from ..writing.spreadsheets import NOT_IN_XML, as_csv, fill_worksheet

VERSION = 1
SUFFIXES = (".xlsx", ".csv", ".lift")
DRAFT_HEADING = f"draft (glossary v{VERSION})"
LIFT_PRODUCER = f"spacy_xpos glossary v{VERSION}"

# Each column's heading, and its width in xlsx, in characters.
_COLUMN_WIDTHS = {
    "lemma": 20, "class": 9, "forms": 36, "glosses": 24, "count": 8, "example": 48,
    "translation": 48, "guesses": 24, "notes": 24, DRAFT_HEADING: 10,
}  # fmt: skip
_FORM_SEPARATOR = re.compile(r"[,;]\s+|[,;](?=\w\w\w)|\n")  # a word may hold a comma
# A spreadsheet might take digits for a number, so a checksum is written in these.
_LETTERS_FOR_DIGITS = str.maketrans("0123456789", "ghkmnpqrst")
# What FieldWorks calls each class. `tagsets.class_names` reads each back as the same tag.
CLASS_NAMES = {
    "ADJ": "Adjective", "ADP": "Adposition", "ADV": "Adverb", "AUX": "Auxiliary verb",
    "CCONJ": "Coordinating connective", "DET": "Determiner", "INTJ": "Interjection", "NOUN": "Noun",
    "NUM": "Numeral", "PART": "Particle", "PRON": "Pronoun", "PROPN": "Proper Noun",
    "SCONJ": "Subordinating connective", "VERB": "Verb", "X": "X",
}  # fmt: skip


class GlossaryEntry(NamedTuple):
    """A lemma with one UD tag. Its forms and glosses are in order, the likeliest first."""

    lemma: str
    tag: str
    forms: list[str]
    glosses: list[str]
    uses: int
    example: str
    translation: str
    guesses: list[str]


class Row(NamedTuple):
    """The cells of an entry that are read back."""

    lemma: str
    tag: str
    forms: list[str]
    glosses: str


def listed_forms(cell: str) -> list[str]:
    return list(filter(None, map(str.strip, _FORM_SEPARATOR.split(cell))))


def draft_marks(rows: Sequence[Row]) -> list[str]:
    """Return each row's checksum. Deleting a row changes those of the others with its forms."""
    tags = defaultdict(set)
    for row in rows:
        for form in row.forms:
            tags[form].add(row.tag)
    marks = []
    for lemma, tag, forms, glosses in rows:
        text = "/".join([lemma, tag, glosses, *(x + "".join(sorted(tags[x])) for x in forms)])
        as_read = unicodedata.normalize(
            "NFC", "".join(filter(str.isprintable, text.replace(" ", "")))
        )
        marks.append(f"{zlib.crc32(as_read.encode()):08x}".translate(_LETTERS_FOR_DIGITS))
    return marks


def require_glossary_name(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise file_error(path, None, "end this name in .xlsx, .csv or .lift.")


def write_glossary(
    stream: BinaryIO, suffix: str, entries: list[GlossaryEntry], lang: str, source_lang: str
) -> None:
    """Write in the format that one of `SUFFIXES` names."""
    if suffix == ".lift":
        stream.write(_as_lift(entries, lang.replace("_", "-"), source_lang.replace("_", "-")))
        return
    headings = list(_COLUMN_WIDTHS)
    rows = [
        [x.lemma, x.tag, ", ".join(x.forms), "; ".join(x.glosses), str(x.uses), x.example,
         x.translation, "; ".join(x.guesses), ""]
        for x in entries
    ]  # fmt: skip
    marks = draft_marks([Row(x[0], x[1], listed_forms(x[2]), x[3]) for x in rows])
    rows = [[*row, mark] for row, mark in zip(rows, marks, strict=True)]
    if suffix == ".csv":
        stream.write(as_csv(headings, rows))
    else:
        from openpyxl import Workbook

        sheet = (book := Workbook()).worksheets[0]
        sheet.title, sheet.freeze_panes = "Glossary", "B2"
        fill_worksheet(sheet, [headings, *rows], list(_COLUMN_WIDTHS.values()))
        column = headings.index("count") + 1
        for row, entry in enumerate(entries, 2):  # as numbers, they can be sorted
            sheet.cell(row, column, entry.uses).number_format = "0"
        sheet.auto_filter.ref = sheet.dimensions
        book.save(stream)


def _as_lift(entries: list[GlossaryEntry], lang: str, source_lang: str) -> bytes:
    variants = ([form for form in x.forms if form != x.lemma] for x in entries)
    rows = [
        Row(x.lemma, x.tag, forms, "; ".join(x.glosses))
        for x, forms in zip(entries, variants, strict=True)
    ]
    root = etree.Element("lift", version="0.13", producer=LIFT_PRODUCER)
    for entry, mark in zip(entries, draft_marks(rows), strict=True):
        root.append(_lift_entry(entry, mark, lang, source_lang))
    return etree.tostring(root, encoding="utf-8", xml_declaration=True, pretty_print=True)


def _lift_entry(entry: GlossaryEntry, mark: str, lang: str, source_lang: str) -> etree._Element:
    def add_text(parent: etree._Element, name: str, language: str, text: str) -> None:
        etree.SubElement(
            etree.SubElement(parent, name, lang=language), "text"
        ).text = NOT_IN_XML.sub("", text)

    element = etree.Element("entry", id=NOT_IN_XML.sub("", f"{entry.lemma}_{entry.tag}_{mark}"))
    add_text(etree.SubElement(element, "lexical-unit"), "form", lang, entry.lemma)
    for form in entry.forms:
        if form != entry.lemma:
            add_text(etree.SubElement(element, "variant"), "form", lang, form)
    sense = etree.SubElement(element, "sense")
    etree.SubElement(sense, "grammatical-info", value=CLASS_NAMES[entry.tag])
    if entry.glosses:
        add_text(sense, "gloss", source_lang, "; ".join(entry.glosses))
    if entry.example:
        add_text(example := etree.SubElement(sense, "example"), "form", lang, entry.example)
        if entry.translation:
            add_text(
                etree.SubElement(example, "translation"), "form", source_lang, entry.translation
            )
    guesses = f" It may mean: {'; '.join(entry.guesses)}." if entry.guesses else ""
    add_text(
        etree.SubElement(element, "note"),
        "form",
        "en",
        f"A computer's draft. Uses: {entry.uses}.{guesses}",
    )
    return element
