"""Reading word links in Pharaoh format, which most word aligners write.

    0-0 1-2 2-1
    0-0 1?1

Each line belongs to one sentence pair. `1-2` links source word 1 to target word 2, counting from 0.
Gold alignments mark a possible link with `?` or `p` in place of the hyphen, and we read it as an
ordinary link. The format is not detected: the manifest names such a file under `links`.
"""

import re

from ..io.files import File
from ..io.text import Text
from .pairs import Bitext

# The digits are limited so that a position always fits in a 32-bit integer.
_LINK = re.compile(r"([0-9]{1,9})[-?p]([0-9]{1,9})")


def read_links(file: File) -> list[list[tuple[int, int]]]:
    """Return the (source position, target position) links of each line. A blank line has none."""
    links_by_line = []
    for number, line in Text(file).lines():
        links = []
        for item in line.split():
            link = _LINK.fullmatch(item)
            if not link:
                raise file.error(number, f"'{item}' is not a link. Write links as in '0-0 1-2'.")
            links.append((int(link[1]), int(link[2])))
        links_by_line.append(links)
    return links_by_line


def read_links_of(file: File, text: Bitext) -> list[list[tuple[int, int]]]:
    """Read the user's links, and check that they fit the pairs of `text`."""
    links = read_links(file)
    pair_count = len(text.source.texts)
    if len(links) < pair_count or any(links[pair_count:]):  # blank lines at the end do no harm
        raise file.error(
            None,
            f"this has {len(links)} lines for {pair_count} pairs. Give one line of links a pair.",
        )
    for position in range(pair_count):
        source_length = len(text.source.pretokenized_words(position))
        target_length = len(text.target.pretokenized_words(position))
        for source_word, target_word in links[position]:
            if source_word >= source_length or target_word >= target_length:
                raise file.error(
                    position + 1,
                    f"the link {source_word}-{target_word} does not fit a pair of "
                    f"{source_length} and {target_length} words. "
                    "Count words between spaces, from 0, with the source first.",
                )
    return links
