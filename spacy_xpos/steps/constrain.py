"""The builders of constraints: for tokens, through the graph, and for word types."""

import tempfile
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ..alignment.links import Links
from ..constraints.coupling import most_instructive
from ..constraints.projection import Votes, Witness
from ..constraints.types import Evidence, TypeConstraints
from ..corpus import Corpus, first_sentences, sum_rows
from ..errors import file_error
from ..formats.shelf import Shelf
from ..language_codes import codes_of
from ..methods import Method
from ..pool import run_shards
from ..progress import announce
from ..spelling import is_punctuation
from .work import CLUSTERS, GRAPH, SAMPLE_TOKENS, TYPES, VOTES, Prepared, Shard, Work


def project_tokens(work: Work, method: Method) -> None:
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
        witnesses = [
            Witness(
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
        votes = method.projection(text, witnesses, method.labels)
    flags = np.ones(len(text.ids)), text.shifted(-1) < len(text.words)
    uses, inside = (sum_rows(text.ids, flag[:, None], len(text.words)) for flag in flags)
    is_word = ~text.where(is_punctuation)[text.ids]
    votes = replace(
        votes,
        tallies=votes.tallies | {"uses": uses, "inside": inside},
        coverage=[int((votes.tags.sum(axis=1) >= 0.25)[is_word].sum()), int(is_word.sum())],
    )
    if quota is None:
        return votes
    chosen = first_sentences(text, most_instructive(text, votes.tags), max(quota, 1))
    offsets = np.append(0, np.cumsum(text.lengths[chosen]))
    sample = Corpus(text.words, text.ids[tokens := text.tokens_of(chosen)], offsets)
    return replace(votes, tags=votes.tags[tokens], sample=sample)


def _merged(parts: Iterable[Votes], folder: Path) -> Votes:
    """Tallies wait on disk until the sample is known, so that only its words take up memory."""
    with tempfile.TemporaryDirectory(prefix=".xpos-", dir=folder) as scratch:
        shelf, samples, tags, trust = (
            Shelf(VOTES, Path(scratch)),
            [],
            [],
            dict[str, dict[str, float]](),
        )
        for part in parts:
            assert part.sample is not None
            shelf.append(part)
            samples.append(part.sample.select(np.arange(len(part.sample))))
            tags.append(part.tags)
            trust = part.trust | trust
        sample, coverage = Corpus.joined(samples), np.zeros(2, int)
        tallies: dict[str, np.ndarray] = {}
        for part in shelf:
            assert part.sample is not None
            places = part.sample.positions_in(sample)
            coverage += part.coverage
            for name, rows in part.tallies.items():
                total = tallies.setdefault(
                    name, np.zeros((len(sample.words), rows.shape[1]), np.float32)
                )
                total[places[places >= 0]] += rows[places >= 0]
    return Votes(np.concatenate(tags), trust, tallies, coverage.tolist(), sample)


def propagate_labels(work: Work, method: Method) -> None:
    prepared, method = work.open(method)
    text, votes = load_votes(work, prepared, method)
    work.save(GRAPH, method.graph and method.graph(text, votes.tags), work.graph)


def constrain_types(work: Work, method: Method) -> None:
    prepared, method = work.open(method)
    evidence = gather_evidence(work, prepared, method)
    if method.types:
        announce("  Building type constraints")
        types = method.types(evidence)
    else:
        anything = np.ones((len(evidence.text.words), len(method.labels)), np.float32)
        types = TypeConstraints(anything / len(method.labels), anything)
    work.save(TYPES, types, work.types)


def gather_evidence(work: Work, prepared: Prepared, method: Method) -> Evidence:
    text, votes = load_votes(work, prepared, method)
    return Evidence(
        text,
        method.labels,
        votes.tags,
        prepared.lexicon,
        work.load(GRAPH, work.graph) if method.graph else None,
        prepared.lang,
        votes.tallies,
        work.load(CLUSTERS, work.clusters) if method.clusters and work.clusters.exists() else {},
        prepared.answers,
        (prepared.labelled, prepared.labelled_tags),
        all(source.is_linked.all() for source in prepared.sources),
    )


def load_votes(work: Work, prepared: Prepared, method: Method) -> tuple[Corpus, Votes]:
    """The text that the later steps work on, and its votes."""
    votes = work.load(VOTES, work.votes)
    text = prepared.target if votes.sample is None else votes.sample
    if votes.tags.shape != (len(text.ids), len(method.labels)):
        raise file_error(
            work.votes, None, "this was made from other text or tags. Run the steps again in order."
        )
    return text, votes
