"""Tags for the source side: from the built-in English tagger, a treebank, or any pipeline."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from spacy.language import Language

from ...about import DATA_FOLDER
from ...components.other_taggers import load_for_tagging, universal_tags
from ...errors import file_error
from ...formats.manifest import Manifest, TaggedEntry
from ...formats.tagged import read_gold
from ...models.chain import Chain
from ...models.storage import TAGGER
from ...models.supervised import train_on_tags
from ...text.corpus import Corpus
from ...text.language_codes import same_language
from ...text.tags import UD_TAGS, one_hot

# A source tagger's errors are outvoted, so its last decimal is not worth the wait.
_ITERATIONS = 35


@dataclass(frozen=True)
class SourceTagger:
    name: str
    load: Callable[[], Chain | Language]  # any training waits until the tagger is used

    @cached_property
    def model(self) -> Chain | Language:
        return self.load()

    def tag(self, text: Corpus) -> np.ndarray:
        return tag_with(self.model, text, self.name)


def tag_with(model: Chain | Language, text: Corpus, name: str) -> np.ndarray:
    """The probabilities [tokens, 17]."""
    if isinstance(model, Chain):
        marginals = model.marginals(text)
        return marginals if model.labels == UD_TAGS else marginals @ one_hot(list(model.labels))
    return universal_tags(model, text, name)


def english_tagger() -> Chain:
    model = TAGGER.load(DATA_FOLDER / "en_ewt.npz")
    assert model
    return model


def find_tagger(manifest: Manifest, lang: str) -> SourceTagger:
    """Check that a tagger is to be had."""
    codes = sorted(manifest.taggers, key=lambda code: code != lang)
    given = next((manifest.taggers[code] for code in codes if same_language(code, lang)), None)
    if isinstance(given, TaggedEntry) and not given.file.path.is_dir():
        treebank = read_gold(given.file, given.tag_map)
        name = f"trained on {given.file.path.name}"
        return SourceTagger(
            name, lambda: train_on_tags(*treebank.text_and_tags(), iterations=_ITERATIONS)
        )
    if given not in (None, "builtin"):
        pipeline = str(given.file.path if isinstance(given, TaggedEntry) else given)
        nlp = load_for_tagging(pipeline)
        return SourceTagger(Path(pipeline).name, lambda: nlp)
    if given or same_language(lang, "en"):
        return SourceTagger("built in (UD English EWT)", english_tagger)
    raise file_error(
        manifest.name,
        None,
        f"the source language '{lang}' has no tagger; only English is built in. In a manifest, "
        f"add `taggers: {{{lang}: NAME}}` with a spaCy pipeline or a CoNLL-U treebank.",
    )
