"""Finding a job's clitics. `text.clitics` says what they are, and `alignment.clitics` how."""

import numpy as np

from ...alignment.clitics import find_clitics
from ...alignment.parallel_text import Shard
from ...text.clitics import Clitics
from .inputs import Inputs

_MOST_PAIRS = 20_000  # clitics are frequent, so more pairs would only add time


def clitics_of_job(inputs: Inputs, first_shard: Shard) -> Clitics:
    """Return the clitics that the largest source shows.

    There are none if the user has decided what the words are, by tokenizing or linking them. A
    word that has tags of its own, from any of the user's files, is never split.
    """
    manifest = inputs.manifest
    has_given_words = manifest.tokenized or any(entry.links for entry in manifest.bitexts)
    source = max(first_shard.sources, key=lambda source: len(source.targets), default=None)
    if not manifest.finds_clitics or has_given_words or source is None or not len(source.targets):
        return Clitics()
    tagged_words = [word for sentence in inputs.labelled for word in sentence.words]
    tagged_words += (
        word for file in (*inputs.dictionaries, *inputs.corrections) for word in file.entries
    )
    tagged_words += (word for words in inputs.token_exceptions.values() for word in words)

    pairs = np.arange(0, len(source.targets), len(source.targets) // _MOST_PAIRS + 1)
    sentences = source.sentences[pairs]
    return find_clitics(
        source.text.select(sentences),
        source.tags[source.text.tokens_of(sentences)].argmax(axis=1),
        first_shard.target.select(source.targets[pairs]),
        whole=frozenset(map(str.lower, tagged_words)),
    )
