"""Reading UniMorph, whose rows give a lemma, an inflected form and that form's features.

    walk<TAB>walked<TAB>V;PST
    walk<TAB>walking<TAB>V;V.PTCP;PRS

The format is recognized as a TSV with such features in its third column.
"""

import re
from collections.abc import Iterator

from ..tables import Table, cell
from .entry import Entry

_LEMMA_COLUMN, _FORM_COLUMN, _FEATURES_COLUMN = 0, 1, 2

# A feature in capitals ("N", "V.PTCP"), and at least one more after a semicolon.
_FEATURE_LIST = re.compile(r"[A-Z][A-Z.]*(;[^\s;]+)+")
# More than this share of rows must have such a list. It is well below 1 because a row with a
# single feature does not match.
_MIN_FEATURE_LIST_SHARE = 0.6

_WORD_CLASSES = ("N", "V", "ADJ", "ADV", "PROPN", "PRO", "NUM", "ADP")
# The prefix of the non-finite verb forms: participles (V.PTCP), converbs and verbal nouns.
_NON_FINITE = "V."


def is_unimorph(table: Table) -> bool:
    """Return True for a TSV in which most rows have a list of features in the third column."""
    sample = table.sample()
    matches = sum(bool(_FEATURE_LIST.fullmatch(cell(cells, _FEATURES_COLUMN))) for cells in sample)
    return table.kind.startswith("TSV") and matches > _MIN_FEATURE_LIST_SHARE * len(sample)


def read_unimorph(table: Table) -> Iterator[Entry]:
    """Yield the form and the lemma of each row. The lemma of a non-finite form is a verb."""
    for line, cells in table.rows:
        features = cell(cells, _FEATURES_COLUMN).split(";")
        # The word class usually comes first, but not always. In "V;V.PTCP", the second says more.
        candidates = (
            [feature for feature in features if feature.startswith(_NON_FINITE)]
            or [feature for feature in features if feature in _WORD_CLASSES]
            or features
        )
        label = candidates[0]
        yield line, cell(cells, _FORM_COLUMN), label
        yield line, cells[_LEMMA_COLUMN], "V" if label.startswith(_NON_FINITE) else label
