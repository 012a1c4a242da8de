"""The source languages that need no tagger from the user. CONTRIBUTING.md says how to add one."""

from pathlib import Path
from typing import NamedTuple

from ..about import DATA_FOLDER
from ..text.language_codes import codes_of


class BuiltInSource(NamedTuple):
    """One source language.

    Attributes:
        lang: Its code.
        name: Its English name.
        treebanks: The names in Universal Dependencies of those that its model learned from.
    """

    lang: str
    name: str
    treebanks: tuple[str, ...]

    def file(self, ending: str) -> Path:
        """Return the path of its model (".npz") or of its function words (".txt")."""
        return DATA_FOLDER / "sources" / f"{self.lang}{ending}"

    @property
    def trained_on(self) -> str:
        return f"UD {self.name} {' and '.join(self.treebanks)}"


ENGLISH = BuiltInSource("en", "English", ("EWT",))
BUILT_IN_SOURCES = (
    ENGLISH,
    BuiltInSource("fr", "French", ("GSD", "PUD")),
    BuiltInSource("es", "Spanish", ("GSD", "PUD")),
    BuiltInSource("pt", "Portuguese", ("Bosque", "PUD")),
    BuiltInSource("ru", "Russian", ("GSD", "PUD")),
    BuiltInSource("id", "Indonesian", ("GSD", "PUD")),
)


def built_in_source(lang: str) -> BuiltInSource | None:
    """Return the row for any code of a language, such as "fra" or "fr-CA", if it has one."""
    codes = codes_of(lang)
    return next((source for source in BUILT_IN_SOURCES if source.lang in codes), None)
