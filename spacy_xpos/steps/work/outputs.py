"""How the steps' outputs are stored. `upgrades` brings older files up to date.

The dataclasses are packed field by field, so their field names are part of the file format. That
also holds for the classes of other packages that are stored here: `Source`, `Corpus`, `Links`,
`Reading`, `Votes` and `TypeConstraints`.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...alignment.links import Links
from ...alignment.parallel_text import Shard, Source
from ...constraints.glosses.reading import Glosses
from ...constraints.projection import Votes
from ...constraints.types import TypeConstraints
from ...formats.io.reading import Reading
from ...formats.jobs.manifest import EncoderEntry
from ...formats.release.sources import DataSource
from ...formats.storage.store import Format, Value
from ...lemmas.learning.translations import Translations
from ...models.chain.storage import pack_lexicon, unpack_lexicon
from ...models.spellings.respeller import Rule
from ...syntax.learning.projection import LinkedTrees
from ...text.annotations import KnownForms
from ...text.clitics import Clitics
from ...text.corpus import Corpus
from ...text.trees import TaggedTrees, Trees
from ...text.word_scores import WordScores
from ...tokenization.languages import FirstTokenizer
from ...tokenization.sentences.model import pack_sentence_model, unpack_sentence_model
from ...tokenization.storage import pack_tokenizer, unpack_tokenizer
from . import upgrades
from .prepared import JobSettings, JobText, KnownTags, PreparedCorpus, Provenance, TextModels

# `Source.tags` holds each probability in one byte, as round(probability * SOURCE_TAG_SCALE).
SOURCE_TAG_SCALE = 255


@dataclass(frozen=True, kw_only=True)
class StepOutput(Format[Value]):
    """The format of the file that a step writes."""

    step: str  # its name in `table`


@dataclass(frozen=True)
class AlignedCorpus:
    """The output of `align`, without the links of the later shards."""

    links: list[Links]  # one entry for each source of the first shard
    bitexts: list[Reading]  # `Provenance.bitexts`, also counting the pairs that did not match


class SourceTrees(NamedTuple):
    """The output of `parse-sources`."""

    sentences: np.ndarray  # those of the first shard's target that a parser learns from, in order
    sources: dict[str, LinkedTrees]  # by language, with links to the tokens of those sentences


def _unpack_source_trees(data: list[Any] | None) -> SourceTrees | None:
    if not data:
        return None
    sources = {
        lang: LinkedTrees(**x | {"text": Corpus(**x["text"]), "trees": Trees(**x["trees"])})
        for lang, x in data[1].items()
    }
    return SourceTrees(data[0], sources)


def _unpack_shard(data: dict[str, Any]) -> Shard:
    sources = [
        Source(**x | {"text": Corpus(**x["text"]), "given_links": Links(**x["given_links"])})
        for x in data["sources"]
    ]
    shown = data["shown"] and Corpus(**data["shown"])
    return Shard(Corpus(**data["target"]), sources, data["as_typed"], shown)


def _pack_prepared(prepared: PreparedCorpus) -> dict[str, Any]:
    text, known, models = prepared.text, prepared.known, prepared.models
    tokenizer = models.tokenizer
    return {
        **vars(prepared.job),
        **vars(text.first),
        "shards": text.shards,
        "digest": text.digest,
        "sample_lines": text.sample_lines,
        "lexicon": pack_lexicon(known.lexicon),
        "answers": pack_lexicon(known.answers),
        "labelled": known.labelled,
        "labelled_tags": known.labelled_tags,
        "glosses": known.glosses,
        "forms": known.forms,
        "labelled_trees": known.labelled_trees,
        "source_treebanks": known.source_treebanks,
        "segmentation": {
            "tokenizer": None
            if isinstance(tokenizer, FirstTokenizer)
            else pack_tokenizer(tokenizer),
            "sentences": pack_sentence_model(models.sentences),
        },
        "clitics": models.clitics.to_data(),
        "spellings": models.spellings,
        **vars(prepared.provenance),
    }


def _unpack_prepared(data: dict[str, Any]) -> PreparedCorpus:
    encoder = data["encoder"] and EncoderEntry(**data["encoder"])
    tokenizer = data["segmentation"]["tokenizer"]
    return PreparedCorpus(
        JobSettings(
            data["lang"],
            data["split"],
            data["kinds"],
            encoder,
            data.get("parser", False),
            data.get("gloss_bitexts", []),
        ),
        JobText(_unpack_shard(data), data["shards"], data["digest"], data["sample_lines"]),
        KnownTags(
            unpack_lexicon(data["lexicon"]),
            unpack_lexicon(data["answers"]),
            Corpus(**data["labelled"]),
            data["labelled_tags"],
            Glosses(**data["glosses"]),
            KnownForms.from_data(data.get("forms", {})),
            Trees(**data["labelled_trees"]) if data.get("labelled_trees") else None,
            {x: TaggedTrees.from_data(y) for x, y in data.get("source_treebanks", {}).items()},
        ),
        TextModels(
            unpack_tokenizer(tokenizer) if tokenizer else FirstTokenizer(data["split"]),
            unpack_sentence_model(data["segmentation"]["sentences"]),
            Clitics.from_data(data["clitics"]),
            tuple(Rule(*rule) for rule in data["spellings"]),
        ),
        Provenance(
            _readings(data["bitexts"]),
            _readings(data["dictionaries"]),
            _readings(data["other_files"]),
            [DataSource(**source) for source in data["data_sources"]],
        ),
    )


def _readings(packed: list[dict[str, Any]]) -> list[Reading]:
    return [Reading(**reading) for reading in packed]


def _unpack_aligned(data: dict[str, Any]) -> AlignedCorpus:
    return AlignedCorpus([Links(**links) for links in data["links"]], _readings(data["bitexts"]))


def _unpack_votes(data: dict[str, Any]) -> Votes:
    unpacked: dict[str, Any] = {"sample": data["sample"] and Corpus(**data["sample"])}
    return Votes(**data | unpacked)


def _unpack_types(data: dict[str, Any]) -> TypeConstraints:
    unpacked: dict[str, Any] = {
        "dictionary": unpack_lexicon(data["dictionary"]),
        "word_scores": data["word_scores"] and WordScores(**data["word_scores"]),
    }
    return TypeConstraints(**data | unpacked)


PREPARED = StepOutput(
    "prepared corpus", 5, _pack_prepared, _unpack_prepared, upgrades=upgrades.CORPUS, step="prepare"
)
# Each later shard, in corpus.shards/. Their links have the format `alignment.storage.SHARD_LINKS`.
SHARD = Format[Shard]("shard of a corpus", 4, vars, _unpack_shard, upgrades=upgrades.SHARD)
ALIGNED = StepOutput[AlignedCorpus]("set of links", 2, vars, _unpack_aligned, step="align")
VOTES = StepOutput[Votes](
    "set of token constraints",
    4,
    vars,
    _unpack_votes,
    upgrades=upgrades.VOTES,
    step="project-tokens",
)
TRANSLATIONS = StepOutput[Translations](
    "set of translations", 1, vars, lambda data: Translations(**data), step="translate-words"
)
SOURCE_TREES = StepOutput[SourceTrees | None](
    "set of source trees", 1, lambda trees: trees, _unpack_source_trees, step="parse-sources"
)
# Each word's distribution over tags [words, K], or None if the method has no graph.
GRAPH = StepOutput[np.ndarray | None](
    "set of graph labels", 1, lambda rows: rows, lambda rows: rows, step="propagate"
)
# The number of each word's cluster, by its folded spelling.
CLUSTERS = StepOutput[dict[str, int]](
    "set of clusters", 2, dict, dict, upgrades=upgrades.CLUSTERS, step="cluster"
)
TYPES = StepOutput[TypeConstraints](
    "set of type constraints",
    4,
    lambda types: vars(types) | {"dictionary": pack_lexicon(types.dictionary)},
    _unpack_types,
    upgrades=upgrades.TYPES,
    step="constrain-types",
)
