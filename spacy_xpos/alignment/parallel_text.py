"""A shard of target text, with its tagged translations.

The target is the language that a tagger is being built for, and a source is a language whose text
already has tags. A sentence is held once, however many pairs it is in, and a pair is two sentence
numbers. So when several sources translate one target sentence, they all vote on the same tokens.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ..text.corpus import Corpus
from .links import Links


@dataclass(frozen=True)
class Source:
    """All the sentence pairs of a shard that have one source language.

    The field names are stored in step files, so they are part of the file format.
    """

    lang: str  # the code of the source language
    tagger: str  # a description of where the tags came from, for the pipeline's metadata
    text: Corpus  # the distinct source sentences
    tags: np.ndarray  # uint8 [tokens, 17]: each token's probabilities of the UD tags, times 255
    sentences: np.ndarray  # int32 [pairs]: each pair's sentence number in `text`
    targets: np.ndarray  # int32 [pairs]: each pair's sentence number in `Shard.target`
    bitexts: np.ndarray  # int32 [pairs]: which of the manifest's bitexts each pair came from
    lines: np.ndarray  # int32 [pairs]: each pair's line in the target file of that bitext
    is_linked: np.ndarray  # bool [pairs]: whether the user supplied the pair's links
    given_links: Links  # the links that the user supplied
    as_typed: list[str] = field(default_factory=list)  # see `Shard.as_typed`
    # For each UD tag, the lemmas of its words, if those came with the text or the user's tagger.
    lemmas: dict[str, dict[str, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Shard:
    """A piece of a corpus that fits in memory. A small corpus is a single shard.

    The field names are also keys in step files, so they are part of the file format.
    """

    target: Corpus  # the distinct target sentences: first those of pairs, then monolingual ones
    sources: list[Source]  # one for each source language
    # Each sentence before it was tokenized, for people to read. Only the first shard keeps them.
    as_typed: list[str] = field(default_factory=list)
    shown: Corpus | None = None  # `target` token by token as it was spelled, if any was respelled

    def words_as_spelled(self, sentence: int) -> list[str]:
        """Return the words of a target sentence, for people to read."""
        return (self.shown or self.target).sentence(sentence)

    def without_typed_text(self) -> "Shard":
        return Shard(
            self.target, [replace(source, as_typed=[], lemmas={}) for source in self.sources]
        )
