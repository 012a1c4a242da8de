"""Our own files: an npz archive with a JSON header that names its kind and version.

Nothing is pickled, so loading runs no code, and zip's checksums catch damage. The same content
always gives the same bytes.
"""

import io
import json
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, Generic, TypeVar

import numpy as np

from ..errors import XposError, file_error
from . import limits
from .files import UNPACK_ERRORS
from .output import new_file

Value = TypeVar("Value")

_HEADER = "header.json"


@dataclass(frozen=True)
class Format(Generic[Value]):
    """How one kind of value is stored. `pack` gives JSON data with numpy arrays anywhere in it."""

    kind: str
    version: int
    pack: Callable[[Value], Any]
    unpack: Callable[[Any], Value]
    remedy: str = "Run the step that makes it again."
    compress: bool = False

    def save(self, value: Value, path: Path) -> None:
        with new_file(path) as stream:
            self._write(value, stream)

    def to_bytes(self, value: Value) -> bytes:
        self._write(value, stream := io.BytesIO())
        return stream.getvalue()

    def load(self, path: Path) -> Value:
        if not path.is_file():
            raise file_error(path, None, f"there is no such file. {self.remedy}")
        return self._read(path, str(path))

    def from_bytes(self, content: bytes) -> Value:
        return self._read(io.BytesIO(content), f"The {self.kind} given as bytes")

    def _write(self, value: Value, stream: BinaryIO) -> None:
        method = zipfile.ZIP_DEFLATED if self.compress else zipfile.ZIP_STORED
        with zipfile.ZipFile(stream, "w") as archive:

            def entry(name: str) -> Any:
                info = zipfile.ZipInfo(name)
                info.compress_type, info.create_system = method, 3
                return archive.open(info, "w", force_zip64=True)

            def set_aside(array: np.ndarray) -> dict[str, str]:
                name = f"{len(archive.filelist)}.npy"
                with entry(name) as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)
                return {"$array": name}

            header = {"kind": self.kind, "version": self.version, "content": self.pack(value)}
            text = json.dumps(header, default=set_aside, separators=(",", ":"))
            with entry(_HEADER) as member:
                member.write(text.encode())

    def _read(self, source: Path | BinaryIO, name: str) -> Value:
        try:
            with zipfile.ZipFile(source) as archive:
                parts = archive.infolist()
                allowance = limits.unpacked_allowance(sum(part.compress_size for part in parts))
                if sum(part.file_size for part in parts) > min(allowance, limits.MODEL_BYTES):
                    raise ValueError("it unpacks to more than the limit")

                def fetch(item: dict[str, Any]) -> Any:
                    if item.keys() != {"$array"}:
                        return item
                    with archive.open(item["$array"]) as member:
                        return np.lib.format.read_array(member, allow_pickle=False)

                header = json.loads(archive.read(_HEADER), object_hook=fetch)
                self._check(header, name)
                return self.unpack(header["content"])
        except XposError:
            raise
        except (*UNPACK_ERRORS, LookupError, TypeError, AttributeError, MemoryError) as error:
            raise file_error(
                name, None, f"this {self.kind} is damaged or cut short ({error}). {self.remedy}"
            ) from None

    def _check(self, header: dict[str, Any], name: str) -> None:
        if header["kind"] != self.kind:
            raise file_error(
                name, None, f"this is a {header['kind']}, not a {self.kind}. Check the path."
            )
        if header["version"] > self.version:
            raise file_error(
                name,
                None,
                f"this {self.kind} has format version {header['version']}, newer than this "
                f"spacy_xpos reads ({self.version}). Upgrade spacy_xpos.",
            )
