"""The record of a build's data, which lets `check`, `review` and `build` start from a pipeline.

It is a manifest inside the pipeline's folder, with relative paths. Its name starts with a dot, so
that neither our `package` nor spaCy's puts it into a wheel.
"""

import re
from dataclasses import replace
from pathlib import Path

from ..errors import XposError, file_error
from .manifest import Manifest, read_manifest
from .manifest_writer import manifest_text

JOB_RECORD = ".xpos-job.yml"
_VERSION = 1
_FIRST_LINE = "# The data that spacy_xpos built this pipeline from (record v{version})\n"


def record_text(job: Manifest, pipeline: Path) -> str:
    """Return the record for a pipeline that will be saved in the folder `pipeline`."""
    return _FIRST_LINE.format(version=_VERSION) + manifest_text(job, pipeline)


def read_job(path: Path) -> Manifest:
    """Read a manifest, or else the record in a pipeline's folder.

    Raises:
        XposError: The manifest has a mistake, the folder has no record, or a file has moved.
    """
    if not path.is_dir():
        return read_manifest(path)
    record = path / JOB_RECORD
    if not record.is_file():
        manifest = path / "manifest.yml"
        advice = f"Name the manifest in it: {manifest}" if manifest.is_file() else (
            "Give the manifest too, or make the pipeline again with `build`."
        )  # fmt: skip
        raise file_error(path, None, f"this folder has no record of a build's data. {advice}")
    version = re.match(rb".*\(record v(\d+)\)", record.read_bytes())
    if version and int(version[1]) > _VERSION:
        raise file_error(record, 1, "this is from a newer spacy_xpos. Upgrade it.")
    try:
        return replace(read_manifest(record), name=str(path))
    except XposError as error:
        raise XposError(
            f"{error} If the pipeline or its data has moved, put it back or build it again."
        ) from None
