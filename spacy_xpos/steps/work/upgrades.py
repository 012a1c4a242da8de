"""Bringing the step outputs of earlier releases up to date, as they are loaded.

Each table is a `Format.upgrades`: its functions take the packed data of one version to the next.
No other module of the steps knows of older versions.
"""

from dataclasses import asdict
from typing import Any

import numpy as np

from ...formats.release.sources import NETWORKS_OF_FIRST_RELEASE
from ...formats.release.unrecorded import unrecorded_data
from ...models.chain.storage import pack_lexicon, unpack_lexicon, upgrade_lexicon
from ...sources.functions import FUNCTIONS
from ...text.clitics import Clitics
from ...text.corpus import Corpus
from ...text.spelling import fold
from ...text.tags import UD_TAGS
from ...tokenization.sentences.model import SentenceModel, pack_sentence_model
from ...tokenization.sentences.model import from_version_1 as sentences_from_1
from ...tokenization.storage import from_version_2 as tokenizer_from_2

_Data = dict[str, Any]

# The widths of the tallies that version 3 of the votes added. Zeros in them say nothing.
_NEWER_TALLIES = {
    "free_before": len(UD_TAGS),
    "free_after": len(UD_TAGS),
    "translation": 6,
    "english_words": 81,
}


def _with_todays_keys(lexicon: _Data) -> _Data:
    return pack_lexicon(unpack_lexicon(upgrade_lexicon(lexicon)).rekeyed())


def _corpus_from_2(data: _Data) -> _Data:
    sources = unrecorded_data(source["tagger"] for source in data["sources"])
    return data | {
        "lexicon": _with_todays_keys(data["lexicon"]),
        "answers": _with_todays_keys(data["answers"]),
        # The first tokenizer split its text, and nothing was learned of its sentences.
        "segmentation": {"tokenizer": None, "sentences": pack_sentence_model(SentenceModel())},
        "clitics": Clitics().to_data(),
        "data_sources": list(map(asdict, sources)),
        "sample_lines": [],
        "encoder": None,
    }


def _corpus_from_3(data: _Data) -> _Data:
    """Version 3 has no text as it was typed, so a source's tokens stand in for that."""
    sources = [x | {"as_typed": list(map(" ".join, Corpus(**x["text"])))} for x in data["sources"]]
    return data | {"sources": sources, "as_typed": []}


def _corpus_from_4(data: _Data) -> _Data:
    tokenizer, sentences = data["segmentation"]["tokenizer"], data["segmentation"]["sentences"]
    upgraded = {
        "tokenizer": tokenizer and tokenizer_from_2(tokenizer),
        "sentences": sentences_from_1(sentences),
    }
    return data | {"segmentation": upgraded, "spellings": [], "shown": None, "glosses": {}}


def _votes_from_2(data: _Data) -> _Data:
    tallies = data.get("tallies", {})
    if "linked" not in tallies:
        return data
    words = len(tallies["linked"])
    blank = {name: np.zeros((words, width), np.float32) for name, width in _NEWER_TALLIES.items()}
    return data | {"tallies": blank | {"main_votes": tallies["votes"]} | tallies}


def _votes_from_3(data: _Data) -> _Data:
    tallies = {k: rows for k, rows in data.get("tallies", {}).items() if "second_" not in k}
    if "linked" in tallies:
        tallies["left_over"] = np.zeros_like(tallies["linked"])
        tallies["built_in"] = tallies.pop("english").sum(axis=1, keepdims=True)
        groups = tallies.pop("english_words")  # they are the first functions
        tallies["functions"] = np.pad(groups, [(0, 0), (0, len(FUNCTIONS) - groups.shape[1])])
        del tallies["others"]
    return data | {"tallies": tallies}


def _types_from_3(data: _Data) -> _Data:
    return {name: value for name, value in data.items() if name != "trust"}


def _types_from_2(data: _Data) -> _Data:
    is_calibrated = data.get("projected") is not None
    return data | {
        "dictionary": _with_todays_keys(data["dictionary"]),
        "word_scores": None,
        "further_sources": [asdict(NETWORKS_OF_FIRST_RELEASE)] if is_calibrated else [],
    }


CORPUS = {
    1: lambda data: {"shards": 1, "digest": ""} | data,
    2: _corpus_from_2,
    3: _corpus_from_3,
    4: _corpus_from_4,
}
SHARD = {2: lambda data: data | {"as_typed": []}, 3: lambda data: data | {"shown": None}}
VOTES = {1: lambda data: data | {"sample": None}, 2: _votes_from_2, 3: _votes_from_3}
CLUSTERS = {1: lambda data: {fold(word): cluster for word, cluster in data.items()}}
TYPES = {2: _types_from_2, 3: _types_from_3}
