"""Turning a batch of raw text into a shard: tokenizing both sides, and tagging the sources.

A sentence that occurs in several pairs is stored once. So when several bitexts translate the same
target text, each target sentence collects the votes of all its translations.

`prepare_shard` may run on a Dask worker. It therefore opens no user's file, and returns the pairs
that it leaves out instead of recording them itself.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from spacy.language import Language

from ...alignment.links import Links
from ...alignment.parallel_text import Shard, Source
from ...components.docs.other_taggers import annotate
from ...formats.bitext import Side
from ...formats.bitext.left_out import TOO_LONG
from ...formats.io import limits
from ...formats.tagged.treebank import Sentence
from ...models.chain.model import Chain
from ...runtime.progress import announce, track
from ...text.corpus import Corpus
from ...text.tags import UD_TAGS, one_hot
from ...tokenization.analyser import Analyser, TokenizerModel
from ...tokenization.languages import TOKENIZER_LOCK, WordSplitter, shared_splitter
from ...tokenization.learning.segmentation import Segmentation
from ...tokenization.sentences.model import SentenceModel
from ..work.outputs import SOURCE_TAG_SCALE
from .batch import Batch, BitextPiece, PairLinks
from .notes import without_notes
from .sources.lemmas import Lemmas, commonest_lemmas, lemmas_in
from .sources.memory import SourceMemory, memory_of
from .sources.taggers import tag_probabilities
from .usable_pairs import EMPTY_SIDE

# Training takes whole sentences up to a number of tokens, so one endless line would escape that.
_LONGEST_UNCUT_LINE = 1000  # characters, of monolingual text
_MOST_TOKENS_IN_A_PART = 200


@dataclass(frozen=True)
class SourceLanguage:
    """How to tokenize and tag one source language."""

    lang: str
    split: str | None  # see `choose_split`
    # None where the tagger has a tokenizer of its own: spaCy's for English, or a pipeline's.
    tokenizer: TokenizerModel | None = None
    tagger_name: str = "given with the text"  # for messages and the pipeline's metadata
    model: Chain | Language | None = None  # None if all its text came with tags
    is_built_in: bool = False  # whether the tokenizer and the model are ours
    lemmas: Lemmas = field(default_factory=dict)  # those of the treebank that it was trained on


class SkippedPair(NamedTuple):
    """A pair that proved unusable when it was tokenized."""

    bitext_number: int  # the position of its bitext in the manifest
    reason: str
    line: int


class _TokenizedPair(NamedTuple):
    source_sentence: int  # its number among the distinct sentences of its source language
    target_sentence: int  # its number among the distinct target sentences
    bitext_number: int
    line: int
    given_links: PairLinks | None


class _DistinctSentences:
    """The distinct sentences of one language, numbered as they are added and tokenized once."""

    def __init__(
        self, splitter: WordSplitter | Analyser, memory: SourceMemory | None = None
    ) -> None:
        self.splitter, self.memory = splitter, memory
        self.words: list[list[str]] = []  # the words of each sentence
        self.as_typed: list[str] = []
        self.given: dict[int, Sentence] = {}  # by number, if the sentence came tagged
        self._numbers: dict[tuple[object, ...], int] = {}

    def add(
        self,
        side: Side,
        position: int,
        *,
        at_spaces: bool,
        with_tags: bool = False,
        translation: str | None = None,
    ) -> int:
        """Add the sentence at `position` in `side` if it is new, and return its number.

        Args:
            at_spaces: Split it at spaces, without the tokenizer. A sentence that came split into
                words keeps those words in either case.
            with_tags: Keep any tags that it came with.
            translation: Of a source sentence, the target. Any notes that it lacks are left out.
        """
        text = side.texts[position]
        tags = side.tagged[position].tags if side.tagged and with_tags else []
        is_split = at_spaces or side.tagged is not None
        read = text if is_split or translation is None else without_notes(text, translation)
        # The same text is another sentence if it is split or tagged differently.
        number = self._numbers.setdefault((text, read, is_split, *tags), len(self.words))
        is_new = number == len(self.words)
        if is_new:
            self.words.append(side.pretokenized_words(position) if is_split else self._split(read))
            segmented = side.tagged and side.tagged[position].segmented
            self.as_typed.append(segmented.text if segmented else text)
            if tags and side.tagged:
                self.given[number] = side.tagged[position]
        return number

    def _split(self, text: str) -> list[str]:
        split = self.splitter.words
        return self.memory.words(text, split) if self.memory else split(text)


def prepare_shard(
    batch: Batch, segmentation: Segmentation, source_languages: list[SourceLanguage]
) -> tuple[Shard, list[SkippedPair]]:
    """Tokenize and tag a batch, and return the shard with the pairs that were left out of it.

    Args:
        batch: The raw text.
        segmentation: How to divide the target language.
        source_languages: The batch's source languages, in the order for `Shard.sources`.
    """
    analyser = Analyser(segmentation.tokenizer)
    targets = _DistinctSentences(analyser)
    skipped: list[SkippedPair] = []
    sources = [_prepare_source(language, batch, targets, skipped) for language in source_languages]
    with TOKENIZER_LOCK:
        for side, _ in batch.monolingual:
            for position in track(range(len(side.texts)), f"Tokenizing {side.file.path.name}"):
                text = side.texts[position]
                if len(text) > _LONGEST_UNCUT_LINE and not side.tagged:
                    cut = Side(side.file, list(_sentences(text, analyser, segmentation.sentences)))
                    for number in range(len(cut.texts)):
                        targets.add(cut, number, at_spaces=False)
                elif text:
                    targets.add(side, position, at_spaces=False)
    return Shard(Corpus.from_sentences(targets.words), sources, targets.as_typed), skipped


def _sentences(line: str, analyser: Analyser, model: SentenceModel) -> Iterator[str]:
    """Cut a line into sentences, and any of those that is still too long into equal parts."""
    tokens, _ = analyser.for_doc(line)
    offsets = tokens.starts()
    for start, end in pairwise([*model.starts(*tokens), len(tokens.texts)]):
        parts = math.ceil((end - start) / _MOST_TOKENS_IN_A_PART)
        cuts = (offsets[start + (end - start) * part // parts] for part in range(parts + 1))
        yield from filter(None, (line[first:last].strip() for first, last in pairwise(cuts)))


def _prepare_source(
    language: SourceLanguage, batch: Batch, targets: _DistinctSentences, skipped: list[SkippedPair]
) -> Source:
    """Tokenize and tag the pairs of one source language. This adds to `targets` and `skipped`."""
    memory = memory_of(language.lang, language.split) if language.is_built_in else None
    sources = _DistinctSentences(_source_splitter(language), memory)
    pairs: list[_TokenizedPair] = []
    for bitext in batch.bitexts_from(language.lang):
        with TOKENIZER_LOCK:
            pairs += _tokenize_pairs(bitext, sources, targets, skipped)
    given_links = [
        (pair_number, source_word, target_word)
        for pair_number, pair in enumerate(pairs)
        if pair.given_links
        for source_word, target_word in sorted(set(pair.given_links))
    ]
    text = Corpus.from_sentences(sources.words)
    tags, lemmas = _annotate_source(language, text, sources.given, memory)
    return Source(
        lang=language.lang,
        tagger=language.tagger_name,
        text=text,
        tags=tags,
        sentences=np.array([pair.source_sentence for pair in pairs], np.int32),
        targets=np.array([pair.target_sentence for pair in pairs], np.int32),
        bitexts=np.array([pair.bitext_number for pair in pairs], np.int32),
        lines=np.array([pair.line for pair in pairs], np.int32),
        is_linked=np.array([pair.given_links is not None for pair in pairs], bool),
        given_links=Links.certain(given_links),
        as_typed=sources.as_typed,
        lemmas=lemmas,
    )


def _source_splitter(language: SourceLanguage) -> WordSplitter | Analyser:
    if language.tokenizer:
        return Analyser(language.tokenizer)
    # A spaCy pipeline expects the tokens of its own tokenizer.
    if isinstance(language.model, Language) and language.split != "spaces":
        return WordSplitter(language.model)
    return shared_splitter(language.lang, language.split)


def _tokenize_pairs(
    bitext: BitextPiece,
    sources: _DistinctSentences,
    targets: _DistinctSentences,
    skipped: list[SkippedPair],
) -> list[_TokenizedPair]:
    """Add a bitext's sentences to `sources` and `targets`, and return its usable pairs.

    A pair that is too long, or has no token on one side, is added to `skipped` instead. Its
    sentences stay in `sources` and `targets`. The caller must hold `TOKENIZER_LOCK`.
    """
    source_side, target_side = bitext.text.source, bitext.text.target
    at_spaces = bitext.links is not None  # the user's links count the words between spaces
    with_tags = bitext.text.has_source_tags
    if isinstance(sources.splitter, WordSplitter) and not (at_spaces or source_side.tagged):
        texts = source_side.texts
        sources.splitter.cache_pieces(
            list(filter(sources.memory.is_new, texts)) if sources.memory else texts
        )

    pairs = []
    for position in track(bitext.kept, f"Tokenizing {target_side.file.path.name}"):
        beside = target_side.texts[position]
        source = sources.add(
            source_side, position, at_spaces=at_spaces, with_tags=with_tags, translation=beside
        )
        target = targets.add(target_side, position, at_spaces=at_spaces)
        lengths = len(sources.words[source]), len(targets.words[target])
        line = target_side.lines[position]
        if max(lengths) > limits.SENTENCE_TOKENS:
            skipped.append(SkippedPair(bitext.number, TOO_LONG, line))
        elif min(lengths) == 0:
            skipped.append(SkippedPair(bitext.number, EMPTY_SIDE, line))
        else:
            given_links = bitext.links[position] if bitext.links else None
            pairs.append(_TokenizedPair(source, target, bitext.number, line, given_links))
    return pairs


def _annotate_source(
    language: SourceLanguage, text: Corpus, given: dict[int, Sentence], memory: SourceMemory | None
) -> tuple[np.ndarray, Lemmas]:
    """Return `Source.tags` and `Source.lemmas`.

    The sentences in `given` keep their own annotations, whatever the tagger says of them.
    """
    announce(f"  Tagging the source ({language.lang})")
    model, lemmas = language.model, language.lemmas

    def tag(sentences: Corpus) -> np.ndarray:
        if model is None:
            return np.zeros((len(sentences.ids), len(UD_TAGS)), np.uint8)
        return _scaled(tag_probabilities(model, sentences, language.tagger_name))

    if isinstance(model, Language):
        found, words = annotate(model, text, language.tagger_name), chain.from_iterable(text)
        tags = _scaled(one_hot(found.tags))
        lemmas = commonest_lemmas(zip(words, found.tags, found.lemmas, strict=True))
    else:
        tags = memory.tags(text, tag) if memory else tag(text)
    tagged_tokens = text.tokens_of(np.array(list(given), int))
    tags[tagged_tokens] = _scaled(one_hot([tag for each in given.values() for tag in each.tags]))
    own = lemmas_in(given.values())
    return tags, {x: lemmas.get(x, {}) | own.get(x, {}) for x in sorted({*lemmas, *own})}


def _scaled(probabilities: np.ndarray) -> np.ndarray:
    # This is the largest array of the shard, so it is scaled and rounded in place.
    probabilities *= SOURCE_TAG_SCALE
    np.rint(probabilities, out=probabilities)
    return probabilities.astype(np.uint8)
