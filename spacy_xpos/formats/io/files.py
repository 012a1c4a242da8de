"""A user's file as bytes, whether it is plain, compressed (gz, bz2, xz) or in a zip archive.

"Packed" covers both compression and archives. Packing is recognized by a file's first bytes, its
magic number, and never by its name.
"""

import bz2
import gzip
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

from ...errors import XposError, file_error, suggest
from . import limits

# Files are read in chunks of this size, so that a large one need not fit in memory.
CHUNK_BYTES = 2**20

_DECOMPRESSORS_BY_MAGIC: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d" % level: bz2.open for level in range(1, 10)},
}
ZIP_MAGIC = b"PK\x03\x04"
_ZLIB_MAGIC = b"x\x9c"
_EMPTY_ZIP_MAGIC = b"PK\x05\x06"
# A zip archive with one of these members is a document: Office Open XML, or OpenDocument.
_DOCUMENT_MEMBERS = ("[Content_Types].xml", "mimetype")
_PACKED_SUFFIXES = {".gz", ".bz2", ".xz", ".zip"}

# What unpacking a damaged file can raise. zipfile raises RuntimeError if a password is needed, and
# ValueError for a wrong offset.
UNPACK_ERRORS = (
    OSError, EOFError, RuntimeError, ValueError, lzma.LZMAError, zlib.error, zipfile.BadZipFile,
)  # fmt: skip


