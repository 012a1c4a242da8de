"""Pairing two translations of the Bible verse by verse.

Translators sometimes merge several verses into one passage, a range, and two translations may
merge different ones. Passages that share a verse are therefore joined into one pair:

    source    [1 2] [3]   [4]
    target    [1] [2 3]   [4]
    pairs     [1 2 3]     [4]
"""

from collections.abc import Iterator
from dataclasses import dataclass

from ..files import File
from ..reading import Reading
from .references import Verse

# The book of every verse in an eBible file that has no vref.txt. The chapter is then 0, and the
# verse number is the index of the line.
UNNAMED_BOOK = ""


@dataclass
class Passage:
    """The text of one verse, or of a range of verses that are translated together."""

    verses: list[Verse]
    text: str  # empty if the verse is not translated
    line: int  # where it starts in its file


@dataclass(frozen=True)
class Scripture:
    """A translation of the Bible, or of a part of it."""

    file: File  # the file, folder or archive that the user named
    kind: str  # the format as users see it, such as "USFM"
    passages: list[Passage]

    @property
    def has_references(self) -> bool:
        """Whether the books are known. They are not for an eBible file without a vref.txt."""
        if not self.passages:
            return True
        book, _, _ = self.passages[0].verses[0]
        return book != UNNAMED_BOOK


def pair_passages(
    source: Scripture, target: Scripture, reading: Reading
) -> Iterator[tuple[Passage, Passage]]:
    """Yield (source, target) passages that cover the same verses, in the order of the target.

    A group of joined passages in which either side lacks a verse is left out, and counted in
    `reading`. That also gets a warning if the two translations number their verses differently.
    """
    if source.has_references != target.has_references:
        unreferenced = target if source.has_references else source
        raise unreferenced.file.error(
            None,
            "this eBible text can be paired by verse only with the list of verses. "
            "Put eBible's vref.txt in the same folder.",
        )
    source_passages = [passage for passage in source.passages if passage.text]
    target_passages = [passage for passage in target.passages if passage.text]
    if books := _differently_numbered_books(source_passages, target_passages):
        reading.warnings.append(
            f"{source.file} and {target.file} number the verses of {', '.join(books)} differently. "
            "Pairs that do not match are left out when the words are aligned."
        )

    groups = _VerseGroups([*source_passages, *target_passages])
    source_groups = groups.collect(source_passages)
    target_groups = groups.collect(target_passages)
    for root in target_groups | source_groups:  # the target's groups first, then any others
        source_passage = _join(source_groups.get(root, []))
        target_passage = _join(target_groups.get(root, []))
        if set(source_passage.verses) == set(target_passage.verses):
            yield source_passage, target_passage
        else:
            reading.skip("verses missing on one side", target_passage.line)


class _VerseGroups:
    """A union-find structure over verses, in which the verses of each passage are in one group.

    A group is a tree, and is identified by its root. A verse without a parent is a root.
    """

    def __init__(self, passages: list[Passage]) -> None:
        self._parents: dict[Verse, Verse] = {}
        for passage in passages:
            for verse in passage.verses[1:]:
                self._parents[self._root(verse)] = self._root(passage.verses[0])

    def collect(self, passages: list[Passage]) -> dict[Verse, list[Passage]]:
        """Return the passages of each group, by its root, in their original order."""
        by_root: dict[Verse, list[Passage]] = {}
        for passage in passages:
            by_root.setdefault(self._root(passage.verses[0]), []).append(passage)
        return by_root

    def _root(self, verse: Verse) -> Verse:
        parents = self._parents
        while (parent := parents.get(verse, verse)) != verse:
            parents[verse] = parents.get(parent, parent)  # shortens the path for the next search
            verse = parent
        return verse


def _join(passages: list[Passage]) -> Passage:
    """Return the passages as one. No passages give an empty one, on line 0."""
    return Passage(
        verses=[verse for passage in passages for verse in passage.verses],
        text=" ".join(passage.text for passage in passages),
        line=passages[0].line if passages else 0,
    )


def _differently_numbered_books(source: list[Passage], target: list[Passage]) -> list[str]:
    """Return the books in which some chapter ends on a different verse on the two sides."""
    source_ends, target_ends = _last_verses(source), _last_verses(target)
    shared_chapters = source_ends.keys() & target_ends.keys()
    differing = [key for key in shared_chapters if source_ends[key] != target_ends[key]]
    return sorted({book for book, _ in differing})


def _last_verses(passages: list[Passage]) -> dict[tuple[str, int], int]:
    """Return the highest verse number of each (book, chapter)."""
    verses = sorted(verse for passage in passages for verse in passage.verses)
    # Each verse overwrites the lower ones of its chapter.
    return {(book, chapter): verse for book, chapter, verse in verses if book != UNNAMED_BOOK}
