"""The output of `prepare`: all of a job's data but the later shards, in five parts.

The names of the parts' fields are stored, side by side: see `outputs`.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...alignment.parallel_text import Shard
from ...constraints.glosses.reading import Glosses
from ...formats.io.reading import Reading
from ...formats.jobs.manifest import EncoderEntry
from ...formats.release.sources import DataSource
from ...models.spellings.respeller import Rule
from ...text.annotations import KnownForms
from ...text.clitics import Clitics
from ...text.corpus import Corpus
from ...text.lexicon import Lexicon
from ...text.trees import TaggedTrees, Trees
from ...tokenization.analyser import TokenizerModel
from ...tokenization.languages import FirstTokenizer
from ...tokenization.sentences.model import SentenceModel


@dataclass(frozen=True)
class JobSettings:
    """What the later steps must know of the manifest."""

    lang: str  # the code of the target language
    split: str | None  # the result of `choose_split` for its text
    kinds: list[str]  # the manifest's keys that list data to learn from, such as "bitexts"
    encoder: EncoderEntry | None
    parser: bool = False
    gloss_bitexts: list[int] = field(default_factory=list)  # their sources are no sentences


@dataclass(frozen=True)
class JobText:
    """The text that has no tags of its own."""

    first: Shard
    shards: int  # their number, with the first
    # A checksum of the later shards. It is never read, but makes the file change with them, so
    # that the project runs the next steps again.
    digest: str
    sample_lines: list[str]  # some of what the user means to tag, for the accuracy estimate


@dataclass(frozen=True)
class KnownTags:
    """The tags and other annotations that the user has given for the target language."""

    lexicon: Lexicon  # the entries of all the dictionaries
    answers: Lexicon  # those of speakers, from `corrections`
    labelled: Corpus
    labelled_tags: np.ndarray  # int [labelled tokens]: their `tag_bits`, or 0 for none
    glosses: Glosses  # those of the `glossed` files, and of dictionaries that have no classes
    forms: KnownForms
    # These two are gathered only for a parser.
    labelled_trees: Trees | None = None
    source_treebanks: dict[str, TaggedTrees] = field(default_factory=dict)  # by language

    @property
    def has_own(self) -> bool:
        """Whether there are any answers or labelled sentences."""
        return bool(self.answers.entries or len(self.labelled))


@dataclass(frozen=True)
class TextModels:
    """How the target text was divided. The pipeline must divide new text in the same way."""

    tokenizer: TokenizerModel | FirstTokenizer
    sentences: SentenceModel
    clitics: Clitics  # what has been split off the words of all the shards
    spellings: tuple[Rule, ...]  # by which their sentences were put into the main spelling

    @property
    def letters(self) -> str:
        """The marks that the tokenizer takes for letters."""
        return (
            "" if isinstance(self.tokenizer, FirstTokenizer) else self.tokenizer.conventions.letters
        )


@dataclass(frozen=True)
class Provenance:
    """How each file was read and what was left out, in the manifest's order, and whose it is."""

    bitexts: list[Reading]
    dictionaries: list[Reading]
    other_files: list[Reading]  # labelled sentences, answers and monolingual text
    data_sources: list[DataSource]  # the files and the source taggers, with their licences


@dataclass(frozen=True)
class PreparedCorpus:
    job: JobSettings
    text: JobText
    known: KnownTags
    models: TextModels
    provenance: Provenance

    def with_known(self, **changes: Any) -> "PreparedCorpus":
        """Return a copy with other values in some fields of `known`."""
        return replace(self, known=replace(self.known, **changes))

    def example_text(self) -> Shard:
        """Return the text from which the report and the review sheet take their examples.

        This is the first shard, or the labelled sentences if the job has no other text.
        """
        first = self.text.first
        return first if len(first.target) else replace(first, target=self.known.labelled)
