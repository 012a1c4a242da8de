"""The parallel text of `joint`: read, tokenized, and aligned into sets of words."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ...alignment.aligner import Aligner
from ...alignment.mismatches import pair_evidence
from ...alignment.sets import aligned_sets
from ...formats import limits
from ...formats.bitext import Side, pair_lines, read_monolingual
from ...formats.bitext.left_out import OUT_OF_STEP, TOO_LONG, out_of_step_warnings, require_pairs
from ...formats.dictionary import read_dictionary
from ...formats.manifest import Manifest
from ...formats.reading import Reading
from ...formats.tagged import read_gold
from ...runtime.progress import announce, show_progress, track
from ...steps.align import matching_pairs
from ...steps.prepare.source_taggers import SourceTagger, find_tagger
from ...text.corpus import Corpus, offsets_from
from ...text.drift import out_of_step
from ...text.lexicon import Lexicon
from ...tokenization.languages import WordSplitter, blank_pipeline, choose_split

_LEAST_POSTERIOR = 0.3


@dataclass(frozen=True)
class Translation:
    job: Manifest
    side: Side
    text: Corpus
    positions: dict[Hashable, int]  # line or verses -> position in `side`, for each sentence
    split: str | None
    lexicon: Lexicon
    tagger: SourceTagger | None
    readings: list[Reading]  # of the text, then the dictionaries


@dataclass(frozen=True)
class PairLinks:
    """Links between two translations, as token numbers in each."""

    ends: np.ndarray  # [links, 2]
    posteriors: np.ndarray


def read_translations(jobs: Sequence[Manifest]) -> list[Translation]:
    kinds, sides = zip(*(read_monolingual(job.monolingual[0]) for job in jobs), strict=True)
    for side in sides[1:]:
        if (side.verses is None) != (sides[0].verses is None):
            raise side.file.error(
                None,
                f"only one of this and {sides[0].file} has verse references. "
                "Give all the texts by line, or all by verse.",
            )
        if side.verses is None:
            pair_lines(sides[0], side, Reading(""))
    taggers = [find_tagger(job, job.lang) if job.taggers else None for job in jobs]
    dictionaries = [
        [read_dictionary(entry.file, job.lang, entry.tag_map) for entry in job.dictionaries]
        for job in jobs
    ]
    for gold in (job.gold for job in jobs if job.gold):
        read_gold(gold.file, gold.tag_map)
    translations = []
    for job, kind, side, tagger, own in zip(jobs, kinds, sides, taggers, dictionaries, strict=True):
        reading, split = Reading(str(side.file), kind), choose_split(side.texts, job.tokenized)
        text, positions = _tokenized(side, job.lang, split, reading)
        lexicon = Lexicon.for_text((entry for d in own for entry in d.entries.items()), text)
        readings = [reading, *(dictionary.reading for dictionary in own)]
        translations.append(
            Translation(job, side, text, positions, split, lexicon, tagger, readings)
        )
    return translations


def _tokenized(
    side: Side, lang: str, split: str | None, reading: Reading
) -> tuple[Corpus, dict[Hashable, int]]:
    words_of = WordSplitter(blank_pipeline(lang, split))
    sentences: dict[Hashable, tuple[int, list[str]]] = {}
    for n in track(range(len(side.texts)), f"Tokenizing {side.file.path.name}"):
        words = side.words_at_spaces(n) if side.tagged else words_of(side.texts[n])
        key = side.verses[n] if side.verses else n
        if len(words) > limits.SENTENCE_TOKENS:
            reading.skip(TOO_LONG, side.lines[n])
        elif key in sentences:
            reading.skip("repeated verses", side.lines[n])
        elif words:
            sentences[key] = n, words
    if not sentences:
        raise side.file.error(None, "this has no text. Give a sentence or a verse a line.")
    reading.used = len(sentences)
    text = Corpus.from_sentences(words for _, words in sentences.values())
    return text, {key: n for key, (n, _) in sentences.items()}


def link_all_pairs(translations: Sequence[Translation]) -> dict[tuple[int, int], PairLinks]:
    links = {}
    for a, b in combinations(range(len(translations)), 2):
        announce(f"  Aligning {translations[a].job.lang} with {translations[b].job.lang}")
        with show_progress(False):
            links[a, b] = _link(translations[a], translations[b])
    return links


def _link(first: Translation, second: Translation) -> PairLinks:
    numbers = [{key: n for n, key in enumerate(t.positions)} for t in (first, second)]
    keys = [key for key in second.positions if key in first.positions]
    if not keys:
        return PairLinks(np.empty((0, 2), int), np.empty(0, np.float32))
    texts = [[t.side.texts[t.positions[key]] for key in keys] for t in (first, second)]
    lines = np.array([second.side.lines[second.positions[key]] for key in keys])
    reading, slipped = Reading(f"{first.side.file} + {second.side.file}"), out_of_step(*texts)
    reading.warnings += out_of_step_warnings(reading.name, slipped, lines)
    reading.skip(OUT_OF_STEP, int(lines[slipped.argmax()]), int(slipped.sum()))
    reading.used = int((~slipped).sum())
    require_pairs(reading)

    ours, theirs = (np.array([side[key] for key in keys])[~slipped] for side in numbers)
    sides = first.text.select(ours), second.text.select(theirs)
    links = Aligner()(*sides)
    origins = np.zeros(len(ours), int)
    kept = matching_pairs(*pair_evidence(*sides, links), lines[~slipped], origins, [reading])
    require_pairs(reading)
    second.readings[0].warnings += reading.warnings
    links = links.select(kept[links.pair] & (links.posterior > _LEAST_POSTERIOR))
    ends = (
        first.text.offsets[ours[links.pair]] + links.source,
        second.text.offsets[theirs[links.pair]] + links.target,
    )
    return PairLinks(np.stack(ends, axis=1), links.posterior)


def word_sets(
    texts: dict[int, Corpus], links: dict[tuple[int, int], PairLinks]
) -> list[np.ndarray]:
    """For each of these languages, the set of each token."""
    sizes = np.array([len(text.ids) for text in texts.values()])
    starts = dict(zip(texts, offsets_from(sizes), strict=False))
    pairs = [pair for pair in links if set(pair) <= texts.keys()]
    ends = [links[a, b].ends + np.array([starts[a], starts[b]]) for a, b in pairs]
    sets = aligned_sets(
        np.repeat(np.arange(len(sizes)), sizes),
        np.concatenate([np.empty((0, 2), int), *ends]),
        np.concatenate([[], *(links[pair].posteriors for pair in pairs)]),
    )
    return np.split(sets, np.cumsum(sizes)[:-1])
