"""A tagger from labelled text: the special case in which the lattice has one path."""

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
    """Any tagset will do. "" and "_" allow every tag, and "NOUN|VERB" allows either."""
    options = {tag: _options(tag) for tag in tags}
    labels = tuple(sorted({label for allowed in options.values() for label in allowed}))
    rows = [[not allowed or label in allowed for label in labels] for allowed in options.values()]
    row_of = {tag: row for row, tag in enumerate(options)}
    supervision = np.array(rows, np.float32)[[row_of[tag] for tag in tags]]
    return CrfLearner(l2, iterations)(Lattice(text, supervision), labels, Features())


def _options(tag: str) -> list[str]:
    if tag in ("", "_"):
        return []
    parts = tag.split("|")  # some tagsets have bars within one tag
    return parts if all(part in TO_UD for part in parts) else [tag]
