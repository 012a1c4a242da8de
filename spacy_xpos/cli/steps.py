"""The commands under `step`: the steps of project.yml, and the recipes of the shipped models."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from ..about import DEFAULT_METHOD, SHARD_SIZE
from ..errors import XposError
from ..runtime.tasks import use_scheduler
from .common import (
    EncoderHeadOption,
    EncoderOption,
    MethodOption,
    OverwriteOption,
    SchedulerOption,
    ShardSizeOption,
    TagsOption,
    command,
    new_app,
)

if TYPE_CHECKING:
    from ..steps.work import WorkFolder

app = new_app("Run one step of a build. WORK is the folder that the steps share.")


def _work(folder: Path, output: str, overwrite: bool) -> "WorkFolder":
    """Return the work folder for a step that writes the file with this attribute's name."""
    from ..steps.work import WorkFolder

    work = WorkFolder(folder)
    if not overwrite:
        work.require_free(getattr(work, output))
    return work


def _require_free(out: Path, step: str, resembles: Callable[[Path], bool], overwrite: bool) -> None:
    from ..formats.replacing import Output

    Output(out, f"step {step}", resembles, overwrite).require_free()


@command(app, "fetch-ntrex")
def fetch_ntrex(lang: str, out: Path, url: str = "", overwrite: OverwriteOption = False) -> None:
    """Download one language of NTREX-128, and write a manifest for it."""
    from ..steps.fetch_ntrex import NTREX_URL, fetch_ntrex

    print(f"Wrote {fetch_ntrex(lang, out, url or NTREX_URL, overwrite)}")


@command(app, "fingerprint")
def fingerprint(
    manifest: Path, out: Path, joint: bool = False, overwrite: OverwriteOption = False
) -> None:
    """Write a checksum of a manifest and all its files."""
    from ..steps.fingerprint import write_fingerprint

    write_fingerprint(manifest, out, joint, overwrite)


@command(app, "prepare")
def prepare(
    manifest: Path,
    work: Path,
    shard_size: ShardSizeOption = SHARD_SIZE,
    scheduler: SchedulerOption = None,
    encoder: EncoderOption = None,
    encoder_head: EncoderHeadOption = None,
    # This takes a value, because project.yml cannot leave a flag out.
    keep_encoder: Annotated[str, Option(help="true or false.")] = "false",
    overwrite: OverwriteOption = False,
) -> None:
    """Read and tokenize the text, and tag the source side."""
    from ..formats.manifest import read_manifest
    from ..steps.prepare import prepare

    if keep_encoder.lower() not in ("true", "false"):
        raise XposError(f"keep_encoder must be true or false, not '{keep_encoder}'.")
    keep = keep_encoder.lower() == "true"
    job = read_manifest(manifest).with_encoder(encoder, encoder_head, keep)
    with use_scheduler(scheduler):
        prepare(job, _work(work, "prepared", overwrite), shard_size)


