"""Finding the source and the target among the columns of a table or the keys of JSON."""

import re
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import Any

from ...text.language_codes import codes_of, names_language, same_language
from ..json_lines import records
from ..tables import Table, cell
from ..text import Text
from .pairs import Bitext

_SOURCE_LABELS = {"source", "src", "original", "source text", "source sentence"}
_TARGET_LABELS = {"target", "tgt", "trg", "translation", "target text", "target sentence"}
_HEADER_ROWS = 6


def likeness(texts: Sequence[str], lang: str) -> float | None:
    """The share of words that are the language's commonest, or None if we cannot tell."""
    sample = " ".join(texts[:: len(texts) // 500 + 1]).lower()
    words, common = re.findall(r"[^\W\d]+", sample), _common_words(lang)
    return sum(word in common for word in words) / len(words) if common and words else None


def seem_swapped(source: Sequence[str], target: Sequence[str], source_lang: str) -> bool:
    first, second = likeness(source, source_lang), likeness(target, source_lang)
    return first is not None and second is not None and second > max(2 * first, 0.25)


@cache
def _common_words(lang: str) -> set[str]:
    for code in codes_of(lang):
        try:
            return import_module(f"spacy.lang.{code}.stop_words").STOP_WORDS
        except ImportError:
            continue
    return set()


def _in_role(labels: Sequence[str], role: set[str]) -> list[int]:
    return [n for n, label in enumerate(labels) if label.lower().replace("_", " ").strip() in role]


def _labelled(labels: Sequence[str], lang: str, role: set[str]) -> list[int]:
    """The columns whose label names the language, or else the role."""
    named = [n for n, label in enumerate(labels) if label and names_language(label, lang)]
    return named or _in_role(labels, role)


def _is_prose(cells: list[str]) -> bool:
    """False for a column of numbers, identifiers, references or categories."""
    filled = [cell for cell in cells if cell]
    coded = sum(not re.search(r"[^\W\d]", cell) or _is_code(cell) for cell in filled)
    repeats = len(filled) >= 20 and len(set(filled)) < 0.1 * len(filled)
    return coded < 0.8 * len(filled) and not repeats


def _is_code(cell: str) -> bool:
    return bool(re.search(r"\d", cell)) and (len(cell) < 20 or "#" in cell or "/" in cell)


def read_columns(table: Table, source_lang: str, lang: str) -> Bitext:
    bitext, sample = Bitext.within(table.file, table.kind), table.sample()
    widths = sorted(map(len, sample))
    width = widths[len(widths) * 3 // 4] if widths else 0
    columns = [[cell(cells, n) for cells in sample[len(sample) > 2 :]] for n in range(width)]
    prose = [n for n in range(width) if width == 2 or _is_prose(columns[n])]
    if width < 2:
        raise table.file.error(
            None,
            "this does not have two columns. Part source and target with a tab or |||, "
            "or give two files as `source` and `target`.",
        )
    start, labels, source, target = _find_header(table, prose, source_lang, lang)
    rest = [n for n in prose if n not in (source, target)]
    if len(rest) != [source, target].count(None) and None in (source, target):
        raise table.file.error(
            table.rows[0][0],
            f"{len(prose)} columns hold text, and it is not clear which two to read. "
            f"Add a header row that names them '{source_lang}' and '{lang}'.",
        )
    guessed = source is None and target is None
    source = rest.pop(0) if source is None else source
    target = rest.pop(0) if target is None else target
    if guessed and seem_swapped(columns[source], columns[target], source_lang):
        source, target = target, source
    bitext.reading.kind += f", source in column {source + 1}, target in column {target + 1}"
    width = max(width, len(labels))
    for line, cells in table.rows[start:]:
        if len(cells) > width:
            raise table.file.error(
                line,
                f"this row has {len(cells)} cells, but the others have {width}. "
                "Remove the stray separator, or put the cell that holds it in quotation marks.",
            )
        bitext.add(line, cell(cells, source), cell(cells, target))
    return bitext


def _find_header(
    table: Table, prose: list[int], source_lang: str, lang: str
) -> tuple[int, list[str], int | None, int | None]:
    """The first row of data, the header's labels, and the two columns where it names them."""
    for place, (_, cells) in enumerate(table.rows[:_HEADER_ROWS]):
        if len(cells) < 2 or any(len(label) > 40 for label in cells):
            continue
        # "id" heads a column of numbers more often than one of Indonesian.
        labels = [
            x if n in prose or x.lower() not in ("id", "no") else "" for n, x in enumerate(cells)
        ]
        source = _labelled(labels, source_lang, _SOURCE_LABELS)
        target = [n for n in _labelled(labels, lang, _TARGET_LABELS) if n not in source[:1]]
        is_first_full_row = all(len(above) < 2 for _, above in table.rows[:place])
        if (source and target) or ((source or target) and is_first_full_row):
            return place + 1, cells, next(iter(source), None), next(iter(target), None)
    return 0, [], None, None


def read_json_pairs(text: Text, source_lang: str, lang: str) -> Bitext:
    """Objects with a key for each language, perhaps under "translation"."""
    bitext = Bitext.within(text.file, text.describe("JSON Lines"))
    chosen: dict[tuple[str, ...], tuple[str, str] | None] = {}
    for line, record in records(text):
        fields = inner if isinstance(inner := record.get("translation"), dict) else record
        keys = tuple(key for key, value in fields.items() if isinstance(value, str | None))
        if keys not in chosen:
            chosen[keys] = _choose_keys(keys, source_lang, lang)
        # A record that lacks a side is read with the keys of those that have both.
        usual = next((pair for pair in chosen.values() if pair and set(pair) & set(keys)), None)
        if not (pair := chosen[keys] or usual):
            raise text.file.error(
                line,
                f"there is no text under '{source_lang}' and '{lang}' here, only under "
                f"{list(keys)}. Set `lang` and `source_lang` to match, or rename the keys.",
            )
        values: list[Any] = [fields.get(key) or "" for key in pair]
        if not all(isinstance(value, str) for value in values):
            raise text.file.error(line, f"{' and '.join(pair)} must be text. Put them in quotes.")
        bitext.add(line, *values)
    return bitext


def _choose_keys(keys: tuple[str, ...], source_lang: str, lang: str) -> tuple[str, str] | None:
    source = _labelled(keys, source_lang, _SOURCE_LABELS)
    # Beside "target", the key "id" is an identifier and not Indonesian.
    generic = _in_role(keys, _TARGET_LABELS) if same_language(lang, "id") else []
    target = generic or _labelled(keys, lang, _TARGET_LABELS)
    target = [n for n in target if n not in source[:1]]
    return (keys[source[0]], keys[target[0]]) if source and target else None
