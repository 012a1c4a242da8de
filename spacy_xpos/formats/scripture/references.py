"""Parsing verse references, in the ways that people and corpora write them.

    MRK 1:4         a USFM book code
    1 John 2.3-4    a book's name or its beginning, here with a range of verses
    b.MAR.1.4       an ID from CES XML
    41001004        the book's number, and three digits each for the chapter and the verse

Books are identified by their USFM codes, so that all these forms match one another.
"""

import re
from functools import cache

from ..files import File

Verse = tuple[str, int, int]  # the book's USFM code, the chapter, and the verse number

# The 66 books, in the order in which they are numbered. Each has its USFM code, its English name,
# and any other names and abbreviations that are not simply the beginning of that name.
_BOOK_NAMES = """
    GEN genesis, EXO exodus, LEV leviticus, NUM numbers, DEU deuteronomy, JOS joshua, JDG judges,
    RUT ruth, 1SA 1samuel, 2SA 2samuel, 1KI 1kings 1kgs, 2KI 2kings 2kgs, 1CH 1chronicles,
    2CH 2chronicles, EZR ezra, NEH nehemiah, EST esther, JOB job, PSA psalms, PRO proverbs,
    ECC ecclesiastes, SNG songofsolomon songofsongs sol, ISA isaiah, JER jeremiah,
    LAM lamentations, EZK ezekiel, DAN daniel, HOS hosea, JOL joel, AMO amos, OBA obadiah,
    JON jonah, MIC micah, NAM nahum, HAB habakkuk, ZEP zephaniah, HAG haggai, ZEC zechariah,
    MAL malachi, MAT matthew mt, MRK mark mk, LUK luke lk, JHN john jn, ACT acts, ROM romans,
    1CO 1corinthians, 2CO 2corinthians, GAL galatians, EPH ephesians, PHP philippians,
    COL colossians, 1TH 1thessalonians, 2TH 2thessalonians, 1TI 1timothy, 2TI 2timothy,
    TIT titus, PHM philemon phlm, HEB hebrews, JAS james, 1PE 1peter, 2PE 2peter, 1JN 1john,
    2JN 2john, 3JN 3john, JUD jude, REV revelation revelations
"""
_BOOKS = [book.split() for book in _BOOK_NAMES.split(",")]

_NAMED_REFERENCE = re.compile(
    r"(?:b\.)?"  # the prefix of a CES ID
    r"(?P<book>[1-4]?\.? ?"  # the number in "1 John", "1. John" or "1JN"
    r"[^\W\d][\w ]{0,30}?)"  # a name in any script, which may have spaces: "Song of Songs"
    r"[ ._]{1,2}"  # as in "Mk 1", "Mk.1", "Mk_1" or "Mk. 1"
    r"(?P<chapter>[0-9]{1,3})[:.]"
    r"(?P<verses>[0-9]{1,3}[a-z]?"  # a verse, or a part of one: "4a"
    r"(?:[-–,][0-9]{1,3}[a-z]?)*)"  # the rest of a range or a list
)
_NUMERIC_REFERENCE = re.compile(
    r"(?P<book>0?[1-9]|[1-5][0-9]|6[0-6])"  # from 1 to 66
    r"(?P<chapter>[01][0-9]{2})"  # chapters and verses are all below 200
    r"(?P<verse>[01][0-9]{2})"
)
_ROMAN_PREFIX = re.compile(r"^(iii|ii|i) ")  # as in "II Kings"; its length is its value

_SHOWN_CHARACTERS = 40  # of a bad reference, which may be a whole line of text


@cache
def book_code(name: str) -> str:
    """Return the USFM code for a book's code, English name or abbreviation.

    The first two or more characters of a name stand for the first book that starts with them. An
    unknown name is returned in capitals, so it still matches the same name on the other side.
    """
    name = _ROMAN_PREFIX.sub(lambda numeral: str(len(numeral[1])), name.lower())
    name = re.sub(r"[\s.]", "", name)
    for code, *names in _BOOKS:
        if name == code.lower() or name in names:
            return code
    for code, full_name, *_ in _BOOKS:
        if len(name) > 1 and full_name.startswith(name):
            return code
    return name.upper()


def verse_numbers(written: str) -> range:
    """Return all the verses from the lowest to the highest number in "4", "4a", "4-6" or "4,5"."""
    numbers = [int(number) for number in re.findall(r"[0-9]{1,3}", written)]
    return range(min(numbers), max(numbers) + 1)


def parse_reference(written: str) -> list[Verse] | None:
    """Return the verses that a reference covers, or None if the text is not a reference."""
    if match := _NAMED_REFERENCE.fullmatch(written.strip()):
        book, chapter = book_code(match["book"]), int(match["chapter"])
        return [(book, chapter, verse) for verse in verse_numbers(match["verses"])]
    if match := _NUMERIC_REFERENCE.fullmatch(written.strip()):
        book, *_ = _BOOKS[int(match["book"]) - 1]
        return [(book, int(match["chapter"]), int(match["verse"]))]
    return None


def require_reference(file: File, line: int, written: str) -> list[Verse]:
    """Return the verses that a reference covers, or raise an error that names `file` and `line`."""
    if verses := parse_reference(written):
        return verses
    raise file.error(
        line, f"'{written[:_SHOWN_CHARACTERS]}' is not a verse reference. Write it as in 'MRK 1:4'."
    )
