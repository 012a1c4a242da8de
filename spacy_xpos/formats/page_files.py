"""The CoNLL-U files that a review page saves, and how a build recognizes the gold among them.

A page's gold sentences are drawn from the text of the build. The next build leaves them out of
that text, or it would be scored on sentences that it had learned from. Each file's first line says
what it is, and gives the version of this convention:

    # review_page = v1 gold
"""

from collections.abc import Iterable
from pathlib import Path

from .files import File
from .text import Text

LABELLED_HEADER = "# review_page = v1 labelled"
GOLD_HEADER = "# review_page = v1 gold"
SET_ASIDE = "set aside as gold"  # a reason for `Reading.skip`


def is_page(path: Path) -> bool:
    """Return whether an output of `review` is named as a page, and not as a sheet."""
    return path.suffix.lower() in (".html", ".htm")


def saved_names(page: Path) -> dict[str, str]:
    """Return the name of each file that a page saves, by the manifest's key for it."""
    return {
        "corrections": f"{page.stem}-words.csv",
        "labelled": f"{page.stem}-labelled.conllu",
        "gold": f"{page.stem}-gold.conllu",
    }


def is_page_gold(file: File) -> bool:
    """Return whether a review page saved this file as gold."""
    return file.path.is_file() and GOLD_HEADER.encode() in file.head


def gold_from_page(file: File) -> list[str]:
    """Return the lines after the header if a review page saved this gold, and otherwise none."""
    if not is_page_gold(file):
        return []
    return [line for _, line in Text(file).lines() if line != GOLD_HEADER]


def sentence_key(words: Iterable[str]) -> str:
    """Return a string that is the same for a raw sentence and for its words."""
    return "".join(filter(str.isalnum, "".join(words))).casefold()
