"""Linking the words of each pair, and leaving out the pairs that do not match."""

from copy import deepcopy

import numpy as np

from ..alignment.links import Links
from ..alignment.mismatches import judge_pairs
from ..alignment.parallel_text import Shard, Source
from ..alignment.shards import Pairs, ShardLinks, link_shards
from ..alignment.storage import SHARD_LINKS
from ..formats.bitext.left_out import OUT_OF_STEP, out_of_step_warnings, require_pairs
from ..formats.reading import Reading
from ..formats.shards import new_shard_store, scratch_shard_store
from .methods import Method
from .work import ALIGNED, AlignedCorpus, WorkFolder

# Below this, the aligner knows too few words to tell a bad pair from a hard one.
_FEWEST_PAIRS_TO_JUDGE = 100


def align_corpus(work: WorkFolder, method: Method) -> None:
    prepared, method = work.open(method)
    shards, readings = work.shards(), deepcopy(prepared.bitexts)

    def pairs(shard: Shard) -> Pairs:
        return {
            source.lang: (source.text.select(source.sentences), shard.target.select(source.targets))
            for source in shard.sources
            if method.aligner and not source.is_linked.all()
        }

    with (
        new_shard_store(SHARD_LINKS, work.aligned) as store,
        scratch_shard_store(SHARD_LINKS, work.aligned.parent) as drafts,
    ):
        linked = link_shards(lambda: map(pairs, shards), shards.size, method.aligner, True, drafts)
        for found, shard in zip(linked, shards, strict=True):
            store.append([_links(s, found.get(s.lang), readings) for s in shard.sources])
        for reading in readings:
            require_pairs(reading)
    work.save(ALIGNED, AlignedCorpus(store.first or [], readings), work.aligned)


def _links(source: Source, found: ShardLinks | None, readings: list[Reading]) -> Links:
    if found is None or found.support is None:
        return source.given_links
    judged = np.where(source.is_linked, -1, source.bitexts)
    kept = matching_pairs(*found.support, source.lines, judged, readings) & ~source.is_linked
    return found.links.select(kept[found.links.pair]).joined(source.given_links)


def matching_pairs(
    found: np.ndarray,
    possible: np.ndarray,
    lines: np.ndarray,
    origins: np.ndarray,
    readings: list[Reading],
) -> np.ndarray:
    """bool [pairs], from their `support`.

    The others are noted in `readings[origin]`. An origin of -1 is not judged.
    """
    kept = np.ones(len(found), bool)
    if len(kept) < _FEWEST_PAIRS_TO_JUDGE:
        return kept
    for origin in np.unique(origins[origins >= 0]):
        pairs, reading = origins == origin, readings[origin]
        in_run, single = judge_pairs(found[pairs], possible[pairs])
        reading.warnings += out_of_step_warnings(reading.name, in_run, lines[pairs])
        for reason, bad in ((OUT_OF_STEP, in_run), ("that seem mistranslated", single)):
            reading.skip(reason, int(lines[pairs][bad.argmax()]), int(bad.sum()))
            reading.used -= int(bad.sum())
        kept[pairs] = ~(in_run | single)
    return kept
