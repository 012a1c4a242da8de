"""Finding the source and the target among labels: the headings of a table, or the keys of JSON.

A label names a side either by its language ("English", "sw") or by its role ("source").
"""

from collections.abc import Sequence

from ...errors import XposError
from ...sources.table import built_in_source
from ...text.language_codes import names_language, variety_distance

SOURCE_ROLE = {"source", "src", "original", "source text", "source sentence"}
TARGET_ROLE = {"target", "tgt", "trg", "translation", "target text", "target sentence"}


class MissingLanguageError(XposError):
    """A file does not have a language that was asked for. `labels` are those that it has."""

    def __init__(self, error: XposError, labels: Sequence[str] = ()) -> None:
        super().__init__(str(error))
        self.labels = list(labels)


def find_by_role(labels: Sequence[str], role: set[str]) -> list[int]:
    """Return the positions of the labels that are in `role`, ignoring case and underscores."""
    return [n for n, label in enumerate(labels) if label.lower().replace("_", " ").strip() in role]


def find_by_language_or_role(labels: Sequence[str], lang: str, role: set[str]) -> list[int]:
    """Return the positions of the labels that name `lang`, or if none does, of those in `role`.

    Of several labels such as "sr-Latn" and "sr-Cyrl", the one that suits `lang` best is first.
    """
    source = built_in_source(lang)
    by_language = [
        n
        for n, label in enumerate(labels)
        if label and (names_language(label, lang) or (source and source.is_named_by(label)))
    ]
    by_language.sort(key=lambda n: variety_distance(labels[n].strip(), lang))
    return by_language or find_by_role(labels, role)
