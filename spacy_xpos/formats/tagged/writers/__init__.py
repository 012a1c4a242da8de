"""Writing tagged sentences, in each of the `FORMATS` of the `tag` command.

A new format gets a module here with a `writer.Writer`, and a row in that table.
"""

from pathlib import Path
from typing import NamedTuple

from ....errors import XposError, suggest
from .conllu import ConlluWriter
from .corpus_tools import AntConcWriter, VerticalWriter
from .elan import ElanWriter
from .flextext import FlexTextWriter
from .token_tables import CsvWriter, WorkbookWriter
from .writer import Writer

__all__ = [
    "FORMATS",
    "OutputFormat",
    "format_named",
    "format_of",
    "writer",  # what every writer does
    "conllu",  # CoNLL-U, new or with new tags
    "corpus_tools",  # vertical files, and word_TAG
    "token_tables",  # CSV and xlsx, with a row for each word
    "elan",  # further tiers in an ELAN file, or a new one
    "elan_document",  # the XML of those tiers
    "flextext",  # guesses in FLExText, or a new one
]


class OutputFormat(NamedTuple):
    name: str  # as `--format` takes it
    suffix: str
    writer: type[Writer]
    other_names: tuple[str, ...] = ()


FORMATS = {
    each.name: each
    for each in (
        OutputFormat("conllu", ".conllu", ConlluWriter, ("conll-u",)),
        OutputFormat("eaf", ".eaf", ElanWriter, ("elan",)),
        OutputFormat("flextext", ".flextext", FlexTextWriter, ("flex",)),
        OutputFormat("vrt", ".vrt", VerticalWriter, ("vertical", "vert")),
        OutputFormat("antconc", ".txt", AntConcWriter, ("word_tag", "word-tag")),
        OutputFormat("csv", ".csv", CsvWriter),
        OutputFormat("xlsx", ".xlsx", WorkbookWriter, ("excel",)),
    )
}


def format_named(name: str) -> OutputFormat:
    key = name.lower().lstrip(".")
    for each in FORMATS.values():
        if key in (each.name, *each.other_names):
            return each
    raise XposError(f"There is no format '{name}'. {suggest(key, list(FORMATS))}")


def format_of(path: Path) -> OutputFormat | None:
    """Return the format that a file's ending names. ".txt" names none."""
    return FORMATS.get(path.suffix.lower()[1:])
