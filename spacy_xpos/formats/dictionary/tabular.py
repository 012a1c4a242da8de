"""Dictionaries in rows: word lists in TSV, CSV or xlsx, and UniMorph."""

import re
from collections.abc import Iterator

from ..tables import Table, cell
from .tag_names import TagNames

Entry = tuple[int, str, str]  # line, word, label

_WORD_HEADINGS = ("word", "form", "headword", "lexeme", "lemma", "entry", "token", "term", "lx")
_TAG_HEADING = re.compile(
    r"(u?pos|tags?|ps|parts?.of.speech|(word.?)?class|(grammatical )?(category|info\.?))( ?\d)?"
)
_FEATURES = re.compile(r"[A-Z][A-Z.]*(;[^\s;]+)+")
_HEADER_ROWS = 6


def is_unimorph(table: Table) -> bool:
    sample = table.sample()
    found = sum(bool(_FEATURES.fullmatch(cell(cells, 2))) for cells in sample)
    return table.kind.startswith("TSV") and found > 0.6 * len(sample)


def read_unimorph(table: Table) -> Iterator[Entry]:
    for line, cells in table.rows:
        features = cell(cells, 2).split(";")
        # The class usually comes first, but a participle is "V;V.PTCP" too.
        classes = [f for f in features if f.startswith("V.")] or [
            f for f in features if f in ("N", "V", "ADJ", "ADV", "PROPN", "PRO", "NUM", "ADP")
        ]
        label = (classes or features)[0]
        yield line, cell(cells, 1), label
        yield line, cells[0], "V" if label.startswith("V.") else label


def read_word_list(table: Table, names: TagNames) -> Iterator[Entry]:
    start, word, tags = _by_header(table) or _by_content(table, names)
    for line, cells in table.rows[start:]:
        if len(cells) == 2 and word == 0 and tags == [1]:  # as most are
            yield line, cells[0], cells[1]
            continue
        labels = [label for column in tags if (label := cell(cells, column))]
        for label in labels or [""]:
            yield line, cell(cells, word), label


def _by_header(table: Table) -> tuple[int, int, list[int]] | None:
    """The first row of data, the column of words and the columns of tags."""
    for place, (_, cells) in enumerate(table.rows[:_HEADER_ROWS]):
        headings = [heading.lower() for heading in cells]
        tags = [n for n, heading in enumerate(headings) if _TAG_HEADING.fullmatch(heading)]
        words = [headings.index(name) for name in _WORD_HEADINGS if name in headings]
        if tags and words:
            return place + 1, words[0], tags
    return None


def _by_content(table: Table, names: TagNames) -> tuple[int, int, list[int]]:
    sample = table.sample()
    columns = [
        [text for cells in sample if (text := cell(cells, n))]
        for n in range(max(map(len, sample), default=0))
    ]
    known = [
        sum(names.bits(x) is not None for x in texts) / max(len(texts), 1) for texts in columns
    ]
    lettered = [
        n for n, texts in enumerate(columns) if not all(x.isdigit() for x in texts[1:] or texts)
    ]
    if len(lettered) < 2:
        raise table.file.error(
            table.rows[0][0] if table.rows else None,
            "this does not have a column of words and one of tags. "
            "Write a word, a tab and its part of speech on each line.",
        )
    # If no column has tags that we know, the usual order stands, and they are reported.
    best = max([*lettered[1:], lettered[0]], key=lambda n: known[n] if known[n] > 0.3 else 0)
    word = next(n for n in lettered if n != best)
    tags = [n for n in lettered if n == best or (n != word and known[n] > 0.8)]
    first = table.rows[0][1]
    has_header = bool(_TAG_HEADING.fullmatch(cell(first, best).lower()))
    return int(has_header), word, tags
