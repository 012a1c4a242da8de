"""The `prepare` step: from a job's files to tokenized text, with tags on the source side.

Reads: the manifest's files, and nothing in the work folder.
Writes: corpus.npz and corpus.shards/.
Method section: none, so one prepared corpus serves every method and both tagsets.

Start reading at `prepare` below, which connects these modules:

    inputs          reads and checks the files, and cuts the text into a batch for each shard
    usable_pairs    leaves out the pairs that cannot be learned from
    shared_words    notices a file that has hardly any of the translation's words
    batch           holds that raw text
    source_taggers  finds the tagger for each source language
    shard           tokenizes and tags one batch, here or on a Dask worker
    clitics         finds what to split off the target's words, from the first shard
"""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
from spacy.language import Language

from ...about import SHARD_SIZE
from ...alignment.parallel_text import Shard
from ...formats.bitext.left_out import require_pairs
from ...formats.dictionary import lexicon_for_text
from ...formats.licences import sources_of
from ...formats.manifest import Manifest
from ...formats.reading import Reading
from ...formats.shards import new_shard_store
from ...runtime.progress import announce
from ...runtime.tasks import Task, require_shard_size, run_shards
from ...text.clitics import Clitics
from ...text.corpus import Corpus
from ...text.language_codes import same_language
from ...text.lexicon import Lexicon
from ...tokenization.analyser import Analyser, TokenizerModel
from ...tokenization.languages import choose_split
from ...tokenization.learning import learn_conventions
from ...tokenization.segmentation import Segmentation, learn_segmentation
from ..outputs import PREPARED, SHARD, PreparedCorpus
from ..work import WorkFolder
from .batch import Batch
from .clitics import clitics_of_job
from .inputs import GOLD_UNIT, Inputs
from .shard import SkippedPair, SourceLanguage, prepare_shard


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
    del first_batch  # or its raw text would stay in memory to the end

    clitics = Clitics()
    later_shards_digest = hashlib.sha256()
    skipped_pairs: list[SkippedPair] = []
    with new_shard_store(SHARD, work.prepared) as store:
        for shard, skipped in run_shards(tasks, "Preparing"):
            if not store.size:
                clitics = clitics_of_job(inputs, shard)
            if clitics:
                shard = replace(shard, target=clitics.split_text(shard.target).text)
            store.append(shard.without_typed_text() if store.size else shard)
            skipped_pairs += skipped
            if store.size > 1:
                later_shards_digest.update(shard.target.ids.data)
                for source in shard.sources:
                    later_shards_digest.update(source.tags.data)
        _record_skipped_pairs(inputs.bitexts, skipped_pairs)
        for reading in inputs.bitexts:
            require_pairs(reading)
    assert store.first  # there is always at least one batch
    if manifest.split_clitics:
        tokenizer = replace(segmentation.tokenizer, clitics=clitics)
        segmentation = replace(segmentation, tokenizer=tokenizer)
    prepared = replace(
        _prepared_corpus(inputs, store.first),
        shards=store.size,
        digest=later_shards_digest.hexdigest(),
        segmentation=segmentation,
        clitics=clitics,
    )
    work.save(PREPARED, prepared, work.prepared)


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
        exceptions=inputs.token_exceptions,
    )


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
    has_own_tokenizer = same_language(lang, "en") or isinstance(tagger.model, Language)
    tokenizer = None if has_own_tokenizer else TokenizerModel(learn_conventions(lang, split, texts))
    return SourceLanguage(lang, split, tokenizer, tagger_name=tagger.name, model=tagger.model)


def _record_skipped_pairs(readings: list[Reading], skipped_pairs: list[SkippedPair]) -> None:
    """Move pairs that proved unusable when they were tokenized from used to skipped."""
    for pair in skipped_pairs:
        reading = readings[pair.bitext_number]
        reading.skip(pair.reason, pair.line)
        reading.used -= 1


def _prepared_corpus(inputs: Inputs, first_shard: Shard) -> PreparedCorpus:
    """Put the first shard together with the data that is not sharded."""
    labelled = Corpus.from_sentences(sentence.words for sentence in inputs.labelled)
    labelled_tags = [bits for sentence in inputs.labelled for bits in sentence.tag_bits]
    # The lexicon ignores accents that the text does not write, so it has to see some text.
    spelling_sample = first_shard.target if len(first_shard.target) else labelled
    lexicon, dictionary_readings = lexicon_for_text(inputs.dictionaries, spelling_sample)
    return PreparedCorpus(
        lang=inputs.manifest.lang,
        split=inputs.split,
        kinds=inputs.manifest.kinds,
        target=first_shard.target,
        sources=first_shard.sources,
        as_typed=first_shard.as_typed,
        lexicon=lexicon,
        answers=_merge_answers(inputs),
        labelled=labelled,
        labelled_tags=np.array(labelled_tags, int),
        bitexts=inputs.bitexts,
        dictionaries=dictionary_readings,
        other_files=[file.reading for file in inputs.other_files if file.unit != GOLD_UNIT],
        sample_lines=inputs.sample_lines,
        encoder=inputs.manifest.encoder,
        data_sources=sources_of(inputs.manifest, tagged_langs=inputs.taggers),
    )


def _merge_answers(inputs: Inputs) -> Lexicon:
    """Return the answers of all the review sheets. A later sheet overrules an earlier one."""
    answers: dict[str, int] = {}
    for sheet in inputs.corrections:
        by_folded_word = Lexicon().with_entries(sheet.entries.items()).entries
        answers.update(by_folded_word)
    return Lexicon(answers)
