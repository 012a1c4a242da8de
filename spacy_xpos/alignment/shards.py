"""Aligning a corpus one shard at a time, so that it never has to be in memory whole.

Aligned alone, a shard would learn nothing from the rest of the corpus. So there are two passes:

1. Each shard is aligned alone. Its *draft* links are put aside, and their counts by pair of words
   are added to a total for the corpus.
2. Each shard is trained a little further from its draft links, with the counts of all the other
   shards as prior evidence.

A corpus of one shard needs only one pass. Each source language is aligned separately. The work on
a shard is a task, so it can run on a Dask worker. This scheme is our own.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

from ..runtime.tasks import run_shards
from ..text.corpus import Corpus
from .aligner import Aligner
from .counts import LinkCounts
from .links import Links
from .mismatches import PairEvidence, pair_evidence

# The sentence pairs of one shard: for each source language, its (source, target) sides.
Pairs = dict[str, tuple[Corpus, Corpus]]


@dataclass(frozen=True)
class ShardLinks:
    """The result of aligning one source language in one shard."""

    links: Links
    evidence: PairEvidence | None  # the evidence that each pair is a translation, if asked for


class Drafts(Protocol):
    """Holds each shard's draft links until the second pass, in a list or on disk."""

    def append(self, value: list[Links], /) -> None: ...

    def __iter__(self) -> Iterator[list[Links]]: ...


class _Draft(NamedTuple):
    """The result of the first pass, for one source language in one shard."""

    links: Links
    counts: LinkCounts


def link_shards(
    shards: Callable[[], Iterable[Pairs]],
    size: int,
    aligner: Aligner,
    with_evidence: bool,
    drafts: Drafts,
) -> Iterator[dict[str, ShardLinks]]:
    """Align a corpus, and yield each shard's links by source language, in the order of the shards.

    Args:
        shards: A function that goes through all the shards. It is called once for each pass.
        size: The number of shards.
        aligner: The aligner to use.
        with_evidence: Whether to compute `ShardLinks.evidence`, which `judge_pairs` needs.
        drafts: An empty store for the links of the first pass.
    """
    if size == 1:
        tasks = (partial(_align_only_shard, aligner, pairs, with_evidence) for pairs in shards())
        yield from run_shards(tasks, "Aligning")
        return
    counts = _first_pass(shards(), aligner, drafts)
    tasks = (
        partial(
            _refine_shard,
            aligner,
            pairs,
            with_evidence,
            draft_links=dict(zip(pairs, draft_links, strict=True)),
            corpus_counts={lang: counts[lang] for lang in pairs},
        )
        for pairs, draft_links in zip(shards(), drafts, strict=True)
    )
    yield from run_shards(tasks, "Aligning with all counts")


def _first_pass(shards: Iterable[Pairs], aligner: Aligner, drafts: Drafts) -> dict[str, LinkCounts]:
    """Add each shard's links to `drafts`, and return the corpus's counts by source language."""
    counts: dict[str, LinkCounts] = {}
    tasks = (partial(_draft_shard, aligner, pairs) for pairs in shards)
    for shard_drafts in run_shards(tasks, "Aligning"):
        drafts.append([draft.links for draft in shard_drafts.values()])
        for lang, draft in shard_drafts.items():
            counts[lang] = counts[lang] + draft.counts if lang in counts else draft.counts
    return counts


def _draft_shard(aligner: Aligner, pairs: Pairs) -> dict[str, _Draft]:
    drafts = {}
    for lang, (source, target) in pairs.items():
        links = aligner(source, target)
        drafts[lang] = _Draft(links, aligner.count(source, target, links))
    return drafts


def _refine_shard(
    aligner: Aligner,
    pairs: Pairs,
    with_evidence: bool,
    draft_links: dict[str, Links],
    corpus_counts: dict[str, LinkCounts],
) -> dict[str, ShardLinks]:
    results = {}
    for lang, (source, target) in pairs.items():
        links = aligner.refine(source, target, draft_links[lang], corpus_counts[lang])
        results[lang] = ShardLinks(
            links, pair_evidence(source, target, links) if with_evidence else None
        )
    return results


def _align_only_shard(aligner: Aligner, pairs: Pairs, with_evidence: bool) -> dict[str, ShardLinks]:
    results = {}
    for lang, (source, target) in pairs.items():
        links = aligner(source, target)
        results[lang] = ShardLinks(
            links, pair_evidence(source, target, links) if with_evidence else None
        )
    return results
