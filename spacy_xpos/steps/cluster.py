"""Word clusters from the target side and the monolingual text."""

from ..methods import Method
from .work import CLUSTERS, Work


def cluster_words(work: Work, method: Method) -> None:
    prepared, method = work.open(method)
    CLUSTERS.save(method.clusters(prepared.target) if method.clusters else {}, work.clusters)
