"""Reading a table of words and their parts of speech, in TSV, CSV or xlsx.

    Word,Gloss,Part of speech
    mbwa,dog,n.
    safi,clean,adj/adv

A dictionary of no other known format is read in this way. The columns are found from the header,
or else from their content. A word's labels may be in one cell, in several columns or in several
rows.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..tables import HEADER_SEARCH_ROWS, Table, cell
from .entry import Entry
from .tag_names import TagNames

# Headings of the column of words. If a table has several of them, the earliest here is used.
_WORD_HEADINGS = ("word", "form", "headword", "lexeme", "lemma", "entry", "token", "term", "lx")
# Headings of a column of labels, in lower case.
_LABEL_HEADING = re.compile(
    r"(u?pos|tags?|ps"
    r"|parts?.of.speech|(word.?)?class"  # with any separator, as in part_of_speech or word-class
    r"|(grammatical )?(category|info\.?))"
    r"( ?\d)?"  # several columns may be numbered: tag1, tag 2
)

# Without a header, a column is judged by the share of its cells that are known labels. Both
# thresholds are tuned values.
# The main column of labels must exceed this share. Words and glosses match a label by chance now
# and then ("a", "name"), but a real column of labels may have many that we do not know.
_MIN_KNOWN_SHARE = 0.3
# A further column must exceed this one. It is stricter, since the table is usable without it.
_MIN_KNOWN_SHARE_OF_FURTHER_COLUMN = 0.8


class _Layout(NamedTuple):
    data_start: int  # the index of the first row of data
    word_column: int
    label_columns: list[int]


def read_word_list(table: Table, tag_names: TagNames) -> Iterator[Entry]:
    """Yield each row's word once for each of its label cells, or with "" if all are blank.

    `tag_names` is used only to find the columns of a table that has no header.
    """
    layout = _layout_from_header(table) or _layout_from_content(table, tag_names)
    data_start, word_column, label_columns = layout
    is_word_then_label = word_column == 0 and label_columns == [1]
    for line, cells in table.rows[data_start:]:
        if is_word_then_label and len(cells) == 2:  # a fast path for the usual row
            yield line, cells[0], cells[1]
            continue
        labels = [label for column in label_columns if (label := cell(cells, column))]
        for label in labels or [""]:
            yield line, cell(cells, word_column), label


def _layout_from_header(table: Table) -> _Layout | None:
    """Look among the first rows for one that has headings for both words and labels."""
    for index, (_, cells) in enumerate(table.rows[:HEADER_SEARCH_ROWS]):
        headings = [heading.lower() for heading in cells]
        word_columns = [headings.index(name) for name in _WORD_HEADINGS if name in headings]
        label_columns = [n for n, name in enumerate(headings) if _LABEL_HEADING.fullmatch(name)]
        if word_columns and label_columns:
            return _Layout(
                data_start=index + 1, word_column=word_columns[0], label_columns=label_columns
            )
    return None


def _layout_from_content(table: Table, tag_names: TagNames) -> _Layout:
    """Take the column with the most known labels, and the first other text column as the words."""
    sample = table.sample()
    width = max(map(len, sample), default=0)
    columns = [[value for cells in sample if (value := cell(cells, n))] for n in range(width)]
    text_columns = [n for n, values in enumerate(columns) if not _holds_only_numbers(values)]
    if len(text_columns) < 2:
        raise table.file.error(
            table.rows[0][0] if table.rows else None,
            "this does not have a column of words and one of tags. "
            "Write a word, a tab and its part of speech on each line.",
        )
    known_share = [
        sum(tag_names.bits(value) is not None for value in values) / max(len(values), 1)
        for values in columns
    ]
    # Words usually come before labels, so the first column is last in line and loses a tie. If no
    # column has enough known labels, the second is taken, and its labels are reported as unknown.
    main_column = max(
        [*text_columns[1:], text_columns[0]],
        key=lambda n: known_share[n] if known_share[n] > _MIN_KNOWN_SHARE else 0,
    )
    word_column = next(n for n in text_columns if n != main_column)
    label_columns = [
        n
        for n in text_columns
        if n == main_column
        or (n != word_column and known_share[n] > _MIN_KNOWN_SHARE_OF_FURTHER_COLUMN)
    ]
    # There may still be a header, whose heading for words we do not know: "Kiswahili, POS".
    _, first_row = table.rows[0]
    has_header = _LABEL_HEADING.fullmatch(cell(first_row, main_column).lower())
    return _Layout(
        data_start=1 if has_header else 0, word_column=word_column, label_columns=label_columns
    )


def _holds_only_numbers(values: list[str]) -> bool:
    """Return True for a column that is empty or has only numbers, perhaps below a heading."""
    return all(value.isdigit() for value in values[1:] or values)
