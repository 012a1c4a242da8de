"""Writing files and folders so that they appear complete or not at all.

Output goes first to a draft, a hidden file or folder beside the final path, and is renamed when it
is complete. A run that fails or is killed therefore leaves the previous output in place, and the
next run removes the draft. `replacing` decides whether a previous file may be replaced at all.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ...errors import file_error
from ...runtime.progress import announce
from ...runtime.stopping import finishing_with
from .moving import remove, remove_if_possible, rename

_DRAFT_NAME = re.compile(r"\.(?P<output>.+)\.xpos-(?P<process>\d{1,9})\.new")
_STUCK = "it cannot be removed. Close any program that has it open, and delete it."


def hidden_sibling(path: Path, purpose: str) -> Path:
    """Return the path `.NAME.xpos-PURPOSE` in the folder of `path`, after following links.

    It is on the same file system as `path`, so renaming one to the other is atomic.
    """
    path = path.resolve()
    return path.with_name(f".{path.name}.xpos-{purpose}")


@contextmanager
def explain_write_errors(path: Path) -> Iterator[None]:
    """Turn any OSError in the block into an XposError that says `path` cannot be written."""
    try:
        yield
    except OSError as error:
        raise file_error(
            path,
            None,
            f"this cannot be written ({error.strerror or error}). Check that the disk has room, "
            "that you may write there, and that no other program has it open.",
        ) from None


@contextmanager
def new_file(path: Path, *, is_workbook: bool = False) -> Iterator[BinaryIO]:
    """Open a stream whose content replaces `path` if the block ends without an error.

    Missing parent folders are created. Unless the content `is_workbook`, the name may not say so.
    """
    if not is_workbook:
        require_usable_output(path)
    with explain_write_errors(path):
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            with path.open("wb") as stream:
                yield stream
            return
        draft = hidden_sibling(path, f"{os.getpid()}.new")
        draft.parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned_drafts(path.resolve())
        with finishing_with(lambda: remove(draft)):
            with draft.open("wb") as stream:
                _copy_permissions(path, draft)
                yield stream
                # The content must reach the disk before the new name does.
                stream.flush()
                os.fsync(stream.fileno())
            rename(draft, path.resolve())


def is_draft(path: Path) -> bool:
    """Return whether a file has the name of one of `new_file`'s drafts."""
    return bool(_DRAFT_NAME.fullmatch(path.name))


def _remove_abandoned_drafts(path: Path) -> None:
    """Remove the drafts of `path` that killed runs have left. They may hold the user's text."""
    for sibling in path.parent.glob(".*.new"):
        draft = _DRAFT_NAME.fullmatch(sibling.name)
        if draft and draft["output"] == path.name and _may_have_ended(int(draft["process"])):
            with suppress(OSError):
                sibling.unlink()


def _may_have_ended(process: int) -> bool:
    if os.name == "nt":  # there `os.kill` would end it, but its open draft cannot be deleted anyway
        return True
    try:
        os.kill(process, 0)  # this sends no signal
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False


def _copy_permissions(previous: Path, draft: Path) -> None:
    """Keep an output from other people's eyes, if the user has done so with the previous one."""
    with suppress(OSError):  # there may be no previous one, or the disk may have no permissions
        for_others = previous.stat().st_mode & 0o077
        draft.chmod(draft.stat().st_mode & 0o700 | for_others)


def require_usable_output(out: Path, *inputs: Path, is_workbook: bool = False) -> None:
    """Raise an error if `out` is named as a workbook, or if it is one of `inputs`.

    With `is_workbook`, such a name is allowed.
    """
    if out.suffix.lower() == ".xlsx" and not is_workbook:
        raise file_error(
            out,
            None,
            "this output is not a workbook, so Excel could not open it under that name. "
            "Give a name that does not end in .xlsx.",
        )
    if any(out.exists() and path.exists() and out.samefile(path) for path in inputs):
        raise file_error(out, None, "this is one of the inputs. Name a new file for the output.")


def require_usable_folder(out: str | Path, contents: str) -> None:
    """Raise an error if `out` cannot be a folder for some `contents`, such as "wheels"."""
    require_usable_output(Path(out))
    if Path(out).is_file():
        raise file_error(out, None, f"this is a file. Name a folder for the {contents}.")


def write_text(path: Path, text: str) -> None:
    """Replace `path` with `text` in UTF-8. Line endings are the same on every system."""
    with new_file(path) as stream:
        stream.write(text.encode())


def back_up_if_different(path: Path, new_content: bytes) -> Path | None:
    """Copy a file that is about to get other content, and return the copy's path.

    The copy is NAME.bak, or NAME.bak2 and so on. No earlier copy is overwritten, or made twice.
    """
    with explain_write_errors(path):
        content = path.read_bytes() if path.is_file() else b""
        if content in (b"", new_content):
            return None
        backup, number = path.with_name(f"{path.name}.bak"), 1
        while backup.exists() and not (backup.is_file() and backup.read_bytes() == content):
            number += 1
            backup = path.with_name(f"{path.name}.bak{number}")
    with new_file(backup) as stream:
        stream.write(content)
    return backup


def recover_folder(path: Path) -> None:
    """Put back the previous folder if a run stopped between the two renames in `new_folder`."""
    previous = hidden_sibling(path, "old")
    if previous.exists() and not path.exists():
        rename(previous, path.resolve())


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """Create an empty folder that replaces `path` if the block ends without an error.

    A folder cannot be renamed over one that has files in it, so the previous folder is first moved
    aside. `recover_folder` covers the moment between the two renames.
    """
    final = path.resolve()
    draft = hidden_sibling(path, "new")
    previous = hidden_sibling(path, "old")

    leftovers = [draft, previous]

    def clean_up() -> None:
        recover_folder(path)
        for leftover in leftovers:
            remove_if_possible(leftover)

    with explain_write_errors(path):
        clean_up()  # an earlier run may have been killed
        if left := next(filter(Path.exists, leftovers), None):
            raise file_error(left, None, f"an earlier run has left this, and {_STUCK}")
        draft.mkdir(parents=True)
        with finishing_with(clean_up):
            if final.is_dir():
                _copy_permissions(final, draft)
            yield draft
            try:
                if final.exists():
                    rename(final, previous)
                rename(draft, final)
            except OSError as error:
                leftovers.remove(draft)
                raise file_error(
                    path,
                    None,
                    f"this cannot be replaced ({error.strerror}). Close any program or terminal "
                    f"that has it open, and run this again. The new folder is whole, in {draft}",
                ) from None
    if previous.exists():
        announce(f"Warning: the earlier folder is now {previous}, and {_STUCK}")
