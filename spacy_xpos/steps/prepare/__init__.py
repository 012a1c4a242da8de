"""The `prepare` step: from a job's files to tokenized text, with tags on the source side.

Reads: the manifest's files, and nothing in the work folder.
Writes: corpus.npz and corpus.shards/.
Method section: none, so one prepared corpus serves every method and both tagsets.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
from spacy.language import Language

from ...about import SHARD_SIZE
from ...alignment.parallel_text import Shard
from ...formats.bitext.left_out import withdraw_pairs
from ...formats.dictionary import lexicon_for_text
from ...formats.io.reading import Reading
from ...formats.jobs.manifest import Manifest
from ...formats.release.job_sources import sources_of
from ...formats.storage.shards import new_shard_store
from ...runtime.progress import announce
from ...runtime.tasks import Task, require_shard_size, run_shards
from ...sources.table import ENGLISH
from ...text.clitics import Clitics
from ...text.corpus import Corpus
from ...text.language_codes import same_language
from ...text.lexicon import Lexicon
from ...tokenization.analyser import Analyser, TokenizerModel
from ...tokenization.languages import choose_split
from ...tokenization.learning.conventions import learn_conventions
from ...tokenization.learning.segmentation import Segmentation, learn_segmentation
from ..work.folder import WorkFolder
from ..work.outputs import PREPARED, SHARD
from ..work.prepared import JobSettings, JobText, KnownTags, PreparedCorpus, Provenance, TextModels
from .batch import Batch
from .clitics import clitics_of_job
from .glosses import glosses_of
from .inputs import GOLD_UNIT, Inputs
from .known_forms import known_forms
from .shard import SkippedPair, SourceLanguage, prepare_shard
from .sources.models import source_model
from .trees import source_treebanks, trees_of

__all__ = [
    "prepare",
    "inputs",  # reads and checks the files, and cuts the text into a batch for each shard
    "usable_pairs",  # leaves out the pairs that cannot be learned from
    "spellings",  # finds out whether the files have two spellings
    "glosses",  # the glossed files, as evidence and as further pairs
    "notes",  # takes citations and remarks out of a free translation
    "shared_words",  # notices a file that has hardly any of the translation's words
    "batch",  # holds that raw text
    "sources",  # settles each source's language, and finds its tagger
    "known_forms",  # gathers the target's lemmas, features and glosses from all the files
    "trees",  # gathers the trees in the files, for a parser
    "shard",  # tokenizes and tags one batch, here or on a Dask worker
    "clitics",  # finds what to split off the target's words, from the first shard
]


def prepare(manifest: Manifest, work: WorkFolder, shard_size: int = SHARD_SIZE) -> None:
    """Run the `prepare` step, with up to `shard_size` pairs or monolingual lines in a shard.

    Raises:
        XposError: A file cannot be used, or a source language has no tagger.
    """
    require_shard_size(shard_size)
    inputs = Inputs(manifest)
    batches = inputs.batches(shard_size)
    first_batch = next(batches)
    segmentation = _learn_segmentation(inputs, first_batch)
    tasks = _shard_tasks(inputs, chain([first_batch], batches), segmentation)
    treebanks = source_treebanks(inputs, first_batch) if manifest.parser else {}
    del first_batch  # or its raw text would stay in memory to the end

    clitics = Clitics()
    later_shards_digest = hashlib.sha256()
    skipped_pairs: list[SkippedPair] = []
    with new_shard_store(SHARD, work.path(PREPARED)) as store:
        for shard, skipped in run_shards(tasks, "Preparing"):
            spelled, shard = shard.target, _in_main_spelling(shard, inputs)
            if not store.size:
                clitics = clitics_of_job(inputs, shard)
            pieces, hosts = clitics.split_text(shard.target) if clitics else (shard.target, None)
            shown = _as_spelled(spelled, shard.target, pieces, hosts) if inputs.respeller else None
            shard = replace(shard, target=pieces, shown=shown)
            store.append(shard.without_typed_text() if store.size else shard)
            skipped_pairs += skipped
            if store.size > 1:
                later_shards_digest.update(shard.target.ids.data)
                for source in shard.sources:
                    later_shards_digest.update(source.tags.data)
        _record_skipped_pairs(inputs.bitexts, skipped_pairs)
    assert store.first  # there is always at least one batch
    tokenizer, sentences = segmentation
    if manifest.split_clitics:
        tokenizer = replace(tokenizer, clitics=clitics)
    known, dictionary_readings = _known_tags(inputs, store.first)
    if manifest.parser:
        known = replace(known, labelled_trees=trees_of(inputs.labelled), source_treebanks=treebanks)
    prepared = PreparedCorpus(
        JobSettings(
            manifest.lang,
            inputs.split,
            inputs.kinds,
            manifest.encoder,
            manifest.parser,
            inputs.gloss_bitexts,
        ),
        JobText(store.first, store.size, later_shards_digest.hexdigest(), inputs.sample_lines),
        known,
        TextModels(
            tokenizer, sentences, clitics, tuple(inputs.respeller.rules if inputs.respeller else ())
        ),
        Provenance(
            inputs.bitexts,
            dictionary_readings,
            [file.reading for file in inputs.other_files if file.unit != GOLD_UNIT],
            sources_of(manifest, tagged_langs=inputs.taggers),
        ),
    )
    work.save(PREPARED, prepared)


def _learn_segmentation(inputs: Inputs, first_batch: Batch) -> Segmentation:
    """Learn from the first batch alone, so that all the shards are tokenized alike."""
    announce("  Learning where words and sentences end")
    return learn_segmentation(
        inputs.manifest.lang,
        inputs.split,
        first_batch.target_lines(),
        examples=[sentence.segmented for sentence in inputs.labelled if sentence.segmented],
        token_examples=inputs.speakers.token_examples(),
        phrases=[phrase for dictionary in inputs.dictionaries for phrase in dictionary.phrases],
        letters=inputs.manifest.letters,
        exceptions=inputs.token_exceptions,
    )


def _in_main_spelling(shard: Shard, inputs: Inputs) -> Shard:
    if not inputs.respeller:
        return shard
    may_differ = np.ones(len(shard.target), bool)
    for source in shard.sources:
        may_differ[source.targets[source.bitexts == inputs.main_bitext]] = False
    respelled = inputs.respeller.respell(shard.target, may_differ)
    return replace(shard, target=Corpus.from_sentences(respelled))


def _as_spelled(spelled: Corpus, words: Corpus, pieces: Corpus, hosts: np.ndarray | None) -> Corpus:
    """Return the `pieces` of the respelled `words`, with each unsplit word as it was `spelled`."""
    if hosts is None:
        return spelled
    is_whole = words.word_ids_in(pieces)[words.ids] == pieces.ids[hosts]
    ids = pieces.ids.copy()
    ids[hosts[is_whole]] = len(pieces.words) + spelled.ids[is_whole]
    return Corpus.from_sentences(Corpus([*pieces.words, *spelled.words], ids, pieces.offsets))


def _shard_tasks(
    inputs: Inputs, batches: Iterator[Batch], segmentation: Segmentation
) -> Iterator[Task[tuple[Shard, list[SkippedPair]]]]:
    """Yield a task for each shard. The files are read only as far as the tasks are taken."""
    known: dict[str, SourceLanguage] = {}
    tokenizer = segmentation.tokenizer
    for batch in batches:
        if tokenizer.lessons or tokenizer.exceptions:
            # A page saves the words of a fused token, such as "de el", which the text lacks.
            inputs.leave_out_gold(batch, Analyser(tokenizer).words)
        for lang in batch.source_langs():
            # A source may first come with its tags, and need a tagger only in a later batch.
            if lang not in known or (known[lang].model is None and lang in inputs.taggers):
                known[lang] = _source_language(inputs, batch, lang)
        languages = [known[lang] for lang in batch.source_langs()]
        yield partial(prepare_shard, batch, segmentation, languages)


def _source_language(inputs: Inputs, batch: Batch, lang: str) -> SourceLanguage:
    """Decide from one batch how a source language is tokenized and tagged."""
    tagger = inputs.taggers.get(lang)
    if tagger is None:  # its text came split into words, and tagged
        return SourceLanguage(lang, split="spaces")
    texts = [text for bitext in batch.bitexts_from(lang) for text in bitext.text.source.texts]
    split = choose_split(texts, inputs.manifest.tokenized)
    if tagger.built_in and split != "spaces":
        tokenizer = source_model(tagger.built_in).tokenizer
    elif same_language(lang, ENGLISH.lang) or isinstance(tagger.model, Language):
        tokenizer = None
    else:
        tokenizer = TokenizerModel(learn_conventions(lang, split, texts))
    is_built_in = bool(tagger.built_in)
    return SourceLanguage(
        lang, split, tokenizer, tagger.name, tagger.model, is_built_in, tagger.lemmas
    )


def _record_skipped_pairs(readings: list[Reading], skipped_pairs: list[SkippedPair]) -> None:
    """Move pairs that proved unusable when they were tokenized from used to skipped."""
    lines: list[dict[str, list[int]]] = [defaultdict(list) for _ in readings]
    for pair in skipped_pairs:
        lines[pair.bitext_number][pair.reason].append(pair.line)
    for reading, lines_by_reason in zip(readings, lines, strict=True):
        withdraw_pairs(reading, lines_by_reason)


def _known_tags(inputs: Inputs, first: Shard) -> tuple[KnownTags, list[Reading]]:
    """Return the user's tags, and the records of the dictionaries as they fit the text."""
    target = first.target
    labelled = Corpus.from_sentences(sentence.words for sentence in inputs.labelled)
    if respeller := inputs.respeller:
        labelled = Corpus.from_sentences(respeller.respell(labelled))
    labelled_tags = [bits for sentence in inputs.labelled for bits in sentence.tag_bits]
    # The lexicon ignores accents that the text does not write, so it has to see some text.
    lexicon, readings = lexicon_for_text(inputs.dictionaries, target if len(target) else labelled)
    answers: dict[str, int] = {}
    for sheet in inputs.corrections:  # a later sheet overrules an earlier one
        entries = sheet.entries
        if respeller:  # a word is looked up in the main spelling, whichever it was asked in
            read = ((respeller.of_word(word), bits) for word, bits in entries.items())
            entries = {main: bits for (main, odds), bits in read if odds > 0} | entries
        answers |= Lexicon().with_entries(entries.items()).entries
    glosses = glosses_of(inputs.glossed, first, respeller)
    bits = np.array(labelled_tags, int)
    return KnownTags(
        lexicon, Lexicon(answers), labelled, bits, glosses, known_forms(inputs)
    ), readings
