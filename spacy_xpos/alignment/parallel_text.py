"""A shard of target text, with its tagged translations."""

from dataclasses import dataclass

import numpy as np

from ..text.corpus import Corpus
from .links import Links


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
class Shard:
    target: Corpus  # distinct sentences, so that several sources meet on one; then monolingual ones
    sources: list[Source]
