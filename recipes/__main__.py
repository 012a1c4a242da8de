"""The command line of the recipes: `python -m recipes NAME`, from the repository's root."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from typer import Option

from spacy_xpos.cli.common import OverwriteOption, command, new_app
from spacy_xpos.constraints.calibration.shipped import CALIBRATIONS
from spacy_xpos.constraints.teaching.shipped import HEADS, JUDGES, SHIPPED_HEADS, SHIPPED_JUDGES
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.writing.replacing import Output
from spacy_xpos.lemmas.learning.chooser import CHOOSERS
from spacy_xpos.mapping.library import LIBRARY
from spacy_xpos.steps.prepare.sources.models import SOURCE_MODEL
from spacy_xpos.syntax.learning.shipped import PRIORS
from spacy_xpos.syntax.model import PARSER

from .calibration import calibrate
from .catalogue import is_catalogue, write_catalogue
from .lemma_chooser import fit_lemma_choosers
from .own_names import is_own_names, write_own_names
from .parsing_networks import fit_parsing_networks
from .profiles import compute_profiles
from .source_models import learn_source
from .source_parsers import learn_parser_of_source
from .teaching import fit_teaching

app = new_app("Compute the models and tables in spacy_xpos/data.")


def _require_free(out: Path, name: str, resembles: Callable[[Path], bool], overwrite: bool) -> None:
    Output(out, f"recipes {name}", resembles, overwrite).require_free()


@command(app, "source")
def run_source(manifest: Path, out: Path, overwrite: OverwriteOption = False) -> None:
    """Learn a built-in source language from a job's treebanks, translations and dictionaries."""
    _require_free(out, "source", SOURCE_MODEL.is_in, overwrite)
    SOURCE_MODEL.save(learn_source(read_manifest(manifest)), out)


@command(app, "source-parser")
def run_source_parser(manifest: Path, out: Path, overwrite: OverwriteOption = False) -> None:
    """Learn the parser of a built-in source language from a job's treebanks."""
    _require_free(out, "source-parser", PARSER.is_in, overwrite)
    PARSER.save(learn_parser_of_source(read_manifest(manifest)), out)


@command(app, "parsing-networks")
def run_parsing_networks(
    manifests: list[Path], work: Path, out: Path, overwrite: OverwriteOption = False
) -> None:
    """Learn the networks that parsers start from, from jobs that have gold trees."""
    _require_free(out, "parsing-networks", PRIORS.is_in, overwrite)
    fit_parsing_networks(manifests, work, out)


@command(app, "profiles")
def run_profiles(
    treebanks: list[Path],
    wals: Path,
    out: Path,
    licences: Annotated[
        Path | None,
        Option(
            help="A table of each `file` and its `licence`. By default, the nearest SOURCES.tsv."
        ),
    ] = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Compute the source profiles that `map` compares with, from UD treebanks and WALS."""
    _require_free(out, "profiles", LIBRARY.is_in, overwrite)
    library = compute_profiles(treebanks, wals, out, licences)
    print(f"Wrote {len(library.profiles)} profiles to {out}")


@command(app, "catalogue")
def run_catalogue(listing: Path, out: Path, overwrite: OverwriteOption = False) -> None:
    """Write the catalogue that `fetch` reads, from a listing of the corpora's files."""
    _require_free(out, "catalogue", is_catalogue, overwrite)
    print(f"Wrote {write_catalogue(listing, out):,} files to {out}")


@command(app, "own-names")
def run_own_names(out: Path, overwrite: OverwriteOption = False) -> None:
    """Write the names that languages have for themselves, for `fetch`. This needs Babel."""
    _require_free(out, "own-names", is_own_names, overwrite)
    print(f"Wrote {write_own_names(out):,} names to {out}")


@command(app, "calibrate")
def run_calibrate(
    manifests: list[Path], work: Path, out: Path, overwrite: OverwriteOption = False
) -> None:
    """Learn the default method's calibration from jobs that have gold tags."""
    _require_free(out, "calibrate", CALIBRATIONS.is_in, overwrite)
    print(calibrate(manifests, work, out))


@command(app, "lemma-choosers")
def run_lemma_choosers(
    manifests: list[Path], work: Path, out: Path, overwrite: OverwriteOption = False
) -> None:
    """Learn which form of a word is its lemma, from jobs that have gold lemmas."""
    _require_free(out, "lemma-choosers", CHOOSERS.is_in, overwrite)
    fit_lemma_choosers(manifests, work, out)


@command(app, "fit-teaching")
def run_fit_teaching(
    encoder: str,
    english: Path,
    manifests: list[Path],
    work: Path,
    out: Path,
    overwrite: OverwriteOption = False,
) -> None:
    """Learn an encoder's heads, and how far to trust them, from jobs that have gold tags."""
    _require_free(out / SHIPPED_HEADS.name, "fit-teaching", HEADS.is_in, overwrite)
    _require_free(out / SHIPPED_JUDGES.name, "fit-teaching", JUDGES.is_in, overwrite)
    print(fit_teaching(encoder, manifests, english, work, out))


if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the processes that it starts
    app(prog_name="python -m recipes")
