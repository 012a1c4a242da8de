"""The result of the `map` command, and its layout as a table for a person to check."""

from dataclasses import dataclass
from pathlib import Path

from ..mapping.tag_map import MapEntry, TagMap

_MAX_TAG_COLUMN_WIDTH = 30  # a longer tag shifts its own row, and does not widen the whole table


@dataclass(frozen=True)
class LearnedMap(TagMap):
    """A map from a corpus's own tags to universal tags, as `learn_map` returns it.

    Printing it gives a table of the entries, with any warnings.

    Attributes:
        table: A dict from each of the corpus's tags to its universal tag. It can be given to
            `xpos_mapper`.
        entries: A `MapEntry` for each tag, with the commonest tag first. An entry has the `tag`,
            its `count` in the corpus, its commonest words as `examples`, the chosen `universal`
            tag, and the second choice as `runner_up`, which is None if the tag was pinned.
        source: The code of the language that the corpus was compared with.
        warnings: Messages about anything that may make the map less reliable.
        out: The file to which the map was written.

    Example:
        >>> learned = spacy_xpos.learn_map("assets/sample/fine-tags.txt", "tags.map", lang="id")
        >>> learned.table["kerja"]
        'VERB'
    """

    out: Path

    def __str__(self) -> str:
        total = sum(entry.count for entry in self.entries)
        longest_tag = max(len(entry.tag) for entry in self.entries)
        tag_width = min(longest_tag + 2, _MAX_TAG_COLUMN_WIDTH)
        rows = [_format_row(entry, total, tag_width) for entry in self.entries]
        return "\n".join(
            [
                f"{'Tag':{tag_width}}{'Words':>8}{'Share':>7}  {'Chosen':7}{'Runner-up':11}"
                "Examples",
                *rows,
                *(f"Warning: {warning}" for warning in self.warnings),
                f"Mapped {len(rows):,} tags, with '{self.source}' as the source, to {self.out}",
                "Check the commonest. Edit that file, or give your corrections as --pins.",
            ]
        )


def _format_row(entry: MapEntry, total: int, tag_width: int) -> str:
    tag = entry.tag + " "  # so that a tag which overflows its column does not touch its count
    share = entry.count / total
    runner_up = entry.runner_up or "pinned"
    examples = " ".join(entry.examples)
    return (
        f"{tag:{tag_width}}{entry.count:8,}{share:7.1%}  "
        f"{entry.universal:7}{runner_up:11}{examples}"
    )
