"""The `tag` command: tagging a file or a folder, as a stream."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO, cast

from spacy.language import Language

from ..errors import XposError, file_error
from ..formats.io.files import File
from ..formats.storage.pipelines import load_pipeline
from ..formats.tagged.writers import FORMATS, OutputFormat, format_named, format_of
from ..formats.tagged.writers.writer import Options, Writer
from ..formats.writing.output import require_usable_folder, require_usable_output
from ..formats.writing.replacing import Output
from ..pipelines.corpora import CorpusSummary, NamedTexts
from ..sources.table import ENGLISH

_CONLLU = FORMATS["conllu"]
_OTHER_SUFFIXES = (".docx", ".doc", ".odt", ".html", ".xml", ".pdf", ".xls", ".zip")
_KEPT_FORMATS = ("eaf", "flextext")  # in a folder, unless another is asked for


def tag(
    pipeline: str | Path | Language,
    text: str | Path,
    out: str | Path | None = None,
    *,
    format: str | None = None,
    tier: str | None = None,
    probabilities: bool = False,
    as_approved: bool = False,
    encoding: str | None = None,
    paragraphs: bool = False,
    overwrite: bool = False,
) -> CorpusSummary:
    """Tag a file or a folder of texts, with tags, lemmas, and any features and glosses.

    ELAN, FLExText and CoNLL-U can come back with all that they had. docs/corpora.md describes what
    is read and written in each format.

    Args:
        pipeline: A pipeline's folder, its installed name, or the loaded pipeline.
        text: Plain text with one sentence a line, Word, ELAN, FLExText, a Toolbox text, a Bible, a
            spreadsheet, subtitles or CoNLL-U. Or a folder or a zip archive of those.
        out: The file to write, or None for standard output. For a folder it is a folder, unless it
            ends in .vrt, .csv, .xlsx or .conllu, and then gets all the texts.
        format: "conllu", "eaf", "flextext", "vrt", "antconc", "csv" or "xlsx". By default the
            ending of `out` chooses, and any other ending is CoNLL-U. In a folder, ELAN and FLExText
            then keep their format, and all else becomes CoNLL-U.
        tier: The name of the transcription in ELAN files, or a pattern such as "orth@*". It may
            also name a spreadsheet's column or a marker of Toolbox.
        probabilities: Put each tag's probability into CoNLL-U. A table always has it.
        as_approved: Do not mark what is added to FLExText as a guess, so that FieldWorks takes it.
        encoding: The input's encoding, such as "cp1252", if it is not Unicode.
        paragraphs: Read running text, in which the pipeline finds the sentences. In plain text,
            blank lines then part the paragraphs. Otherwise each line, verse or cell is a sentence.
        overwrite: Replace an output even if this function did not write it, or it was edited since.

    Returns:
        A summary, with the numbers of `files`, `sentences` and `words`, and any `warnings`.

    Raises:
        XposError: If the pipeline cannot be loaded, if a file cannot be read or written, or if an
            output holds something else. An earlier output then stays as it was. In a folder, all
            the other files are tagged first, and the message lists those that failed.

    Example:
        >>> import spacy_xpos
        >>> from pathlib import Path
        >>> spacy_xpos.tag("tagger", "assets/sample/id.txt", "tagged.conllu").files
        1
        >>> Path("tagged.conllu").read_text("utf-8").splitlines()[2].split()[:4]
        ['1', 'Indonesia', 'Indonesia', 'PROPN']
    """
    whole, path = File(Path(text), encoding, tier=tier or ""), None if out is None else Path(out)
    whole.require()
    by_ending = format_of(path) if path and not path.is_dir() else None
    chosen = format_named(format) if format else by_ending
    is_folder = (whole.is_collection and not by_ending) or bool(path and path.is_dir())
    if whole.is_collection and not (
        path and (is_folder or (chosen and chosen.writer.holds_many_texts))
    ):
        raise whole.error(
            None,
            "this has many files. Name a folder for the output, or one file that ends in .vrt, "
            ".csv, .xlsx or .conllu.",
        )
    if path is None and chosen is FORMATS["xlsx"]:
        raise XposError("A workbook cannot be shown here. Name a file for it, such as tagged.xlsx.")
    if path and is_folder:
        require_usable_folder(path, "tagged texts")
        require_usable_output(path, whole.path)
    elif path:
        _output(path, chosen or _CONLLU, overwrite, whole)

    nlp = load_pipeline(pipeline)
    texts = NamedTexts(nlp, whole, path, paragraphs=paragraphs, shows_progress=path is not None)
    is_misnamed = by_ending is not chosen if by_ending else path and path.suffix in _OTHER_SUFFIXES
    if is_misnamed and not is_folder:
        kind = (chosen or _CONLLU).name
        texts.summary.warnings.append(f"{path} is in the format {kind}, despite its name.")
    gloss_lang = next(iter(nlp.meta.get("xpos", {}).get("source_taggers") or ()), ENGLISH.lang)
    options = Options(texts.whole.lang, gloss_lang, probabilities, as_approved)
    if path and is_folder:
        _tag_into_folder(texts, path, chosen, options, overwrite)
    else:
        options = options._replace(is_whole_corpus=whole.is_collection)
        with _writer(path, chosen or _CONLLU, options, overwrite, whole) as writer:
            texts.for_each(partial(_add, texts, writer))
            if not texts.summary.files:  # an earlier output is better than an empty one
                texts.finish()
    return texts.finish()


def _tag_into_folder(
    texts: NamedTexts, folder: Path, chosen: OutputFormat | None, options: Options, overwrite: bool
) -> None:
    def tag_one(name: PurePosixPath, file: File) -> None:
        own = next(
            (FORMATS[x] for x in _KEPT_FORMATS if FORMATS[x].writer.is_own_format(file)), None
        )
        wanted = chosen or own or _CONLLU
        keeps_name = wanted is own or name.suffix.lower() == wanted.suffix
        path = folder / (name if keeps_name else texts.label(name) + wanted.suffix)
        if path.resolve() in inputs or not path.is_relative_to(folder):  # an archive may say C:/
            raise file_error(path, None, "this is an input, or is outside the output. Rename it.")
        with _writer(path, wanted, options, overwrite, file) as writer:
            _add(texts, writer, name, file)

    inputs = {file.path.resolve() for file in texts.files.values()}
    texts.for_each(tag_one)


def _add(texts: NamedTexts, writer: Writer, name: PurePosixPath, file: File) -> None:
    wanted = writer.has_probabilities or writer.options.with_probabilities
    tag, label = partial(texts.tag, with_probabilities=wanted), texts.label(name)
    if writer.options.is_whole_corpus:
        texts.check(file)
    if writer.is_own_format(file):
        texts.summary.formats[writer.add_in_place(label, file, tag)] += 1
        texts.summary.warnings += writer.warnings
    else:
        writer.add(label, tag(texts.read(file)))


def _output(path: Path, chosen: OutputFormat, overwrite: bool, source: File) -> Output:
    """Return a file that may be written, or else raise an error."""
    require_usable_output(path, source.path, is_workbook=chosen.suffix == ".xlsx")

    def may_be_same(path: Path) -> bool:
        return chosen.writer.is_own_format(File(path))

    output = Output(path, "tag", overwrite=overwrite, is_for_editing=True, may_be_same=may_be_same)
    output.require_free()
    return output


@contextmanager
def _writer(
    path: Path | None, chosen: OutputFormat, options: Options, overwrite: bool, source: File
) -> Iterator[Writer]:
    output = path and _output(path, chosen, overwrite, source)
    with (
        output.open(is_workbook=chosen.suffix == ".xlsx") if output else _StandardOutput() as stream
    ):
        writer = chosen.writer(cast(BinaryIO, stream), options)
        yield writer
        writer.finish()


class _StandardOutput(io.RawIOBase):
    """Each write is of whole characters, since in a notebook standard output takes only text."""

    def write(self, content: Any) -> int:
        text = content.decode("utf-8-sig")
        if isinstance(sys.stdout, io.TextIOWrapper):  # on Windows, it would end lines with CRLF
            sys.stdout.flush()
            sys.stdout.buffer.write(text.encode())
        else:
            sys.stdout.write(text)
        return len(content)
