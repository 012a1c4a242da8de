"""Word links in Pharaoh format: `0-0 2-1` on one line per pair, source position first."""

import re

from .files import File
from .text import Text

_LINK = re.compile(r"([0-9]{1,9})[-?p]([0-9]{1,9})")


def read_links(file: File) -> list[list[tuple[int, int]]]:
    lines = []
    for number, line in Text(file).lines():
        links = []
        for item in line.split():
            if not (link := _LINK.fullmatch(item)):
                raise file.error(number, f"'{item}' is not a link. Write links as in '0-0 1-2'.")
            links.append((int(link[1]), int(link[2])))
        lines.append(links)
    return lines
