"""Showing how a job's files are read."""

from pathlib import Path

from ..about import SHARD_SIZE
from ..formats.manifest import read_manifest
from ..formats.reading import Reading
from ..steps.prepare.inputs import Inputs
from ..text.tags import tag_names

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
