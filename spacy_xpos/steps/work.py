"""What the steps hand to each other, and how it is stored."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..alignment.links import Links
from ..alignment.parallel_text import Shard, Source
from ..alignment.storage import SHARD_LINKS
from ..constraints.projection import Votes
from ..constraints.types import TypeConstraints
from ..errors import file_error
from ..formats.reading import Reading
from ..formats.shards import ShardStore, shard_folder
from ..formats.store import Format, Value
from ..models.storage import pack_lexicon, unpack_lexicon
from ..text.corpus import Corpus
from ..text.lexicon import Lexicon
from .methods import Method


@dataclass(frozen=True)
class PreparedCorpus:
    lang: str
    split: str | None  # see `choose_split`
    kinds: list[str]  # the manifest's keys
    target: Corpus  # of the first shard
    sources: list[Source]  # likewise
    lexicon: Lexicon
    answers: Lexicon
    labelled: Corpus
    labelled_tags: np.ndarray  # [tokens]: see `tags.tag_bits`
    bitexts: list[Reading]
    dictionaries: list[Reading]
    other_files: list[Reading]
    shards: int = 1
    digest: str = ""  # of the later shards, so that this file changes with them

    def shown_text(self) -> Shard:
        """What examples are taken from: the first shard, or else the labelled sentences."""
        return Shard(self.target if len(self.target) else self.labelled, self.sources)


@dataclass(frozen=True)
class AlignedCorpus:
    links: list[Links]  # for each source of the first shard
    bitexts: list[Reading]  # brought up to date with the pairs that did not match


def _pack_shard(shard: Shard | PreparedCorpus) -> dict[str, Any]:
    return {
        "target": vars(shard.target),
        "sources": [
            vars(source) | {"text": vars(source.text), "given_links": vars(source.given_links)}
            for source in shard.sources
        ],
    }


def _unpack_shard(data: dict[str, Any]) -> Shard:
    sources = [
        source | {"text": Corpus(**source["text"]), "given_links": Links(**source["given_links"])}
        for source in data["sources"]
    ]
    return Shard(Corpus(**data["target"]), [Source(**source) for source in sources])


def _pack_prepared(prepared: PreparedCorpus) -> dict[str, Any]:
    return vars(prepared) | {
        **_pack_shard(prepared),
        "lexicon": pack_lexicon(prepared.lexicon),
        "answers": pack_lexicon(prepared.answers),
        "labelled": vars(prepared.labelled),
        "other_files": [asdict(reading) for reading in prepared.other_files],
        "bitexts": [asdict(reading) for reading in prepared.bitexts],
        "dictionaries": [asdict(reading) for reading in prepared.dictionaries],
    }


def _unpack_prepared(data: dict[str, Any]) -> PreparedCorpus:
    parts: dict[str, Any] = {
        **vars(_unpack_shard(data)),
        "lexicon": unpack_lexicon(data["lexicon"]),
        "answers": unpack_lexicon(data["answers"]),
        "labelled": Corpus(**data["labelled"]),
        "other_files": [Reading(**reading) for reading in data["other_files"]],
        "bitexts": [Reading(**reading) for reading in data["bitexts"]],
        "dictionaries": [Reading(**reading) for reading in data["dictionaries"]],
    }
    return PreparedCorpus(**data | parts)


SHARD = Format("shard of a corpus", 1, _pack_shard, _unpack_shard)
PREPARED = Format("prepared corpus", 2, _pack_prepared, _unpack_prepared)
ALIGNED = Format[AlignedCorpus](
    "set of links",
    1,
    asdict,
    lambda data: AlignedCorpus(
        [Links(**links) for links in data["links"]], [Reading(**r) for r in data["bitexts"]]
    ),
)
VOTES = Format[Votes](
    "set of token constraints",
    2,
    lambda votes: vars(votes) | {"sample": None if votes.sample is None else vars(votes.sample)},
    lambda data: Votes(**data | {"sample": data.get("sample") and Corpus(**data["sample"])}),
)
GRAPH = Format[np.ndarray | None]("set of graph labels", 1, lambda rows: rows, lambda rows: rows)
CLUSTERS = Format[dict[str, int]]("set of clusters", 1, dict, dict)
TYPES = Format[TypeConstraints](
    "set of type constraints",
    2,
    lambda types: vars(types) | {"dictionary": pack_lexicon(types.dictionary)},
    lambda d: TypeConstraints(**d | {"dictionary": unpack_lexicon(d["dictionary"])}),
)


class WorkFolder:
    """The folder in which the steps of one job leave their outputs."""

    def __init__(self, folder: Path) -> None:
        self.prepared = folder / "corpus.npz"
        self.aligned = folder / "links.npz"
        self.votes = folder / "tokens.npz"
        self.graph = folder / "graph.npz"
        self.clusters = folder / "clusters.npz"
        self.types = folder / "types.npz"
        self._held: dict[Path, tuple[int, Any]] = {}

    def save(self, kind: Format[Value], value: Value, path: Path) -> None:
        kind.save(value, path)
        self._held[path] = path.stat().st_mtime_ns, value

    def load(self, kind: Format[Value], path: Path) -> Value:
        """What an earlier step of this process saved or loaded is not read again."""
        changed = path.stat().st_mtime_ns if path.exists() else 0
        if path not in self._held or self._held[path][0] != changed:
            self._held[path] = changed, kind.load(path)
        return self._held[path][1]

    def shards(self) -> ShardStore[Shard]:
        prepared = self.load(PREPARED, self.prepared)
        first = Shard(prepared.target, prepared.sources)
        return ShardStore(SHARD, shard_folder(self.prepared), first, prepared.shards)

    def target_text(self, most_tokens: int) -> Corpus:
        """All of a single shard; of several, an even spread of each one's sentences."""
        shards, parts = self.shards(), []
        for shard in shards:
            text = shard.target
            if shards.size == 1:
                return text
            parts.append(
                text.select(np.arange(0, len(text), len(text.ids) * shards.size // most_tokens + 1))
            )
        return Corpus.joined(parts)

    def links(self) -> ShardStore[list[Links]]:
        first = self.load(ALIGNED, self.aligned).links
        return ShardStore(SHARD_LINKS, shard_folder(self.aligned), first, self.shards().size)

    def open(self, method: Method) -> tuple[PreparedCorpus, Method]:
        """The prepared corpus, and the method as it applies to that."""
        prepared = self.load(PREPARED, self.prepared)
        return prepared, method.suited_to(prepared.kinds)


def load_votes(work: WorkFolder, prepared: PreparedCorpus, method: Method) -> tuple[Corpus, Votes]:
    """The text that the later steps work on, and its votes."""
    votes = work.load(VOTES, work.votes)
    text = prepared.target if votes.sample is None else votes.sample
    if votes.tags.shape != (len(text.ids), len(method.labels)):
        raise file_error(
            work.votes, None, "this was made from other text or tags. Run the steps again in order."
        )
    return text, votes
