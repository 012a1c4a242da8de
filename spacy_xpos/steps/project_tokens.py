"""The `project-tokens` step: carrying the source's tags over the links."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ..alignment.links import Links
from ..alignment.parallel_text import Shard
from ..constraints.coupling import rank_sentences
from ..constraints.projection import LinkedSource, Votes
from ..formats.shards import scratch_shard_store
from ..runtime.progress import announce
from ..runtime.tasks import run_shards
from ..text.corpus import Corpus, first_sentences, sum_rows
from ..text.language_codes import codes_of
from ..text.spelling import is_punctuation
from .methods import Method
from .work import VOTES, WorkFolder

# Of a corpus in several shards, this much goes on to the steps after projection.
SAMPLE_TOKENS = 1_000_000


def project_tokens(work: WorkFolder, method: Method) -> None:
    """Of a corpus in several shards, this keeps a sample, and all the tallies of its words."""
    _, method = work.open(method)
    shards = work.shards()
    linked: Iterable[list[Links]] = work.links() if method.projection else [[]] * shards.size
    quota = SAMPLE_TOKENS // shards.size if shards.size > 1 else None
    if method.projection:
        announce("  Projecting tags")
    tasks = (partial(_project, *shard, method, quota) for shard in zip(shards, linked, strict=True))
    parts = run_shards(tasks, "Projecting")
    work.save(
        VOTES, _merged(parts, work.votes.parent) if quota is not None else next(parts), work.votes
    )


def _project(shard: Shard, links: list[Links], method: Method, quota: int | None) -> Votes:
    text = shard.target
    votes = Votes(np.zeros((len(text.ids), len(method.labels)), np.float32))
    if method.projection and shard.sources:
        linked_sources = [
            LinkedSource(
                codes_of(source.lang)[0],
                source.text,
                source.tags / np.float32(255),
                source.text.word_uses(source.sentences),
                source.text.offsets[source.sentences[own.pair]] + own.source,
                text.offsets[source.targets[own.pair]] + own.target,
                own.posterior,
                text.word_uses(source.targets),
            )
            for source, own in zip(shard.sources, links, strict=True)
        ]
        votes = method.projection(text, linked_sources, method.labels)
    flags = np.ones(len(text.ids)), text.shifted(-1) < len(text.words)
    uses, inside = (sum_rows(text.ids, flag[:, None], len(text.words)) for flag in flags)
    is_word = ~text.word_mask(is_punctuation)[text.ids]
    votes = replace(
        votes,
        tallies=votes.tallies | {"uses": uses, "inside": inside},
        coverage=[int((votes.tags.sum(axis=1) >= 0.25)[is_word].sum()), int(is_word.sum())],
    )
    if quota is None:
        return votes
    chosen = first_sentences(text, rank_sentences(text, votes.tags), max(quota, 1))
    offsets = np.append(0, np.cumsum(text.lengths[chosen]))
    sample = Corpus(text.words, text.ids[tokens := text.tokens_of(chosen)], offsets)
    return replace(votes, tags=votes.tags[tokens], sample=sample)


def _merged(parts: Iterable[Votes], folder: Path) -> Votes:
    """Tallies wait on disk until the sample is known, so that only its words take up memory."""
    samples, tags = [], []
    trust: dict[str, dict[str, float]] = {}
    with scratch_shard_store(VOTES, folder) as store:
        for part in parts:
            assert part.sample is not None
            store.append(part)
            samples.append(part.sample.select(np.arange(len(part.sample))))
            tags.append(part.tags)
            trust = part.trust | trust
        sample, coverage = Corpus.joined(samples), np.zeros(2, int)
        tallies: dict[str, np.ndarray] = {}
        for part in store:
            assert part.sample is not None
            places = part.sample.positions_in(sample)
            coverage += part.coverage
            for name, rows in part.tallies.items():
                total = tallies.setdefault(
                    name, np.zeros((len(sample.words), rows.shape[1]), np.float32)
                )
                total[places[places >= 0]] += rows[places >= 0]
    return Votes(np.concatenate(tags), trust, tallies, coverage.tolist(), sample)
