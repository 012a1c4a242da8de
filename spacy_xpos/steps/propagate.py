"""The `propagate` step: word distributions from the graph."""

from .methods import Method
from .work import GRAPH, WorkFolder, load_votes


def propagate_labels(work: WorkFolder, method: Method) -> None:
    prepared, method = work.open(method)
    text, votes = load_votes(work, prepared, method)
    work.save(GRAPH, method.graph and method.graph(text, votes.tags), work.graph)
