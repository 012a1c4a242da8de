"""Training a tagger on tagged text: the case of the CRF in which the lattice allows one path."""

import numpy as np

from ..text.corpus import Corpus
from ..text.lattice import Lattice
from ..text.tags import TO_UD
from .chain import Chain
from .crf import LABELLED_L2, CrfLearner
from .features import Features


def train_on_tags(
    text: Corpus, tags: list[str], l2: float = LABELLED_L2, iterations: int = 100
) -> Chain:
    """Train a CRF with the rich features, whose labels are the tags that occur, in sorted order.

    Args:
        text: The training sentences.
        tags: One tag for each token, from any tagset. "" and "_" allow every tag. Universal tags
            that are joined by bars, as in "NOUN|VERB", allow any one of them.
        l2: The strength of the L2 penalty.
        iterations: The largest number of L-BFGS iterations.
    """
    alternatives = {tag: _alternatives(tag) for tag in tags}
    labels = tuple(sorted({label for allowed in alternatives.values() for label in allowed}))
    # One row of the supervision is made for each distinct tag, and then copied to its tokens.
    rows = [
        [not allowed or label in allowed for label in labels] for allowed in alternatives.values()
    ]
    row_of = {tag: row for row, tag in enumerate(alternatives)}
    supervision = np.array(rows, np.float32)[[row_of[tag] for tag in tags]]
    learner = CrfLearner(l2=l2, iterations=iterations)
    return learner(Lattice(text, supervision), labels, Features())


def _alternatives(tag: str) -> list[str]:
    """Return the labels that a tag allows, or an empty list if it allows them all."""
    if tag in ("", "_"):
        return []
    parts = tag.split("|")
    # Some tagsets have bars within one tag, so only universal tags are split.
    return parts if all(part in TO_UD for part in parts) else [tag]
