"""Word clusters from the target side and the monolingual text."""

from .methods import Method
from .work import CLUSTERS, WorkFolder

_MOST_TOKENS = 10_000_000


def cluster_words(work: WorkFolder, method: Method) -> None:
    _, method = work.open(method)
    clusters = method.clusters(work.target_text(_MOST_TOKENS)) if method.clusters else {}
    work.save(CLUSTERS, clusters, work.clusters)
