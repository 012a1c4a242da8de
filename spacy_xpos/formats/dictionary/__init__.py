"""Words with their possible tags, from any kind of dictionary."""

import gc
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from ...errors import suggest
from ...text.tags import UD_TAGS, tag_bits
from ..files import File
from ..json_lines import is_json_lines
from ..reading import Reading
from ..tables import read_table
from ..tagged import is_conll, is_docbin, read_tokens
from ..text import Text
from ..workbooks import is_workbook
from ..xml import root_name
from .field import is_toolbox, read_lift, read_toolbox
from .kaikki import read_kaikki
from .tabular import Entry, is_unimorph, read_unimorph, read_word_list
from .tag_names import TagNames

__all__ = ["Dictionary", "TagNames", "read_dictionary"]

# A dictionary that never uses the first tag is taken to file such words under the second.
_FOLDED = [(tag_bits([a]), tag_bits([b])) for a, b in (("AUX", "VERB"), ("PROPN", "NOUN"))]


@dataclass(frozen=True)
class Dictionary:
    entries: dict[str, int]  # word -> `tags.tag_bits`
    reading: Reading


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Python would search a large table's rows for cycles again and again as they are made."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def read_dictionary(file: File, lang: str, tag_map: Mapping[str, str] | None = None) -> Dictionary:
    reading, names = Reading(str(file)), TagNames(tag_map)
    entries: dict[str, int] = {}
    unknown: Counter[str] = Counter()
    seen = 0
    for line, word, label in _entries(file, lang, names, reading):
        word, bits = word.strip(), names.bits(label)
        if not word or not label:
            reading.skip("without a word or a tag", line)
        elif bits is None:
            reading.skip("with an unknown tag", line)
            unknown[label] += 1
        elif not bits or (word.strip("-") and word != word.strip("-")):
            reading.skip("that are affixes, or have no part of speech", line)
        elif " " in word:
            reading.skip("of several words", line)
        else:
            entries[word] = entries.get(word, 0) | bits
            reading.used += 1
            seen |= bits
    _report_unknown(file, unknown, reading)
    if not entries:
        causes = "; ".join(reading.describe_skipped()) or "it is empty"
        raise file.error(
            None, f"no entry can be used ({causes}). Give words with their parts of speech."
        )
    for finer, wider in _FOLDED:
        if not seen & finer:
            entries = {w: bits | finer if bits & wider else bits for w, bits in entries.items()}
    return Dictionary(entries, reading)


def _entries(file: File, lang: str, names: TagNames, reading: Reading) -> Iterator[Entry]:
    text = None if is_workbook(file) or is_docbin(file) else Text(file)
    if is_docbin(file) or (text and is_conll(text)):
        reading.kind, sentences = read_tokens(file)
        return ((line, word, tag.strip("_")) for tokens in sentences for line, word, tag in tokens)
    if text:
        if is_json_lines(text):
            reading.kind = text.describe("kaikki.org JSON Lines")
            return read_kaikki(text, lang, reading)
        if (root := root_name(text)) == "lift":
            reading.kind = text.describe("LIFT")
            return read_lift(text)
        if root is not None:
            raise file.error(None, "this XML is not LIFT. Export the lexicon as LIFT or as CSV.")
        if is_toolbox(text):
            reading.kind = text.describe("Toolbox")
            return read_toolbox(text)
    table = read_table(file, spaces_part_cells=True)
    if is_unimorph(table):
        reading.kind = "UniMorph"
        return read_unimorph(table)
    reading.kind = table.kind
    return read_word_list(table, names)


def _report_unknown(file: File, unknown: Counter[str], reading: Reading) -> None:
    """A few unknown tags are normal in a real dictionary. When they are half, it is misread."""
    if not unknown:
        return
    line, first = reading.first_skipped["with an unknown tag"], next(iter(unknown))
    shown = ", ".join(f"'{label[:30]}' ({count:,})" for label, count in unknown.most_common(10))
    more = f" and {len(unknown) - 10:,} more" if len(unknown) > 10 else ""
    hint = hint + " " if (hint := suggest(first, UD_TAGS)).startswith("Did") else ""
    error = file.error(
        line,
        f"unknown tags: {shown}{more}. {hint}Use UD tags, "
        "or translate these with a `tag_map` for this dictionary in the manifest.",
    )
    if unknown.total() >= reading.used:
        raise error
    reading.warnings.append(f"{error} Their entries are left out.")
