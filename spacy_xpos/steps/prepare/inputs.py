"""Reading and checking a job's files, and cutting its text into a batch for each shard.

Nothing is tokenized or tagged here, so the `check` command can use this module to show quickly how
the files are read. The text is cut up in three stages:

    piece   consecutive pairs of one bitext, or lines of one monolingual file
    group   pieces that must go into the same shard, because they have the same target sentences
    batch   as many groups as fit into one shard
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from ...errors import XposError, file_error
from ...formats.bitext import read_monolingual_pieces
from ...formats.bitext.left_out import require_pairs
from ...formats.bitext.pharaoh import read_links_of
from ...formats.dictionary import Dictionary, Role, read_dictionary
from ...formats.dictionary.word_lists import read_headwords
from ...formats.glossed import Glossed, read_glossed, read_glosses_of_elan
from ...formats.io.files import File
from ...formats.io.reading import Reading
from ...formats.jobs.manifest import Manifest, TaggedEntry
from ...formats.languages.text_sample import TextSample
from ...formats.review.answers import Answers, read_corrections
from ...formats.review.page_files import SET_ASIDE
from ...formats.review.saved_page import is_saved_page
from ...formats.review.speakers import Speakers
from ...formats.tagged.sentence_set import SentenceSet, sentence_key
from ...formats.tagged.token_exceptions import read_token_exceptions
from ...formats.tagged.tree_flaws import flawed_trees, strange_relations
from ...formats.tagged.treebank import Sentence, read_gold
from ...formats.texts.folders import unread_documents
from ...models.spellings.respeller import Respeller
from ...runtime.progress import track
from ...sources.table import ENGLISH
from ...tokenization.languages import choose_split
from ...tokenization.segmenters import SEGMENTERS, load_segmenter
from .batch import Batch, BitextPiece, MonolingualPiece
from .glosses import pairs_of, read_if_only_glossed
from .shared_words import ForeignLines, TranslatedWords
from .sources.language import open_bitext
from .sources.taggers import SourceTagger, find_tagger
from .spellings import find_spellings, reversed_rules
from .usable_pairs import PairFilter

_IN_GOLD = "that the gold has too"  # a reason for skipping a labelled sentence
_GLOSSED_UNIT = "glossed words"
_SAMPLED_ENTRIES = 500  # show a dictionary's spelling
_MOST_SAMPLE_LINES = 1000
GOLD_UNIT = "gold sentences"  # the `OtherFile.unit` of the gold file


class OtherFile(NamedTuple):
    """The record of a file that is neither a bitext nor a dictionary."""

    reading: Reading
    unit: str  # what `reading.used` counts, such as "labelled sentences"


class Inputs:
    """The contents of a job's files, with a record of how each was read.

    The small files are read and checked at once, so that a mistake in them is reported before any
    long work. Bitexts and monolingual text may not fit in memory, and are read by `batches`. The
    last six attributes are complete only when that has been iterated to its end.

    Attributes:
        manifest: The job.
        speakers: What came from review pages.
        labelled: The sentences of all the `labelled` files and saved pages.
        glossed: The contents of each `glossed` file, and of each dictionary that has only glosses.
        dictionaries: The contents of each dictionary, from the first batch on.
        headwords: The words of those that have neither classes nor glosses, from then on too.
        gloss_lang: The language in which their glosses are wanted, which is the first source's.
        corrections: The answers on each review sheet, and on the saved pages together.
        token_exceptions: The words of each string that a speaker has cut anew or the user has
            listed. A later file overrules an earlier one, and any file overrules a speaker.
        sample_lines: The first lines of the `sample`.
        bitexts: The record of each bitext, in the manifest's order.
        other_files: The records of the gold, labelled, review and monolingual files.
        taggers: The tagger of each source language that needs one.
        split: How to tokenize the target language (see `choose_split`), from the first batch on.
        respeller: What puts text into the main spelling if there are two, from the first batch on.
        main_bitext: The number of the bitext that has the main spelling.

    Raises:
        XposError: A file is missing or cannot be used, or the job has no text to learn from.
    """

    def __init__(self, manifest: Manifest) -> None:
        for file in manifest.files():
            file.require()
        if not {"bitexts", "monolingual", "labelled", "glossed"} & set(manifest.kinds):
            raise file_error(
                manifest.name,
                None,
                "there is no text to learn from. Add `bitexts: [{source: en.txt, target: FILE}]`, "
                "or `monolingual: [FILE]` beside a dictionary or an encoder.",
            )
        self.manifest = manifest
        self.other_files: list[OtherFile] = []
        self.speakers = Speakers(manifest)
        self._tagged_files: dict[str, list[Sentence]] = {}  # by name
        self._gold: list[Sentence] = []
        if manifest.gold and not is_saved_page(manifest.gold.file):
            self._gold = self._read_tagged_file(manifest.gold, GOLD_UNIT)
            _refuse_gold_as_data(manifest, manifest.gold.file)
        # The `sentence_key` of each line to leave out.
        self._set_aside = {sentence_key(sentence.words) for sentence in self.speakers.gold} - {""}
        self.labelled = self._read_labelled()
        self.glossed = [*map(read_glossed, manifest.glossed), *_unasked_glosses(manifest)]
        self.other_files += [OtherFile(each.reading, _GLOSSED_UNIT) for each in self.glossed]
        # The `sentence_key` of each target, if there are glosses.
        self._translated: set[str] = set()
        self._foreign_lines = ForeignLines()
        self.dictionaries: list[Dictionary] = []
        self.headwords: list[str] = []
        self.gloss_lang = ENGLISH.lang
        self.gloss_bitexts: list[int] = []  # those whose sources are gloss lines, not sentences
        self.corrections = self._read_corrections()

        self.token_exceptions = self.speakers.token_exceptions()
        for file in manifest.token_exceptions:
            exceptions, reading = read_token_exceptions(file)
            self.token_exceptions |= exceptions
            self.other_files.append(OtherFile(reading, "token exceptions"))
        self.sample_lines = self._read_sample(manifest.sample) if manifest.sample else []
        self.bitexts = [Reading("")] * len(manifest.bitexts)  # placeholders until they are read
        self.taggers: dict[str, SourceTagger] = {}
        self.split: str | None = None
        self.respeller: Respeller | None = None
        self.main_bitext = -1
        self._pair_filter = PairFilter()
        self._vocabulary = TranslatedWords([])  # until the first batch is read

    @property
    def kinds(self) -> list[str]:
        """The manifest's `kinds` as the files have proved to be, from the first batch on."""
        kinds = [
            kind for kind in self.manifest.kinds if kind != "dictionaries" or self.dictionaries
        ]
        return list(dict.fromkeys(kinds + ["glossed"] * bool(self.glossed)))

    def batches(self, size: int) -> Iterator[Batch]:
        """Read the text, and yield it in batches of up to `size` pairs and monolingual lines.

        There is at least one batch, which may be empty. Call this only once: a second time,
        every pair would be a duplicate.

        Raises:
            XposError: A text cannot be used, or its source language has no tagger.
        """
        for number, batch in enumerate(self._pack_groups(size)):
            batch.bitexts.sort(key=lambda bitext: bitext.number)
            self.leave_out_gold(batch, str.split)
            if number == 0:
                self.split = self._choose_target_split(batch)
                self._read_dictionaries(batch)
                if not self.bitexts:  # a dictionary may have proved to hold glosses
                    batch.bitexts += [
                        x for each in self._glossed_groups(size) for x in each.bitexts
                    ]
                self._find_spellings(batch)
                self._compare_with_translation(batch)
            self._find_taggers(batch)
            for side, reading in batch.monolingual:
                if not any(
                    warning.startswith(f"{side.file}: only") for warning in reading.warnings
                ):
                    reading.warnings += self._vocabulary.warnings(str(side.file), side.texts)
            yield batch

    def leave_out_gold(self, batch: Batch, words_of: Callable[[str], list[str]]) -> None:
        """Remove the sentences that a review page set aside, as `words_of` splits the text."""
        if self._set_aside:
            batch.leave_out(lambda text: sentence_key(words_of(text)) in self._set_aside, SET_ASIDE)

    def _find_spellings(self, first: Batch) -> None:
        """Set `respeller`, and put any dictionary that has the other spelling into the main one."""
        if not first.bitexts or self.split in SEGMENTERS:
            return
        by_file: dict[int, list[str]] = defaultdict(list)
        for piece in first.bitexts:
            by_file[piece.number] += Batch([piece]).target_lines()
        self.main_bitext = max(by_file, key=lambda number: sum(map(len, by_file[number])))
        main = by_file.pop(self.main_bitext)
        texts = [lines for lines in by_file.values() if lines[:3] != main[:3]]
        texts += [piece.text.texts for piece in first.monolingual]
        texts += [[" ".join(each.words) for each in self.labelled]] if self.labelled else []
        listed = [[*each.entries, *each.stems] for each in self.dictionaries]
        self.respeller = find_spellings(main, [texts, listed], self.manifest.spellings)
        if self.respeller:
            first.bitexts[0].text.reading.warnings += reversed_rules(self.respeller.rules)
            self.dictionaries = [_in_main_spelling(x, self.respeller) for x in self.dictionaries]

    def _compare_with_translation(self, first: Batch) -> None:
        """Learn the translation's words, and warn of a small file that has hardly any of them."""
        job = self.manifest
        has_other_text = job.sample or job.gold or job.monolingual or job.labelled or job.glossed
        bitexts = [piece for piece in first.bitexts if piece.number < len(job.bitexts)]
        # In a script that needs a segmenter, spaces do not show the words.
        if not (bitexts and has_other_text) or self.split in SEGMENTERS:
            return
        self._vocabulary = TranslatedWords(Batch(bitexts).target_lines(), self.respeller)
        # The record of the gold is not kept, so the warnings go into that of the translation.
        warnings = first.bitexts[0].text.reading.warnings
        if sample := job.sample:
            warnings += self._vocabulary.warnings(sample.path.name, self.sample_lines)
        texts = {name: [x.words for x in each] for name, each in self._tagged_files.items()}
        for glossed in (each for each in self.glossed if each.is_running_text):
            texts[glossed.file.path.name] = [x.words for x in glossed.sentences]
        for name, sentences in texts.items():
            warnings += self._vocabulary.warnings(name, list(map(" ".join, sentences)))

    def _read_dictionaries(self, batch: Batch) -> None:
        """Read the dictionaries. The text shows which of their columns has the words."""
        labelled = (" ".join(sentence.words) for sentence in self.labelled)
        sample = TextSample(chain(batch.target_lines(), labelled))
        self.gloss_lang = next(iter(batch.source_langs()), self.gloss_lang)
        for entry in self.manifest.dictionaries:
            file, lang = entry.file, self.manifest.lang
            try:
                found = read_dictionary(file, lang, entry.tag_map, sample, self.gloss_lang)
                self.dictionaries = [*(_overruled(x, found) for x in self.dictionaries), found]
            except XposError:
                if not entry.tag_map and (glossed := read_if_only_glossed(file)):
                    self.glossed.append(glossed)
                    self.other_files.append(OtherFile(glossed.reading, _GLOSSED_UNIT))
                elif not entry.tag_map and (headwords := read_headwords(file)):
                    self.headwords += headwords
                    reading = Reading(str(file), "a list with no classes", used=len(headwords))
                    self.other_files.append(OtherFile(reading, "headwords, for lemmas alone"))
                else:
                    raise

    def _read_labelled(self) -> list[Sentence]:
        """Return the sentences to learn from, without those that the tagger will be scored on."""
        gold = SentenceSet([*self._gold, *self.speakers.gold])
        labelled = []
        for entry in self.manifest.labelled:
            if is_saved_page(entry.file):
                continue
            sentences = self._read_tagged_file(entry, "labelled sentences")
            new = self.speakers.besides(entry, sentences)
            lessons = [sentence for sentence in new if sentence not in gold]
            if new and not lessons:
                raise entry.file.error(
                    None,
                    "all of these sentences are in the gold too, so its score would mean nothing. "
                    "Give some of them to learn from, and the others as the gold.",
                )
            reading = self.other_files[-1].reading
            reading.used = len(lessons)
            reading.skip("that another of the page's files has", 0, len(sentences) - len(new))
            for sentence in new:
                if sentence in gold:
                    reading.skip(_IN_GOLD, sentence.line)
            if self.manifest.parser:
                reading.warnings += flawed_trees(entry.file, lessons)
                reading.warnings += strange_relations(entry.file, lessons)
            labelled += lessons
        lessons = [sentence for sentence in self.speakers.labelled if sentence not in gold]
        if left_out := len(self.speakers.labelled) - len(lessons):
            self.speakers.readings[-1].skip(_IN_GOLD, 0, left_out)
        return labelled + lessons

    def _read_corrections(self) -> list[Answers]:
        """Return the answers in order. Those of all the pages stand where the last page does."""
        sheets: list[Answers] = []
        place_of_pages = 0
        for file in self.manifest.corrections:
            if is_saved_page(file):
                place_of_pages = len(sheets)
            else:
                sheets.append(read_corrections(file))
        self.other_files += [OtherFile(sheet.reading, "answers") for sheet in sheets]
        self.other_files += [OtherFile(page, "answers") for page in self.speakers.readings]
        return [*sheets[:place_of_pages], self.speakers.answers, *sheets[place_of_pages:]]

    def _read_tagged_file(self, entry: TaggedEntry, unit: str) -> list[Sentence]:
        """Return the sentences of a tagged file, and record it in `other_files`."""
        treebank = read_gold(entry.file, entry.tag_map)
        reading = Reading(str(entry.file), treebank.kind, used=len(treebank.sentences))
        reading.warnings += treebank.warnings
        self.other_files.append(OtherFile(reading, unit))
        self._tagged_files[entry.file.path.name] = treebank.sentences
        return treebank.sentences

    def _pack_groups(self, size: int) -> Iterator[Batch]:
        """Fill each batch with groups of pieces, until the next group would not fit."""
        batch = Batch()
        for group in chain(
            self._bitext_groups(size), self._glossed_groups(size), self._monolingual_groups(size)
        ):
            if len(batch) and len(group) and len(batch) + len(group) > size:
                yield batch
                batch = Batch()
            batch.bitexts += group.bitexts
            batch.monolingual += group.monolingual
        yield batch

    def _bitext_groups(self, size: int) -> Iterator[Batch]:
        """Yield groups that have the next piece of each bitext with the same target file.

        Reading those side by side puts all the translations of a sentence in the same shard.
        """
        numbers_by_target = defaultdict(list)
        for number, entry in enumerate(self.manifest.bitexts):
            target_file = entry.files[-1]
            numbers_by_target[target_file.path.resolve()].append(number)
        for numbers in track(numbers_by_target.values(), "Reading the text"):
            piece_size = max(size // len(numbers), 1)
            readers = [self._bitext_pieces(number, piece_size) for number in numbers]
            for pieces in zip_longest(*readers):
                yield Batch(bitexts=[piece for piece in pieces if piece is not None])

    def _bitext_pieces(self, number: int, size: int) -> Iterator[BitextPiece]:
        """Read the manifest's bitext with this `number`, in pieces of `size` pairs."""
        entry = self.manifest.bitexts[number]
        # Links are checked against the whole text, so that is read at once.
        lang, texts = open_bitext(entry, self.manifest, sys.maxsize if entry.links else size)
        links = None
        if entry.links:
            whole = next(texts)
            links, texts = read_links_of(entry.links, whole), whole.pieces(size)
        for piece_number, text in enumerate(texts):
            self.bitexts[number] = text.reading  # all the pieces share one record
            if self.glossed:
                self._translated.update(sentence_key(x.split()) for x in text.target.texts)
            if self.manifest.monolingual and not piece_number:
                self._foreign_lines.learn(lang, text.target.texts)
            start = piece_number * size
            yield BitextPiece(
                number=number,
                source_lang=lang,
                text=text,
                kept=self._pair_filter.usable(text, lang, has_links=links is not None),
                links=None if links is None else links[start : start + size],
            )
        require_pairs(self.bitexts[number])

    def _glossed_groups(self, size: int) -> Iterator[Batch]:
        """Yield the glossed sentences that no bitext has, as pairs of a further bitext."""
        for glossed in self.glossed:
            # A dictionary's words would pass for sentences, so they are a last resort.
            if not glossed.is_running_text and self.bitexts:
                continue
            lang, pairs, is_of_glosses = pairs_of(glossed, self._translated)
            if pairs.source.texts:
                self.gloss_bitexts += [len(self.bitexts)] * is_of_glosses
                self.bitexts.append(pairs.reading)
                for text in pairs.pieces(size):
                    kept = self._pair_filter.usable(text, lang, has_links=False)
                    yield Batch([BitextPiece(len(self.bitexts) - 1, lang, text, kept, None)])

    def _monolingual_groups(self, size: int) -> Iterator[Batch]:
        """Yield each piece of monolingual text as a group of its own."""
        for file in self.manifest.monolingual:
            kind, pieces = read_monolingual_pieces(file, size)
            reading = Reading(str(file), kind)
            reading.warnings += unread_documents(file)
            self.other_files.append(OtherFile(reading, "lines of monolingual text"))
            for side in pieces:
                reading.parts = side.parts
                reading.used += sum(1 for text in side.texts if text)
                group = Batch(monolingual=[MonolingualPiece(side, reading)])
                group.leave_out(self._foreign_lines.has, "in the language of the translations")
                yield group
            if not reading.used:
                problem = "no text in the language to tag" if reading.skipped else "no text"
                raise file.error(
                    None, f"this has {problem}. Give a sentence or a paragraph a line."
                )

    def _read_sample(self, file: File) -> list[str]:
        """Return the first lines of the user's sample. More would not change the estimate."""
        kind, pieces = read_monolingual_pieces(file, _MOST_SAMPLE_LINES)
        texts = (text for side in pieces for text in side.texts if text)
        lines = list(islice(texts, _MOST_SAMPLE_LINES))
        if not lines:
            raise file.error(None, "this has no text. Give a sentence or a paragraph a line.")
        reading = Reading(str(file), kind, used=len(lines))
        self.other_files.append(OtherFile(reading, "lines of the sample"))
        return lines

    def _find_taggers(self, batch: Batch) -> None:
        """Add to `taggers` any that this batch is the first to need."""
        for bitext in batch.bitexts:
            if not bitext.text.has_source_tags and bitext.source_lang not in self.taggers:
                self.taggers[bitext.source_lang] = find_tagger(self.manifest, bitext.source_lang)

    def _choose_target_split(self, batch: Batch) -> str | None:
        """Choose how to tokenize the target language, by the script of its text."""
        texts = batch.target_lines() + ["".join(sentence.words) for sentence in self.labelled]
        split = choose_split(texts, self.manifest.tokenized)
        if split in SEGMENTERS:
            load_segmenter(split)  # so that a missing library is reported now, also by `check`
        return split


def _unasked_glosses(job: Manifest) -> list[Glossed]:
    """Return the gloss tiers of the ELAN files that a job lists, but not under `glossed`."""
    files = [*(x.files[-1] for x in job.bitexts), *job.monolingual, *(x.file for x in job.labelled)]
    by_place = {file.path.resolve(): file for file in files}
    for file in job.glossed:
        by_place.pop(file.path.resolve(), None)
    return list(filter(None, map(read_glosses_of_elan, by_place.values())))


def _overruled(earlier: Dictionary, later: Dictionary) -> Dictionary:
    """Of two corrected glossaries, the later one gives a word's classes. Other lists add up."""
    if not (earlier.role is later.role is Role.CORRECTIONS):
        return earlier
    kept = {word: bits for word, bits in earlier.entries.items() if word not in later.entries}
    return replace(earlier, entries=kept)


def _in_main_spelling(dictionary: Dictionary, respeller: Respeller) -> Dictionary:
    """Return a dictionary with its words respelled, if on the whole it has the other spelling."""
    words = [*dictionary.entries, *dictionary.stems]
    sample = words[:: len(words) // _SAMPLED_ENTRIES + 1]
    if sum(respeller.of_word(word)[1] for word in sample) <= 0:
        return dictionary

    def respelled(entries: dict[str, int]) -> dict[str, int]:
        result: dict[str, int] = defaultdict(int)
        for word, bits in entries.items():
            result[respeller.of_word(word)[0]] |= bits
        return dict(result)

    return replace(
        dictionary, entries=respelled(dictionary.entries), stems=respelled(dictionary.stems)
    )


def _refuse_gold_as_data(manifest: Manifest, gold: File) -> None:
    # `files` includes the gold itself, so it always matches once. A sample is not learned from.
    files = replace(manifest, sample=None).files()
    if sum(file.path.samefile(gold.path) for file in files) > 1:
        raise gold.error(
            None,
            "this is both the gold and training data, so its score would mean nothing. "
            "Keep the two apart.",
        )
