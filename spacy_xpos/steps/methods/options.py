"""The options of a build: those that the user gives, or else those of an earlier pipeline."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...errors import file_error
from ...formats.jobs.job_record import BuildOptions, read_options
from ...formats.jobs.manifest import Manifest
from ...formats.storage.pipelines import read_pipeline_meta
from ...text.tags import COARSE_TAGS
from . import load_method, shipped_methods


def given_options(
    method: str | Path | None,
    tags: int | None,
    settings: Mapping[str, Any] | None,
    shard_size: int | None,
    earlier: BuildOptions | None = None,
) -> BuildOptions:
    """Return the `earlier` options or the defaults, with those that are not None in their place.

    Settings are added to the earlier ones. Naming a method drops those, as they belong to theirs.
    """
    options = earlier or BuildOptions()
    if method is not None:
        is_name = str(method) in shipped_methods() or not Path(method).is_file()
        options = replace(options, method=str(method) if is_name else Path(method), settings={})
    return replace(
        options,
        tags=options.tags if tags is None else tags,
        settings={**options.settings, **(settings or {})},
        shard_size=options.shard_size if shard_size is None else shard_size,
    )


def recorded_options(pipeline: Path, job: Manifest, needs_method: bool) -> BuildOptions:
    """Return the options with which a pipeline was built from the `job` in its record.

    Raises:
        XposError: The caller `needs_method`, and that was a config which cannot be found.
    """
    options = read_options(pipeline) or _options_in_meta(read_pipeline_meta(pipeline), job)
    if needs_method and isinstance(options.method, Path) and not options.method.is_file():
        raise file_error(
            pipeline,
            None,
            f"this was built with the config {options.method.name}, which cannot be found. Give "
            "its path, or the name of another method, with --method.",
        )
    return options


def _options_in_meta(meta: dict[str, Any], job: Manifest) -> BuildOptions:
    """Work out what version 1 of the record lacks. The metadata has every setting, but no path."""
    details, defaults = meta.get("xpos", {}), BuildOptions()
    name, recorded = details.get("method", defaults.method), details.get("settings", {})
    is_coarse = meta.get("labels", {}).get("xpos_tagger") == list(COARSE_TAGS)
    options = BuildOptions(tags=len(COARSE_TAGS) if is_coarse else defaults.tags)
    shipped = load_method(name).settings if name in shipped_methods() else {}
    parts = [{role: each[role]["part"] for role in each} for each in (recorded, shipped)]
    if recorded and parts[0] != parts[1]:
        return replace(options, method=Path(f"{name}.cfg"))
    settings = {
        f"{role}.{setting}": _as_written(value)
        for role, values in recorded.items()
        for setting, value in values.items()
        if _as_written(shipped[role].get(setting, value)) != _as_written(value)
    }
    # The default may have fallen back on this method. With more data, it need not do so again.
    is_default = not settings and name == load_method().suited_to(job.kinds).name
    return options if is_default else replace(options, method=name, settings=settings)


def _as_written(value: Any) -> Any:
    """spaCy's reader of JSON turns 0.7 into 0.7000000000000001."""
    return round(value, 9) if isinstance(value, float) else value
