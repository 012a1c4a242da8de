"""Finding the lines of a bitext that only stand in for a translation that is still to be made."""

import re
from collections import defaultdict
from statistics import median

# What a spreadsheet writes for a failed formula, and what people type. Case matters, since "todo"
# and "null" are words in some languages.
_MARKER = re.compile(
    r"""\W*(?:
        \#(?:N/A|REF!|VALUE!|NAME\?|NULL!|DIV/0!|ERROR!) | TODO | TO[ ]DO | TBD | FIXME | XXX+
        | N/A | n/a | NULL | NaN | \?{3,}
    )\W*""",
    re.VERBOSE,
)
_LONGEST_MARKER = 16
# Any other text is a placeholder if it stands against this many different lines, most of which are
# far longer. A word such as "Amen." may have many translations too, but those are short.
_FEWEST_PARTNERS = 10
_LENGTH_FACTOR, _LENGTH_MARGIN = 2, 12


def placeholders(texts: list[str], other_side: list[str]) -> set[str]:
    """Return the placeholders among the texts of one side."""
    partners = defaultdict(list)
    for text, other in zip(texts, other_side, strict=True):
        if text and other:
            partners[text].append(other)
    return {text for text, others in partners.items() if _is_placeholder(text, others)}


def _is_placeholder(text: str, partners: list[str]) -> bool:
    if len(text) <= _LONGEST_MARKER and _MARKER.fullmatch(text):
        return True
    return (
        len(partners) >= _FEWEST_PARTNERS
        and len(distinct := set(partners)) >= _FEWEST_PARTNERS
        and median(map(len, distinct)) > _LENGTH_FACTOR * len(text) + _LENGTH_MARGIN
    )
