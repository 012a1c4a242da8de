"""Finding which columns of a word list hold the words, their labels and their other forms.

Labels are found by their heading, or else as the column with the most known labels. Any other
column of text may have the words, unless its heading says that it has glosses or the like. If
that leaves several, the headings say which is expected, and the job's text may overrule them.

Columns are counted from 0 here, and from 1 in messages.
"""

import re
from dataclasses import dataclass

from ...sources.table import built_in_source
from ...text.language_codes import names_language, variety_distance
from ..io.tables import HEADER_SEARCH_ROWS, Table, cell
from ..languages.gloss_languages import is_gloss_heading
from .entry import Context

# Headings are compared in lower case, with spaces for hyphens and underscores.
# Those of the column of words. If a table has several of them, the earliest here is expected.
_WORD_HEADINGS = (
    "word", "form", "headword", "head word", "lexeme", "lexeme form", "lemma", "entry", "token",
    "term", "lx", "words", "vernacular", "orthography", "spelling", "lexical unit",
)  # fmt: skip
_HEADWORD_HEADINGS = (
    "lemma", "citation form", "citation", "headword", "head word", "lexeme", "lexeme form", "lx",
    "lexical unit",
)  # fmt: skip
_LABEL_HEADING = re.compile(
    r"(u?pos( tags?)?|tags?|ps|parts? ?of ?speech|(word ?)?class|word type"
    r"|(grammatical |lexical )?(category|info\.?))"
    r"( ?\d)?"  # several columns may be numbered: tag1, tag 2
)
_FORM_HEADING = re.compile(
    r"(plurals?|pl\.?|singular|sg\.?|dual|feminine|variants?|citation|alternat\w+|other|inflected)"
    r"( (form|spelling)s?)?( ?\d)?|forms"
)
# A heading that starts so is not that of the words.
_OTHER_HEADING = re.compile(
    r"(gloss|meaning|definition|sense|example|note|comment|source|etymolog|pronunc|semantic)"
)
# Nor is one that names a language that glosses are often in, unless that is the job's language.
_GLOSS_LANGUAGES = {
    "english", "en", "eng", "anglais", "inglés", "inglês", "french", "français", "spanish",
    "español", "portuguese", "português", "german", "russian", "indonesian", "arabic", "chinese",
}  # fmt: skip

# Without a header, a column is judged by the share of its cells that are known labels. Both
# thresholds are tuned values.
# The main column of labels must exceed this share. Words and glosses match a label by chance now
# and then ("a", "name"), but a real column of labels may have many that we do not know.
_MIN_KNOWN_SHARE = 0.3
# A further column must exceed this one. It is stricter, since the table is usable without it.
_MIN_KNOWN_SHARE_OF_FURTHER_COLUMN = 0.8


@dataclass(frozen=True)
class Layout:
    """Where things are in a table."""

    data_start: int  # the index of the first row of data
    word_column: int
    label_columns: list[int]
    form_columns: dict[int, str]  # plurals, variants and the like, each with its heading
    headword_column: int | None  # it may be that of the words
    gloss_column: int | None
    sheet_label: str  # the label of a row that has none
    had_choice: bool  # whether another column could have had the words
    is_borne_out: bool  # whether the text has more words of this column than of any other
    is_guess: bool  # whether neither that nor a heading made the choice
    has_known_labels: bool  # False for a page of notes, or a list of abbreviations


def find_layout(table: Table, context: Context, sheet_label: str = "") -> Layout | None:
    """Return the layout, or None if the table cannot have both words and labels.

    With a `sheet_label`, it needs no column of labels.
    """
    data_start, headings = _find_header(table, context)
    rows = Table(table.file, table.kind, table.rows[data_start:]).sample()
    width = max(map(len, [*rows, headings]))
    headings += [""] * (width - len(headings))
    columns = [[value for cells in rows if (value := cell(cells, n))] for n in range(width)]
    text_columns = [n for n, values in enumerate(columns) if not _holds_only_numbers(values)]
    known_shares = [
        sum(context.tag_names.bits(value) is not None for value in values) / max(len(values), 1)
        for values in columns
    ]

    label_columns = [n for n, heading in enumerate(headings) if _LABEL_HEADING.fullmatch(heading)]
    # Beside a column of parts of speech, "class" is a noun class and "category" is a topic.
    filled = [n for n in label_columns if known_shares[n] > _MIN_KNOWN_SHARE or not columns[n]]
    if any(columns[n] for n in filled):
        label_columns = filled
    if not label_columns and not sheet_label:
        label_columns = _label_columns_by_content(text_columns, known_shares)
    form_columns = [n for n, heading in enumerate(headings) if _FORM_HEADING.fullmatch(heading)]

    named = _word_columns_by_heading(headings, context.lang)
    spare = [n for n in text_columns if n not in label_columns]
    unnamed = [n for n in spare if n not in form_columns and not _is_other(headings[n])]
    candidates = list(dict.fromkeys(named + unnamed)) or form_columns[:1] or spare
    if not candidates or not (label_columns or sheet_label):
        return None
    # A table may have both a lemma and a form. The text is no reason to prefer the first.
    rivals = [n for n in candidates[1:] if headings[n] not in _WORD_HEADINGS]
    word_column, is_borne_out = context.sample.best_match(
        {
            n: [cell(cells, n) for _, cells in table.rows] if rivals else []
            for n in (candidates[0], *rivals)
        }
    )
    has_labels = any(known_shares[n] > _MIN_KNOWN_SHARE for n in label_columns)
    return Layout(
        data_start=data_start,
        word_column=word_column,
        label_columns=label_columns,
        form_columns={n: headings[n] for n in form_columns if n != word_column},
        headword_column=_headword_column(headings, word_column, bool(form_columns)),
        gloss_column=_gloss_column(headings, [n for n in spare if n != word_column], context),
        sheet_label=sheet_label,
        had_choice=len(spare) > 1,
        is_borne_out=is_borne_out and bool(rivals),
        is_guess=not is_borne_out and not named,
        has_known_labels=(has_labels or bool(sheet_label))
        and known_shares[word_column] <= _MIN_KNOWN_SHARE_OF_FURTHER_COLUMN,
    )


