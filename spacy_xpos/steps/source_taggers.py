"""Tags for the source side: from the built-in English tagger, a treebank, or any pipeline."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from ..corpus import Corpus
from ..errors import file_error
from ..formats.manifest import Manifest, TaggedEntry
from ..formats.tagged import read_gold
from ..language_codes import same_language
from ..models.chain import Chain
from ..models.storage import TAGGER
from ..models.supervised import train_on_treebank
from ..progress import track
from ..tags import TO_UD, UD_TAGS
from .pipelines import load_pipeline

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
    # Fresh Docs, so that tags which a tokenizer supplies are left behind.
    docs = model.pipe(Doc(model.vocab, words=words) for words in text)
    shown = track(docs, f"Tagging with {name}", len(text))
    tags = one_hot([token.pos_ or token.tag_ for doc in shown for token in doc])
    if len(tags) != len(text.ids) or not tags.any():
        raise file_error(
            name,
            None,
            "this pipeline does not give each word a universal tag. Use one that fills "
            "token.pos_ (xpos_mapper can do so) and does not merge or split tokens.",
        )
    return tags


def english_tagger() -> Chain:
    model = TAGGER.load(Path(__file__).parents[1] / "data" / "en_ewt.npz")
    assert model
    return model


def find_tagger(manifest: Manifest, lang: str) -> SourceTagger:
    """Check that a tagger is to be had."""
    codes = sorted(manifest.taggers, key=lambda code: code != lang)
    given = next((manifest.taggers[code] for code in codes if same_language(code, lang)), None)
    if isinstance(given, TaggedEntry) and not given.file.path.is_dir():
        treebank = read_gold(given.file, given.tag_map)
        name = f"trained on {given.file.path.name}"
        return SourceTagger(name, lambda: train_on_treebank(treebank, _ITERATIONS))
    if given not in (None, "builtin"):
        return pipeline_tagger(str(given.file.path if isinstance(given, TaggedEntry) else given))
    if given or same_language(lang, "en"):
        return SourceTagger("built in (UD English EWT)", english_tagger)
    raise file_error(
        manifest.name,
        None,
        f"the source language '{lang}' has no tagger; only English is built in. In a manifest, "
        f"add `taggers: {{{lang}: NAME}}` with a spaCy pipeline or a CoNLL-U treebank.",
    )


def one_hot(tags: list[str | None]) -> np.ndarray:
    """[tokens, 17], with a row of zeros for a word without a universal tag."""
    rows = np.eye(len(UD_TAGS) + 1, len(UD_TAGS), dtype=np.float32)
    return rows[[UD_TAGS.index(TO_UD[tag]) if tag and tag in TO_UD else -1 for tag in tags]]


def pipeline_tagger(name: str) -> SourceTagger:
    nlp = load_pipeline(name)
    unneeded = [pipe for pipe in nlp.pipe_names if pipe in ("ner", "lemmatizer", "textcat")]
    nlp.select_pipes(disable=unneeded)
    return SourceTagger(Path(name).name, lambda: nlp)
