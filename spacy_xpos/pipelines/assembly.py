"""Putting trained models into a new spaCy pipeline."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, cast

import numba
import numpy as np
import spacy
from spacy.language import Language

from ..about import SPACY_VERSIONS, __version__
from ..components.docs.noun_chunks import add_noun_chunks
from ..components.states.encoder_tagger import ChainWithEncoder
from ..components.stored import StoredPipe
from ..components.tokenizer import Tokenizer
from ..lemmas.model import LemmaModel
from ..models.chain.model import Chain
from ..syntax.model import Parser
from ..text.language_codes import codes_of
from ..tokenization.analyser import TokenizerModel
from ..tokenization.languages import FirstTokenizer, blank_pipeline, spacy_code
from ..tokenization.segmenters import SEGMENTERS
from ..tokenization.sentences.model import SentenceModel

# The version is that of the user's pipeline. It is unrelated to the version of spacy_xpos.
DEFAULT_META = {"name": "xpos", "version": "0.1.0"}


@dataclass(frozen=True)
class Component:
    """One of our components, as it is to be added to a pipeline."""

    name: str
    state: Any = None  # what it has learned, if anything
    factory: str = ""  # if that is not its name
    config: dict[str, Any] = field(default_factory=dict)
    extras: tuple[str, ...] = ()  # those of spacy_xpos that it needs
    description: str = ""  # what it adds to the pipeline's


def tagging_components(
    sentences: SentenceModel,
    model: Chain,
    table: dict[str, str] | None = None,
    lemmas: LemmaModel | None = None,
    parser: Parser | None = None,
) -> list[Component]:
    """Return the senter, the tagger, the mapper, and any lemmatizer and parser.

    `table` has the universal tag of each of the model's labels, if they are not universal tags
    already. Without it, a model's unnamed classes are all mapped to X.
    """
    tagger = Component("xpos_tagger", model)
    if isinstance(model, ChainWithEncoder) and model.kept:
        encoder = model.kept.identity
        # The description is published, and an encoder with no revision is named by a user's folder.
        name = f"the encoder {encoder.name} at revision {encoder.revision}"
        runs = f" It runs {name if encoder.revision else 'an encoder'}."
        tagger = Component("xpos_tagger", model, "xpos_encoder_tagger", {}, ("encoder",), runs)
    default_table = dict.fromkeys(model.labels, "X") if model.has_unnamed_classes else None
    mapper = Component("xpos_mapper", config={"table": table or default_table})
    further = Component("xpos_lemmatizer", lemmas), Component("xpos_parser", parser)
    return [Component("xpos_senter", sentences), tagger, mapper, *(x for x in further if x.state)]


def assemble_pipeline(
    lang: str,
    tokenizer: TokenizerModel | FirstTokenizer,
    components: Sequence[Component],
    modifiers: dict[str, float] | None = None,
) -> Language:
    """Return a pipeline with its `meta`. spaCy need not know the language.

    `modifiers` is the result of `modifiers_before`, by which its Docs get noun chunks.
    """
    nlp = _with_tokenizer(lang, tokenizer)
    if modifiers:
        add_noun_chunks(nlp, modifiers)
    for component in components:
        factory = component.factory or component.name
        pipe = nlp.add_pipe(factory, name=component.name, config=component.config)
        if component.state is not None:
            cast(StoredPipe, pipe).state = component.state

    extras = [extra for component in components for extra in component.extras]
    # A segmenter is installed by the extra of the same name, as in spacy_xpos[ja].
    if (split := nlp.config["nlp"]["tokenizer"]["split"]) in SEGMENTERS:
        extras.append(split)
    versions = {module.__name__: module.__version__ for module in (spacy, np, numba)}
    nlp.meta.update(
        DEFAULT_META,
        lang=codes_of(lang)[0],
        spacy_version=SPACY_VERSIONS,
        description=default_description(lang) + "".join(x.description for x in components),
        requirements=[f"spacy_xpos{'[' + ','.join(extras) + ']' if extras else ''}>={__version__}"],
        xpos={"version": 1, "lang": lang, "versions": {"spacy_xpos": __version__, **versions}},
    )
    return nlp


def bare_pipeline(model: Chain, lang: str = "und") -> Language:
    """Return a pipeline that has learned nothing but its tags, as for scoring a model."""
    return assemble_pipeline(lang, FirstTokenizer(), tagging_components(SentenceModel(), model))


def default_description(lang: str) -> str:
    return f"A part-of-speech tagger for '{lang}', built with spacy_xpos."


def _with_tokenizer(lang: str, model: TokenizerModel | FirstTokenizer) -> Language:
    if isinstance(model, FirstTokenizer):
        return blank_pipeline(lang, model.split)
    tokenizer = {"@tokenizers": "spacy_xpos.Tokenizer.v2", "split": model.conventions.split}
    nlp = spacy.blank(spacy_code(lang), config={"nlp": {"tokenizer": tokenizer}})
    cast(Tokenizer, nlp.tokenizer).model = model
    return nlp
