"""Reading a table's column of sentences.

    Ref,Speaker,Swahili,English
    s1,Asha,Watoto wanasoma.,The children are reading.

The column is the one that the user names, the one whose heading names the language or says "text",
or else the only one that has sentences and is no translation.
"""

from collections.abc import Iterator

from ...errors import XposError
from ...sources.table import sources_for
from ...text.language_codes import names_language
from ..io.files import File
from ..io.tables import (
    HEADER_SEARCH_ROWS,
    Row,
    Table,
    cell,
    is_text_column,
    read_table,
    read_tables,
)
from ..io.workbooks import is_workbook
from ..languages.gloss_languages import reads_like_source
from ..tagged.utterances import UNSTATED, Utterance

_TABLE_SUFFIXES = (".csv", ".tsv")
# In lower case. Of two headings with the same role, the earlier one here is taken.
_HEADINGS = {
    "text": ("transcription", "vernacular", "orthography", "text", "sentence", "sentences",
             "utterance", "target", "tx", "texte", "phrase", "texto", "frase", "oración", "teks",
             "kalimat", "текст", "предложение"),
    "reference": ("ref", "reference", "id", "no", "no.", "nr", "number", "#", "sent_id"),
    "speaker": ("speaker", "participant", "locuteur", "hablante", "falante", "penutur"),
    "translation": ("translation", "free translation", "source", "ft", "traduction", "traducción",
                    "tradução", "terjemahan", "перевод"),
    "other": ("note", "notes", "comment", "comments", "gloss", "glosses", "name", "names",
              "phone", "address"),
}  # fmt: skip
_SHOWN_CHARACTERS = 50
_ROWS_OF_NOTES = 20


def is_table(file: File) -> bool:
    """Prose has commas too, so a text file counts only by its name."""
    return is_workbook(file) or file.name.suffix in _TABLE_SUFFIXES


def has_header(file: File) -> bool:
    return _header(read_table(file))[0] > 0


def read_column(file: File, *, keeps_empty: bool = False) -> tuple[str, list[Utterance]]:
    """Return the format, and an utterance for each row of each sheet that has sentences.

    Raises:
        XposError: It is not clear which column to read.
    """
    tables = read_tables(file) if is_workbook(file) else {"": read_table(file)}
    utterances, errors, kinds = [], [], []
    for title, table in (x for x in tables.items() if x[1].rows):
        try:
            column, found = _read_sheet(table, title if len(tables) > 1 else "")
        except XposError as error:
            errors.append((len(table.rows), error))
        else:
            utterances += [each for each in found if each.text or keeps_empty]
            kinds.append(f"column {_letter(column)}" + f" of '{title}'" * (len(tables) > 1))
    # A small sheet that has no such column is one of notes.
    largest = max((size for size, _ in errors), default=0)
    if errors and (not utterances or largest > max(len(utterances) / 2, _ROWS_OF_NOTES)):
        raise max(errors, key=lambda each: each[0])[1]
    kind = next((table.kind for table in tables.values()), "xlsx")
    return ", ".join([kind, *kinds]), utterances


def _read_sheet(table: Table, title: str) -> tuple[int, list[Utterance]]:
    start, headings = _header(table)
    rows, lang = table.rows[start:], table.file.lang
    width = max((len(cells) for _, cells in table.rows), default=1)
    columns = [[x for _, cells in rows if (x := cell(cells, n))] for n in range(width)]
    roles = [_role(cell(headings, n), lang) for n in range(width)]
    chosen = next(_candidates(table.file, headings, roles, columns), None)
    if chosen is None:
        raise _choice_error(table, title, headings, columns)
    keys = {
        n: _language_key(cell(headings, n), lang) for n, x in enumerate(roles) if x == "translation"
    }

    def value(cells: list[str], role: str) -> str:
        return cell(cells, roles.index(role)) if role in roles else ""

    return chosen, [
        Utterance(
            line,
            cell(cells, chosen),
            title=title,
            reference=value(cells, "reference"),
            speaker=value(cells, "speaker"),
            translations={
                key: x for n, key in keys.items() if n != chosen and (x := cell(cells, n))
            },
        )
        for line, cells in _with_blank_rows(rows, is_numbered=table.kind == "xlsx")
    ]


def _with_blank_rows(rows: list[Row], *, is_numbered: bool) -> list[Row]:
    """In a text file, a gap between the lines of two rows may be a cell of several lines."""
    by_line = dict(rows)
    lines = range(rows[0][0], rows[-1][0] + 1) if rows and is_numbered else by_line
    return [(line, by_line.get(line, [])) for line in lines]


def _header(table: Table) -> tuple[int, list[str]]:
    """Return the index of the first row of data, and the headings in lower case."""
    tier, lang = table.file.tier.lower(), table.file.lang
    for number, (_, cells) in enumerate(table.rows[:HEADER_SEARCH_ROWS]):
        headings = [x.lower() for x in cells]
        known = sum(bool(x) and (x == tier or bool(_role(x, lang))) for x in headings)
        is_first = all(len(above) < min(len(cells), 2) for _, above in table.rows[:number])
        if known > 1 or (known and is_first):
            return number + 1, headings
    return 0, []


def _role(heading: str, lang: str) -> str:
    named = next((role for role, names in _HEADINGS.items() if heading in names), "")
    if named or not heading:
        return named
    if names_language(heading, lang):
        return "language"
    return "translation" if any(x.is_named_by(heading) for x in sources_for(lang)) else ""


def _language_key(heading: str, lang: str) -> str:
    return next((x.lang for x in sources_for(lang) if x.is_named_by(heading)), UNSTATED + heading)


def _candidates(
    file: File, headings: list[str], roles: list[str], columns: list[list[str]]
) -> Iterator[int]:
    """Yield the columns that may be meant, the likeliest first."""
    letters = [_letter(n).lower() for n in range(len(columns))]
    for names in (headings, letters) if file.tier else ():
        yield from (n for n, name in enumerate(names) if name == file.tier.lower())
    # In a folder, the name may be that of ELAN's tiers, so a table need not have it.
    if file.tier and not file.is_one_of_many:
        return
    yield from (n for n, role in enumerate(roles) if role == "language")
    named = (headings.index(x) for x in _HEADINGS["text"] if x in headings)
    yield from (n for n in named if not reads_like_source(columns[n], file.lang))
    filled = [n for n, values in enumerate(columns) if values]
    texts = [n for n in filled if roles[n] in ("", "translation") and is_text_column(columns[n])]
    own = [n for n in texts if not reads_like_source(columns[n], file.lang)]
    own = [n for n in own if not roles[n]] or own
    if len(filled) == 1 or len(own) == 1:
        yield (filled if len(filled) == 1 else own)[0]


def _choice_error(
    table: Table, title: str, headings: list[str], columns: list[list[str]]
) -> XposError:
    listed = (
        f"\n  {_letter(n)}  {cell(headings, n)}  "
        + " ".join(values[len(values) // 2].split())[:_SHOWN_CHARACTERS]
        for n, values in enumerate(columns)
        if values
    )
    problem = "it is not clear which column has the text"
    if table.file.tier:
        problem = f"no column is named '{table.file.tier}'"
    plain = (
        "" if table.kind == "xlsx" else " If each line is a sentence, end the file's name in .txt."
    )
    return table.file.error(
        None,
        f"{problem}{title and f' in the sheet {title}'}. Give it the heading 'text', or name its "
        f"heading or its letter with --tier.{plain} The columns are:{''.join(listed)}",
    )


def _letter(column: int) -> str:
    """Return what a spreadsheet calls a column: A for 0, and AA for 26."""
    return (_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
