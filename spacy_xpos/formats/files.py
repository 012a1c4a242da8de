"""A user's file as bytes, however it is packed."""

import bz2
import gzip
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

from ..errors import XposError, file_error, suggest
from . import limits

_UNPACKERS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d" % level: bz2.open for level in range(1, 10)},
}
_PACKED_SUFFIXES = {".gz", ".bz2", ".xz", ".zip"}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
# zipfile raises RuntimeError for a password, and ValueError for a wrong offset.
UNPACK_ERRORS = (
    OSError, EOFError, RuntimeError, ValueError, lzma.LZMAError, zlib.error, zipfile.BadZipFile,
)  # fmt: skip
_CHUNK = 2**20


@dataclass(frozen=True)
class File:
    """A file, a folder, or a member of a zip archive."""

    path: Path
    encoding: str | None = None  # as the user gave it
    lang: str = "und"  # helps to tell legacy encodings apart
    member: str | None = None

    def __str__(self) -> str:
        return os.path.normpath(self.path / (self.member or ""))

    def error(self, line: int | None, message: str) -> XposError:
        return file_error(str(self), line, message)

    @property
    def name(self) -> PurePosixPath:
        """The name in lower case, without a suffix for packing."""
        name = PurePosixPath(PurePosixPath(self.member or self.path.name).name.lower())
        return PurePosixPath(name.stem) if name.suffix in _PACKED_SUFFIXES else name

    def require(self) -> None:
        if self.path.exists():
            return
        advice = "Check the path."
        if self.path.parent.is_dir():
            hint = suggest(self.path.name, sorted(p.name for p in self.path.parent.iterdir()))
            advice = hint if hint.startswith("Did") else advice
        raise self.error(None, f"there is no such file. {advice}")

    @cached_property
    def parts(self) -> list["File"]:
        """The files in a folder or zip archive; else only this file. A workbook is one file."""
        self.require()
        if self.path.is_dir():
            paths = sorted(path for path in self.path.rglob("*") if path.is_file())
            shown = [path for path in paths if _is_shown(path.relative_to(self.path).parts)]
            return [replace(self, path=path) for path in shown]
        if self.member is None:
            with self._explained(), self.path.open("rb") as stream:
                if stream.read(4) in _ZIP:
                    names = sorted(zipfile.ZipFile(stream).namelist())
                    if "[Content_Types].xml" not in names and "mimetype" not in names:
                        shown_names = [name for name in names if _is_shown(name.split("/"))]
                        return [replace(self, member=name) for name in shown_names]
        return [self]

    def single(self) -> "File":
        """The one data file that this stands for."""
        if self.path.is_dir():
            raise self.error(None, "this is a folder. Name the file in it to read.")
        data = [part for part in self.parts if not _is_notice(part)] or self.parts
        if len(data) != 1:
            raise self.error(
                None, f"this archive holds {len(data)} files. Unzip it and name the one to read."
            )
        return data[0]

    def chunks(self) -> Iterator[bytes]:
        file = self.single()
        with self._explained(), ExitStack() as stack:
            stream: Any = stack.enter_context(file.path.open("rb"))
            if file.member:
                stream = stack.enter_context(zipfile.ZipFile(stream).open(file.member))
            for magic, unpack in _UNPACKERS.items():
                if stream.peek(8).startswith(magic):
                    stream = stack.enter_context(unpack(stream))
                    break
            left = allowance = limits.unpacked_allowance(file.path.stat().st_size)
            while chunk := stream.read(_CHUNK):
                if (left := left - len(chunk)) < 0:
                    raise self.error(
                        None,
                        f"this unpacks to over {allowance // 2**20:,} MB, the limit for a file "
                        "of its size. If it is genuine, unpack it yourself, or use a part of it.",
                    )
                yield chunk

    @cached_property
    def findings(self) -> dict[str, Any]:
        """What readers have found out about it, to spare them a second look."""
        return {}

    @cached_property
    def head(self) -> bytes:
        """The first megabyte."""
        with closing(self.chunks()) as chunks:  # type: ignore[type-var]
            return next(chunks, b"")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except XposError:
            raise
        except PermissionError:
            raise self.error(
                None, "this cannot be opened. Close it in other programs, or check its permissions."
            ) from None
        except UNPACK_ERRORS as error:
            raise self.error(
                None, f"this is damaged or cut short ({error}). Copy or download it again."
            ) from None


def _is_shown(steps: tuple[str, ...] | list[str]) -> bool:
    return not any(not step or step.startswith((".", "__MACOSX")) for step in steps)


def _is_notice(file: File) -> bool:
    return file.name.stem in ("readme", "license", "licence", "copying")
