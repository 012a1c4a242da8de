"""The catalogue of public translations: where each file is, and what variety it is in.

The facts are in data/catalogue.tsv, which `recipes.catalogue` writes. A *variety* is a language
in one script, and perhaps of one region. Its *tag* is what users type, such as "sw" or "sr-Latn".
"""

import csv
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import chain
from pathlib import PurePosixPath
from typing import NamedTuple

from ..about import DATA_FOLDER
from ..formats.release.licences import is_open
from ..sources.table import BuiltInSource
from .download import address_of

CATALOGUE = DATA_FOLDER / "catalogue.tsv"


class Repository(NamedTuple):
    """Where a corpus is published. The commit is pinned, so that its text cannot change."""

    title: str
    name: str  # on GitHub
    commit: str
    authors: str


_FLORES = Repository(
    title="FLORES-200",
    name="common-parallel-corpora/common-parallel-corpora",
    commit="dbc2cd91df89c52dffe899efe7ea4dff63e172fc",
    authors="the NLLB Team (2022)",
)
# All the files of a corpus have the same sentences or verses, line for line.
CORPORA = {
    "ntrex": Repository(
        title="NTREX-128",
        name="MicrosoftTranslator/NTREX",
        commit="8561f6a622db9edad1217683e5c83daefd8bb2bf",
        authors="Federmann, Kocmi and Xin (2022)",
    ),
    "flores-dev": _FLORES,
    "flores-devtest": _FLORES,
    "ebible": Repository(
        title="eBible",
        name="davidbaines/ebible_data",
        commit="7ebecfb4649edc87bb489c491bc2945b7ee34dbe",
        authors="from eBible.org",
    ),
}


@dataclass(frozen=True)
class PublicText:
    """One file of a corpus. The fields are the catalogue's columns.

    Attributes:
        corpus: A key of `CORPORA`.
        path: Its path in the corpus's repository.
        lang: The code of its language, as `lookup.language_key` gives it.
        script: Its ISO 15924 code, or "" for a Bible whose script is not reliably recorded.
        region: Such as "BR", or "" if it is for no region in particular.
        size: Its number of sentences or verses.
        licence: As the corpus states it.
        holder: Who holds the copyright, or "".
        git_blob: Its hash in git.
    """

    corpus: str
    path: str
    lang: str
    script: str
    region: str
    size: int
    licence: str
    holder: str
    git_blob: str

    @property
    def file(self) -> str:
        return PurePosixPath(self.path).name

    @property
    def is_bible(self) -> bool:
        return self.corpus == "ebible"

    @property
    def is_open(self) -> bool:
        return is_open(self.licence)

    @property
    def credit(self) -> str:
        corpus = CORPORA[self.corpus]
        title = f"{corpus.title} {PurePosixPath(self.file).stem}" if self.is_bible else corpus.title
        holder = f"© {self.holder}" if self.holder else ""
        parts = (title, holder, corpus.authors, f"https://github.com/{corpus.name}", self.doubt)
        return ", ".join(filter(None, parts))

    @property
    def doubt(self) -> str:
        """Why its language or its licence may be other than the corpus states, or ""."""
        for twin in _texts_by_content().get(self.git_blob, ()):
            if twin.lang != self.lang:
                return f"Its language is in doubt: the same text is {twin.file}, in '{twin.lang}'"
            if twin.licence != self.licence:
                return (
                    f"Its licence is in doubt: the same text is {twin.file}, under '{twin.licence}'"
                )
        return ""

    def url(self, mirror: str | None) -> str:
        corpus = CORPORA[self.corpus]
        return address_of(corpus.name, corpus.commit, self.path, mirror)

    def describe(self) -> str:
        """Return a line such as "swhonen.txt (eBible, 31,103 verses): CC BY-SA 4.0, Biblica"."""
        size = f"{self.size:,} {'verses' if self.is_bible else 'sentences'}"
        terms = ", ".join(filter(None, (self.licence, self.holder)))
        return f"{self.file} ({CORPORA[self.corpus].title}, {size}): {terms}" + (
            f". {self.doubt}" if self.doubt else ""
        )


@dataclass(frozen=True)
class Variety:
    """A language in one script. `script` and `region` are "" if the language has only one."""

    lang: str
    script: str = ""
    region: str = ""

    @property
    def tag(self) -> str:
        return "-".join(filter(None, (self.lang, self.script, self.region)))

    def texts(self) -> list[PublicText]:
        """Return the files that may be in this variety. A region's own replace the general ones."""
        in_script = [
            text
            for text in texts_by_language()[self.lang]
            if not self.script or text.script in (self.script, "")
        ]
        regional = {text.corpus for text in in_script if text.region == self.region}
        return [
            text
            for text in in_script
            if text.region == (self.region if text.corpus in regional else "")
        ]


@cache
def texts_by_language() -> dict[str, list[PublicText]]:
    """Return the catalogue."""
    texts = defaultdict(list)
    with CATALOGUE.open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream, delimiter="\t"):
            size = int(row.pop("size"))
            texts[row["lang"]].append(PublicText(size=size, **row))
    return dict(texts)


@cache
def _texts_by_content() -> dict[str, list[PublicText]]:
    texts = defaultdict(list)
    for text in chain.from_iterable(texts_by_language().values()):
        texts[text.git_blob].append(text)
    return dict(texts)


def source_text(source: BuiltInSource, corpus: str) -> PublicText:
    """Return a source's file that the others of a corpus are paired with."""
    texts = (text for text in texts_by_language()[source.lang] if text.corpus == corpus)
    return next(x for x in texts if (x.file == source.bible if x.is_bible else not x.region))


def varieties_of(lang: str) -> list[Variety]:
    """Return the varieties of a language that the catalogue tells apart."""
    texts = texts_by_language()[lang]
    has_several_scripts = len({text.script for text in texts if text.script}) > 1
    varieties = {
        Variety(lang, text.script if has_several_scripts else "", text.region)
        for text in texts
        if text.script or not has_several_scripts
    }
    return sorted(varieties, key=lambda variety: variety.tag)
