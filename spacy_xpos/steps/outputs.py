"""What the steps hand to each other, and how each output is stored.

Each output has a `Format`, which packs it into JSON data and arrays, and unpacks it again. The
dataclasses are packed field by field, so their field names are part of the file format. That also
holds for the classes of other packages that are stored here: `Source`, `Corpus`, `Links`,
`Reading`, `Votes` and `TypeConstraints`. A new field needs a default, so that older files open.
"""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ..alignment.links import Links
from ..alignment.parallel_text import Shard, Source
from ..constraints.projection import Votes
from ..constraints.tallies import NEWER_TALLIES
from ..constraints.types import TypeConstraints
from ..formats.licences import DataSource
from ..formats.manifest import EncoderEntry
from ..formats.reading import Reading
from ..formats.store import Format
from ..models.storage import pack_lexicon, unpack_lexicon
from ..text.clitics import Clitics
from ..text.corpus import Corpus
from ..text.lexicon import Lexicon
from ..text.spelling import fold
from ..text.word_scores import WordScores
from ..tokenization.segmentation import Segmentation
from ..tokenization.storage import pack_segmentation, unpack_segmentation

# `Source.tags` holds each probability in one byte, as round(probability * SOURCE_TAG_SCALE).
SOURCE_TAG_SCALE = 255


@dataclass(frozen=True)
class PreparedCorpus:
    """The output of `prepare`: all of a job's data but the later shards. Field names are stored.

    Attributes:
        lang: The code of the target language.
        split: How the target text is tokenized, or None for the usual rules: see `choose_split`.
        kinds: The manifest's keys that list data to learn from, such as "bitexts".
        target: The target sentences of the first shard.
        sources: Their tagged translations, one entry for each source language.
        lexicon: The entries of all the dictionaries, merged.
        answers: The tags that a speaker gave on the review sheets listed under `corrections`.
        labelled: The sentences that came with their tags.
        labelled_tags: int [labelled tokens]. Each token's tags as `tag_bits`, or 0 for none.
        bitexts: How each bitext was read and what was left out, in the manifest's order.
        dictionaries: The same for each dictionary.
        other_files: The same for labelled sentences, review sheets and monolingual text.
        shards: The number of shards, including the first.
        digest: A checksum of the later shards' target word ids and source tags. It is never
            read. It makes this file change with them, so that the project reruns the next steps.
        segmentation: How the target text was tokenized, and how its sentences end. It is None
            before version 3, whose text was split by version 1 of the tokenizer.
        clitics: What has been split off the words of `target`, and of the later shards.
        data_sources: The files and taggers that were used, with their licences. It is empty before
            version 3.
        sample_lines: Some of the text that the user means to tag, for the accuracy estimate.
        encoder: The encoder that the `encode` step is to run, if there is one.
        as_typed: The sentences of `target` before they were tokenized. It is empty before
            version 4.
    """

    lang: str
    split: str | None
    kinds: list[str]
    target: Corpus
    sources: list[Source]
    lexicon: Lexicon
    answers: Lexicon
    labelled: Corpus
    labelled_tags: np.ndarray
    bitexts: list[Reading]
    dictionaries: list[Reading]
    other_files: list[Reading]
    shards: int = 1
    digest: str = ""
    segmentation: Segmentation | None = None
    clitics: Clitics = field(default_factory=Clitics)
    data_sources: list[DataSource] = field(default_factory=list)
    sample_lines: list[str] = field(default_factory=list)
    encoder: EncoderEntry | None = None
    as_typed: list[str] = field(default_factory=list)

    def example_text(self) -> Shard:
        """Return the text from which the report and the review sheet take their examples.

        This is the first shard, or the labelled sentences if the job has no other text.
        """
        return Shard(
            self.target if len(self.target) else self.labelled, self.sources, self.as_typed
        )


@dataclass(frozen=True)
class AlignedCorpus:
    """The output of `align`, without the links of the later shards. Field names are stored."""

    links: list[Links]  # one entry for each of `PreparedCorpus.sources`
    bitexts: list[Reading]  # `PreparedCorpus.bitexts`, also counting the pairs that did not match


def _pack_source(source: Source) -> dict[str, Any]:
    return vars(source) | {"text": vars(source.text), "given_links": vars(source.given_links)}


def _unpack_source(data: dict[str, Any]) -> Source:
    unpacked: dict[str, Any] = {
        "text": Corpus(**data["text"]),
        "given_links": Links(**data["given_links"]),
    }
    return Source(**(data | unpacked))


def _pack_shard(shard: Shard | PreparedCorpus) -> dict[str, Any]:
    return {
        "target": vars(shard.target),
        "sources": [_pack_source(source) for source in shard.sources],
    }


def _unpack_shard(data: dict[str, Any]) -> Shard:
    sources = [_unpack_source(source) for source in data["sources"]]
    return Shard(Corpus(**data["target"]), sources)


