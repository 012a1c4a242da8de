"""From a job's files to tokenized text with tags on the source side."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from spacy.language import Language

from ...about import SHARD_SIZE
from ...alignment.links import Links
from ...alignment.parallel_text import Shard, Source
from ...formats import limits
from ...formats.bitext import Side
from ...formats.bitext.left_out import TOO_LONG, require_pairs
from ...formats.manifest import Manifest
from ...formats.shards import new_shard_store
from ...models.chain import Chain
from ...runtime.progress import announce, track
from ...runtime.tasks import Task, require_shard_size, run_shards
from ...text.corpus import Corpus
from ...text.lexicon import Lexicon
from ...text.tags import TO_UD, UD_TAGS, one_hot, tag_bits
from ...tokenization.languages import TOKENIZER_LOCK, WordSplitter, choose_split, shared_splitter
from ..work import PREPARED, SHARD, PreparedCorpus, WorkFolder
from .inputs import Batch, Inputs, UsableBitext
from .source_taggers import tag_with

Skip = tuple[int, str, int]  # the bitext's number, the reason, and the line


@dataclass(frozen=True)
class _SourceTools:
    lang: str
    split: str | None
    name: str = "given with the text"
    model: Chain | Language | None = None


def prepare(manifest: Manifest, work: WorkFolder, shard_size: int = SHARD_SIZE) -> None:
    require_shard_size(shard_size)
    inputs, digest, skips = Inputs(manifest), hashlib.sha256(), []
    with new_shard_store(SHARD, work.prepared) as store:
        for shard, skipped in run_shards(_tasks(inputs, shard_size), "Preparing"):
            store.append(shard)
            skips += skipped
            for array in (shard.target.ids, *(source.tags for source in shard.sources)):
                digest.update(array.data if store.size > 1 else b"")
        for number, reason, line in skips:
            inputs.bitexts[number].skip(reason, line)
            inputs.bitexts[number].used -= 1
        for reading in inputs.bitexts:
            require_pairs(reading)
    assert store.first
    target, sources = store.first.target, store.first.sources
    labelled = Corpus.from_sentences(sentence.words for sentence in inputs.labelled)
    entries = (entry for dictionary in inputs.dictionaries for entry in dictionary.entries.items())
    answers = {  # a later sheet overrules an earlier one
        key: bits
        for sheet in inputs.corrections
        for key, bits in Lexicon().widened(sheet.entries.items()).entries.items()
    }
    prepared = PreparedCorpus(
        manifest.lang,
        inputs.split,
        manifest.kinds,
        target,
        sources,
        Lexicon.for_text(entries, target if len(target) else labelled),
        Lexicon(answers),
        labelled,
        np.array([tag_bits([TO_UD[t]] if t else []) for s in inputs.labelled for t in s.tags], int),
        inputs.bitexts,
        [dictionary.reading for dictionary in inputs.dictionaries],
        [reading for reading, unit in inputs.others if unit != "gold sentences"],
        store.size,
        digest.hexdigest(),
    )
    work.save(PREPARED, prepared, work.prepared)


def _tasks(inputs: Inputs, size: int) -> Iterator[Task[tuple[Shard, list[Skip]]]]:
    splits: dict[str, str | None] = {}
    for batch in inputs.batches(size):
        tools = []
        for lang in dict.fromkeys(bitext.source_lang for bitext in batch.bitexts if bitext.kept):
            tagger = inputs.taggers.get(lang)
            if tagger is None:
                tools.append(_SourceTools(lang, "spaces"))
                continue
            ours = (bitext for bitext in batch.bitexts if bitext.source_lang == lang)
            texts = [text for bitext in ours for text in bitext.text.source.texts]
            split = splits.setdefault(lang, choose_split(texts, inputs.manifest.tokenized))
            tools.append(_SourceTools(lang, split, tagger.name, tagger.model))
        yield partial(_prepare_shard, batch, inputs.manifest.lang, inputs.split, tools)


def _prepare_shard(
    batch: Batch, lang: str, split: str | None, tools: list[_SourceTools]
) -> tuple[Shard, list[Skip]]:
    targets, skips = _Sentences(shared_splitter(lang, split)), list[Skip]()
    sources = [_source(own, batch, targets, skips) for own in tools]
    with TOKENIZER_LOCK:
        for side in batch.monolingual:
            targets.split.expect(side.texts)
            for n in track(range(len(side.texts)), f"Tokenizing {side.file.path.name}"):
                if side.texts[n]:
                    targets.number(side, n, at_spaces=False)
    return Shard(Corpus.from_sentences(targets.words), sources), skips


class _Sentences:
    """Distinct sentences, each tokenized once."""

    def __init__(self, split: WordSplitter) -> None:
        self.split = split
        self.words: list[list[str]] = []
        self.tags: dict[int, list[str | None]] = {}  # of those that came tagged
        self._numbers: dict[tuple[object, ...], int] = {}

    def number(self, side: Side, n: int, at_spaces: bool, with_tags: bool = False) -> int:
        tags = side.tagged[n].tags if side.tagged and with_tags else []
        at_spaces = at_spaces or side.tagged is not None
        number = self._numbers.setdefault((side.texts[n], at_spaces, *tags), len(self.words))
        if number == len(self.words):
            self.words.append(side.words_at_spaces(n) if at_spaces else self.split(side.texts[n]))
            if tags:
                self.tags[number] = tags
        return number


def _source(tools: _SourceTools, batch: Batch, targets: _Sentences, skips: list[Skip]) -> Source:
    lang, model = tools.lang, tools.model
    if isinstance(model, Language) and tools.split != "spaces":
        sources = _Sentences(WordSplitter(model))
    else:
        sources = _Sentences(shared_splitter(lang, tools.split))
    pairs: list[tuple[int, ...]] = []
    links: list[tuple[int, int, int]] = []
    for bitext in (bitext for bitext in batch.bitexts if bitext.source_lang == lang):
        with TOKENIZER_LOCK:
            usable = _tokenized_pairs(bitext, sources, targets, skips)
        lines = bitext.text.target.lines
        for n, source, target in usable:
            if bitext.links:
                links += [(len(pairs), *link) for link in sorted(set(bitext.links[n]))]
            pairs.append((source, target, bitext.number, lines[n], bool(bitext.links)))

    text = Corpus.from_sentences(sources.words)
    announce(f"  Tagging the source ({lang})")
    tags = np.zeros((len(text.ids), len(UD_TAGS)), np.float32)
    if model is not None:
        tags = tag_with(model, text, tools.name)
    given = [tag for sentence in sources.tags.values() for tag in sentence]
    tags[text.tokens_of(np.array(list(sources.tags), int))] = one_hot(given)
    sentences, target_sentences, bitexts, pair_lines, is_linked = (
        np.array(pairs, np.int32).reshape(-1, 5).T.copy()
    )
    return Source(
        lang,
        tools.name,
        text,
        np.rint(np.multiply(tags, 255, out=tags), out=tags).astype(np.uint8),
        sentences,
        target_sentences,
        bitexts,
        pair_lines,
        is_linked.astype(bool),
        Links.certain(links),
    )


def _tokenized_pairs(
    bitext: UsableBitext, sources: _Sentences, targets: _Sentences, skips: list[Skip]
) -> list[tuple[int, int, int]]:
    """Each usable pair's position in the bitext, and its two sentence numbers."""
    text, linked, tagged = bitext.text, bitext.links is not None, bitext.has_source_tags
    for sentences, side in ((sources, text.source), (targets, text.target)):
        sentences.split.expect([] if linked or side.tagged else side.texts)
    pairs = []
    for n in track(bitext.kept, f"Tokenizing {text.target.file.path.name}"):
        source = sources.number(text.source, n, linked, tagged)
        target = targets.number(text.target, n, linked)
        sizes = len(sources.words[source]), len(targets.words[target])
        if max(sizes) > limits.SENTENCE_TOKENS:
            skips.append((bitext.number, TOO_LONG, text.target.lines[n]))
        elif min(sizes) == 0:
            skips.append((bitext.number, "empty on one side", text.target.lines[n]))
        else:
            pairs.append((n, source, target))
    return pairs
