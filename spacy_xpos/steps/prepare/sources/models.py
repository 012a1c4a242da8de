"""The stored model of a built-in source language. `recipes.source_models` learns them."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from ....formats.storage.store import Format
from ....lemmas.lemmatizer import Lemmatizer
from ....models.chain.model import Chain
from ....models.chain.storage import TAGGER
from ....sources.table import BuiltInSource
from ....syntax.model import PARSER, Parser
from ....tokenization.analyser import TokenizerModel
from ....tokenization.storage import TOKENIZER


@dataclass(frozen=True)
class SourceModel:
    tokenizer: TokenizerModel | None  # None for spaCy's rules, which suit the English treebank
    tagger: Chain
    lemmatizer: Lemmatizer

    def knows(self, word: str) -> bool:
        """Return whether the treebanks, translations or dictionaries had this lower-case word."""
        return f"w={word}" in self.tagger.rows or bool(self.tagger.features.lexicon.bits(word))


def _pack(model: SourceModel) -> dict[str, Any]:
    return {
        "tokenizer": model.tokenizer and TOKENIZER.pack(model.tokenizer),
        "tagger": TAGGER.pack(model.tagger),
        "lemmatizer": model.lemmatizer.to_data(),
    }


def _unpack(data: dict[str, Any]) -> SourceModel:
    tagger = TAGGER.unpack(data["tagger"])
    assert tagger
    tokenizer = data["tokenizer"] and TOKENIZER.unpack(data["tokenizer"])
    return SourceModel(tokenizer, tagger, Lemmatizer.from_data(data["lemmatizer"]))


SOURCE_MODEL = Format(
    kind="source language",
    version=1,
    pack=_pack,
    unpack=_unpack,
    remedy="Install spacy_xpos again.",
    compress=True,
)


@cache
def source_model(source: BuiltInSource) -> SourceModel:
    return SOURCE_MODEL.load(source.file(".npz"))


@cache
def source_parser(source: BuiltInSource) -> Parser:
    """It has a file of its own, as most builds do not need it."""
    parser = PARSER.load(source.file("-parser.npz"))
    assert parser
    return parser