def _pack_prepared(prepared: PreparedCorpus) -> dict[str, Any]:
    return vars(prepared) | {
        **_pack_shard(prepared),
        "lexicon": pack_lexicon(prepared.lexicon),
        "answers": pack_lexicon(prepared.answers),
        "labelled": vars(prepared.labelled),
        "segmentation": prepared.segmentation and pack_segmentation(prepared.segmentation),
        "clitics": prepared.clitics.to_data(),
        "encoder": prepared.encoder and asdict(prepared.encoder),
        "data_sources": [asdict(source) for source in prepared.data_sources],
        "other_files": [asdict(reading) for reading in prepared.other_files],
        "bitexts": [asdict(reading) for reading in prepared.bitexts],
        "dictionaries": [asdict(reading) for reading in prepared.dictionaries],
    }


def _unpack_prepared(data: dict[str, Any]) -> PreparedCorpus:
    first_shard = _unpack_shard(data)
    unpacked: dict[str, Any] = {
        "target": first_shard.target,
        "sources": first_shard.sources,
        "lexicon": unpack_lexicon(data["lexicon"]).rekeyed(),
        "answers": unpack_lexicon(data["answers"]).rekeyed(),
        "labelled": Corpus(**data["labelled"]),
        "data_sources": [DataSource(**source) for source in data.get("data_sources", [])],
        "other_files": [Reading(**reading) for reading in data["other_files"]],
        "bitexts": [Reading(**reading) for reading in data["bitexts"]],
        "dictionaries": [Reading(**reading) for reading in data["dictionaries"]],
    }
    if data.get("segmentation"):
        unpacked["segmentation"] = unpack_segmentation(data["segmentation"])
    if data.get("encoder"):
        unpacked["encoder"] = EncoderEntry(**data["encoder"])
    if "clitics" in data:
        unpacked["clitics"] = Clitics.from_data(data["clitics"])
    return PreparedCorpus(**(data | unpacked))


def _unpack_aligned(data: dict[str, Any]) -> AlignedCorpus:
    return AlignedCorpus(
        links=[Links(**links) for links in data["links"]],
        bitexts=[Reading(**reading) for reading in data["bitexts"]],
    )


def _pack_votes(votes: Votes) -> dict[str, Any]:
    return vars(votes) | {"sample": None if votes.sample is None else vars(votes.sample)}


def _unpack_votes(data: dict[str, Any]) -> Votes:
    sample = data.get("sample")  # version 1 has no such key
    unpacked: dict[str, Any] = {"sample": Corpus(**sample) if sample else None}
    tallies = data.get("tallies", {})
    if "linked" in tallies:  # older versions lack some tallies, which then say nothing
        size = len(tallies["linked"])
        blank = {name: np.zeros((size, width), np.float32) for name, width in NEWER_TALLIES.items()}
        unpacked["tallies"] = blank | {"main_votes": tallies["votes"]} | tallies
    return Votes(**(data | unpacked))


def _unpack_clusters(data: dict[str, int]) -> dict[str, int]:
    # Version 1 has the keys of the older spelling. Today's keys are unchanged by folding again.
    return {fold(word): cluster for word, cluster in data.items()}


def _pack_types(types: TypeConstraints) -> dict[str, Any]:
    word_scores = types.word_scores and vars(types.word_scores)
    return vars(types) | {"dictionary": pack_lexicon(types.dictionary), "word_scores": word_scores}


def _unpack_types(data: dict[str, Any]) -> TypeConstraints:
    unpacked: dict[str, Any] = {"dictionary": unpack_lexicon(data["dictionary"]).rekeyed()}
    if data.get("word_scores"):
        unpacked["word_scores"] = WordScores(**data["word_scores"])
    return TypeConstraints(**(data | unpacked))


# corpus.npz, and each later shard in corpus.shards/
PREPARED = Format("prepared corpus", version=4, pack=_pack_prepared, unpack=_unpack_prepared)
SHARD = Format("shard of a corpus", version=2, pack=_pack_shard, unpack=_unpack_shard)

# links.npz. The later shards, in links.shards/, have the format `alignment.storage.SHARD_LINKS`.
ALIGNED = Format[AlignedCorpus]("set of links", version=2, pack=asdict, unpack=_unpack_aligned)

# tokens.npz
VOTES = Format("set of token constraints", version=3, pack=_pack_votes, unpack=_unpack_votes)

# graph.npz: each word's distribution over tags [words, K], or None if the method has no graph.
GRAPH = Format[np.ndarray | None](
    "set of graph labels", version=1, pack=lambda rows: rows, unpack=lambda rows: rows
)

# clusters.npz: the number of each word's cluster, by its folded spelling.
CLUSTERS = Format[dict[str, int]]("set of clusters", version=2, pack=dict, unpack=_unpack_clusters)

# types.npz
TYPES = Format("set of type constraints", version=3, pack=_pack_types, unpack=_unpack_types)
