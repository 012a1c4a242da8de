"""Reading back a draft glossary that a person has corrected. `glossary_drafts` writes them.

Only the rows that were changed are read. The others hold nothing but our own guesses, and taking
those for a dictionary would make the tagger sure of its mistakes.
"""

from collections import defaultdict
from collections.abc import Iterator

from lxml.etree import _Element as Element

from ...text.annotations import NO_GLOSS
from ..io.files import File
from ..io.tables import HEADER_SEARCH_ROWS, Table, cell
from ..io.text import Text
from ..io.xml import elements
from ..writing.spreadsheets import csv_value, is_formula_error
from .entry import Context, Details, Entry, Role
from .glossary_drafts import (
    CLASS_NAMES,
    DRAFT_HEADING,
    LIFT_PRODUCER,
    VERSION,
    Row,
    draft_marks,
    listed_forms,
)
from .headwords import words_of_headword

_AS_DRAFTED = "that are as they were drafted"  # for `Reading.skip`
_TAG_OF_CLASS = {name: tag for tag, name in CLASS_NAMES.items()}


def is_glossary(table: Table) -> bool:
    """Return whether a table has our headings. Other columns may be moved or deleted."""
    return _header(table) is not None


def is_lift_glossary(text: Text) -> bool:
    """Return whether a LIFT file is ours. Once another program has saved it, it is a lexicon."""
    return f'producer="{LIFT_PRODUCER}"' in text.start


def read_glossary(table: Table, context: Context) -> Iterator[Entry]:
    start, headings = _header(table) or (0, [])
    drafts = [x for x in headings if x.startswith("draft (glossary v")]
    if drafts not in ([], [DRAFT_HEADING]):
        raise table.file.error(1, f"this is newer than a glossary of version {VERSION}. Upgrade.")
    names = "lemma", "class", "forms", "glosses", DRAFT_HEADING
    rows = []
    for line, cells in table.rows[start + 1 :]:
        values = (cell(cells, headings.index(x)) if x in headings else "" for x in names)
        lemma, tag, forms, glosses, mark = (
            values if table.kind == "xlsx" else map(csv_value, values)
        )
        is_cleared = mark and "glosses" in headings and not glosses
        rows.append((line, Row(lemma, tag, listed_forms(forms), glosses), mark, bool(is_cleared)))
    return _corrections(table.file, rows, context)


def read_lift_glossary(text: Text, context: Context) -> Iterator[Entry]:
    def row_of(entry: Element) -> Row:
        name = "".join(entry.xpath("sense/grammatical-info/@value")[:1])
        forms = [form.text or "" for form in entry.iterfind("variant/form/text")]
        lemma = entry.findtext("lexical-unit/form/text") or ""
        glosses = entry.findtext("sense/gloss/text") or ""
        return Row(lemma, _TAG_OF_CLASS.get(name, name), forms, glosses)

    rows = [
        (line, row := row_of(x), x.get("id", "").rpartition("_")[2], not row.glosses)
        for line, x in elements(text, "entry")
    ]
    return _corrections(text.file, rows, context)


def _corrections(
    file: File, rows: list[tuple[int, Row, str, bool]], context: Context
) -> Iterator[Entry]:
    """Each row comes with its line, its draft mark, and whether it says that there is no gloss."""
    context.role = Role.CORRECTIONS
    marks = draft_marks([row for _, row, _, _ in rows])
    changed = [row for (_, row, mark, _), now in zip(rows, marks, strict=True) if mark != now]
    changed_lemmas = {(row.lemma, row.tag) for row in changed}
    changed_words = {word for row in changed for word in (row.lemma, *row.forms)}
    listed = {(word, row.tag) for _, row, _, _ in rows for word in row.forms}
    # Of rows that were joined, the one that had the lemma among its forms gives the gloss.
    glosses: dict[tuple[str, str], str] = defaultdict(str)
    for _, row, _, _ in sorted(rows, key=lambda each: each[1].lemma not in each[1].forms):
        glosses[row.lemma, row.tag] = glosses[row.lemma, row.tag] or row.glosses.split(";")[0]

    for line, row, _, is_cleared in rows:
        words = [row.lemma] * ((row.lemma, row.tag) not in listed) + row.forms
        if (row.lemma, row.tag) in changed_lemmas:
            lemma = _checked_lemma(file, line, row)
            gloss = glosses[row.lemma, row.tag].strip() or NO_GLOSS * is_cleared
            for word in dict.fromkeys(words):
                yield line, lemma if word == row.lemma else word, row.tag, Details(lemma, "", gloss)
        else:
            context.reading.skip(_AS_DRAFTED, line)
            # A word that a changed row lists keeps its other classes.
            yield from ((line, word, row.tag, None) for word in words if word in changed_words)
    if rows and not changed:
        context.reading.warnings.append(
            f"{file}: no row has been changed, so this glossary teaches nothing. Save your "
            f"corrections in it. To confirm a row as it is, empty its cell under '{DRAFT_HEADING}'."
        )


def _checked_lemma(file: File, line: int, row: Row) -> str:
    if is_formula_error(row.lemma):
        raise file.error(
            line,
            f"'{row.lemma}' cannot be a lemma. The spreadsheet took a stem such as -soma for a "
            "formula. Type it again with an apostrophe before it.",
        )
    if bool(row.lemma) != bool(row.tag) or (row.forms and not row.lemma):
        raise file.error(line, "this row lacks its lemma or its class. Fill it in, or delete it.")
    has_tone_numbers = any(letter.isdigit() for form in row.forms for letter in form)
    return row.lemma if has_tone_numbers else words_of_headword(row.lemma)[0]


def _header(table: Table) -> tuple[int, list[str]] | None:
    for number, (_, cells) in enumerate(table.rows[:HEADER_SEARCH_ROWS]):
        headings = [heading.lower() for heading in cells]
        if {"lemma", "class", "forms"} <= set(headings):
            return number, headings
    return None
