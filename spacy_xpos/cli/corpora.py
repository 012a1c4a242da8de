"""The commands that run a pipeline on a user's texts."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import spacy_xpos

from .commands import app
from .common import EncodingOption, OverwriteOption, Pipeline, TierOption, command

Texts = Annotated[
    Path,
    Argument(
        metavar="INPUT",
        help="Plain text, Word, ELAN, FLExText, Toolbox, a Bible, a table, CoNLL-U, or a folder of "
        "those. - is standard input.",
    ),
]
ParagraphsOption = Annotated[
    bool, Option("--paragraphs", help="Blank lines part paragraphs; find their sentences.")
]


@command(app, "tag")
def tag(
    pipeline: Pipeline,
    text: Texts,
    out: Annotated[
        Path | None,
        Argument(help="A file, or a folder for a folder. Standard output if not given."),
    ] = None,
    output_format: Annotated[
        str | None,
        Option(
            "--format",
            help="conllu, eaf, flextext, vrt, antconc, csv or xlsx.",
            show_default="by the ending of OUT",
        ),
    ] = None,
    tier: TierOption = None,
    probabilities: Annotated[
        bool, Option("--probabilities", help="Put each tag's probability into CoNLL-U.")
    ] = False,
    as_approved: Annotated[
        bool, Option("--as-approved", help="In FLExText, do not mark what is added as a guess.")
    ] = False,
    encoding: EncodingOption = None,
    paragraphs: ParagraphsOption = False,
    overwrite: OverwriteOption = False,
) -> None:
    """Tag a file or a folder, and write CoNLL-U, ELAN, FLExText or a table."""
    with _saved_if_piped(text) as path:
        summary = spacy_xpos.tag(
            pipeline,
            path,
            out,
            format=output_format,
            tier=tier,
            probabilities=probabilities,
            as_approved=as_approved,
            encoding=encoding,
            paragraphs=paragraphs,
            overwrite=overwrite,
        )
    for line in [str(summary)] if out else (f"Warning: {x}" for x in summary.warnings):
        print(line, file=sys.stderr)  # OUT may be standard output too


@command(app, "count")
def count(
    pipeline: Pipeline,
    text: Texts,
    out: Annotated[Path, Argument(help="A .csv or .xlsx list, or a .html page to search.")],
    tier: TierOption = None,
    encoding: EncodingOption = None,
    paragraphs: ParagraphsOption = False,
    overwrite: OverwriteOption = False,
) -> None:
    """Write a frequency list of a file or a folder, by lemma and class."""
    with _saved_if_piped(text) as path:
        print(
            spacy_xpos.count(
                pipeline,
                path,
                out,
                tier=tier,
                encoding=encoding,
                paragraphs=paragraphs,
                overwrite=overwrite,
            )
        )


@contextmanager
def _saved_if_piped(text: Path) -> Iterator[Path]:
    """The readers go through a file more than once, so standard input is saved first."""
    from ..formats.writing.scratch import scratch_folder

    if str(text) != "-":
        yield text
        return
    with scratch_folder() as folder:
        with (folder / "standard input").open("wb") as saved:
            shutil.copyfileobj(sys.stdin.buffer, saved)
        yield folder / "standard input"
