"""The whole job: every step in order, resuming where an interrupted run stopped."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..about import DEFAULT_METHOD, SHARD_SIZE
from ..errors import XposError
from ..formats.manifest import Manifest, read_manifest
from ..formats.output import hidden_sibling
from ..formats.pipelines import require_replaceable
from ..reporting.summary import Summary
from ..runtime.progress import announce
from ..runtime.tasks import use_scheduler
from ..steps.methods import Method, load_method
from ..steps.train import train
from ..steps.workflow import run_until_training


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


def build_job(
    manifest: Manifest, out: Path, method: Method, shard_size: int = SHARD_SIZE
) -> Summary:
    require_replaceable(out)
    method = method.suited_to(manifest.kinds)
    announce(f"Building a tagger for '{manifest.lang}' with {method.name}")
    folder = hidden_sibling(out, "work")
    try:
        work = run_until_training(manifest, folder, method, shard_size)
    except XposError:
        if not any(folder.rglob("*.npz")):  # there is nothing to resume from
            shutil.rmtree(folder, ignore_errors=True)
        raise
    summary = train(work, method, out, manifest.gold)
    shutil.rmtree(folder, ignore_errors=True)
    return summary
