"""The languages in which a review page and a sheet address the speaker.

Each is one file, which `page_language_file` reads. Ours are in data/page_languages, and a
community's own may be anywhere.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from langcodes import standardize_tag

from ...about import DATA_FOLDER
from ...errors import XposError
from ...text.language_codes import codes_of, names_language, same_language
from ..io.files import File
from ..tagsets.tag_guide import TAG_KEYS
from .page_language_file import PLACEHOLDER, read_texts

FOLDER = DATA_FOLDER / "page_languages"
_ENGLISH_FILE = FOLDER / "en.txt"


@dataclass(frozen=True)
class PageLanguage:
    """The texts of one file, by their keys. English stands in for any that it lacks."""

    texts: dict[str, str]

    @property
    def code(self) -> str:
        """The language's tag, in the form that browsers know: "fr" for "fra"."""
        return standardize_tag(self.texts["language.code"])

    @property
    def name(self) -> str:
        """What its speakers call it."""
        return self.texts["language.name"]

    def say(self, key: str, **values: object) -> str:
        """Return a text with its placeholders filled in. Only the page's script counts things."""
        text = self.texts.get(key) or english().texts[key]
        return PLACEHOLDER.sub(lambda match: str(values[match[1]]), text)

    def tag_guide(self) -> dict[str, tuple[str, str]]:
        """Return each UD tag's meaning and its examples, of which X has none."""
        return {
            tag: (self.say(f"{tag}.meaning"), "" if tag == "X" else self.say(f"{tag}.examples"))
            for tag in TAG_KEYS
        }


@cache
def english() -> PageLanguage:
    return PageLanguage(read_texts(File(_ENGLISH_FILE)))


@cache
def built_in_languages() -> tuple[PageLanguage, ...]:
    """Return the languages that come with the package, English first."""
    others = sorted(set(FOLDER.glob("*.txt")) - {_ENGLISH_FILE})
    return english(), *map(_read_language, others)


def _read_language(path: Path) -> PageLanguage:
    return PageLanguage(read_texts(File(path), english().texts))


def find_page_language(choice: str | Path) -> PageLanguage:
    """Return the language in a file, or the built-in one that a code or a name stands for.

    Raises:
        XposError: There is no such language or file, or the file has a mistake.
    """
    path, label = Path(choice), str(choice)
    if path.is_file() or path.suffix or len(path.parts) > 1:
        return _read_language(path)
    for language in built_in_languages():
        if names_language(label, language.code) or label.lower() == language.name.lower():
            return language
    codes = ", ".join(language.code for language in built_in_languages())
    raise XposError(
        f"There are no texts for a page in '{choice}'. Use one of: {codes}. Or translate a copy "
        f"of {_ENGLISH_FILE}, and give its path."
    )


def default_page_language(sources: Iterable[tuple[str, int]]) -> PageLanguage:
    """Return the language with the most pairs, or English if we have no texts for that one.

    `sources` gives each source's code and its number of pairs.
    """
    pairs: Counter[str] = Counter()
    for lang, count in sources:
        pairs[next(iter(codes_of(lang)), lang)] += count  # "pt" and "pt-BR" count together
    main = max(pairs, key=pairs.__getitem__, default="en")
    return next((x for x in built_in_languages() if same_language(x.code, main)), english())
