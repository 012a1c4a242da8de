"""Verse references, in the ways that people write them."""

import re
from functools import cache

Verse = tuple[str, int, int]  # USFM book code, chapter, verse

# In canonical order: the USFM code, the English name, and abbreviations that do not begin it.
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
_WRITTEN = re.compile(
    r"(?:b\.)?(?P<book>[1-4]?\.? ?[^\W\d][\w ]{0,30}?)[ ._]{1,2}(?P<chapter>[0-9]{1,3})[:.]"
    r"(?P<verses>[0-9]{1,3}[a-z]?(?:[-–,][0-9]{1,3}[a-z]?)*)"
)
_NUMBERED = re.compile(r"(0?[1-9]|[1-5][0-9]|6[0-6])([01][0-9]{2})([01][0-9]{2})")


@cache
def book_code(name: str) -> str:
    """The USFM code of a book. A name that is not English stands for itself."""
    name = re.sub(r"^(iii|ii|i) ", lambda roman: str(len(roman[1])), name.lower())
    name = re.sub(r"[\s.]", "", name)
    exact = (code for code, *names in _BOOKS if name == code.lower() or name in names)
    begun = (code for code, full, *_ in _BOOKS if full.startswith(name) and len(name) > 1)
    return next(exact, None) or next(begun, name.upper())


def verse_numbers(written: str) -> range:
    """The verses in "4", "4a", "4-6" or "4,5"."""
    numbers = [int(number) for number in re.findall(r"[0-9]{1,3}", written)]
    return range(min(numbers), max(numbers) + 1)


def parse_reference(written: str) -> list[Verse] | None:
    """The verses in "MRK 1:4", "1 John 2.3-4", "b.MAR.1.4" or "41001004"; else None."""
    if match := _WRITTEN.fullmatch(written.strip()):
        book, chapter = book_code(match["book"]), int(match["chapter"])
        return [(book, chapter, verse) for verse in verse_numbers(match["verses"])]
    if match := _NUMBERED.fullmatch(written.strip()):
        return [(_BOOKS[int(match[1]) - 1][0], int(match[2]), int(match[3]))]
    return None
