"""The two builders of constraints: for tokens, and for word types."""

import numpy as np

from ..constraints.projection import Witness
from ..errors import file_error
from ..language_codes import codes_of
from ..methods import Method
from ..progress import announce
from .work import ALIGNED, PREPARED, TYPES, VOTES, Prepared, Work


def project_tokens(work: Work, method: Method) -> None:
    announce("  Projecting tags")
    prepared, aligned = PREPARED.load(work.prepared), ALIGNED.load(work.aligned)
    witnesses = [
        Witness(
            codes_of(source.lang)[0],
            source.text,
            source.tags / np.float32(255),
            source.text.offsets[source.sentences[links.pair]] + links.source,
            prepared.target.offsets[source.targets[links.pair]] + links.target,
            links.posterior,
        )
        for source, links in zip(prepared.sources, aligned.links, strict=True)
    ]
    VOTES.save(method.projection(prepared.target, witnesses, method.labels), work.votes)


def constrain_types(work: Work, method: Method) -> None:
    announce("  Building type constraints")
    prepared = PREPARED.load(work.prepared)
    votes = load_votes(work, prepared, method)
    TYPES.save(method.types(prepared.target, votes, prepared.lexicon, method.labels), work.types)


def load_votes(work: Work, prepared: Prepared, method: Method) -> np.ndarray:
    votes = VOTES.load(work.votes)
    if votes.shape != (len(prepared.target.ids), len(method.labels)):
        raise file_error(
            work.votes, None, "this was made from other text or tags. Run the steps again in order."
        )
    return votes
