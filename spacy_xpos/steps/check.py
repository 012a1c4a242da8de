"""Showing how a job's files are read, and noticing when they change."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

from ..about import SHARD_SIZE, __version__
from ..formats.joint_manifest import read_joint_manifest
from ..formats.manifest import Manifest, read_manifest
from ..formats.output import write_text
from ..formats.reading import Reading
from ..tags import tag_names
from .inputs import Inputs

_SAMPLES = 3


def check(manifest: str | Path) -> str:
    """Read every file of a manifest, and say how, with samples and anything suspect."""
    inputs, lines = Inputs(read_manifest(Path(manifest))), []
    samples: dict[int, list[str]] = {}
    for batch in inputs.batches(SHARD_SIZE):
        for bitext in batch.bitexts:
            shown = [
                f"  {side.lines[n]:>7}  {_shortened(side.texts[n])}"
                for n in bitext.kept[:: len(bitext.kept) // _SAMPLES + 1]
                for side in (bitext.text.source, bitext.text.target)
            ]
            samples[bitext.number] = samples.get(bitext.number) or shown
    for number, reading in enumerate(inputs.bitexts):
        lines += _account(reading, "pairs") + samples[number]
    for dictionary in inputs.dictionaries:
        lines += _account(dictionary.reading, "entries")
        entries = list(dictionary.entries.items())
        for word, bits in entries[:: len(entries) // _SAMPLES + 1]:
            lines.append(f"    {word}  {' '.join(tag_names(bits))}")
    for reading, unit in inputs.others:
        lines += _account(reading, unit)
    lines += ["", *(f"Tagger for {lang}: {tagger.name}" for lang, tagger in inputs.taggers.items())]
    readings = inputs.bitexts + [d.reading for d in inputs.dictionaries]
    readings += [reading for reading, _ in inputs.others]
    warnings = [f"Warning: {warning}" for reading in readings for warning in reading.warnings]
    return "\n".join([*lines, *(warnings or ["Nothing looks suspect."])]).strip()


def _account(reading: Reading, unit: str) -> list[str]:
    skipped = [f"  left out: {line}" for line in reading.describe_skipped()]
    return ["", reading.name, f"  read as {reading.kind}: {reading.used:,} {unit}", *skipped]


def _shortened(text: str) -> str:
    return text if len(text) <= 88 else text[:85] + "..."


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
