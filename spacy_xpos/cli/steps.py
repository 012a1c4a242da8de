"""The commands under `step`: the steps of project.yml, and the recipes of the shipped models."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..about import DEFAULT_METHOD, SHARD_SIZE
from ..errors import XposError
from ..runtime.tasks import use_scheduler
from .common import (
    EncoderHeadOption,
    EncoderOption,
    MethodOption,
    SchedulerOption,
    ShardSizeOption,
    TagsOption,
    command,
    new_app,
)

app = new_app("Run one step of a build. WORK is the folder that the steps share.")


@command(app, "fetch-ntrex")
def fetch_ntrex(lang: str, out: Path, url: str = "") -> None:
    """Download one language of NTREX-128, and write a manifest for it."""
    from ..steps.fetch_ntrex import NTREX_URL, fetch_ntrex

    print(f"Wrote {fetch_ntrex(lang, out, url or NTREX_URL)}")


@command(app, "fingerprint")
def fingerprint(manifest: Path, out: Path, joint: bool = False) -> None:
    """Write a checksum of a manifest and all its files."""
    from ..steps.fingerprint import write_fingerprint

    write_fingerprint(manifest, out, joint)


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
) -> None:
    """Read and tokenize the text, and tag the source side."""
    from ..formats.manifest import read_manifest
    from ..steps.prepare import prepare
    from ..steps.work import WorkFolder

    if keep_encoder.lower() not in ("true", "false"):
        raise XposError(f"keep_encoder must be true or false, not '{keep_encoder}'.")
    keep = keep_encoder.lower() == "true"
    job = read_manifest(manifest).with_encoder(encoder, encoder_head, keep)
    with use_scheduler(scheduler):
        prepare(job, WorkFolder(work), shard_size)


@command(app, "align")
def align(
    work: Path, method: MethodOption = DEFAULT_METHOD, scheduler: SchedulerOption = None
) -> None:
    """Link the words of each pair."""
    from ..steps.align import align_corpus
    from ..steps.methods import load_method
    from ..steps.work import WorkFolder

    with use_scheduler(scheduler):
        align_corpus(WorkFolder(work), load_method(method))


@command(app, "project-tokens")
def project_tokens(
    work: Path,
    method: MethodOption = DEFAULT_METHOD,
    tags: TagsOption = 17,
    scheduler: SchedulerOption = None,
) -> None:
    """Carry the source's tags over the links."""
    from ..steps.methods import load_method
    from ..steps.project_tokens import project_tokens
    from ..steps.work import WorkFolder

    with use_scheduler(scheduler):
        project_tokens(WorkFolder(work), load_method(method, tags))


@command(app, "propagate")
def propagate(work: Path, method: MethodOption = DEFAULT_METHOD, tags: TagsOption = 17) -> None:
    """Spread the projected tags over a graph of trigrams, if the method has one."""
    from ..steps.methods import load_method
    from ..steps.propagate import propagate_labels
    from ..steps.work import WorkFolder

    propagate_labels(WorkFolder(work), load_method(method, tags))


@command(app, "cluster")
def cluster(work: Path, method: MethodOption = DEFAULT_METHOD) -> None:
    """Cluster the words, if the method uses clusters."""
    from ..steps.cluster import cluster_words
    from ..steps.methods import load_method
    from ..steps.work import WorkFolder

    cluster_words(WorkFolder(work), load_method(method))


@command(app, "constrain-types")
def constrain_types(
    work: Path, method: MethodOption = DEFAULT_METHOD, tags: TagsOption = 17
) -> None:
    """Work out what each word can be."""
    from ..steps.constrain_types import constrain_types
    from ..steps.methods import load_method
    from ..steps.work import WorkFolder

    constrain_types(WorkFolder(work), load_method(method, tags))


@command(app, "encode")
def encode(work: Path, method: MethodOption = DEFAULT_METHOD) -> None:
    """Run the pretrained encoder over the text, if the job has one."""
    from ..steps.encode import encode_text
    from ..steps.methods import load_method
    from ..steps.work import WorkFolder

    encode_text(WorkFolder(work), load_method(method))


@command(app, "train")
def train(
    work: Path, out: Path, method: MethodOption = DEFAULT_METHOD, tags: TagsOption = 17
) -> None:
    """Train the tagger, and save the pipeline."""
    from ..formats.locks import sole_writer
    from ..steps.methods import load_method
    from ..steps.train import train
    from ..steps.work import WorkFolder

    with sole_writer(out):
        print(train(WorkFolder(work), load_method(method, tags), out))


@command(app, "train-english")
def train_english(train: Path, dev: Path, out: Path) -> None:
    """Train the built-in English tagger."""
    from ..resources.english import train_english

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
) -> None:
    """Compute the source profiles that `map` compares with, from UD treebanks and WALS."""
    from ..resources.profiles import compute_profiles

    library = compute_profiles(treebanks, wals, out, licences)
    print(f"Wrote {len(library.profiles)} profiles to {out}")


@command(app, "catalogue")
def catalogue(listing: Path, out: Path) -> None:
    """Write the catalogue that `fetch` reads, from a listing of the corpora's files."""
    from ..resources.catalogue import write_catalogue

    print(f"Wrote {write_catalogue(listing, out):,} files to {out}")


@command(app, "calibrate")
def calibrate(manifests: list[Path], work: Path, out: Path) -> None:
    """Learn the default method's calibration from jobs that have gold tags."""
    from ..resources.calibration import calibrate

    print(calibrate(manifests, work, out))


@command(app, "fit-teaching")
def fit_teaching(encoder: str, english: Path, manifests: list[Path], work: Path, out: Path) -> None:
    """Learn an encoder's heads, and how far to trust them, from jobs that have gold tags."""
    from ..resources.teaching import fit_teaching

    print(fit_teaching(encoder, manifests, english, work, out))
