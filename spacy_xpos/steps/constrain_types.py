"""The `constrain-types` step: what each word can be."""

import numpy as np

from ..constraints.types import Evidence, TypeConstraints
from ..runtime.progress import announce
from .methods import Method
from .work import CLUSTERS, GRAPH, TYPES, PreparedCorpus, WorkFolder, load_votes


def constrain_types(work: WorkFolder, method: Method) -> None:
    prepared, method = work.open(method)
    evidence = gather_evidence(work, prepared, method)
    if method.types:
        announce("  Building type constraints")
        types = method.types(evidence)
    else:
        anything = np.ones((len(evidence.text.words), len(method.labels)), np.float32)
        types = TypeConstraints(anything / len(method.labels), anything)
    work.save(TYPES, types, work.types)


def gather_evidence(work: WorkFolder, prepared: PreparedCorpus, method: Method) -> Evidence:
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
