"""The `prepare` step: from a job's files to tokenized text, with tags on the source side.

Reads: the manifest's files, and nothing in the work folder.
Writes: corpus.npz and corpus.shards/.
Method section: none, so one prepared corpus serves every method and both tagsets.

Start reading at `prepare` below, which connects these modules:

    inputs          reads and checks the files, and cuts the text into a batch for each shard
    source_taggers  finds the tagger for each source language
    shard           tokenizes and tags one batch, here or on a Dask worker
"""

import hashlib
from collections.abc import Iterator
from functools import partial

import numpy as np

from ...about import SHARD_SIZE
from ...alignment.parallel_text import Shard
from ...formats.bitext.left_out import require_pairs
from ...formats.manifest import Manifest
from ...formats.reading import Reading
from ...formats.shards import new_shard_store
from ...runtime.tasks import Task, require_shard_size, run_shards
from ...text.corpus import Corpus
from ...text.lexicon import Lexicon
from ...text.tags import TO_UD, tag_bits
from ...tokenization.languages import choose_split
from ..outputs import PREPARED, SHARD, PreparedCorpus
from ..work import WorkFolder
from .inputs import GOLD_UNIT, Inputs
from .shard import SkippedPair, SourceLanguage, prepare_shard


def prepare(manifest: Manifest, work: WorkFolder, shard_size: int = SHARD_SIZE) -> None:
    """Run the `prepare` step, with up to `shard_size` pairs or monolingual lines in a shard.

    Raises:
        XposError: A file cannot be used, or a source language has no tagger.
    """
    require_shard_size(shard_size)
    inputs = Inputs(manifest)
    later_shards_digest = hashlib.sha256()
    skipped_pairs: list[SkippedPair] = []
    with new_shard_store(SHARD, work.prepared) as store:
        for shard, skipped in run_shards(_shard_tasks(inputs, shard_size), "Preparing"):
            store.append(shard)
            skipped_pairs += skipped
            if store.size > 1:
                later_shards_digest.update(shard.target.ids.data)
                for source in shard.sources:
                    later_shards_digest.update(source.tags.data)
        _record_skipped_pairs(inputs.bitexts, skipped_pairs)
        for reading in inputs.bitexts:
            require_pairs(reading)
    assert store.first  # there is always at least one batch
    prepared = _prepared_corpus(inputs, store.first, store.size, later_shards_digest.hexdigest())
    work.save(PREPARED, prepared, work.prepared)


def _shard_tasks(
    inputs: Inputs, shard_size: int
) -> Iterator[Task[tuple[Shard, list[SkippedPair]]]]:
    """Yield a task for each shard. The files are read only as far as the tasks are taken."""
    source_splits: dict[str, str | None] = {}
    for batch in inputs.batches(shard_size):
        languages = []
        for lang in batch.source_langs():
            tagger = inputs.taggers.get(lang)
            if tagger is None:  # its text came split into words, and tagged
                languages.append(SourceLanguage(lang, split="spaces"))
                continue
            if lang not in source_splits:  # chosen once, so that all shards are tokenized alike
                bitexts = batch.bitexts_from(lang)
                texts = [text for bitext in bitexts for text in bitext.text.source.texts]
                source_splits[lang] = choose_split(texts, inputs.manifest.tokenized)
            languages.append(
                SourceLanguage(
                    lang, split=source_splits[lang], tagger_name=tagger.name, model=tagger.model
                )
            )
        yield partial(prepare_shard, batch, inputs.manifest.lang, inputs.split, languages)


def _record_skipped_pairs(readings: list[Reading], skipped_pairs: list[SkippedPair]) -> None:
    """Move pairs that proved unusable when they were tokenized from used to skipped."""
    for pair in skipped_pairs:
        reading = readings[pair.bitext_number]
        reading.skip(pair.reason, pair.line)
        reading.used -= 1


def _prepared_corpus(
    inputs: Inputs, first_shard: Shard, shard_count: int, digest: str
) -> PreparedCorpus:
    """Put the first shard together with the data that is not sharded."""
    labelled = Corpus.from_sentences(sentence.words for sentence in inputs.labelled)
    labelled_tags = [
        tag_bits([TO_UD[tag]] if tag else [])
        for sentence in inputs.labelled
        for tag in sentence.tags
    ]
    entries = (entry for dictionary in inputs.dictionaries for entry in dictionary.entries.items())
    # The lexicon ignores accents that the text does not write, so it has to see some text.
    spelling_sample = first_shard.target if len(first_shard.target) else labelled
    return PreparedCorpus(
        lang=inputs.manifest.lang,
        split=inputs.split,
        kinds=inputs.manifest.kinds,
        target=first_shard.target,
        sources=first_shard.sources,
        lexicon=Lexicon.for_text(entries, spelling_sample),
        answers=_merge_answers(inputs),
        labelled=labelled,
        labelled_tags=np.array(labelled_tags, int),
        bitexts=inputs.bitexts,
        dictionaries=[dictionary.reading for dictionary in inputs.dictionaries],
        other_files=[file.reading for file in inputs.other_files if file.unit != GOLD_UNIT],
        shards=shard_count,
        digest=digest,
    )


def _merge_answers(inputs: Inputs) -> Lexicon:
    """Return the answers of all the review sheets. A later sheet overrules an earlier one."""
    answers: dict[str, int] = {}
    for sheet in inputs.corrections:
        by_folded_word = Lexicon().with_entries(sheet.entries.items()).entries
        answers.update(by_folded_word)
    return Lexicon(answers)
