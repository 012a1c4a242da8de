"""Parsing verse references, in the ways that people and corpora write them.

    MRK 1:4         a USFM book code
    1 John 2.3-4    a book's name or its beginning, here with a range of verses
    b.MAR.1.4       an ID from CES XML
    41001004        the book's number, and three digits each for the chapter and the verse

Books are identified by their USFM codes, so that all these forms match one another.
"""

import re
from functools import lru_cache
from typing import NamedTuple

import regex

from ..io.files import File

Verse = tuple[str, int, int]  # the book's USFM code, the chapter, and the verse number

# The 66 books, in the order in which they are numbered, and then the deuterocanonical ones. Each
# has its USFM code, its English name, and any other names and abbreviations that are not simply
# the beginning of that name.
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
    2JN 2john, 3JN 3john, JUD jude, REV revelation revelations,
    TOB tobit, JDT judith, ESG esthergreek, WIS wisdomofsolomon, SIR sirach ecclesiasticus,
    BAR baruch, LJE letterofjeremiah epj, S3Y prayerofazariah, SUS susanna, BEL belandthedragon,
    1MA 1maccabees, 2MA 2maccabees, 3MA 3maccabees, 4MA 4maccabees, 1ES 1esdras, 2ES 2esdras 4es,
    MAN prayerofmanasseh prm, PS2 psalm151 psx, ODA odes, PSS psalmsofsolomon,
    EZA ezraapocalypse, JUB jubilees, ENO enoch, DAG danielgreek dng
"""
_BOOKS = [book.split() for book in _BOOK_NAMES.split(",")]
BOOK_CODES = tuple(code for code, *_ in _BOOKS)

# A verse, a part of one ("4a"), or a range or a list of those. Right-to-left text has a direction
# mark before the hyphen or the comma.
# A part is one letter, of any script. Before anything else, that is the start of the verse's text.
_VERSE = r"\d{1,3}(?:\p{L}\p{M}*(?=[\s|\u200e\u200f]|[-–‑,،]\W?\d|\Z)|[a-z](?!\w))?"
VERSE_NUMBERS = rf"{_VERSE}(?:[\u200e\u200f]?[-–‑,،][\u200e\u200f]?{_VERSE}){{0,20}}"

# The `regex` library counts vowel signs as word characters, which names in many scripts need.
_NAMED_REFERENCE = regex.compile(
    r"(?:b\.)?"  # the prefix of a CES ID
    r"(?P<book>S3Y|[1-4]?\.?[ \xa0]?"  # the number in "1 John", "1. John" or "1JN"
    r"[^\W\d][\w \xa0]{0,30}?)"  # a name in any script, which may have spaces: "Song of Songs"
    r"[ \xa0._|]{1,2}"  # as in "Mk 1", "Mk.1", "Mk_1", "Mk. 1" or "Mk|1"
    r"(?P<chapter>\d{1,3})[:.|]"
    rf"(?P<verses>{VERSE_NUMBERS})"
)
_NUMERIC_REFERENCE = regex.compile(
    r"(?P<book>0?[1-9]|[1-5][0-9]|6[0-6])"  # from 1 to 66
    r"(?P<chapter>[01][0-9]{2})"  # chapters and verses are all below 200
    r"(?P<verses>[01][0-9]{2})(?!\d)"
)
_ROMAN_PREFIX = re.compile(r"^(iii|ii|i) ")  # as in "II Kings"; its length is its value

_SHOWN_CHARACTERS = 40  # of a bad reference, which may be a whole line of text


class Reference(NamedTuple):
    """A reference that was found at the start of a text."""

    verses: list[Verse]
    is_segment: bool  # whether it names a part of a verse, such as "4a"
    length: int  # in characters


@lru_cache(1024)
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


def verse_numbers(written: str) -> list[int]:
    """Return the verses, in order, of a match of `VERSE_NUMBERS`: "4-6,9" gives 4, 5, 6 and 9."""
    verses: set[int] = set()
    for item in re.split("[,،]", written):
        ends = [int(number) for number in re.findall(r"\d+", item)]
        verses.update(range(min(ends, default=1), max(ends, default=0) + 1))
    return sorted(verses)


def has_segment(written: str) -> bool:
    """Return True if a match of `VERSE_NUMBERS` names a part of a verse."""
    return any(map(str.isalpha, written))


def leading_reference(text: str) -> Reference | None:
    """Return the reference that a text starts with, if there is one."""
    if match := _NAMED_REFERENCE.match(text):
        book = book_code(match["book"])
    elif match := _NUMERIC_REFERENCE.match(text):
        book = BOOK_CODES[int(match["book"]) - 1]
    else:
        return None
    if not match["chapter"].isdecimal() or not (numbers := verse_numbers(match["verses"])):
        return None  # `regex` may know digits that are newer than Python's
    verses = [(book, int(match["chapter"]), verse) for verse in numbers]
    return Reference(verses, has_segment(match["verses"]), match.end())


def parse_reference(written: str) -> list[Verse] | None:
    """Return the verses that a reference covers, or None if the text is not a reference."""
    written = written.strip()
    reference = leading_reference(written)
    return reference.verses if reference and reference.length == len(written) else None


def require_reference(file: File, line: int, written: str) -> list[Verse]:
    """Return the verses that a reference covers, or raise an error that names `file` and `line`."""
    if verses := parse_reference(written):
        return verses
    raise file.error(
        line, f"'{written[:_SHOWN_CHARACTERS]}' is not a verse reference. Write it as in 'MRK 1:4'."
    )


def format_reference(verse: Verse) -> str:
    """Return a verse as in "MRK 1:4"."""
    book, chapter, number = verse
    return f"{book} {chapter}:{number}"
