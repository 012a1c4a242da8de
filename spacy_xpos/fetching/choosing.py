"""Which of a variety's files to take: all its news and web text, and one Bible.

Several Bibles would translate the same English verses, and add little to each other. eBible's
record of scripts is unreliable, so a Bible is also judged by its letters once it is here.
"""

import re
from collections import Counter
from collections.abc import Sequence

import regex

from ..errors import XposError
from .catalogue import PublicText, Variety
from .lookup import name_of

# Sizes are compared in steps, so that a few verses more do not decide between two Testaments.
_VERSES_PER_STEP = 3000
_OLD_YEAR = re.compile(r"1[5-8]\d\d|19[0-4]\d")  # in a file's name, such as deu1912.txt
# A Bible fits if this share of its letters do. A Chinese one in the other kind of characters
# shares far fewer with the news, and one in another script shares almost none.
_LEAST_SHARED_LETTERS = 0.9


def allowed_texts(variety: Variety, accepted: Sequence[str]) -> list[PublicText]:
    """Return the texts that are openly licensed, or under one of the `accepted` licences.

    Raises:
        XposError: None is, or an accepted licence is not among the variety's.
    """
    texts = variety.texts()
    keys = {_licence_key(licence): licence for licence in accepted}
    unused = keys.keys() - {_licence_key(text.licence) for text in texts}
    allowed = [text for text in texts if text.is_open or _licence_key(text.licence) in keys]
    if unused:
        listed = "".join(f"\n  {text.describe()}" for text in texts)
        raise XposError(
            f"No text for {name_of(variety)} is under '{keys[min(unused)]}'. Give "
            f"--accept-licence a licence as it is written here:{listed}"
        )
    if not allowed:
        raise XposError(
            f"No text for {name_of(variety)} is openly licensed. {restricted_offer(texts)}"
        )
    return allowed


def restricted_offer(texts: list[PublicText]) -> str:
    """Return lines that show the licences of some texts, and say how to accept one."""
    licences = " ".join(text.licence for text in texts)
    meanings = {
        "-NC": "NC forbids commercial use.",
        "-ND": "ND forbids sharing what is made from the text, which may include a tagger.",
        "Unknown": "Where the licence is unknown, ask the holder.",
    }
    explained = [meaning for mark, meaning in meanings.items() if mark in licences]
    return "\n".join(
        [
            "There is text under other terms:",
            *(f"  {text.describe()}" for text in texts),
            *explained,
            f'If the terms suit you, add --accept-licence "{best_first(texts)[0].licence}"',
        ]
    )


def best_first(bibles: list[PublicText]) -> list[PublicText]:
    """Sort Bibles: the longest first, then open ones, and then those that are not plainly old."""
    return sorted(
        bibles,
        key=lambda bible: (
            -round(bible.size / _VERSES_PER_STEP),
            not bible.is_open,
            bool(_OLD_YEAR.search(bible.file)),
            not bible.script,
            bible.file,
        ),
    )


def has_right_letters(bible: str, news: str, script: str) -> bool:
    """Return whether a Bible is written like the news, or else in `script`. Each may be ""."""
    letters = Counter(bible.replace("<range>", "").lower())
    counts = {letter: count for letter, count in letters.items() if letter.isalpha()}
    if news:
        fitting = set(news.lower())
    elif script:
        try:
            fitting = set(regex.findall(rf"\p{{Script={script}}}", "".join(counts)))
        except regex.error:  # a code for a mixture of scripts, such as Jpan
            return True
    else:
        return True
    shared = sum(count for letter, count in counts.items() if letter in fitting)
    return shared >= _LEAST_SHARED_LETTERS * sum(counts.values())


def _licence_key(licence: str) -> str:
    return re.sub(r"[\s_-]", "", licence).lower()
