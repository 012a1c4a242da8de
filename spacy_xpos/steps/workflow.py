"""Running the steps in order, and resuming where an interrupted run stopped."""

import hashlib
import shutil
from collections.abc import Callable
from pathlib import Path

from ..about import SHARD_SIZE
from ..formats.manifest import Manifest
from ..formats.output import explain_write_errors
from ..runtime.progress import announce
from .align import align_corpus
from .cluster import cluster_words
from .constrain_types import constrain_types
from .fingerprint import fingerprint
from .methods import Method
from .prepare import prepare
from .project_tokens import project_tokens
from .propagate import propagate_labels
from .work import WorkFolder


def run_until_training(
    manifest: Manifest, folder: Path, method: Method, shard_size: int = SHARD_SIZE
) -> WorkFolder:
    """Run every step before training, but for those that an earlier run left in `folder`."""
    job = f"{fingerprint(manifest)} {method.settings} {method.labels} {shard_size}"
    work = WorkFolder(resumable_folder(folder, job))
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


def resumable_folder(folder: Path, job: str) -> Path:
    """The work of this very job, if an earlier run left any. That of other jobs is removed."""
    ours = folder / hashlib.sha256(job.encode()).hexdigest()[:16]
    with explain_write_errors(folder):
        if folder.exists() and not ours.exists():
            shutil.rmtree(folder)
    return ours
