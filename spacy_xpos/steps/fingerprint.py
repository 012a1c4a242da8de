"""The `fingerprint` step: noticing when a job's files change."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

from ..about import __version__
from ..formats.joint_manifest import read_joint_manifest
from ..formats.manifest import Manifest, read_manifest
from ..formats.output import write_text


def fingerprint(manifest: Manifest) -> str:
    """Changes with the manifest, with the content of its files, and with this package."""
    digest = hashlib.sha256(f"{__version__} {manifest!r}".encode(errors="replace"))
    for path in _paths(manifest):
        with path.open("rb") as stream:
            while chunk := stream.read(2**20):
                digest.update(chunk)
        digest.update(path.name.encode(errors="replace"))
    return digest.hexdigest()


def _paths(manifest: Manifest) -> Iterable[Path]:
    for file in manifest.files():
        yield from dict.fromkeys(part.path for part in file.parts)
        yield from sorted(file.path.parent.glob("vref.txt*"))


def write_fingerprint(manifest: Path, out: Path, joint: bool = False) -> None:
    """A project step cannot list a manifest's files as its deps, so it depends on this."""
    jobs = read_joint_manifest(manifest).values() if joint else [read_manifest(manifest)]
    write_text(out, json.dumps({"version": 1, "sha256": [fingerprint(job) for job in jobs]}))
