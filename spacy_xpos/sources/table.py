"""The source languages that need no tagger from the user. CONTRIBUTING.md says how to add one."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from anyascii import anyascii

from ..about import DATA_FOLDER
from ..text.language_codes import codes_of, names_language, same_language


class BuiltInSource(NamedTuple):
    """One source language.

    Attributes:
        lang: Its code.
        name: Its English name.
        own_name: What its speakers call it, as in the heading of a column.
        bible: The file in eBible that `fetch` pairs other Bibles with. It must be openly licensed.
        treebanks: The names in Universal Dependencies of those that its model learned from.
        men: The word for "he", and common nouns for one man, as a subject has them. They show
            which forms of a target are masculine, as dictionaries usually cite those.
    """

    lang: str
    name: str
    own_name: str
    bible: str
    treebanks: tuple[str, ...]
    men: str

    def file(self, ending: str) -> Path:
        """Return the path of its model (".npz") or of its function words (".txt")."""
        return DATA_FOLDER / "sources" / f"{self.lang}{ending}"

    def is_named_by(self, label: str) -> bool:
        """Return whether a column heading or a key, such as "fr" or "Francais", stands for it."""
        own_name = anyascii(self.own_name).lower()
        is_own = anyascii(label).split("(")[0].strip().lower() in (own_name, own_name.split()[-1])
        return is_own or names_language(label, self.lang)

    @property
    def trained_on(self) -> str:
        return f"UD {self.name} {' and '.join(self.treebanks)}"


ENGLISH = BuiltInSource(
    "en", "English", "English", "engwebp.txt", ("EWT",),
    men="he man boy king father son brother husband lord president minister mr mr. prince pope god "
    "leader chairman spokesman governor",
)  # fmt: skip
BUILT_IN_SOURCES = (
    ENGLISH,
    BuiltInSource(
        "fr", "French", "français", "fraLSG.txt", ("GSD", "PUD"),
        men="il homme garçon roi père fils frère mari seigneur président m. prince pape dieu chef",
    ),
    BuiltInSource(
        "es", "Spanish", "español", "spabes.txt", ("GSD", "PUD"),
        men="él hombre niño rey padre hijo hermano marido señor presidente ministro príncipe dios",
    ),
    BuiltInSource(
        "pt", "Portuguese", "português", "porbr2018.txt", ("Bosque", "PUD"),
        men="ele homem menino rei pai filho irmão marido senhor presidente ministro príncipe deus",
    ),
    BuiltInSource(
        "ru", "Russian", "русский", "russyn.txt", ("GSD", "PUD"),
        men="он человек мужчина мальчик царь отец сын брат муж господь президент министр бог",
    ),
    BuiltInSource(
        "id", "Indonesian", "bahasa Indonesia", "ind.txt", ("GSD", "PUD"),
        men="ia dia pria laki-laki raja ayah bapa putra suami tuhan presiden menteri pangeran",
    ),
)  # fmt: skip


def built_in_source(lang: str) -> BuiltInSource | None:
    """Return the row for any code of a language, such as "fra" or "fr-CA", if it has one."""
    codes = codes_of(lang)
    return next((source for source in BUILT_IN_SOURCES if source.lang in codes), None)


def sources_for(target_lang: str) -> list[BuiltInSource]:
    """Return the built-in sources, in order, without the target's own language."""
    return [source for source in BUILT_IN_SOURCES if not same_language(source.lang, target_lang)]


def source_names(conjunction: str, sources: Sequence[BuiltInSource] = BUILT_IN_SOURCES) -> str:
    """Return a phrase such as "English, French or Spanish"."""
    *others, last = (source.name for source in sources)
    return f"{', '.join(others)} {conjunction} {last}" if others else last