def _headword_column(headings: list[str], word_column: int, has_forms: bool) -> int | None:
    """Return the column of lemmas. The words of a mere list may be inflected, so it has none."""
    named = (headings.index(name) for name in _HEADWORD_HEADINGS if name in headings)
    return next(named, word_column if has_forms else None)


def _gloss_column(headings: list[str], columns: list[int], context: Context) -> int | None:
    """Return a column whose heading names the wanted language, or else the first with glosses."""
    found = [n for n in columns if is_gloss_heading(headings[n], context.lang)]
    source = built_in_source(context.gloss_lang)
    wanted = [
        n for n in found if source and any(map(source.is_named_by, re.findall(r"\w+", headings[n])))
    ]
    return next(iter(wanted + found), None)


def _find_header(table: Table, context: Context) -> tuple[int, list[str]]:
    """Return the index of the row after the header, and the headings. Without one: 0 and [].

    The header is a row with headings for both words and labels. Failing that, it is the first
    full row, if it has one heading that we know, and no label in a column of labels.
    """
    rows = [
        [" ".join(re.sub("[_-]", " ", value).lower().split()) for value in cells]
        for _, cells in table.rows[:HEADER_SEARCH_ROWS]
    ]
    for index, row in enumerate(rows):
        if _word_columns_by_heading(row, context.lang) and any(map(_LABEL_HEADING.fullmatch, row)):
            return index + 1, row
    index = next((index for index, row in enumerate(rows) if len(row) > 1), 0)
    row = rows[index] if rows else []
    below = rows[index + 1] if index + 1 < len(rows) else row
    has_label = any(
        None not in map(context.tag_names.bits, pair) for pair in zip(row, below, strict=False)
    )
    has_heading = _word_columns_by_heading(row, context.lang) or any(
        _LABEL_HEADING.fullmatch(value) or _is_other(value) for value in row
    )
    return (index + 1, row) if has_heading and not has_label else (0, [])


def _word_columns_by_heading(headings: list[str], lang: str) -> list[int]:
    """Return the columns whose headings name the language, and then those that say "word"."""
    by_language = [n for n, heading in enumerate(headings) if _names(heading, lang)]
    by_language.sort(key=lambda n: variety_distance(headings[n].replace(" ", "-"), lang))
    by_role = [headings.index(name) for name in _WORD_HEADINGS if name in headings]
    # "id" and "no" are more often numbers than Indonesian and Norwegian.
    return [n for n in by_language if headings[n] not in ("id", "no")] + by_role


def _names(heading: str, lang: str) -> bool:
    """Return True for a heading such as "swahili", "sw ke", "swahili word" or "word (swahili)"."""
    if _LABEL_HEADING.fullmatch(heading) or _FORM_HEADING.fullmatch(heading):
        return False  # "ps" and "pl" are not Pashto and Polish
    rest = [word for word in re.findall(r"\w+", heading) if word not in _WORD_HEADINGS]
    return bool(rest) and any(names_language(space.join(rest), lang) for space in " -")


def _is_other(heading: str) -> bool:
    """Return True for the heading of glosses or notes, in any language."""
    rest = [word for word in re.findall(r"\w+", heading) if word not in _WORD_HEADINGS]
    return bool(_OTHER_HEADING.match(heading) or _GLOSS_LANGUAGES.intersection(rest))


def _label_columns_by_content(text_columns: list[int], known_shares: list[float]) -> list[int]:
    """Return the column with the most known labels, and any others that have nearly only such."""
    if len(text_columns) < 2:
        return []
    # Words usually come before labels, so the first column is last in line and loses a tie. If no
    # column has enough known labels, the second is taken, and its labels are reported as unknown.
    main_column = max(
        [*text_columns[1:], text_columns[0]],
        key=lambda n: known_shares[n] if known_shares[n] > _MIN_KNOWN_SHARE else 0,
    )
    first_other = next(n for n in text_columns if n != main_column)
    return [
        n
        for n in text_columns
        if n == main_column
        or (n != first_other and known_shares[n] > _MIN_KNOWN_SHARE_OF_FURTHER_COLUMN)
    ]


def _holds_only_numbers(values: list[str]) -> bool:
    """Return True for a column that is empty or has only numbers, perhaps below a heading."""
    return all(value.isdigit() for value in values[1:] or values)
