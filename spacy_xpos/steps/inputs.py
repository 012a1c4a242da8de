"""Reading and checking all of a job's files, before any long work."""

from dataclasses import dataclass, field

import numpy as np

from ..drift import out_of_step, runs
from ..errors import file_error
from ..formats import limits
from ..formats.bitext import Bitext, Side, read_bitext, read_monolingual
from ..formats.dictionary import Dictionary, read_corrections, read_dictionary
from ..formats.files import File
from ..formats.manifest import BitextEntry, Manifest, TaggedEntry
from ..formats.pharaoh import read_links
from ..formats.reading import Reading
from ..formats.tagged import Sentence, read_gold
from ..progress import track
from ..tokenization.languages import choose_split
from ..tokenization.segmenters import SEGMENTERS, load_segmenter
from .source_taggers import SourceTagger, find_tagger

OUT_OF_STEP = "out of step"
TOO_LONG = f"over {limits.SENTENCE_TOKENS:,} tokens"


@dataclass
class UsableBitext:
    entry: BitextEntry
    text: Bitext
    kept: list[int] = field(default_factory=list)  # positions in `text`
    links: list[list[tuple[int, int]]] | None = None

    @property
    def has_source_tags(self) -> bool:
        return any(any(sentence.tags) for sentence in self.text.source.tagged or ())


@dataclass(frozen=True)
class Inputs:
    bitexts: list[UsableBitext]
    dictionaries: list[Dictionary]
    corrections: list[Dictionary]
    monolingual: list[Side]
    labelled: list[Sentence]
    taggers: dict[str, SourceTagger]
    others: list[tuple[Reading, str]]  # the remaining files, and what was counted in each
    split: str | None  # see `choose_split`


def read_inputs(manifest: Manifest) -> Inputs:
    for file in manifest.files():
        file.require()
    if not (manifest.bitexts or manifest.monolingual or manifest.labelled):
        raise file_error(
            manifest.name,
            None,
            "there is no text to learn from. Add `bitexts: [{source: en.txt, target: FILE}]`, "
            "or `monolingual: [FILE]` beside a dictionary.",
        )
    others: list[tuple[Reading, str]] = []
    if manifest.gold:
        _sentences(manifest.gold, "gold sentences", others)
        _refuse_gold_as_data(manifest, manifest.gold.file)
    labelled = [s for e in manifest.labelled for s in _sentences(e, "labelled sentences", others)]
    seen: set[tuple[str, str, str]] = set()
    bitexts = [
        _usable(entry, manifest.lang, seen) for entry in track(manifest.bitexts, "Reading the text")
    ]
    untagged = (bitext.entry.source_lang for bitext in bitexts if not bitext.has_source_tags)
    taggers = {lang: find_tagger(manifest, lang) for lang in dict.fromkeys(untagged)}
    monolingual = [_monolingual(file, others) for file in manifest.monolingual]
    texts = [bitext.text.target.texts[n] for bitext in bitexts for n in bitext.kept]
    texts += [text for side in monolingual for text in side.texts]
    texts += ["".join(sentence.words) for sentence in labelled]
    if (split := choose_split(texts, manifest.tokenized)) in SEGMENTERS:
        load_segmenter(split)
    dictionaries = [
        read_dictionary(entry.file, manifest.lang, entry.tag_map) for entry in manifest.dictionaries
    ]
    corrections = [read_corrections(file) for file in manifest.corrections]
    others += [(sheet.reading, "answers") for sheet in corrections]
    return Inputs(bitexts, dictionaries, corrections, monolingual, labelled, taggers, others, split)


def _sentences(entry: TaggedEntry, unit: str, others: list[tuple[Reading, str]]) -> list[Sentence]:
    treebank = read_gold(entry.file, entry.tag_map)
    others.append((Reading(str(entry.file), treebank.kind, len(treebank.sentences)), unit))
    return treebank.sentences


