"""The builders of constraints: for tokens, through the graph, and for word types."""

import numpy as np

from ..constraints.projection import Votes, Witness
from ..constraints.types import Evidence, TypeConstraints
from ..errors import file_error
from ..language_codes import codes_of
from ..methods import Method
from ..progress import announce
from .work import ALIGNED, GRAPH, TYPES, VOTES, Prepared, Work


def project_tokens(work: Work, method: Method) -> None:
    prepared, method = work.open(method)
    votes = Votes(np.zeros((len(prepared.target.ids), len(method.labels)), np.float32))
    if method.projection and prepared.sources:
        announce("  Projecting tags")
        witnesses = [
            Witness(
                codes_of(source.lang)[0],
                source.text,
                source.tags / np.float32(255),
                source.text.word_uses(source.sentences),
                source.text.offsets[source.sentences[links.pair]] + links.source,
                prepared.target.offsets[source.targets[links.pair]] + links.target,
                links.posterior,
            )
            for source, links in zip(
                prepared.sources, ALIGNED.load(work.aligned).links, strict=True
            )
        ]
        votes = method.projection(prepared.target, witnesses, method.labels)
    VOTES.save(votes, work.votes)


def propagate_labels(work: Work, method: Method) -> None:
    prepared, method = work.open(method)
    votes = load_votes(work, prepared, method).tags
    GRAPH.save(method.graph and method.graph(prepared.target, votes), work.graph)


def constrain_types(work: Work, method: Method) -> None:
    prepared, method = work.open(method)
    anything = np.ones((len(prepared.target.words), len(method.labels)), np.float32)
    types = TypeConstraints(anything / len(method.labels), anything)
    if method.types:
        announce("  Building type constraints")
        votes = load_votes(work, prepared, method).tags
        graph = GRAPH.load(work.graph) if method.graph else None
        types = method.types(
            Evidence(prepared.target, method.labels, votes, prepared.lexicon, graph)
        )
    TYPES.save(types, work.types)


def load_votes(work: Work, prepared: Prepared, method: Method) -> Votes:
    votes = VOTES.load(work.votes)
    if votes.tags.shape != (len(prepared.target.ids), len(method.labels)):
        raise file_error(
            work.votes, None, "this was made from other text or tags. Run the steps again in order."
        )
    return votes
