"""The CoNLL-U files that a review page saves, and how a build recognizes them.

A page's gold sentences are drawn from the text of the build. The next build leaves them out of
that text, or it would be scored on sentences that it had learned from. Each file's first line says
what it is, and gives the version of this convention:

    # review_page = v2 gold

Version 2 added the comment that `checked` describes.
"""

import re
from pathlib import Path

from ..io.files import File
from .page_languages import PageLanguage

_VERSION = 2
LABELLED_HEADER = f"# review_page = v{_VERSION} labelled"
GOLD_HEADER = f"# review_page = v{_VERSION} gold"
SET_ASIDE = "set aside as gold"  # a reason for `Reading.skip`
_SUFFIXES = {"page": ".html", "corrections": ".csv", "labelled": ".conllu", "gold": ".conllu"}


def is_page(path: Path) -> bool:
    """Return whether an output of `review` is named as a page, and not as a sheet."""
    return path.suffix.lower() in (".html", ".htm")


def saved_names(page: Path, language: PageLanguage) -> dict[str, str]:
    """Return the name of the copy that a page saves, and of each other file by its manifest key."""
    return {
        kind: f"{page.stem}-{language.say(f'file.{kind}')}{suffix}"
        for kind, suffix in _SUFFIXES.items()
    }


def is_page_conllu(file: File, kind: str) -> bool:
    """Return whether a review page saved this file as "labelled", or as "gold".

    Raises:
        XposError: It did, in a later version.
    """
    # Without its zero bytes, ASCII in UTF-16 is the same as in UTF-8. Either may have a BOM.
    head = file.head.replace(b"\0", b"") if file.path.is_file() else b""
    header = re.search(
        rb"(?m)^[\xef\xbb\xbf\xff\xfe ]*# review_page = v(\d{1,9}) " + kind.encode(), head
    )
    if header and int(header[1]) > _VERSION:
        raise file.error(1, "this is from a newer spacy_xpos. Upgrade it.")
    return bool(header)
