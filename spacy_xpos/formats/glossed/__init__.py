"""Reading words with their glosses: interlinear texts, and dictionaries. Start with `read_glossed`.

A new format gets a module here, whose reader yields a `GlossedSentence` for each sentence, or for
each sense of a dictionary. It tidies and counts nothing.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..dictionary.lift import find_lift
from ..dictionary.toolbox import is_toolbox
from ..io.files import File
from ..io.markup import refuse_markup
from ..io.reading import Reading
from ..io.tables import read_table
from ..io.text import Text
from ..io.workbooks import is_workbook
from ..io.xml import root_name
from ..tagged.conll_rows import is_conll
from ..tagged.elan.tiers import KIND as ELAN
from ..tagged.elan.tiers import is_elan
from ..tagged.flextext import KIND as FLEXTEXT
from ..tagged.flextext import is_flextext
from ..texts.folders import elan_files, texts_in
from ..texts.toolbox import is_toolbox_text
from .sentence import GlossedSentence
from .texts import read_conllu, read_gloss_tiers, read_phrases
from .toolbox_texts import read_toolbox_text
from .word_lists import read_gloss_table, read_lift_glosses, read_toolbox_glosses

__all__ = [
    "Glossed",
    "GlossedSentence",
    "read_glossed",
    "read_glosses_of_elan",
    "sentence",  # what the readers yield
    "texts",  # CoNLL-U with `Gloss=`, FLExText and ELAN
    "toolbox_texts",  # Toolbox's interlinear texts, whose lines are aligned by spaces
    "word_lists",  # tables, LIFT and Toolbox lexicons
]

_TEXT_SUFFIXES = (".eaf", ".flextext", ".conllu", ".txt", ".sfm", ".db", ".tbt")


@dataclass(frozen=True)
class Glossed:
    """The contents of a file, or of a folder of texts."""

    file: File
    sentences: list[GlossedSentence]
    is_running_text: bool  # and not a dictionary
    reading: Reading  # it counts the words that have a gloss


def read_glossed(file: File) -> Glossed:
    """Read glossed text or a dictionary with glosses, in any of the formats.

    Raises:
        XposError: The file is malformed, or no word in it has a gloss.
    """
    lexicon = find_lift(file)
    parts = [lexicon or file]
    if not lexicon and file.is_collection:
        parts = [part for part in texts_in(file) if part.name.suffix in _TEXT_SUFFIXES]
    glossed = _read_parts(file, parts)
    if not glossed.reading.used:
        raise file.error(
            None,
            r"no word here has a gloss. Give CoNLL-U with Gloss=, FLExText, ELAN with a tier of "
            r"glosses under its words, Toolbox texts with \tx and \ge, LIFT, or a table with the "
            "columns `word` and `gloss`.",
        )
    return glossed


def read_glosses_of_elan(file: File) -> Glossed | None:
    """Return the glosses of an ELAN file, or of those in a folder, if there are any."""
    glossed = _read_parts(file, elan_files(file))
    return glossed if glossed.reading.used else None


def _read_parts(file: File, parts: list[File]) -> Glossed:
    reading = Reading(str(file))
    sentences: list[GlossedSentence] = []
    is_running_text = True
    for part in parts:
        lines_before = sentences[-1].line if sentences else 0
        if part.is_one_of_many:
            reading.parts[part.name_within(file)] = lines_before
        reading.kind, found, is_text = _read_one(part, reading)
        sentences += (replace(each.tidied(), line=lines_before + each.line) for each in found)
        is_running_text &= is_text
    reading.used = sum(bool(gloss) for each in sentences for gloss in each.glosses)
    return Glossed(file, [each for each in sentences if each.words], is_running_text, reading)


def _read_one(file: File, reading: Reading) -> tuple[str, Iterable[GlossedSentence], bool]:
    """Return a file's format, its sentences, and whether they are running text."""
    if not is_workbook(file):
        text = Text(file)
        if is_conll(text):
            return text.describe("CoNLL-U"), read_conllu(text), True
        if is_flextext(text):
            return text.describe(FLEXTEXT), read_phrases(text), True
        if is_elan(text):
            return text.describe(ELAN), read_gloss_tiers(text), True
        if root_name(text) == "lift":
            return text.describe("LIFT"), read_lift_glosses(text), False
        refuse_markup(text, "Export the texts as FLExText, or the lexicon as LIFT.")
        if is_toolbox_text(text):
            return text.describe("Toolbox text"), read_toolbox_text(text, reading), True
        if is_toolbox(text):
            return text.describe("Toolbox"), read_toolbox_glosses(text), False
    table = read_table(file)
    return table.kind, read_gloss_table(table), False