@command(app, "align")
def align(
    work: Path,
    method: MethodOption = DEFAULT_METHOD,
    scheduler: SchedulerOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Link the words of each pair."""
    from ..steps.align import align_corpus
    from ..steps.methods import load_method

    with use_scheduler(scheduler):
        align_corpus(_work(work, "aligned", overwrite), load_method(method))


@command(app, "project-tokens")
def project_tokens(
    work: Path,
    method: MethodOption = DEFAULT_METHOD,
    tags: TagsOption = 17,
    scheduler: SchedulerOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Carry the source's tags over the links."""
    from ..steps.methods import load_method
    from ..steps.project_tokens import project_tokens

    with use_scheduler(scheduler):
        project_tokens(_work(work, "votes", overwrite), load_method(method, tags))


@command(app, "propagate")
def propagate(
    work: Path,
    method: MethodOption = DEFAULT_METHOD,
    tags: TagsOption = 17,
    overwrite: OverwriteOption = False,
) -> None:
    """Spread the projected tags over a graph of trigrams, if the method has one."""
    from ..steps.methods import load_method
    from ..steps.propagate import propagate_labels

    propagate_labels(_work(work, "graph", overwrite), load_method(method, tags))


@command(app, "cluster")
def cluster(
    work: Path, method: MethodOption = DEFAULT_METHOD, overwrite: OverwriteOption = False
) -> None:
    """Cluster the words, if the method uses clusters."""
    from ..steps.cluster import cluster_words
    from ..steps.methods import load_method

    cluster_words(_work(work, "clusters", overwrite), load_method(method))


@command(app, "constrain-types")
def constrain_types(
    work: Path,
    method: MethodOption = DEFAULT_METHOD,
    tags: TagsOption = 17,
    overwrite: OverwriteOption = False,
) -> None:
    """Work out what each word can be."""
    from ..steps.constrain_types import constrain_types
    from ..steps.methods import load_method

    constrain_types(_work(work, "types", overwrite), load_method(method, tags))


@command(app, "encode")
def encode(
    work: Path, method: MethodOption = DEFAULT_METHOD, overwrite: OverwriteOption = False
) -> None:
    """Run the pretrained encoder over the text, if the job has one."""
    from ..steps.encode import encode_text
    from ..steps.methods import load_method

    encode_text(_work(work, "vectors", overwrite), load_method(method))


@command(app, "train")
def train(
    work: Path,
    out: Path,
    method: MethodOption = DEFAULT_METHOD,
    tags: TagsOption = 17,
    set_aside: Annotated[
        bool, Option("--set-aside", help="Rename another language's tagger in OUT to OUT-LANG.")
    ] = False,
    overwrite: OverwriteOption = False,
) -> None:
    """Train the tagger, and save the pipeline."""
    from ..formats.locks import sole_writer
    from ..steps.destination import Destination
    from ..steps.methods import load_method
    from ..steps.train import train
    from ..steps.work import WorkFolder

    folder, loaded = WorkFolder(work), load_method(method, tags)
    destination = Destination(out, folder.corpus_and_method(loaded)[0].lang, overwrite=overwrite)
    with sole_writer(out):
        if set_aside:
            destination.set_aside_other_language()
        destination.require_free()
        print(train(folder, loaded, destination))


@command(app, "train-english")
def train_english(train: Path, dev: Path, out: Path, overwrite: OverwriteOption = False) -> None:
    """Train the built-in English tagger."""
    from ..models.storage import TAGGER
    from ..resources.english import train_english

    _require_free(out, "train-english", TAGGER.is_in, overwrite)
    print(train_english(train, dev, out))


@command(app, "profiles")
def profiles(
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
    from ..mapping.library import LIBRARY
    from ..resources.profiles import compute_profiles

    _require_free(out, "profiles", LIBRARY.is_in, overwrite)
    library = compute_profiles(treebanks, wals, out, licences)
    print(f"Wrote {len(library.profiles)} profiles to {out}")


@command(app, "catalogue")
def catalogue(listing: Path, out: Path, overwrite: OverwriteOption = False) -> None:
    """Write the catalogue that `fetch` reads, from a listing of the corpora's files."""
    from ..resources.catalogue import is_catalogue, write_catalogue

    _require_free(out, "catalogue", is_catalogue, overwrite)
    print(f"Wrote {write_catalogue(listing, out):,} files to {out}")


@command(app, "own-names")
def own_names(out: Path, overwrite: OverwriteOption = False) -> None:
    """Write the names that languages have for themselves, for `fetch`. This needs Babel."""
    from ..resources.own_names import is_own_names, write_own_names

    _require_free(out, "own-names", is_own_names, overwrite)
    print(f"Wrote {write_own_names(out):,} names to {out}")


@command(app, "calibrate")
def calibrate(
    manifests: list[Path], work: Path, out: Path, overwrite: OverwriteOption = False
) -> None:
    """Learn the default method's calibration from jobs that have gold tags."""
    from ..constraints.shipped import CALIBRATIONS
    from ..resources.calibration import calibrate

    _require_free(out, "calibrate", CALIBRATIONS.is_in, overwrite)
    print(calibrate(manifests, work, out))


@command(app, "fit-teaching")
def fit_teaching(
    encoder: str,
    english: Path,
    manifests: list[Path],
    work: Path,
    out: Path,
    overwrite: OverwriteOption = False,
) -> None:
    """Learn an encoder's heads, and how far to trust them, from jobs that have gold tags."""
    from ..constraints.teaching.shipped import HEADS, JUDGES, SHIPPED_HEADS, SHIPPED_JUDGES
    from ..resources.teaching import fit_teaching

    _require_free(out / SHIPPED_HEADS.name, "fit-teaching", HEADS.is_in, overwrite)
    _require_free(out / SHIPPED_JUDGES.name, "fit-teaching", JUDGES.is_in, overwrite)
    print(fit_teaching(encoder, manifests, english, work, out))
