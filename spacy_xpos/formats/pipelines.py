"""Saving a pipeline's folder safely, and loading one."""

import shutil
from collections.abc import Iterable
from pathlib import Path

import spacy
from spacy.language import Language

from ..errors import XposError, file_error
from .output import new_folder, recover_folder

# Marks a folder as ours to replace, and lists what we put there.
_RECEIPT = ".xpos-files"
REPORT = "xpos-report.html"


def load_pipeline(name: str | Path | Language) -> Language:
    if isinstance(name, Language):
        return name
    try:
        return spacy.load(name)
    except XposError:
        raise
    except Exception as error:  # spaCy passes on whatever its parts raise
        cause = " ".join(str(error).split())[:200]
        raise file_error(
            name,
            None,
            f"this spaCy pipeline cannot be loaded ({cause}). "
            "Give the name of an installed pipeline, or the folder of a whole one.",
        ) from None


def require_replaceable(out: Path) -> None:
    recover_folder(out)
    if out.exists() and not (out / _RECEIPT).is_file() and (out.is_file() or any(out.iterdir())):
        raise file_error(
            out,
            None,
            "this exists and was not made by spacy_xpos. Choose a new folder, or move it.",
        )


def save_pipeline(nlp: Language, out: Path, report: str | None = None) -> None:
    """Replace our earlier output, but keep whatever the user has put into its folder."""
    require_replaceable(out)
    with new_folder(out) as draft:
        nlp.to_disk(draft)
        if report:
            (draft / REPORT).write_bytes(report.encode(errors="replace"))
        made = sorted(path.name for path in draft.iterdir())
        (draft / _RECEIPT).write_text("\n".join(made), encoding="utf-8")
        for path in _added_by_user(out, made):
            if path.is_dir() and not path.is_symlink():
                shutil.copytree(path, draft / path.name, symlinks=True)
            else:
                shutil.copy2(path, draft, follow_symlinks=False)


def pipeline_files(folder: Path) -> list[Path]:
    """The files of a pipeline, without the user's own, or the report, which quotes their text."""
    others = set(_added_by_user(folder, ())) | {folder / _RECEIPT, folder / REPORT}
    tops = (path for path in folder.iterdir() if path not in others)
    return sorted(path for top in tops for path in (top, *top.rglob("*")) if path.is_file())


def _added_by_user(out: Path, made: Iterable[str]) -> list[Path]:
    if not (out / _RECEIPT).is_file():
        return []
    ours = {_RECEIPT, *made, *(out / _RECEIPT).read_text(encoding="utf-8").splitlines()}
    return [path for path in out.iterdir() if path.name not in ours]
