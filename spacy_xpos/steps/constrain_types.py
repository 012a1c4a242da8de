"""The `constrain-types` step: working out which tags each word can have.

The result is the type constraints of Täckström et al. (2013, section 2.2). They come from the
votes of all of a word's tokens, from the dictionaries, or from both, as the method's part decides.

Reads: corpus.npz and tokens.npz, and graph.npz if the method has that part.
Writes: types.npz.
Method section: [types]. Without it, every tag is allowed and equally likely for every word.
"""

import numpy as np

from ..constraints.types import Evidence, TypeConstraints
from ..runtime.progress import announce
from .methods import Method
from .work.folder import WorkFolder, load_votes
from .work.outputs import GRAPH, TYPES
from .work.prepared import PreparedCorpus


def constrain_types(work: WorkFolder, method: Method) -> None:
    """Run the `constrain-types` step."""
    prepared, method = work.corpus_and_method(method)
    if method.types:
        announce("  Building type constraints")
    work.save(TYPES, type_constraints(work, prepared, method))


def type_constraints(work: WorkFolder, prepared: PreparedCorpus, method: Method) -> TypeConstraints:
    """Return the step's result. `prepared` may differ from the one in `work`."""
    evidence = gather_evidence(work, prepared, method)
    if method.types:
        return method.types(evidence)
    all_tags = np.ones((len(evidence.text.words), len(method.labels)), np.float32)
    return TypeConstraints(expected=all_tags / len(method.labels), allowed=all_tags)


def gather_evidence(work: WorkFolder, prepared: PreparedCorpus, method: Method) -> Evidence:
    """Collect all that the earlier steps know about the words, as a [types] part takes it."""
    text, votes = load_votes(work, prepared, method)
    return Evidence(
        text=text,
        labels=method.labels,
        votes=votes.tags,
        lexicon=prepared.known.lexicon,
        graph=work.load(GRAPH) if method.graph else None,
        lang=prepared.job.lang,
        tallies=votes.tallies,
        answers=prepared.known.answers,
        labelled=(prepared.known.labelled, prepared.known.labelled_tags),
        glosses=prepared.known.glosses,
        links_given=all(source.is_linked.all() for source in prepared.text.first.sources),
    )
