"""Outputs that appear whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ..errors import file_error


def hidden_sibling(path: Path, purpose: str) -> Path:
    """A hidden neighbour: on the same disk, so that renaming it is atomic."""
    path = path.resolve()
    return path.with_name(f".{path.name}.xpos-{purpose}")


@contextmanager
def explain_write_errors(path: Path) -> Iterator[None]:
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
def new_file(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content replaces `path` if the block ends without an error."""
    with explain_write_errors(path):
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            with path.open("wb") as stream:
                yield stream
            return
        draft = hidden_sibling(path, f"{os.getpid()}.new")
        draft.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(path.resolve())
        finally:
            draft.unlink(missing_ok=True)


def require_not_an_input(out: Path, *inputs: Path) -> None:
    if out.resolve() in [path.resolve() for path in inputs]:
        raise file_error(out, None, "this is one of the inputs. Name a new file for the output.")


def write_text(path: Path, text: str) -> None:
    with new_file(path) as stream:
        stream.write(text.encode())


def recover_folder(path: Path) -> None:
    """Put back the previous folder if a run was killed between the two renames below."""
    if (old := hidden_sibling(path, "old")).is_dir() and not path.exists():
        old.rename(path.resolve())


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """An empty folder that replaces `path` if the block ends without an error."""
    final, draft, old = path.resolve(), hidden_sibling(path, "new"), hidden_sibling(path, "old")
    with explain_write_errors(path):
        recover_folder(path)
        for leftover in (draft, old):
            shutil.rmtree(leftover, ignore_errors=True)
        draft.mkdir(parents=True)
        try:
            yield draft
            if final.exists():
                final.rename(old)
            draft.rename(final)
        finally:
            recover_folder(path)
            for leftover in (draft, old):
                shutil.rmtree(leftover, ignore_errors=True)
