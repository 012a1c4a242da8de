"""A wheel of a pipeline, with one of spacy_xpos beside it, as that is not on PyPI."""

import json
import re
from importlib import metadata
from pathlib import Path
from typing import Any

from packaging.version import InvalidVersion, Version

from ..about import PACKAGE_FOLDER, __version__
from ..errors import XposError, file_error
from ..formats.files import File
from ..formats.pipelines import load_pipeline, pipeline_files
from ..formats.text import Text
from ..formats.wheels import write_wheel
from ..steps.methods import config_folder

# What `spacy.load` expects of an installed pipeline.
_LOADER = """\
from spacy.util import load_model_from_init_py

__version__ = "{version}"


def load(**overrides):
    return load_model_from_init_py(__file__, **overrides)
"""


def package(
    pipeline: str | Path,
    out: str | Path,
    *,
    name: str = "xpos",
    version: str = "0.1.0",
    scores: str | Path | None = None,
) -> Path:
    """Write both wheels into the folder `out`, and return the path of the pipeline's.

    It installs as LANG_NAME. `scores` is a file from `evaluate`, to record in its metadata.
    """
    if not re.fullmatch(r"[a-z0-9]+(_[a-z0-9]+)*", name):
        raise XposError(f"'{name}' cannot name a package. Use a-z, digits and single underscores.")
    try:
        version = str(Version(version))
    except InvalidVersion:
        raise XposError(f"'{version}' is not a version. Use one such as 1.0.0.") from None
    folder = Path(pipeline)
    load_pipeline(folder)  # never ship what cannot be loaded
    meta = _read_json(folder / "meta.json") | {"name": name, "version": version}
    if scores:
        meta["performance"] = _read_json(Path(scores))
    needs = meta.get("requirements") or [f"spacy_xpos>={__version__}"]
    module = f"{meta['lang']}_{name}"
    data = f"{module}/{module}-{version}"
    files = {
        f"{data}/{p.relative_to(folder).as_posix()}": p.read_bytes() for p in pipeline_files(folder)
    }
    files[f"{module}/__init__.py"] = _LOADER.format(version=version).encode()
    files[f"{module}/meta.json"] = files[f"{data}/meta.json"] = json.dumps(meta, indent=2).encode()
    fields = [
        ("Summary", meta.get("description", "")),
        *(("Requires-Dist", need) for need in needs),
    ]
    _write_own_wheel(Path(out))
    entry_points = {"entry_points.txt": f"[spacy_models]\n{module} = {module}\n"}
    return write_wheel(Path(out), module, version, files, fields, entry_points)


def _read_json(path: Path) -> dict[str, Any]:
    content = "".join(Text(File(path)).chunks())
    try:
        return dict(json.loads(content))
    except (ValueError, TypeError):
        raise file_error(path, None, "this is not a JSON object. Write it again.") from None


def _write_own_wheel(out: Path) -> None:
    """Repack the code that is running, however it was installed."""
    installed, root = metadata.distribution("spacy_xpos"), PACKAGE_FOLDER
    paths = {f"spacy_xpos/{path.relative_to(root).as_posix()}": path for path in root.rglob("*")}
    paths |= {f"spacy_xpos/configs/{path.name}": path for path in config_folder().glob("*.cfg")}
    files = {
        name: path.read_bytes()
        for name, path in sorted(paths.items())
        if path.is_file() and "__pycache__" not in name
    }
    kept = ("Summary", "License", "Requires-Python", "Provides-Extra")
    fields = [(key, value) for key in kept for value in installed.metadata.get_all(key) or ()]
    fields += [("Requires-Dist", need) for need in installed.requires or ()]
    info_files = {"entry_points.txt": installed.read_text("entry_points.txt") or ""}
    # In a checkout, the metadata that is found first has no copy of the licence.
    for place in ("licenses/LICENSE", "LICENSE", "../LICENSE"):
        if licence := installed.read_text(place):
            info_files["LICENSE"] = licence
    write_wheel(out, "spacy_xpos", __version__, files, fields, info_files)
