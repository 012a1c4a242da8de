"""The `build-many` command: a pipeline for each manifest, even if some of them fail."""

import os
import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ...errors import XposError, file_error
from ...reporting.summary import Summary
from ...runtime.progress import announce, show_progress
from ...runtime.tasks import submit, use_scheduler
from ...steps.methods import load_method
from ...steps.methods.options import given_options
from ...steps.prepare.sources.memory import forget_sources, remembering_sources
from .build import build


def build_many(
    manifests: Sequence[str | Path],
    out: str | Path,
    *,
    method: str | Path | None = None,
    tags: int | None = None,
    settings: Mapping[str, Any] | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
) -> dict[Path, Summary | XposError]:
    """Build a tagger from each of several manifests. One failure does not stop the others.

    A text in a built-in source is tokenized and tagged once, however many manifests have it.

    Args:
        manifests: The manifests, as for `build`.
        out: The folder that gets the pipelines. `jobs/sw.yml` is built in `out/sw`. Manifests
            from different folders keep their relative paths.
        method: The name of a shipped method, such as "plain-crf", or the path of a config.
        tags: 17 for the tags of Universal Dependencies, or 12 for those of the papers.
        settings: Changes to the method's settings, as in {"learner.l2": 2.0}.
        scheduler: The address of a Dask scheduler. Each manifest is then built by one worker,
            which must see the same files under the same paths.
        overwrite: Replace whatever pipelines are in those folders.

    Returns:
        For each manifest's path, its summary, or the `XposError` that stopped its build.

    Raises:
        XposError: If the method is not valid, there is no manifest, two would be built in the
            same folder, or the scheduler does not answer.

    Example:
        >>> import spacy_xpos
        >>> manifests = ["assets/sample/manifest.yml", "assets/sample/missing.yml"]
        >>> for path, result in spacy_xpos.build_many(manifests, "taggers").items():
        ...     print(path.name, isinstance(result, spacy_xpos.XposError))
        manifest.yml False
        missing.yml True
    """
    if Path(out).is_file():
        raise file_error(
            out, None, "this is a file. The last argument must be a folder for the pipelines."
        )
    options = given_options(method, tags, settings, None)
    # A bad method is one error, not one for each manifest.
    load_method(options.method, options.tags, options.settings)
    # Paths are absolute, because a worker may run in another folder.
    method = options.method.absolute() if isinstance(options.method, Path) else method
    paths = [Path(manifest).parent.resolve() / Path(manifest).name for manifest in manifests]
    tasks = [
        partial(
            _build, path, folder, method=method, tags=tags, settings=settings, overwrite=overwrite
        )
        for path, folder in zip(paths, _output_folders(paths, Path(out).absolute()), strict=True)
    ]
    results: dict[Path, Summary | XposError] = {}
    with use_scheduler(scheduler):
        pending = submit(tasks, all_at_once=True)
        for path, wait_for_summary in zip(map(Path, manifests), pending, strict=True):
            announce(f"Building {path} ({len(results) + 1} of {len(paths)})")
            try:
                with show_progress(False):
                    results[path] = wait_for_summary()
            except Exception as error:  # whatever it was, the other manifests go on
                cause = str(error) if isinstance(error, XposError) else repr(error)
                results[path] = XposError(cause)
    forget_sources()
    return results


def _build(manifest: Path, out: Path, **options: Any) -> Summary:
    with remembering_sources():
        return build(manifest, out, **options)


def _output_folders(manifests: list[Path], out: Path) -> list[Path]:
    """Return a folder under `out` for each manifest, such that none is or holds another."""
    # On Windows they may be on several drives, and then each drive gets a folder.
    places = [
        (*re.findall(r"[^\\/:?]+", x.anchor), *x.with_suffix("").parts[1:]) for x in manifests
    ]
    common = len(os.path.commonprefix([place[:-1] for place in places]))  # noqa: RUF071
    folders = [out.joinpath(*place[common:]) for place in places]
    parents = {parent for folder in folders for parent in folder.parents}
    if not manifests or len(set(folders) - parents) < len(folders):
        raise XposError("Give one or more manifests, no two of which have the same name.")
    return folders
