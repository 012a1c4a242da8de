"""Our draft glossaries: writing them, and reading back a table that has been corrected.

    lemma,class,forms,glosses,count,example,translation,guesses,notes (glossary v1)
    kitabu,NOUN,"kitabu, vitabu",book,12,Nipe kitabu.,Give me the book.,,

`guesses` are glosses with too little evidence, and are never read back. One in LIFT is read as any
other lexicon is.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

from lxml import etree

from ...errors import file_error
from ..io.tables import HEADER_SEARCH_ROWS, Table, cell
from ..writing.spreadsheets import NOT_IN_XML, as_csv, csv_value, fill_worksheet
from .entry import Details, Entry

VERSION = 1
SUFFIXES = (".xlsx", ".csv", ".lift")

# Each column's heading, and its width in xlsx, in characters.
_COLUMN_WIDTHS = {
    "lemma": 20, "class": 9, "forms": 36, "glosses": 24, "count": 8, "example": 48,
    "translation": 48, "guesses": 24, f"notes (glossary v{VERSION})": 24,
}  # fmt: skip
_NOTES_HEADING = re.compile(r"notes \(glossary v(\d{1,9})\)")
_FORM_SEPARATOR = re.compile(r"[,;]\s+|[,;](?=\w\w\w)|\n")  # a word may hold a comma
# What FieldWorks calls each class. `tagsets.class_names` reads each back as the same tag.
_CLASS_NAMES = {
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

    def cells(self) -> list[str]:
        forms, glosses, guesses = (
            ", ".join(self.forms),
            "; ".join(self.glosses),
            "; ".join(self.guesses),
        )
        return [
            self.lemma,
            self.tag,
            forms,
            glosses,
            str(self.uses),
            self.example,
            self.translation,
            guesses,
            "",
        ]


def require_glossary_name(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise file_error(path, None, "end this name in .xlsx, .csv or .lift.")


def write_glossary(
    stream: BinaryIO, suffix: str, entries: list[GlossaryEntry], lang: str, source_lang: str
) -> None:
    """Write in the format that one of `SUFFIXES` names."""
    headings, rows = list(_COLUMN_WIDTHS), [entry.cells() for entry in entries]
    if suffix == ".csv":
        stream.write(as_csv(headings, rows))
    elif suffix == ".xlsx":
        from openpyxl import Workbook

        sheet = (book := Workbook()).worksheets[0]
        sheet.title, sheet.freeze_panes = "Glossary", "B2"
        fill_worksheet(sheet, [headings, *rows], list(_COLUMN_WIDTHS.values()))
        column = headings.index("count") + 1
        for row, entry in enumerate(entries, 2):  # as numbers, they can be sorted
            sheet.cell(row, column, entry.uses).number_format = "0"
        sheet.auto_filter.ref = sheet.dimensions
        book.save(stream)
    else:
        root = etree.Element("lift", version="0.13", producer=f"spacy_xpos glossary v{VERSION}")
        root.extend(
            _lift_entry(x, lang.replace("_", "-"), source_lang.replace("_", "-")) for x in entries
        )
        stream.write(
            etree.tostring(root, encoding="utf-8", xml_declaration=True, pretty_print=True)
        )


def _lift_entry(entry: GlossaryEntry, lang: str, source_lang: str) -> etree._Element:
    def add_text(parent: etree._Element, name: str, language: str, text: str) -> None:
        etree.SubElement(
            etree.SubElement(parent, name, lang=language), "text"
        ).text = NOT_IN_XML.sub("", text)

    element = etree.Element("entry", id=NOT_IN_XML.sub("", f"{entry.lemma}_{entry.tag}"))
    add_text(etree.SubElement(element, "lexical-unit"), "form", lang, entry.lemma)
    for form in entry.forms:
        if form != entry.lemma:
            add_text(etree.SubElement(element, "variant"), "form", lang, form)
    sense = etree.SubElement(element, "sense")
    etree.SubElement(sense, "grammatical-info", value=_CLASS_NAMES[entry.tag])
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


def is_glossary(table: Table) -> bool:
    """Return whether a table has our headings. Other columns may be moved or deleted."""
    return _header(table) is not None


def read_glossary(table: Table) -> Iterator[Entry]:
    """Yield each row's lemma and forms just as they are written."""
    start, headings = _header(table) or (0, [])
    if any(int(version) > VERSION for version in _NOTES_HEADING.findall(" ".join(headings))):
        raise table.file.error(1, "this glossary is from a newer spacy_xpos. Upgrade it.")
    for line, cells in table.rows[start + 1 :]:
        values = [
            cell(cells, headings.index(x)) if x in headings else ""
            for x in list(_COLUMN_WIDTHS)[:4]
        ]
        if table.kind != "xlsx":
            values = list(map(csv_value, values))
        lemma, label, forms, glosses = values
        for word in dict.fromkeys(
            [lemma, *filter(None, map(str.strip, _FORM_SEPARATOR.split(forms)))]
        ):
            yield line, word, label, Details(lemma, gloss=glosses)


def _header(table: Table) -> tuple[int, list[str]] | None:
    for number, (_, cells) in enumerate(table.rows[:HEADER_SEARCH_ROWS]):
        headings = [heading.lower() for heading in cells]
        if {"lemma", "class", "forms"} <= set(headings):
            return number, headings
    return None
