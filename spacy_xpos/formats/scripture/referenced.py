"""Reading a Bible that has a reference, a tab and a text on each line.

    # A comment
    MRK 1:1<TAB>The first verse.
    MRK 1:2-3<TAB>The second and third verses.

The format is recognized by the references, which may be in any form that `references` parses.
"""

from collections.abc import Iterator

from ..text import Text, tidy
from .passages import Passage
from .references import parse_reference, require_reference

# More than this share of the opening lines must start with a reference and a tab. It is well below
# 1 to allow for a title or a header, and so that a bad reference is reported as such.
_MIN_REFERENCED_SHARE = 0.6


def is_referenced(text: Text) -> bool:
    """Return True if most opening lines, apart from comments, start with a reference and a tab."""
    rows = [line for line in text.opening if not line.startswith("#")]
    referenced = sum("\t" in row and bool(parse_reference(row.split("\t")[0])) for row in rows)
    return referenced > _MIN_REFERENCED_SHARE * len(rows)


def read_referenced(text: Text) -> Iterator[Passage]:
    """Yield a passage for each line. Anything before the first reference is skipped as a header."""
    is_past_header = False
    for number, line in text.lines():
        reference, _, verse_text = line.partition("\t")
        is_past_header = is_past_header or parse_reference(reference) is not None
        if not is_past_header or not line.strip() or line.startswith("#"):
            continue
        if "\t" in verse_text.strip():
            raise text.file.error(
                number,
                "this has more than a reference and a text. "
                "If the table holds both languages, give it as `file`.",
            )
        yield Passage(require_reference(text.file, number, reference), tidy(verse_text), number)
