"""Reading and checking a job's files, and dealing its text into shards."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, zip_longest

import numpy as np

from ...errors import file_error
from ...formats import limits
from ...formats.bitext import Bitext, Side, read_bitext, read_bitext_pieces, read_monolingual_pieces
from ...formats.bitext.left_out import OUT_OF_STEP, TOO_LONG, out_of_step_warnings, require_pairs
from ...formats.dictionary import read_dictionary
from ...formats.files import File
from ...formats.manifest import BitextEntry, Manifest, TaggedEntry
from ...formats.pharaoh import read_links
from ...formats.reading import Reading
from ...formats.sheets import read_corrections
from ...formats.tagged import Sentence, read_gold
from ...runtime.progress import track
from ...text.drift import out_of_step
from ...tokenization.languages import choose_split
from ...tokenization.segmenters import SEGMENTERS, load_segmenter
from .source_taggers import SourceTagger, find_tagger


@dataclass
class UsableBitext:
    """A piece of one of the manifest's bitexts."""

    number: int  # in the manifest
    source_lang: str
    text: Bitext
    kept: list[int] = field(default_factory=list)  # positions in `text`
    links: list[list[tuple[int, int]]] | None = None

    @property
    def has_source_tags(self) -> bool:
        return any(any(sentence.tags) for sentence in self.text.source.tagged or ())


@dataclass
class Batch:
    """The text of one shard."""

    bitexts: list[UsableBitext] = field(default_factory=list)
    monolingual: list[Side] = field(default_factory=list)

    def __len__(self) -> int:
        return sum(len(b.kept) for b in self.bitexts) + sum(len(s.texts) for s in self.monolingual)


class Inputs:
    """The small files are read at once. The text is read as `batches` goes through it, which
    completes `bitexts`, `others`, `taggers` and `split`.
    """

    def __init__(self, manifest: Manifest) -> None:
        for file in manifest.files():
            file.require()
        if not (manifest.bitexts or manifest.monolingual or manifest.labelled):
            raise file_error(
                manifest.name,
                None,
                "there is no text to learn from. Add `bitexts: [{source: en.txt, target: FILE}]`, "
                "or `monolingual: [FILE]` beside a dictionary.",
            )
        self.manifest = manifest
        self.others: list[tuple[Reading, str]] = []  # with what was counted in each
        if manifest.gold:
            _sentences(manifest.gold, "gold sentences", self.others)
            _refuse_gold_as_data(manifest, manifest.gold.file)
        self.labelled = [
            s for e in manifest.labelled for s in _sentences(e, "labelled sentences", self.others)
        ]
        self.dictionaries = [
            read_dictionary(e.file, manifest.lang, e.tag_map) for e in manifest.dictionaries
        ]
        self.corrections = [read_corrections(file) for file in manifest.corrections]
        self.others += [(sheet.reading, "answers") for sheet in self.corrections]
        self.bitexts = [Reading("")] * len(manifest.bitexts)
        self.taggers: dict[str, SourceTagger] = {}
        self.split: str | None = None  # see `choose_split`
        self._seen = np.empty(0, np.int64)  # the hashes of the pairs so far, sorted

    def batches(self, size: int) -> Iterator[Batch]:
        """Of at most `size` pairs and lines each. There is at least one."""
        for number, batch in enumerate(self._packed(size)):
            batch.bitexts.sort(key=lambda bitext: bitext.number)
            for bitext in batch.bitexts:
                if not bitext.has_source_tags and bitext.source_lang not in self.taggers:
                    self.taggers[bitext.source_lang] = find_tagger(
                        self.manifest, bitext.source_lang
                    )
            if number == 0:
                self._choose_split(batch)
            yield batch

    def _packed(self, size: int) -> Iterator[Batch]:
        batch = Batch()
        for unit in chain(self._bitext_units(size), self._monolingual_units(size)):
            if len(batch) and len(unit) and len(batch) + len(unit) > size:
                yield batch
                batch = Batch()
            batch.bitexts += unit.bitexts
            batch.monolingual += unit.monolingual
        yield batch

    def _bitext_units(self, size: int) -> Iterator[Batch]:
        """Bitexts with the same target file go in step, so that their sources meet in a shard."""
        by_target = defaultdict(list)
        for number, entry in enumerate(self.manifest.bitexts):
            by_target[entry.files[-1].path.resolve()].append(number)
        for numbers in track(by_target.values(), "Reading the text"):
            pieces = (self._pieces(number, size // len(numbers) or 1) for number in numbers)
            yield from (Batch(list(filter(None, unit))) for unit in zip_longest(*pieces))

    def _pieces(self, number: int, size: int) -> Iterator[UsableBitext]:
        entry = self.manifest.bitexts[number]
        read = entry.files, entry.source_lang, self.manifest.lang
        links = _given_links(entry, whole := read_bitext(*read)) if entry.links else None
        pieces = read_bitext_pieces(*read, size) if links is None else whole.pieces(size)
        for place, text in enumerate(pieces):
            own_links = None if links is None else links[place * size : (place + 1) * size]
            self.bitexts[number] = text.reading
            yield self._usable(UsableBitext(number, entry.source_lang, text, [], own_links))
        require_pairs(self.bitexts[number])

    def _usable(self, bitext: UsableBitext) -> UsableBitext:
        text, reading, lines = bitext.text, bitext.text.reading, bitext.text.target.lines
        slipped = np.zeros(len(lines), bool)
        if bitext.links is None:
            slipped = out_of_step(text.source.texts, text.target.texts)
        reading.warnings += out_of_step_warnings(str(text.target.file), slipped, lines)
        pairs = list(zip(text.source.texts, text.target.texts, strict=True))
        keys = np.array([hash((bitext.source_lang, pair)) for pair in pairs], np.int64)
        known = np.searchsorted(self._seen, keys, "right") > np.searchsorted(self._seen, keys)
        seen = set(keys[known].tolist())
        for n, ((source, target), key) in enumerate(zip(pairs, keys.tolist(), strict=True)):
            if not source and not target:
                continue
            if slipped[n]:
                reading.skip(OUT_OF_STEP, lines[n])
            elif not source or not target:
                reading.skip("empty on one side", lines[n])
            elif source.casefold() == target.casefold():
                reading.skip("untranslated", lines[n])
            elif key in seen:
                reading.skip("duplicates", lines[n])
            elif max(source.count(" "), target.count(" ")) >= limits.SENTENCE_TOKENS:
                reading.skip(TOO_LONG, lines[n])
            else:
                seen.add(key)
                bitext.kept.append(n)
        reading.used += len(bitext.kept)
        self._seen = np.sort(np.append(self._seen, keys[bitext.kept]), kind="stable")
        return bitext

    def _monolingual_units(self, size: int) -> Iterator[Batch]:
        for file in self.manifest.monolingual:
            kind, pieces = read_monolingual_pieces(file, size)
            self.others.append((reading := Reading(str(file), kind), "lines of monolingual text"))
            for side in pieces:
                reading.used += sum(map(bool, side.texts))
                yield Batch([], [side])
            if not reading.used:
                raise file.error(None, "this has no text. Give a sentence or a paragraph a line.")

    def _choose_split(self, batch: Batch) -> None:
        texts = [bitext.text.target.texts[n] for bitext in batch.bitexts for n in bitext.kept]
        texts += [text for side in batch.monolingual for text in side.texts]
        texts += ["".join(sentence.words) for sentence in self.labelled]
        if (split := choose_split(texts, self.manifest.tokenized)) in SEGMENTERS:
            load_segmenter(split)
        self.split = split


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
