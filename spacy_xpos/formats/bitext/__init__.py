"""Reading bitexts: sentences in a source language, paired with their translations in the target.

Start with `read_bitext_pieces`, which chooses a reader. A piece is a run of consecutive pairs, so
that a large bitext can be handled a part at a time.

A new format that holds both languages gets a module here and a branch in `one_file`. Its
reader starts from `Bitext.empty`, calls `add` with the line and the two texts of each pair, and
returns the bitext. It gives "" for a missing side, and does not tidy, filter or count the pairs:
its callers do. A new format that holds one language belongs in `formats.texts`, or in
`formats.scripture` if it has verse references.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace

from ...text.language_codes import same_language
from ..io.files import File
from .labels import MissingLanguageError
from .language_check import check_languages
from .one_file import read_one_file
from .pairs import Bitext, Side
from .sides import plain_text, read_monolingual, read_monolingual_pieces
from .two_files import pair_lines, read_two_files

__all__ = [
    "Bitext",
    "Side",
    "pair_lines",
    "read_bitext",
    "read_bitext_pieces",
    "read_two_files",
    "read_monolingual",
    "read_monolingual_pieces",
    "pharaoh",  # word links from another aligner
    "pairs",  # `Bitext` and `Side`, which the readers return
    "sides",  # reading one language from a file: a side of a bitext, or monolingual text
    "two_files",  # pairing two such files, by line or by verse
    "one_file",  # choosing the reader of a file or a folder that holds both
    "columns",  # both languages in one table
    "json_pairs",  # both languages in JSON Lines
    "tmx",  # both languages in a TMX translation memory
    "localization",  # the same in PO and XLIFF
    "multilingual",  # pairs from records in many languages: those of TMX, and interlinear text
    "varieties",  # which scripts and regions of a language to read from such records
    "labels",  # which heading or key means the source, and which the target
    "language_check",  # noticing that the two sides are swapped
    "placeholders",  # lines such as "TODO", which stand in for a translation
    "left_out",  # messages about the pairs that later steps cannot use
]


def read_bitext(files: tuple[File, ...], source_lang: str, lang: str) -> Bitext:
    """Read a whole bitext into memory. `read_bitext_pieces` explains the arguments."""
    return next(read_bitext_pieces(files, source_lang, lang, size=sys.maxsize))


def read_bitext_pieces(
    files: tuple[File, ...], source_lang: str, lang: str, size: int
) -> Iterator[Bitext]:
    """Yield a bitext in pieces, with its text tidied and Moses's escapes undone.

    There is at least one piece, which may be empty. All the pieces share one `reading`. Only two
    files of plain lines are streamed; other formats are read whole and then cut into pieces.

    Args:
        files: One file that holds both languages, or the source file and the target file.
        source_lang: The code of the source language.
        lang: The code of the target language.
        size: The most pairs in a piece.

    Raises:
        XposError: If a file is malformed, or the sides cannot be paired or seem to be swapped.
    """
    if len(files) == 1:
        files = _find_sides_in_archive(files[0], source_lang, lang) or files
    if len(files) == 2:
        pieces = read_two_files(files[0], files[1], size)
    else:
        pieces = read_one_file(files[0], source_lang, lang).pieces(size)
    for number, bitext in enumerate(pieces):
        for side in (bitext.source, bitext.target):
            side.texts = list(map(plain_text, side.texts))
        if number == 0:
            check_languages(bitext, source_lang, lang)
        yield bitext


def _find_sides_in_archive(file: File, source_lang: str, lang: str) -> tuple[File, File] | None:
    """Return the source and target files of an archive or folder, if it has just one of each.

    Their suffixes name their languages, as in OPUS: corpus.en-sw.en and corpus.en-sw.sw.
    """
    if len(file.parts) < 2:
        return None
    sources = [part for part in file.parts if same_language(part.name.suffix[1:], source_lang)]
    targets = [part for part in file.parts if same_language(part.name.suffix[1:], lang)]
    if len(targets) == 1 and not sources:
        problem = f"no file here ends in .{source_lang}. Set `source_lang` to the source's ending."
        endings = [part.name.suffix[1:] for part in file.parts]
        raise MissingLanguageError(file.error(None, problem), endings)
    if len(sources) != 1 or len(targets) != 1:
        return None
    return replace(sources[0], lang=source_lang), replace(targets[0], lang=lang)
