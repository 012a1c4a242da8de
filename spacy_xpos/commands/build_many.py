"""Building from many manifests, where one failure does not stop the others."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ..about import DEFAULT_METHOD
from ..errors import XposError
from ..reporting.summary import Summary
from ..runtime.progress import announce, show_progress
from ..runtime.tasks import submit, use_scheduler
from ..steps.methods import load_method
from .build import build


def build_many(
    manifests: Sequence[str | Path],
    out: str | Path,
    *,
    method: str | Path = DEFAULT_METHOD,
    tags: int = 17,
    settings: Mapping[str, Any] | None = None,
    scheduler: str | None = None,
) -> dict[Path, Summary | XposError]:
    """Build `jobs/sw.yml` in `out/sw`, and so on. Gives each manifest's summary or its error.

    The workers of a `scheduler` must see the same files under the same paths.
    """
    load_method(method, tags, settings)
    method = Path(method).absolute() if Path(method).is_file() else method
    paths = [Path(manifest).parent.resolve() / Path(manifest).name for manifest in manifests]
    common = os.path.commonpath([path.parent for path in paths]) if paths else ""
    outs = [Path(out).absolute() / path.relative_to(common).with_suffix("") for path in paths]
    folders = {parent for folder in outs for parent in folder.parents}
    if not paths or len(set(outs) - folders) < len(outs):
        raise XposError("Give one or more manifests, no two of which have the same name.")
    options: dict[str, Any] = {"method": method, "tags": tags, "settings": settings}
    tasks = [partial(build, *job, **options) for job in zip(paths, outs, strict=True)]
    results: dict[Path, Summary | XposError] = {}
    with use_scheduler(scheduler):
        for path, result in zip(map(Path, manifests), submit(tasks, all_at_once=True), strict=True):
            announce(f"Building {path} ({len(results) + 1} of {len(paths)})")
            try:
                with show_progress(False):
                    results[path] = result()
            except Exception as error:  # whatever it was, the other manifests go on
                cause = str(error) if isinstance(error, XposError) else repr(error)
                results[path] = XposError(cause)
    return results
