"""Reading and tokenizing the parallel text of `joint`."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from ...formats.bitext import Side, pair_lines, read_monolingual
from ...formats.bitext.left_out import TOO_LONG
from ...formats.dictionary import lexicon_for_text, read_dictionary
from ...formats.io import limits
from ...formats.io.reading import Reading
from ...formats.jobs.manifest import Manifest
from ...formats.languages.text_sample import TextSample
from ...formats.tagged.treebank import read_gold
from ...runtime.progress import track
from ...steps.prepare.sources.taggers import SourceTagger, find_tagger
from ...text.corpus import Corpus
from ...text.lexicon import Lexicon
from ...tokenization.analyser import Analyser
from ...tokenization.languages import choose_split
from ...tokenization.learning.segmentation import Segmentation, learn_segmentation


@dataclass(frozen=True)
class Translation:
    """One language's side of the parallel text, with all else that is known of the language."""

    job: Manifest
    side: Side  # the lines or verses as they were read
    text: Corpus  # those that can be used, tokenized
    # For each sentence of `text`, in order: its key -> its position in `side`. The key is its
    # verses, or else its line, so sentences of different languages with one key are parallel.
    positions: dict[Hashable, int]
    segmentation: Segmentation
    lexicon: Lexicon
    tagger: SourceTagger | None
    readings: list[Reading]  # of the text, and then of each dictionary


def read_translations(jobs: Sequence[Manifest]) -> list[Translation]:
    """Read each language's files. All are checked before any is tokenized, which takes longer."""
    kinds, sides = zip(*(read_monolingual(job.monolingual[0]) for job in jobs), strict=True)
    for side in sides[1:]:
        _require_parallel(sides[0], side)
    taggers = [find_tagger(job, job.lang) if job.taggers else None for job in jobs]
    all_dictionaries = [
        [read_dictionary(entry.file, job.lang, entry.tag_map, sample) for entry in job.dictionaries]
        for job, sample in zip(jobs, (TextSample(side.texts) for side in sides), strict=True)
    ]
    for job in jobs:
        if job.gold:
            read_gold(job.gold.file, job.gold.tag_map)

    translations = []
    for job, kind, side, tagger, dictionaries in zip(
        jobs, kinds, sides, taggers, all_dictionaries, strict=True
    ):
        reading = Reading(str(side.file), kind, parts=side.parts)
        split = choose_split(side.texts, job.tokenized)
        segmentation = learn_segmentation(job.lang, split, side.texts)
        text, positions = _tokenize(side, Analyser(segmentation.tokenizer), reading)
        lexicon, dictionary_readings = lexicon_for_text(dictionaries, text)
        readings = [reading, *dictionary_readings]
        translations.append(
            Translation(job, side, text, positions, segmentation, lexicon, tagger, readings)
        )
    return translations


def _require_parallel(first: Side, other: Side) -> None:
    if (other.verses is None) != (first.verses is None):
        raise other.file.error(
            None,
            f"only one of this and {first.file} has verse references. "
            "Give all the texts by line, or all by verse.",
        )
    if other.verses is None:
        pair_lines(first, other, Reading(""))  # this refuses files of unequal length


def _tokenize(
    side: Side, analyser: Analyser, reading: Reading
) -> tuple[Corpus, dict[Hashable, int]]:
    """Return a translation's `text` and `positions`, and count in `reading` what is left out."""
    words_of = analyser.words
    sentences: list[list[str]] = []
    positions: dict[Hashable, int] = {}
    for position in track(range(len(side.texts)), f"Tokenizing {side.file.path.name}"):
        words = side.pretokenized_words(position) if side.tagged else words_of(side.texts[position])
        key = side.verses[position] if side.verses else position
        if len(words) > limits.SENTENCE_TOKENS:
            reading.skip(TOO_LONG, side.lines[position])
        elif key in positions:
            reading.skip("repeated verses", side.lines[position])
        elif words:
            sentences.append(words)
            positions[key] = position
    if not sentences:
        raise side.file.error(None, "this has no text. Give a sentence or a verse a line.")
    reading.used = len(sentences)
    return Corpus.from_sentences(sentences), positions
