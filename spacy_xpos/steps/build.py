"""The whole job: every step in order, resuming where an interrupted run stopped."""

import shutil
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..about import DEFAULT_METHOD, SHARD_SIZE
from ..errors import XposError
from ..formats.files import File
from ..formats.manifest import BitextEntry, Manifest, TaggedEntry, language_problem, read_manifest
from ..formats.output import beside
from ..methods import Method, load_method
from ..pool import use_scheduler
from ..progress import announce
from .align import align_corpus
from .check import fingerprint
from .cluster import cluster_words
from .constrain import constrain_types, project_tokens, propagate_labels
from .pipelines import require_replaceable
from .prepare import prepare
from .summary import Summary
from .train import train
from .work import Work, resumable_folder


def build(
    manifest: str | Path,
    out: str | Path,
    *,
    method: str | Path = DEFAULT_METHOD,
    tags: int = 17,
    settings: Mapping[str, Any] | None = None,
    shard_size: int = SHARD_SIZE,
    scheduler: str | None = None,
) -> Summary:
    """Build a pipeline in the folder `out` from the data that a manifest lists.

    `settings` override those of the method, as in {"learner.l2": 2.0}. The text is worked on
    `shard_size` pairs at a time, on the workers of a Dask `scheduler` if its address is given.
    """
    job = read_manifest(Path(manifest))
    with use_scheduler(scheduler):
        return build_job(job, Path(out), load_method(method, tags, settings), shard_size)


def build_from_files(
    out: str | Path,
    *,
    lang: str,
    source: str | Path | None = None,
    target: str | Path | None = None,
    bitext: str | Path | None = None,
    dictionaries: Sequence[str | Path] = (),
    gold: str | Path | None = None,
    tokenized: bool = False,
    encoding: str | None = None,
    method: str | Path = DEFAULT_METHOD,
    tags: int = 17,
    settings: Mapping[str, Any] | None = None,
    shard_size: int = SHARD_SIZE,
    scheduler: str | None = None,
) -> Summary:
    """Like `build`, for an English `source` and its `target`, or one `bitext` with both."""
    if problem := language_problem(lang):
        raise XposError(problem)
    if bool(source) != bool(target) or bool(source) == bool(bitext):
        raise XposError("Give both --source and --target, or else --bitext for one file with both.")

    def file(path: str | Path, lang: str = lang) -> File:
        return File(Path(path), encoding, lang)

    files = (file(source, "en"), file(target)) if source and target else (file(bitext or ""),)
    manifest = Manifest(
        lang,
        (BitextEntry(files),),
        tuple(TaggedEntry(file(path)) for path in dictionaries),
        gold=TaggedEntry(file(gold)) if gold else None,
        tokenized=tokenized,
    )
    with use_scheduler(scheduler):
        return build_job(manifest, Path(out), load_method(method, tags, settings), shard_size)


def build_job(
    manifest: Manifest, out: Path, method: Method, shard_size: int = SHARD_SIZE
) -> Summary:
    require_replaceable(out)
    method = method.suited_to(manifest.kinds)
    announce(f"Building a tagger for '{manifest.lang}' with {method.name}")
    folder = beside(out, "work")
    try:
        work = constrained(manifest, folder, method, shard_size)
    except XposError:
        if not any(folder.rglob("*.npz")):  # there is nothing to resume from
            shutil.rmtree(folder, ignore_errors=True)
        raise
    summary = train(work, method, out, manifest.gold)
    shutil.rmtree(folder, ignore_errors=True)
    return summary


def constrained(
    manifest: Manifest, folder: Path, method: Method, shard_size: int = SHARD_SIZE
) -> Work:
    """Run every step before training, but for those that an earlier run left in `folder`."""
    job = f"{fingerprint(manifest)} {method.settings} {method.labels} {shard_size}"
    work = Work(resumable_folder(folder, job))
    steps: list[tuple[Path, Callable[[], None]]] = [
        (work.prepared, lambda: prepare(manifest, work, shard_size)),
        (work.aligned, lambda: align_corpus(work, method)),
        (work.votes, lambda: project_tokens(work, method)),
        (work.graph, lambda: propagate_labels(work, method)),
        (work.clusters, lambda: cluster_words(work, method)),
        (work.types, lambda: constrain_types(work, method)),
    ]
    for output, step in steps:
        if output.exists():
            announce(f"  Resuming: {output.stem} is already done")
        else:
            step()
    return work
