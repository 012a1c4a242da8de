"""Finding and running the tagger of a source language.

A manifest's `taggers` may name a treebank to train on, a spaCy pipeline, or "builtin" for our own.
A built-in source needs no entry. Whichever it is, it gives probabilities over the 17 UD tags.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
from spacy.language import Language

from ....components.docs.other_taggers import load_for_tagging, universal_tags
from ....errors import file_error
from ....formats.jobs.manifest import Manifest, TaggedEntry
from ....formats.tagged.treebank import read_gold
from ....models.chain.model import Chain
from ....models.learners.supervised import train_on_tags
from ....sources.table import BUILT_IN_SOURCES, BuiltInSource, built_in_source
from ....text.corpus import Corpus
from ....text.language_codes import name_of_tag
from ....text.tags import UD_TAGS, one_hot
from .lemmas import Lemmas, lemmas_in
from .models import source_model

# Training on a treebank stops early, to save time. A little accuracy can be spared, because a
# word's other links tend to outvote a source tagger's errors.
_TREEBANK_ITERATIONS = 35


@dataclass(frozen=True)
class SourceTagger:
    """A tagger that is known to be available, but may not have been trained or loaded yet."""

    name: str  # for messages and the pipeline's metadata
    load: Callable[[], Chain | Language]  # called on first use, so `check` never trains a tagger
    built_in: BuiltInSource | None = None  # if it is ours
    lemmas: Lemmas = field(default_factory=dict)  # those of the treebank that it is trained on

    @cached_property
    def model(self) -> Chain | Language:
        return self.load()

    def tag(self, text: Corpus) -> np.ndarray:
        """Return the probability of each UD tag for each token, as [tokens, 17]."""
        return tag_probabilities(self.model, text, self.name)


def tag_probabilities(model: Chain | Language, text: Corpus, name: str) -> np.ndarray:
    """Return the probability of each UD tag for each token, as [tokens, 17].

    A `Chain` gives its posterior marginals, and a spaCy pipeline gives one-hot rows. `name` is
    the tagger's, for messages.
    """
    if not isinstance(model, Chain):
        return universal_tags(model, text, name)
    marginals = model.marginals(text)
    if model.labels == UD_TAGS:
        return marginals
    # A tagger that was trained on a treebank has columns only for the tags that occur in it.
    return marginals @ one_hot(list(model.labels))


def find_tagger(manifest: Manifest, lang: str) -> SourceTagger:
    """Return the tagger for the source language `lang`.

    A treebank is read, or a pipeline loaded, at once, so that mistakes in it are reported early.
    Training on a treebank waits until the tagger is used.

    Raises:
        XposError: The language has no tagger, or its treebank or pipeline cannot be read.
    """
    entry = manifest.tagger_for(lang)
    if isinstance(entry, TaggedEntry) and not entry.file.path.is_dir():
        treebank = read_gold(entry.file, entry.tag_map)
        return SourceTagger(
            name=f"trained on {entry.file.path.name}",
            load=lambda: train_on_tags(*treebank.text_and_tags(), iterations=_TREEBANK_ITERATIONS),
            lemmas=lemmas_in(treebank.sentences),
        )
    if entry not in (None, "builtin"):  # the folder of a pipeline, or the name of an installed one
        pipeline = str(entry.file.path if isinstance(entry, TaggedEntry) else entry)
        nlp = load_for_tagging(pipeline)
        return SourceTagger(name=Path(pipeline).name, load=lambda: nlp)
    if source := built_in_source(lang):
        name = f"built in ({source.trained_on})"
        return SourceTagger(name, lambda: source_model(source).tagger, source)
    problem = "cannot be tagged by `builtin`" if entry else "has no tagger"
    built_in = ", ".join(source.lang for source in BUILT_IN_SOURCES)
    advice = f"Add `taggers: {{{lang}: FILE}}` to the manifest"
    if manifest.name == Manifest.name:
        advice = "Add `--source-tagger FILE` to this command"
    raise file_error(
        manifest.name,
        None,
        f"the source language, {name_of_tag(lang)}, {problem}, as only {built_in} are "
        f"built in. {advice}, where FILE is a CoNLL-U treebank from universaldependencies.org, or "
        "the name of an installed spaCy pipeline.",
    )
