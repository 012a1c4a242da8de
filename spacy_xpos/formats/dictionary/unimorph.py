"""Reading UniMorph, whose rows give a lemma, an inflected form and that form's features.

    walk<TAB>walked<TAB>V;PST
    walk<TAB>walking<TAB>PRS;V.PTCP;V

The features may come in any order. The format is recognized as a TSV with such features in its
third column.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from ...text.tags import UD_TAGS
from ..io.tables import Table, cell
from ..tagsets.feature_names import universal_features
from .entry import Details, Entry

_LEMMA_COLUMN, _FORM_COLUMN, _FEATURES_COLUMN = 0, 1, 2

# A feature in capitals or digits ("N", "3", "V.PTCP"), with at least one more beside it.
_FEATURE = re.compile(r"[A-Z0-9][A-Z0-9.]*")
_FEATURE_LIST = re.compile(r"[^\s;]+(;[^\s;]+)+")
# More than this share of rows must have such a list. It is well below 1 because a row with a
# single feature does not match.
_MIN_FEATURE_LIST_SHARE = 0.6

# The word classes of UniMorph's schema. If a row has several, the earliest here says the most.
_WORD_CLASSES = (
    "V.PTCP", "V.MSDR", "V.CVB", "V.AGT", "PROPN", "AUX", "PRO", "NUM", "ART", "DET", "CLF",
    "N", "V", "ADJ", "ADV", "ADP", "CONJ", "COMP", "PART", "INTJ",
)  # fmt: skip
_NON_FINITE = "V."  # the prefix of participles, verbal nouns, converbs and agent nouns


def is_unimorph(table: Table) -> bool:
    """Return True for a TSV in which most rows have a list of features in the third column."""
    sample = table.sample()
    cells = [cell(row, _FEATURES_COLUMN) for row in sample]
    lists = [_features(value) for value in cells if _FEATURE_LIST.fullmatch(value)]
    matches = sum(bool(_word_class(features)) for features in lists)
    # A word list may have several tags in a cell, "N;V", but then it has nothing else there.
    others = {feature for features in lists for feature in features} - {*_WORD_CLASSES, *UD_TAGS}
    return (
        table.kind.startswith("TSV")
        and matches > _MIN_FEATURE_LIST_SHARE * len(sample)
        and (any(map(_FEATURE.fullmatch, others)) or any(_NON_FINITE in value for value in cells))
    )


def read_unimorph(table: Table) -> Iterator[Entry]:
    """Yield the form and the lemma of each row. The lemma of a non-finite form is a verb."""
    for line, cells in table.rows:
        label, features = _label_and_features(cell(cells, _FEATURES_COLUMN))
        lemma = cells[_LEMMA_COLUMN]
        yield line, cell(cells, _FORM_COLUMN), label, Details(lemma, features)
        yield line, lemma, "V" if label.startswith(_NON_FINITE) else label, None


@lru_cache(4096)
def _label_and_features(written: str) -> tuple[str, str]:
    return _word_class(_features(written)), universal_features(_features(written))


def _features(written: str) -> list[str]:
    """Split a list of features. In a file of segmentations, "|" parts those of the morphemes."""
    return written.replace("|", ";").replace(" ", "").split(";")


def _word_class(features: list[str]) -> str:
    """Return the word class among the features, or "" if there is none."""
    for name in _WORD_CLASSES:
        if name in features:
            return name
    # Some languages add to the schema, as with "V.PTCP.PST", or use UD's names.
    return next((each for each in features if each.startswith(_NON_FINITE) or each in UD_TAGS), "")
