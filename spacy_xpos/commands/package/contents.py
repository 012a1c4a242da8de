"""What goes into the wheels, and the test that the pipeline's one works."""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from spacy.language import Language

from ...about import COPY_PACKAGE, PACKAGE_FOLDER, __version__
from ...errors import file_error
from ...formats.release.credits import credits_text
from ...formats.release.sources import sources_in
from ...formats.release.wheels import wheel_bytes
from ...formats.writing.output import explain_write_errors
from ...formats.writing.scratch import scratch_folder
from ...steps.methods import config_folder
from .standalone import own_code

_CREDITS_FILE = "LICENSES_SOURCES"  # the name that it has in spaCy's own pipelines
# The key of a pipeline's metadata that fills each field of the wheel's.
_FIELDS = {
    "Summary": "description",
    "Home-page": "url",
    "Author": "author",
    "Author-email": "email",
    "License": "license",
}

# What `spacy.load` expects of an installed pipeline.
_LOADER = """\
from spacy.util import load_model_from_init_py
{imports}
__version__ = "{version}"


def load(**overrides):
    return load_model_from_init_py(__file__, **overrides)
"""
_STANDALONE_LOADER = """\
from spacy.util import dict_to_dot, load_model_from_init_py
{imports}
__version__ = "{version}"
# These make spaCy take this wheel's own copy of the code of spacy_xpos {release}.
OWN_COMPONENTS = {overrides}


def load(*, config=None, **overrides):
    config = {{**OWN_COMPONENTS, **dict_to_dot(config or {{}}, for_overrides=True)}}
    return load_model_from_init_py(__file__, config=config, **overrides)
"""
_TRIAL = """\
import sys
sys.path = [sys.argv[1], *sys.path, sys.argv[2]]
import spacy
spacy.load(sys.argv[3])("A test, 1.")
"""


def module_of(nlp: Language) -> str:
    return f"{nlp.meta['lang']}_{nlp.meta['name']}"


def pipeline_wheel(nlp: Language, code: Sequence[Path], standalone: bool) -> bytes:
    """Lay out what `nlp.to_disk` writes, and nothing else, as `spacy package` does."""
    meta, module = nlp.meta, module_of(nlp)
    data_folder = f"{module}/{module}-{meta['version']}"
    with scratch_folder() as folder, explain_write_errors(folder):
        nlp.to_disk(folder)
        files = {
            f"{data_folder}/{path.relative_to(folder).as_posix()}": path.read_bytes()
            for path in sorted(folder.rglob("*"))
            if path.is_file()
        }
    for place in (module, data_folder):  # spaCy reads both
        files[f"{place}/meta.json"] = json.dumps(meta, indent=2).encode()
    files |= {f"{module}/{path.name}": path.read_bytes() for path in code}
    imports = "".join(f"from . import {path.stem}\n" for path in code)
    loader = _LOADER.format(imports=imports, version=meta["version"])
    entry_points = f"[spacy_models]\n{module} = {module}\n"
    if standalone:
        own = own_code(nlp, module, data_folder.partition("/")[2])
        files |= own.files | {f"{module}/{COPY_PACKAGE}/LICENSE": _our_licence().encode()}
        entry_points += own.entry_points
        overrides = json.dumps(own.overrides, indent=4)
        loader = _STANDALONE_LOADER.format(
            imports=own.imports + imports,
            version=meta["version"],
            release=__version__,
            overrides=overrides,
        )
    files[f"{module}/__init__.py"] = loader.encode()

    fields = [(field, str(meta[key])) for field, key in _FIELDS.items() if meta[key]]
    fields.append(("Requires-Python", metadata.metadata("spacy_xpos")["Requires-Python"]))
    needed = [*meta["requirements"], f"spacy{meta['spacy_version']}"]
    fields += [("Requires-Dist", requirement) for requirement in needed]
    page = credits_text(meta["license"], sources_in(meta))
    info_files = {"entry_points.txt": entry_points, _CREDITS_FILE: page}
    return wheel_bytes(module, meta["version"], files, fields, info_files, description=page)


def require_working(wheel: bytes, module: str, pipeline: Path) -> None:
    """Load a wheel and run it, in a new process that has none of the code that this one has run.

    Raises:
        XposError: That fails. The message names `pipeline`.
    """
    with scratch_folder() as folder:
        with explain_write_errors(folder):
            zipfile.ZipFile(io.BytesIO(wheel)).extractall(folder)
        command = [sys.executable, "-c", _TRIAL, str(folder), str(PACKAGE_FOLDER.parent), module]
        trial = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    if trial.returncode:
        lines = trial.stderr.decode(errors="replace").splitlines()
        causes = [line for line in lines if "Error: " in line and not line.startswith(" ")]
        cause = (causes or lines or ["it gave no message"])[-1].split(". ")[0]
        raise file_error(
            pipeline,
            None,
            f"a wheel of this pipeline would not run ({cause}), so none was written. If it has "
            "components of your own, name each of their Python files with --code.",
        )


def spacy_xpos_wheel() -> bytes:
    """Repack the code that is running, however it was installed."""
    installed = metadata.distribution("spacy_xpos")
    paths = {
        f"spacy_xpos/{path.relative_to(PACKAGE_FOLDER).as_posix()}": path
        for path in PACKAGE_FOLDER.rglob("*")
    }
    paths |= {f"spacy_xpos/configs/{path.name}": path for path in config_folder().glob("*.cfg")}
    files = {
        name: path.read_bytes()
        for name, path in sorted(paths.items())
        if path.is_file() and "__pycache__" not in name
    }
    copied_fields = ("Summary", "License", "Requires-Python", "Provides-Extra")
    fields = [
        (key, value) for key in copied_fields for value in installed.metadata.get_all(key) or ()
    ]
    fields += [("Requires-Dist", requirement) for requirement in installed.requires or ()]
    info_files = {"entry_points.txt": installed.read_text("entry_points.txt") or ""}
    info_files["LICENSE"] = _our_licence()
    return wheel_bytes("spacy_xpos", __version__, files, fields, info_files)


def _our_licence() -> str:
    # In a checkout, the metadata that is found first has no copy of the licence.
    places = ("licenses/LICENSE", "LICENSE", "../LICENSE")
    return next(filter(None, map(metadata.distribution("spacy_xpos").read_text, places)), "")