@dataclass(frozen=True)
class File:
    """A file, a folder, or a member of a zip archive. Creating one reads nothing."""

    path: Path
    encoding: str | None = None  # as the user gave it; None means that it is detected
    lang: str = "und"  # the text's language, by which a reader chooses among its writing systems
    member: str | None = None  # the name inside the archive at `path`
    licence: str = ""  # as the manifest states it; "" means that it is unknown
    credit: str = ""  # whom the manifest credits for it
    tier: str = ""  # the user's name for the tier, the column or the marker that has its text
    is_one_of_many: bool = False  # whether the user named only its folder

    def __str__(self) -> str:
        return os.path.normpath(self.path / (self.member or ""))

    def error(self, line: int | None, message: str) -> XposError:
        """Return an error, for the caller to raise, that names this file and the line."""
        return file_error(str(self), line, message)

    @property
    def name(self) -> PurePosixPath:
        """The name in lower case, without a suffix for packing: "A.CSV.gz" gives "a.csv"."""
        base_name = PurePosixPath(self.member or self.path.name).name
        name = PurePosixPath(base_name.lower())
        return PurePosixPath(name.stem) if name.suffix in _PACKED_SUFFIXES else name

    def name_within(self, whole: "File") -> str:
        """Return the path of one of the `parts` of `whole` inside that, with forward slashes."""
        if self.member:
            return self.member
        is_inside = self.path != whole.path
        return self.path.relative_to(whole.path).as_posix() if is_inside else self.path.name

    def require(self) -> None:
        """Raise an error if the path does not exist. It suggests a similar name if there is one."""
        if self.path.is_fifo():  # a file is read several times, and a pipe would then be empty
            raise self.error(None, "this is a pipe, and not a file. Save its text in a file first.")
        if self.path.exists():
            return
        advice = "Check the path."
        if self.path.parent.is_dir():
            neighbours = sorted(path.name for path in self.path.parent.iterdir())
            hint = suggest(self.path.name, neighbours)
            if hint.startswith("Did"):  # any other hint would list the whole folder
                advice = hint
        raise self.error(None, f"there is no such file. {advice}")

    @cached_property
    def parts(self) -> list["File"]:
        """The visible files in a folder or zip archive, sorted; for any other file, just itself.

        A workbook counts as one file, although it is a zip archive.
        """
        self.require()
        if self.path.is_dir():
            paths = sorted(path for path in self.path.rglob("*") if path.is_file())
            visible = [path for path in paths if _is_visible(path.relative_to(self.path).parts)]
            return [replace(self, path=path) for path in visible]
        members = self._archive_members() if self.member is None else None
        if members is None:
            return [self]
        return [replace(self, member=name) for name in members if _is_visible(name.split("/"))]

    @property
    def data_parts(self) -> list["File"]:
        """The `parts` without a README or a licence."""
        return [part for part in self.parts if not _is_readme_or_licence(part)] or self.parts

    @property
    def is_collection(self) -> bool:
        """Whether this is a folder, or an archive of several files."""
        return self.path.is_dir() or len(self.data_parts) > 1

    def chunks(self) -> Iterator[bytes]:
        """Yield the unpacked content, `CHUNK_BYTES` at a time. An empty file yields nothing.

        Raises:
            XposError: If this is a folder or an archive of several data files, or if it is
                missing, unreadable or damaged, or unpacks to more than the limit.
        """
        file = self._only_data_file()
        with self._explain_read_errors(), ExitStack() as stack:
            stream: Any = stack.enter_context(file.path.open("rb"))
            if file.member:
                stream = stack.enter_context(zipfile.ZipFile(stream).open(file.member))
            for magic, decompress in _DECOMPRESSORS_BY_MAGIC.items():
                if stream.peek(8).startswith(magic):
                    stream = stack.enter_context(decompress(stream))
                    break
            allowance = limits.unpacked_allowance(file.path.stat().st_size)
            bytes_read = 0
            while chunk := stream.read(CHUNK_BYTES):
                bytes_read += len(chunk)
                if bytes_read > allowance:
                    raise self.error(
                        None,
                        f"this unpacks to over {allowance // 2**20:,} MB, the limit for a file "
                        "of its size. If it is genuine, unpack it yourself, or use a part of it.",
                    )
                yield chunk

    @cached_property
    def head(self) -> bytes:
        """The first chunk of the unpacked content."""
        with closing(self.chunks()) as chunks:  # type: ignore[type-var]
            return next(chunks, b"")

    @property
    def may_be_text(self) -> bool:
        """Whether this is no workbook, other document or DocBin."""
        return not self.head.startswith((ZIP_MAGIC, _ZLIB_MAGIC))

    @cached_property
    def cache(self) -> dict[str, Any]:
        """Results that took a pass over the file, such as its encoding. Readers fill it."""
        return {}

    def _archive_members(self) -> list[str] | None:
        """Return the sorted names in a zip archive, or None for a document or any other file."""
        with self._explain_read_errors(), self.path.open("rb") as stream:
            if stream.read(4) not in (ZIP_MAGIC, _EMPTY_ZIP_MAGIC):
                return None
            names = sorted(zipfile.ZipFile(stream).namelist())
        return None if any(name in names for name in _DOCUMENT_MEMBERS) else names

    def _only_data_file(self) -> "File":
        """Return the file to read: this one, or the only data file in this archive."""
        if self.path.is_dir():
            raise self.error(None, "this is a folder. Name the file in it to read.")
        if len(data := self.data_parts) != 1:
            raise self.error(
                None, f"this archive holds {len(data)} files. Unzip it and name the one to read."
            )
        return data[0]

    @contextmanager
    def _explain_read_errors(self) -> Iterator[None]:
        try:
            yield
        except XposError:  # it is a ValueError, so the last clause would catch it
            raise
        except PermissionError:
            raise self.error(
                None, "this cannot be opened. Close it in other programs, or check its permissions."
            ) from None
        except UNPACK_ERRORS as error:
            raise self.error(
                None, f"this is damaged or cut short ({error}). Copy or download it again."
            ) from None


def _is_visible(path_parts: Sequence[str]) -> bool:
    """Return False for hidden files, for macOS's metadata, and for an archive's folder entries.

    A folder entry ends in "/", so the last part of its path is empty.
    """
    return all(part and not part.startswith((".", "__MACOSX")) for part in path_parts)


def _is_readme_or_licence(file: File) -> bool:
    return file.name.stem in ("readme", "license", "licence", "copying")
