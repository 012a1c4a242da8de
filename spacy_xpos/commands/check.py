"""The `check` command: showing how a job's files are read, before any long work."""

from pathlib import Path
from typing import TypeVar

from ..about import SHARD_SIZE
from ..formats.manifest import read_manifest
from ..formats.reading import Reading
from ..steps.prepare.inputs import Inputs
from ..text.tags import tag_names

Item = TypeVar("Item")

_SAMPLES = 3  # pairs shown of each bitext, and entries of each dictionary
_LONGEST_SAMPLE = 88  # characters, so that a sample and its line number fit on one line


def check(manifest: str | Path) -> str:
    """Read every file of a manifest as a build would, and describe what was found.

    Nothing is written, and no words are aligned. So texts that are out of step are noticed only
    by the lengths of their lines, and a build may find more.

    Args:
        manifest: A YAML file that names the language and its data, as in docs/formats.md.

    Returns:
        Text for a person to read. For each file it gives the format, how much is used, what is
        left out, and some samples. It ends with any warnings.

    Raises:
        XposError: If the manifest or one of its files cannot be used.

    Example:
        >>> import spacy_xpos
        >>> description = spacy_xpos.check("assets/sample/manifest.yml")
        >>> description.splitlines()[-1]
        'Nothing looks suspect.'
    """
    inputs = Inputs(read_manifest(Path(manifest)))
    samples = _sample_pairs(inputs)  # this reads the text, and so completes the counts in `inputs`
    lines = []
    for number, reading in enumerate(inputs.bitexts):
        lines += _describe(reading, "pairs") + samples[number]
    for dictionary in inputs.dictionaries:
        lines += _describe(dictionary.reading, "entries")
        for word, bits in _evenly_spaced(list(dictionary.entries.items())):
            lines.append(f"    {word}  {' '.join(tag_names(bits))}")
    for reading, unit in inputs.other_files:
        lines += _describe(reading, unit)
    lines += ["", *(f"Tagger for {lang}: {tagger.name}" for lang, tagger in inputs.taggers.items())]

    readings = inputs.bitexts + [dictionary.reading for dictionary in inputs.dictionaries]
    readings += [reading for reading, _ in inputs.other_files]
    warnings = [f"Warning: {warning}" for reading in readings for warning in reading.warnings]
    return "\n".join([*lines, *(warnings or ["Nothing looks suspect."])]).strip()


def _sample_pairs(inputs: Inputs) -> dict[int, list[str]]:
    """Read all the text, and return the lines to show for each bitext, by its number."""
    samples: dict[int, list[str]] = {}
    for batch in inputs.batches(SHARD_SIZE):
        for bitext in batch.bitexts:
            if not samples.get(bitext.number):
                samples[bitext.number] = [
                    f"  {side.lines[pair]:>7}  {_shortened(side.texts[pair])}"
                    for pair in _evenly_spaced(bitext.kept)
                    for side in (bitext.text.source, bitext.text.target)
                ]
    return samples


def _evenly_spaced(items: list[Item]) -> list[Item]:
    return items[:: len(items) // _SAMPLES + 1]


def _describe(reading: Reading, unit: str) -> list[str]:
    skipped = [f"  left out: {line}" for line in reading.describe_skipped()]
    return ["", reading.name, f"  read as {reading.kind}: {reading.used:,} {unit}", *skipped]


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_SAMPLE else text[: _LONGEST_SAMPLE - len("...")] + "..."
