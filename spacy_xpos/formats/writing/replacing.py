"""Deciding whether a command may replace a file.

It may if the file is empty, if it is plainly an earlier output of the same command, or if the user
has said `--overwrite`. Most outputs are known by their kind. But people correct some by hand, and a
corrected file looks just like one that we wrote. So for those we keep *receipts* in the user's
cache folder: two empty files, named by a hash of the output's content and by one of its path.
"""

import filecmp
import hashlib
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import platformdirs

from ...errors import XposError, file_error
from ..io.files import CHUNK_BYTES
from .output import explain_write_errors, new_file

_RECEIPTS = "receipts-v1"
# What Finder and Explorer put into a folder that they have shown.
_SYSTEMS_OWN = re.compile(r"(\._)?\.DS_Store|\.localized|desktop\.ini|Thumbs\.db", re.IGNORECASE)


def refusal(path: Path, cause: str) -> XposError:
    """Return the error for an output that is not replaced. `cause` follows its path."""
    return file_error(
        path, None, f"{cause}, so it is not overwritten. Choose another name, or add --overwrite."
    )


def holds_nothing(path: Path) -> bool:
    """Return whether writing to `path` loses nothing: it is new or empty, or a pipe or a device."""
    if path.is_dir():
        return all(_SYSTEMS_OWN.fullmatch(each.name) for each in path.iterdir())
    return not path.is_file() or not path.stat().st_size


def _never(path: Path) -> bool:
    return False


@dataclass(frozen=True)
class Output:
    """A file that a command is to write.

    Attributes:
        path: Where it goes.
        command: The command's name, such as "tag".
        resembles: Says whether an existing file is plainly what this command writes. An
            `XposError` from it means that it is not.
        overwrite: Whether the user lets the command replace any file.
        is_for_editing: Whether people edit such a file, so that it needs receipts.
        may_be_same: Says whether a file that nothing vouches for may be just what is about to be
            written, as one from another computer may. That then shows only at the end.
    """

    path: Path
    command: str
    resembles: Callable[[Path], bool] = _never
    overwrite: bool = False
    is_for_editing: bool = False
    may_be_same: Callable[[Path], bool] = _never

    def require_free(self, reason: str = "") -> None:
        """Raise an error unless the file may be written. Call this before any long work.

        If the file must be kept, the error gives `reason`, or else the `obstacle`.
        """
        if self.path.is_dir():
            raise file_error(self.path, None, "this is a folder. Name a file for the output.")
        if cause := self.obstacle():
            with suppress(XposError):
                if not self._has_receipt(self._place) and self.may_be_same(self.path):
                    return
            raise refusal(self.path, reason or cause)

    def obstacle(self) -> str:
        """Return why the existing file must be kept, or "" if it may be replaced."""
        with explain_write_errors(self.path):
            if self.overwrite or holds_nothing(self.path):
                return ""
            if self.is_for_editing and self._has_receipt(_checksum(self.path)):
                return ""
            if self._has_receipt(self._place):
                return f"this has changed since `{self.command}` wrote it"
            with suppress(XposError):
                if self.resembles(self.path):
                    return ""
        return f"this exists and is not an earlier output of `{self.command}`" + (
            " on this computer, or it has been edited" * self.is_for_editing
        )

    @contextmanager
    def open(self, *, is_workbook: bool = False) -> Iterator[BinaryIO]:
        """Open a stream as `new_file` does.

        The file is checked at the end, since someone may have saved it in the meantime. One that
        has the very content that was written may always be replaced.
        """
        with new_file(self.path, is_workbook=is_workbook) as stream:
            yield stream
            stream.flush()
            is_same = self.path.is_file() and filecmp.cmp(stream.name, self.path, shallow=False)
            if not is_same and (cause := self.obstacle()):
                raise refusal(self.path, cause)
        if self.is_for_editing and self.path.is_file():
            self._write_receipts()

    def write_text(self, text: str) -> None:
        """Write the whole file in UTF-8."""
        self.write_bytes(text.encode())

    def write_bytes(self, content: bytes) -> None:
        with self.open() as stream:
            stream.write(content)

    @property
    def _place(self) -> bytes:
        return os.fsencode(self.path.resolve())

    def _receipts(self, subject: bytes) -> list[Path]:
        """Return where a receipt may be. The second place is for a user with no home folder."""
        name = hashlib.sha256(self.command.encode() + subject).hexdigest()
        cache = platformdirs.user_cache_path("spacy_xpos", appauthor=False)
        return [cache / _RECEIPTS / name, Path(tempfile.gettempdir(), f"xpos-{_RECEIPTS}-{name}")]

    def _has_receipt(self, subject: bytes) -> bool:
        return self.is_for_editing and any(map(os.path.exists, self._receipts(subject)))

    def _write_receipts(self) -> None:
        for subject in (_checksum(self.path), self._place):
            for receipt in self._receipts(subject):
                with suppress(OSError):
                    receipt.parent.mkdir(parents=True, exist_ok=True)
                    receipt.touch()
                    break


def was_written_by(command: str, path: Path) -> bool:
    """Return whether a command has ever written a file for editing at this place."""
    output = Output(path, command, is_for_editing=True)
    return output._has_receipt(output._place)


def _checksum(path: Path) -> bytes:
    digest = hashlib.sha256()
    with path.open("rb") as stream:
        while chunk := stream.read(CHUNK_BYTES):
            digest.update(chunk)
    return digest.digest()