def _refuse_gold_as_data(manifest: Manifest, gold: File) -> None:
    if sum(file.path.samefile(gold.path) for file in manifest.files()) > 1:
        raise gold.error(
            None,
            "this is both the gold and training data, so its score would mean nothing. "
            "Keep the two apart.",
        )


def _monolingual(file: File, others: list[tuple[Reading, str]]) -> Side:
    kind, side = read_monolingual(file)
    if not (used := sum(map(bool, side.texts))):
        raise file.error(None, "this has no text. Give a sentence or a paragraph a line.")
    others.append((Reading(str(file), kind, used), "lines of monolingual text"))
    return side


def out_of_step_warnings(
    name: str, slipped: np.ndarray, lines: list[int] | np.ndarray
) -> list[str]:
    """One warning for each run of pairs that have slipped."""
    return [
        f"{name}, line {lines[start]}: the text falls out of step with its translation about "
        f"here, up to line {lines[end - 1]}. These pairs are left out. "
        "Look for a missing or stray line in either."
        for start, end in runs(slipped)
    ]


def _usable(entry: BitextEntry, lang: str, seen: set[tuple[str, str, str]]) -> UsableBitext:
    text = read_bitext(entry.files, entry.source_lang, lang)
    bitext, reading, lines = UsableBitext(entry, text), text.reading, text.target.lines
    slipped = np.zeros(len(lines), bool)
    if entry.links:
        bitext.links = _given_links(entry, text)
    else:
        slipped = out_of_step(text.source.texts, text.target.texts)
    reading.warnings += out_of_step_warnings(str(text.target.file), slipped, lines)
    for n, (source, target) in enumerate(zip(text.source.texts, text.target.texts, strict=True)):
        if not source and not target:
            continue
        if slipped[n]:
            reading.skip(OUT_OF_STEP, lines[n])
        elif not source or not target:
            reading.skip("empty on one side", lines[n])
        elif source.casefold() == target.casefold():
            reading.skip("untranslated", lines[n])
        elif (entry.source_lang, source, target) in seen:
            reading.skip("duplicates", lines[n])
        elif max(source.count(" "), target.count(" ")) >= limits.SENTENCE_TOKENS:
            reading.skip(TOO_LONG, lines[n])
        else:
            seen.add((entry.source_lang, source, target))
            bitext.kept.append(n)
    reading.used = len(bitext.kept)
    require_pairs(reading)
    return bitext


def require_pairs(reading: Reading) -> None:
    """Refuse a bitext that is mostly out of step, or that has nothing to give."""
    if reading.skipped.get(OUT_OF_STEP, 0) > reading.used:
        raise file_error(
            reading.name,
            reading.first_skipped[OUT_OF_STEP],
            "the two sides fall out of step about here, and most pairs do not match. "
            "Look for a missing or stray line in either, and check that they are the same text.",
        )
    if not reading.used and "duplicates" not in reading.skipped:
        causes = "; ".join(reading.describe_skipped()) or "there is no text"
        raise file_error(
            reading.name, None, f"no pair can be used ({causes}). Give a text and its translation."
        )


def _given_links(entry: BitextEntry, text: Bitext) -> list[list[tuple[int, int]]]:
    assert entry.links
    links, pairs = read_links(entry.links), len(text.source.texts)
    if len(links) < pairs or any(links[pairs:]):
        raise entry.links.error(
            None, f"this has {len(links)} lines for {pairs} pairs. Give one line of links a pair."
        )
    for n in range(pairs):
        sizes = [len(side.words_at_spaces(n)) for side in (text.source, text.target)]
        if bad := next(
            (link for link in links[n] if link[0] >= sizes[0] or link[1] >= sizes[1]), None
        ):
            raise entry.links.error(
                n + 1,
                f"the link {bad[0]}-{bad[1]} does not fit a pair of {sizes[0]} and {sizes[1]} "
                "words. Count words between spaces, from 0, with the source first.",
            )
    return links
