"""Writing a pure-Python wheel, which needs neither a network nor a build tool."""

import base64
import csv
import hashlib
import io
import zipfile
from collections.abc import Iterable
from pathlib import Path

from .output import new_file

_WHEEL = "Wheel-Version: 1.0\nGenerator: spacy_xpos\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def write_wheel(
    folder: Path,
    name: str,
    version: str,
    files: dict[str, bytes],
    metadata: Iterable[tuple[str, str]],
    info_files: dict[str, str],
) -> Path:
    """`files` are installed; `info_files`, such as entry_points.txt, join the metadata."""
    info = f"{name}-{version}.dist-info"
    fields = [("Metadata-Version", "2.1"), ("Name", name), ("Version", version), *metadata]
    texts = info_files | {
        "METADATA": "".join(f"{key}: {' '.join(value.split())}\n" for key, value in fields),
        "WHEEL": _WHEEL,
        "top_level.txt": f"{name}\n",
    }
    files = files | {f"{info}/{path}": text.encode() for path, text in texts.items()}
    record = io.StringIO()
    rows = [(path, f"sha256={_digest(content)}", len(content)) for path, content in files.items()]
    csv.writer(record, lineterminator="\n").writerows([*rows, (f"{info}/RECORD", "", "")])
    files[f"{info}/RECORD"] = record.getvalue().encode()

    wheel = folder / f"{name}-{version}-py3-none-any.whl"
    with new_file(wheel) as stream, zipfile.ZipFile(stream, "w") as archive:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)  # undated, so that the same files give the same wheel
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
