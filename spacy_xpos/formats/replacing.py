"""Deciding whether a command may replace a file.

It may if the file is empty, if it is plainly an earlier output of the same command, or if the user
has said `--overwrite`. People correct some of our outputs by hand, and a corrected file looks much
like the one that we wrote. So we keep a *receipt* for each of those, with its checksum, in the
user's cache folder. A file with no receipt may still be ours, from another computer or an earlier
release. It is then judged by its content alone.
"""

import filecmp
import hashlib
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import platformdirs

from ..errors import XposError, file_error
from .files import CHUNK_BYTES
from .output import explain_write_errors, new_file

_RECEIPT_VERSION = 1


def refusal(path: Path, cause: str) -> XposError:
    """Return the error for an output that is not replaced. `cause` follows its path."""
    return file_error(
        path, None, f"{cause}, so it is not overwritten. Choose another name, or add --overwrite."
    )


def holds_nothing(path: Path) -> bool:
    """Return whether writing to `path` loses nothing: it is new or empty, or a pipe or a device."""
    if path.is_dir():
        return not any(path.iterdir())
    return not path.is_file() or not path.stat().st_size


@dataclass(frozen=True)
class Output:
    """A file that a command is to write.

    Attributes:
        path: Where it goes.
        command: The command's name, such as "tag".
        resembles: Says whether a file with no receipt is plainly what this command writes. An
            `XposError` from it means that it is not.
        overwrite: Whether the user lets the command replace any file.
        is_for_editing: Whether people edit such a file, so that it needs a receipt.
    """

    path: Path
    command: str
    resembles: Callable[[Path], bool]
    overwrite: bool = False
    is_for_editing: bool = False

    def require_free(self) -> None:
        """Raise an error unless the file may be written. Call this before any long work."""
        if self.path.is_dir():
            raise file_error(self.path, None, "this is a folder. Name a file for the output.")
        if cause := self.obstacle():
            raise refusal(self.path, cause)

    def obstacle(self) -> str:
        """Return why the existing file must be kept, or "" if it may be replaced."""
        with explain_write_errors(self.path):
            if self.overwrite or holds_nothing(self.path):
                return ""
            if written := self._written_checksum():
                is_unchanged = written == _checksum(self.path)
                return "" if is_unchanged else f"this has changed since `{self.command}` wrote it"
            with suppress(XposError):
                if self.resembles(self.path):
                    return ""
        return f"this exists and is not an earlier output of `{self.command}`"

    @contextmanager
    def open(self, *, is_workbook: bool = False) -> Iterator[BinaryIO]:
        """Open a stream as `new_file` does.

        The file is checked at the end, since someone may have saved it in the meantime. One that
        has the very content that was written may always be replaced.
        """
        with new_file(self.path, is_workbook=is_workbook) as stream:
            yield stream
            stream.flush()
            if self.path.is_file() and not filecmp.cmp(stream.name, self.path, shallow=False):
                self.require_free()
        if self.is_for_editing and self.path.is_file():
            self._write_receipt()

    def write_text(self, text: str) -> None:
        """Write the whole file in UTF-8."""
        self.write_bytes(text.encode())

    def write_bytes(self, content: bytes) -> None:
        with self.open() as stream:
            stream.write(content)

    @property
    def _receipt(self) -> Path:
        """A receipt is named by a hash, so that it shows nothing of the user's files."""
        name = hashlib.sha256(os.fsencode(self.path.resolve())).hexdigest()
        return platformdirs.user_cache_path("spacy_xpos", appauthor=False) / "receipts" / name

    def _written_checksum(self) -> str | None:
        try:
            version, command, checksum = json.loads(self._receipt.read_bytes())
        except (OSError, TypeError, ValueError):
            return None
        return checksum if (version, command) == (_RECEIPT_VERSION, self.command) else None

    def _write_receipt(self) -> None:
        with suppress(OSError):  # the cache folder may be read-only
            self._receipt.parent.mkdir(parents=True, exist_ok=True)
            content = [_RECEIPT_VERSION, self.command, _checksum(self.path)]
            self._receipt.write_text(json.dumps(content), encoding="utf-8")


def _checksum(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as stream:
        while chunk := stream.read(CHUNK_BYTES):
            digest.update(chunk)
    return digest.hexdigest()
