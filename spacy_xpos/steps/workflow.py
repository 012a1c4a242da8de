"""Running the steps in order, and resuming where an interrupted run stopped.

This does for `build` and `review`, in one process, what the `all` workflow of project.yml does up
to `train`. A step's output appears whole or not at all, so a step is done if its file exists. Each
job works in a subfolder named by a hash of its inputs and settings, so that a changed job does not
resume from stale files.
"""

import hashlib
from pathlib import Path

from ..about import SHARD_SIZE
from ..formats.jobs.manifest import Manifest
from ..formats.writing.moving import remove
from ..formats.writing.output import explain_write_errors
from ..runtime.progress import announce
from .fingerprint import fingerprint
from .methods import Method
from .prepare import prepare
from .table import METHOD_STEPS, PREPARE, Step
from .work.folder import WorkFolder


def run_until_training(
    manifest: Manifest,
    folder: Path,
    method: Method,
    shard_size: int = SHARD_SIZE,
    last: Step = METHOD_STEPS[-1],
) -> WorkFolder:
    """Run the steps before `train`, or only up to `last`, and return their work folder.

    Steps that an earlier run of the same job finished are skipped. `folder` must be used for
    nothing else, because it may be emptied: see `resumable_folder`.
    """
    job = f"{fingerprint(manifest)} {method.settings} {method.labels} {shard_size}"
    work = WorkFolder(resumable_folder(folder, job))
    for step in (PREPARE, *METHOD_STEPS[: METHOD_STEPS.index(last) + 1]):
        output = work.output_of(step)
        if output.exists():
            announce(f"  Resuming: {output.stem} is already done")
        elif step is PREPARE:
            prepare(manifest, work, shard_size)
        else:
            step.load()(work, method)
    return work


def resumable_folder(folder: Path, job: str) -> Path:
    """Return the subfolder of `folder` for a job's work. It may not exist yet.

    If `folder` exists but has no work of this job, it is deleted with all that it holds.

    Args:
        folder: A folder that holds only unfinished work.
        job: A description of everything that affects the job's results. Two runs share their
            work if they give the same description.
    """
    job_folder = folder / hashlib.sha256(job.encode()).hexdigest()[:16]
    with explain_write_errors(folder):
        if folder.exists() and not job_folder.exists():
            remove(folder)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # it will hold the user's text
    return job_folder
