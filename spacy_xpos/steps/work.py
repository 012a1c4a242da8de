"""What the steps hand to each other, and how it is stored."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..alignment.links import Links
from ..constraints.types import TypeConstraints
from ..corpus import Corpus
from ..formats.reading import Reading
from ..formats.store import Format
from ..lexicon import Lexicon
from ..models.storage import pack_lexicon, unpack_lexicon


@dataclass(frozen=True)
class Source:
    """All pairs with one source language."""

    lang: str
    tagger: str
    text: Corpus  # distinct sentences
    tags: np.ndarray  # uint8 [tokens, 17]: probabilities, in 255ths
    sentences: np.ndarray  # int32 [pairs]: each pair's sentence in `text`
    targets: np.ndarray  # int32 [pairs]: and in the target text
    bitexts: np.ndarray  # int32 [pairs]: the manifest entry that it came from
    lines: np.ndarray  # int32 [pairs]: and its line there
    is_linked: np.ndarray  # bool [pairs]: the user gave its links
    given_links: Links


@dataclass(frozen=True)
class Prepared:
    lang: str
    split: str | None  # see `choose_split`
    target: Corpus  # distinct sentences, so that several sources meet on one
    sources: list[Source]
    lexicon: Lexicon
    bitexts: list[Reading]
    dictionaries: list[Reading]


@dataclass(frozen=True)
class Aligned:
    links: list[Links]  # for each source
    bitexts: list[Reading]  # brought up to date with the pairs that did not match


def _pack_prepared(prepared: Prepared) -> dict[str, Any]:
    return vars(prepared) | {
        "target": vars(prepared.target),
        "sources": [
            vars(source) | {"text": vars(source.text), "given_links": vars(source.given_links)}
            for source in prepared.sources
        ],
        "lexicon": pack_lexicon(prepared.lexicon),
        "bitexts": [asdict(reading) for reading in prepared.bitexts],
        "dictionaries": [asdict(reading) for reading in prepared.dictionaries],
    }


def _unpack_prepared(data: dict[str, Any]) -> Prepared:
    sources = [
        source | {"text": Corpus(**source["text"]), "given_links": Links(**source["given_links"])}
        for source in data["sources"]
    ]
    parts: dict[str, Any] = {
        "target": Corpus(**data["target"]),
        "sources": [Source(**source) for source in sources],
        "lexicon": unpack_lexicon(data["lexicon"]),
        "bitexts": [Reading(**reading) for reading in data["bitexts"]],
        "dictionaries": [Reading(**reading) for reading in data["dictionaries"]],
    }
    return Prepared(**data | parts)


PREPARED = Format("prepared corpus", 1, _pack_prepared, _unpack_prepared)
ALIGNED = Format[Aligned](
    "set of links",
    1,
    asdict,
    lambda data: Aligned(
        [Links(**links) for links in data["links"]], [Reading(**r) for r in data["bitexts"]]
    ),
)
VOTES = Format[np.ndarray]("set of token constraints", 1, lambda votes: votes, np.asarray)
TYPES = Format[TypeConstraints]("set of type constraints", 1, vars, lambda d: TypeConstraints(**d))


class Work:
    """The folder in which the steps of one job leave their outputs."""

    def __init__(self, folder: Path) -> None:
        self.prepared = folder / "corpus.npz"
        self.aligned = folder / "links.npz"
        self.votes = folder / "tokens.npz"
        self.types = folder / "types.npz"
