"""Loading a spaCy pipeline, and saving one without destroying the user's files.

A folder that we save gets a receipt: a hidden file that lists the names that we put at its top
level. The receipt shows that we may replace the folder, and that everything else there was added
by the user and must be kept.
"""

import shutil
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import spacy
import srsly
from spacy.language import Language

from ..errors import XposError, file_error
from .job_record import JOB_RECORD
from .output import (
    back_up_if_different,
    new_file,
    new_folder,
    recover_folder,
    require_usable_output,
)

_REPORT_MARK = b'<meta name="generator" content="spacy_xpos report">'  # report.html has it
_FIRST_RELEASES_REPORT = "xpos-report.html"  # release 0.1.0 put it in the pipeline's folder
_RECEIPT = ".xpos-files"
_MAX_CAUSE_CHARACTERS = 200  # spaCy's own errors can run to many lines


def load_pipeline(name: str | Path | Language) -> Language:
    """Load a pipeline by its package name or its folder. A loaded one is returned as it is."""
    if isinstance(name, Language):
        return name
    try:
        return spacy.load(name)
    except XposError:
        raise
    except Exception as error:  # spaCy passes on whatever its components raise
        cause = " ".join(str(error).split())[:_MAX_CAUSE_CHARACTERS]
        raise file_error(
            name,
            None,
            f"this spaCy pipeline cannot be loaded ({cause}). "
            "Give the name of an installed pipeline, or the folder of a whole one.",
        ) from None


def read_pipeline_meta(name: str | Path) -> dict[str, Any]:
    """Return the metadata of a pipeline, given its package name or its folder, without loading it.

    The result is empty if there is none to read. `load_pipeline` is what reports such a pipeline.
    """
    try:
        is_installed = isinstance(name, str) and spacy.util.is_package(name)
        folder = spacy.util.get_package_path(str(name)) if is_installed else Path(name)
        return dict(srsly.read_json(folder / "meta.json"))
    except (ImportError, OSError, TypeError, ValueError):
        return {}


def require_replaceable(out: Path) -> None:
    """Raise an error unless `out` is new, an empty folder, or a folder that we saved earlier."""
    require_usable_output(out)
    recover_folder(out)
    if not out.exists() or (out / _RECEIPT).is_file():
        return
    if out.is_file() or any(out.iterdir()):
        raise file_error(
            out,
            None,
            "this exists and was not made by spacy_xpos. Choose a new folder, or move it.",
        )


def report_path(out: Path) -> Path:
    """Return OUT-report.html. It is beside the folder, all of which `spacy package` would ship."""
    named = out.resolve() if out.name in ("", "..") else out
    return named.with_name(f"{named.name}-report.html")


def save_pipeline(
    nlp: Language, out: Path, report: str | None = None, record: str | None = None
) -> None:
    """Save a pipeline to the folder `out`, with any HTML report and any `job_record`.

    This replaces our earlier output, but keeps what the user has added at the folder's top level.
    """
    require_replaceable(out)
    with ExitStack() as drafts:  # neither output replaces the old one until both are written
        if report:
            path, content = report_path(out), report.encode(errors="replace")
            if path.is_file() and _REPORT_MARK not in path.read_bytes():
                back_up_if_different(path, content)
            drafts.enter_context(new_file(path)).write(content)
        draft = drafts.enter_context(new_folder(out))
        nlp.to_disk(draft)
        if record:
            (draft / JOB_RECORD).write_bytes(record.encode(errors="replace"))
        new_names = sorted(path.name for path in draft.iterdir())
        (draft / _RECEIPT).write_text("\n".join(new_names), encoding="utf-8")
        for path in _added_by_user(out, excluding=new_names):
            if path.is_dir() and not path.is_symlink():
                shutil.copytree(path, draft / path.name, symlinks=True)
            else:
                shutil.copy2(path, draft, follow_symlinks=False)


def pipeline_files(folder: Path) -> list[Path]:
    """Return the sorted paths of the files that belong in a pipeline's package.

    The user's own files are left out, and so is whatever quotes the user's text or paths.
    """
    private = (_RECEIPT, JOB_RECORD, _FIRST_RELEASES_REPORT)
    excluded = {*_added_by_user(folder), *(folder / name for name in private)}
    entries = (entry for entry in folder.iterdir() if entry not in excluded)
    return sorted(
        path for entry in entries for path in (entry, *entry.rglob("*")) if path.is_file()
    )


def _added_by_user(folder: Path, excluding: Iterable[str] = ()) -> list[Path]:
    """Return the top-level paths that the receipt does not list; without a receipt, none."""
    receipt = folder / _RECEIPT
    if not receipt.is_file():
        return []
    our_names = {_RECEIPT, *excluding, *receipt.read_text(encoding="utf-8").splitlines()}
    return [path for path in folder.iterdir() if path.name not in our_names]
