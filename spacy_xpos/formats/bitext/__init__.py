"""Sentence pairs from any of the files that hold them."""

import html
import re
import sys
from collections.abc import Iterator
from dataclasses import replace

from ...text.language_codes import same_language
from ..files import File
from ..json_lines import is_json_lines
from ..tables import read_table
from ..text import Text, tidy
from ..workbooks import is_workbook
from ..xml import root_name
from .columns import likeness, read_columns, read_json_pairs, seem_swapped
from .pairs import Bitext, Side
from .tmx import read_tmx
from .two_files import (
    pair_lines,
    pair_texts,
    read_monolingual,
    read_monolingual_pieces,
    read_two_files,
)

__all__ = [
    "Bitext",
    "Side",
    "pair_lines",
    "pair_texts",
    "read_bitext",
    "read_bitext_pieces",
    "read_monolingual",
    "read_monolingual_pieces",
]

# What the Moses tokenizer escapes.
_ESCAPE = re.compile(r"&(apos|quot|amp|lt|gt|#91|#93|#124);")


def read_bitext(files: tuple[File, ...], source_lang: str, lang: str) -> Bitext:
    """Read one file that holds both languages, or a source file and a target file."""
    return next(read_bitext_pieces(files, source_lang, lang, sys.maxsize))


def read_bitext_pieces(
    files: tuple[File, ...], source_lang: str, lang: str, size: int
) -> Iterator[Bitext]:
    """The same in pieces of `size` pairs, which share one `reading`. There is at least one."""
    if len(files) == 1:
        files = _two_parts(files[0], source_lang, lang) or files
    if len(files) == 2:
        pieces = read_two_files(files[0], files[1], size)
    else:
        pieces = _read_one_file(files[0], source_lang, lang).pieces(size)
    for number, bitext in enumerate(pieces):
        for side in (bitext.source, bitext.target):
            side.texts = [_unescaped(tidy(text)) for text in side.texts]
        if number == 0:
            _check_languages(bitext, source_lang, lang)
        yield bitext


def _two_parts(file: File, source_lang: str, lang: str) -> tuple[File, ...]:
    """As OPUS packs them: corpus.en-sw.en and corpus.en-sw.sw."""
    sides = [
        [replace(p, lang=code) for p in file.parts if same_language(p.name.suffix[1:], code)]
        for code in ((source_lang, lang) if len(file.parts) > 1 else ())
    ]
    return (sides[0][0], sides[1][0]) if list(map(len, sides)) == [1, 1] else ()


def _read_one_file(file: File, source_lang: str, lang: str) -> Bitext:
    if not is_workbook(file):
        text = Text(file)
        if is_json_lines(text):
            return read_json_pairs(text, source_lang, lang)
        if (root := root_name(text)) == "tmx":
            return read_tmx(text, source_lang, lang)
        if root is not None:
            raise file.error(
                None, "this XML is not TMX. Give a CES Bible as `source` or `target`, not `file`."
            )
    return read_columns(read_table(file), source_lang, lang)


def _unescaped(text: str) -> str:
    if "&" in text:
        text = _ESCAPE.sub(lambda escape: html.unescape(escape[0]), text)
    return text.replace(" @-@ ", " - ")


def _check_languages(bitext: Bitext, source_lang: str, lang: str) -> None:
    source, target = bitext.source, bitext.target
    if sum(map(len, source.texts)) < 500 or same_language(source_lang, lang):
        return
    if seem_swapped(source.texts, target.texts, source_lang):
        raise target.file.error(
            None,
            f"the target reads like '{source_lang}', and the source does not. "
            "Swap them: the source is the language that has a tagger.",
        )
    if same_language(source_lang, "en") and (likeness(source.texts, "en") or 0) < 0.15:
        bitext.reading.warnings.append(
            f"{source.file} does not read like English. If it is not, set `source_lang`."
        )
