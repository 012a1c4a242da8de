"""The `check` command: showing how a job's files are read, before any long work."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TypeVar

from ..about import SHARD_SIZE
from ..formats.bitext import Side
from ..formats.dictionary import Dictionary, lexicon_for_text
from ..formats.io.reading import Reading, locate
from ..formats.jobs.job_record import read_job
from ..models.spellings.respeller import written_rules
from ..steps.prepare.inputs import Batch, Inputs
from ..text.corpus import Corpus
from ..text.tags import tag_names
from ..tokenization.analyser import Analyser
from ..tokenization.learning.segmentation import learn_segmentation

Item = TypeVar("Item")

_SAMPLES = 3  # pairs shown of each bitext, and entries of each dictionary
_LONGEST_SAMPLE = 88  # characters, so that a sample and its line number fit on one line
_LINES_FOR_COVERAGE = 3000  # tokenizing more would take long, and tell little more


def check(manifest: str | Path) -> str:
    """Read every file of a manifest as a build would, and describe what was found.

    Nothing is written, and no words are aligned. So texts that are out of step are noticed only
    by the lengths of their lines, and a build may find more.

    Args:
        manifest: A YAML file that names the language and its data, as in docs/formats.md. Or
            the folder of a pipeline, to check the data that it was built from.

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
    inputs = Inputs(read_job(Path(manifest)))
    inputs.speakers.list_all_disagreements()
    batches = inputs.batches(SHARD_SIZE)
    first_batch = next(batches)
    dictionaries = _fitted_dictionaries(inputs, first_batch)
    # This reads all the text, and so completes the counts in `inputs`.
    samples = _sample_pairs(chain([first_batch], batches))
    lines = []
    for number, reading in enumerate(inputs.bitexts):
        lines += _describe(reading, "pairs") + samples[number]
    for dictionary in dictionaries:
        lines += _describe(dictionary.reading, "entries")
        for word, bits in _evenly_spaced(list((dictionary.entries | dictionary.stems).items())):
            lines.append(f"    {word}  {' '.join(tag_names(bits))}")
    for reading, unit in inputs.other_files:
        lines += _describe(reading, unit)
    if rules := written_rules(inputs.respeller.rules if inputs.respeller else ()):
        lines += ["", "Spelling: " + " ".join(f"{other}→{main or '∅'}" for other, main in rules)]
    lines += ["", *(f"Tagger for {lang}: {tagger.name}" for lang, tagger in inputs.taggers.items())]

    readings = inputs.bitexts + [dictionary.reading for dictionary in dictionaries]
    readings += [reading for reading, _ in inputs.other_files]
    warnings = [f"Warning: {warning}" for reading in readings for warning in reading.warnings]
    return "\n".join([*lines, *(warnings or ["Nothing looks suspect."])]).strip()


def _fitted_dictionaries(inputs: Inputs, batch: Batch) -> list[Dictionary]:
    """Return the dictionaries as they fit some of the text, with a warning on any that does not."""
    if not inputs.dictionaries:
        return []
    lines = batch.target_lines()
    lines = lines[:: len(lines) // _LINES_FOR_COVERAGE + 1]
    phrases = [phrase for dictionary in inputs.dictionaries for phrase in dictionary.phrases]
    segmentation = learn_segmentation(inputs.manifest.lang, inputs.split, lines, phrases=phrases)
    sentences = list(map(Analyser(segmentation.tokenizer).words, lines))
    text = Corpus.from_sentences(sentences or [each.words for each in inputs.labelled])
    _, readings = lexicon_for_text(inputs.dictionaries, text)
    return [
        replace(dictionary, reading=reading)
        for dictionary, reading in zip(inputs.dictionaries, readings, strict=True)
    ]


def _sample_pairs(batches: Iterable[Batch]) -> dict[int, list[str]]:
    """Return the lines to show for each bitext, by its number."""
    samples: dict[int, list[str]] = {}
    for batch in batches:
        for bitext in batch.bitexts:
            if not samples.get(bitext.number):
                samples[bitext.number] = [
                    _show_text(side, pair)
                    for pair in _evenly_spaced(bitext.kept)
                    for side in (bitext.text.source, bitext.text.target)
                ]
    return samples


def _show_text(side: Side, position: int) -> str:
    _, line = locate(side.lines[position], side.parts)
    return f"  {line:>7}  {_shortened(side.texts[position])}"


def _evenly_spaced(items: list[Item]) -> list[Item]:
    return items[:: len(items) // _SAMPLES + 1]


def _describe(reading: Reading, unit: str) -> list[str]:
    skipped = [f"  left out: {line}" for line in reading.describe_skipped()]
    return ["", reading.name, f"  read as {reading.kind}: {reading.used:,} {unit}", *skipped]


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_SAMPLE else text[: _LONGEST_SAMPLE - len("...")] + "..."
