"""Aligning a corpus in shards. Each learns alone, and then again with the counts of all."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from ..runtime.tasks import run_shards
from ..text.corpus import Corpus
from .aligner import Aligner
from .counts import LinkCounts
from .links import Links
from .mismatches import pair_evidence

Pairs = dict[str, tuple[Corpus, Corpus]]  # a shard's two sides, by source language


@dataclass(frozen=True)
class ShardLinks:
    links: Links
    support: tuple[np.ndarray, np.ndarray] | None  # see `alignment.support`


class Drafts(Protocol):
    """Holds each shard's first links until the second pass. It may keep them on disk."""

    def append(self, value: list[Links], /) -> None: ...

    def __iter__(self) -> Iterator[list[Links]]: ...


def link_shards(
    shards: Callable[[], Iterable[Pairs]], size: int, aligner: Aligner, judged: bool, drafts: Drafts
) -> Iterator[dict[str, ShardLinks]]:
    """`shards` goes through them all, each time that it is called. `drafts` starts empty."""
    if size == 1:
        tasks = (partial(_finish, aligner, pairs, judged, {}, {}) for pairs in shards())
        yield from run_shards(tasks, "Aligning")
        return
    counts: dict[str, LinkCounts] = {}
    for found in run_shards((partial(_draft, aligner, p) for p in shards()), "Aligning"):
        drafts.append([links for links, _ in found.values()])
        for lang, (_, own) in found.items():
            counts[lang] = counts[lang] + own if lang in counts else own
    tasks = (
        partial(
            _finish,
            aligner,
            pairs,
            judged,
            dict(zip(pairs, links, strict=True)),
            {lang: counts[lang] for lang in pairs},
        )
        for pairs, links in zip(shards(), drafts, strict=True)
    )
    yield from run_shards(tasks, "Aligning with all counts")


def _draft(aligner: Aligner, pairs: Pairs) -> dict[str, tuple[Links, LinkCounts]]:
    return {
        lang: (links := aligner(*sides), aligner.count(*sides, links))
        for lang, sides in pairs.items()
    }


def _finish(
    aligner: Aligner,
    pairs: Pairs,
    judged: bool,
    drafts: dict[str, Links],
    counts: dict[str, LinkCounts],
) -> dict[str, ShardLinks]:
    found = {}
    for lang, sides in pairs.items():
        links = aligner.refine(*sides, drafts[lang], counts[lang]) if drafts else aligner(*sides)
        found[lang] = ShardLinks(links, pair_evidence(*sides, links) if judged else None)
    return found
