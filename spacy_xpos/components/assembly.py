"""Putting a trained model into a new spaCy pipeline."""

from typing import cast

import numba
import numpy as np
import spacy
from spacy.language import Language

from ..about import __version__
from ..models.chain import Chain
from ..text.language_codes import codes_of
from ..tokenization.languages import blank_pipeline, spacy_code
from ..tokenization.segmentation import Segmentation
from ..tokenization.segmenters import SEGMENTERS
from .encoder_model import ChainWithEncoder
from .senter import Senter
from .tagger import Tagger
from .tokenizer import Tokenizer

# The version is that of the user's pipeline. It is unrelated to the version of spacy_xpos.
DEFAULT_META = {"name": "xpos", "version": "0.1.0"}


def assemble_pipeline(
    lang: str,
    split: str | None,
    model: Chain,
    table: dict[str, str] | None = None,
    *,
    segmentation: Segmentation | None = None,
) -> Language:
    """Return a pipeline of our tokenizer and our three components, with its `meta`.

    Args:
        lang: The code of the language. spaCy need not know it.
        split: The result of `choose_split`.
        model: The trained model that the tagger will run.
        table: The universal tag of each of the model's labels. It is not needed if they are
            universal tags already. Without it, a model's unnamed classes are all mapped to X.
        segmentation: How the model's text divides. None means version 1 of the tokenizer, and
            sentences by Unicode's properties alone.
    """
    if segmentation is None:
        nlp = blank_pipeline(lang, split)
    else:
        tokenizer = {"@tokenizers": "spacy_xpos.Tokenizer.v2", "split": split or "unicode"}
        nlp = spacy.blank(spacy_code(lang), config={"nlp": {"tokenizer": tokenizer}})
        cast(Tokenizer, nlp.tokenizer).model = segmentation.tokenizer
    senter = cast(Senter, nlp.add_pipe("xpos_senter"))
    if segmentation:
        senter.state = segmentation.sentences
    tagger = cast(Tagger, nlp.add_pipe("xpos_tagger"))
    tagger.state = model
    default_table = dict.fromkeys(model.labels, "X") if model.has_unnamed_classes else None
    nlp.add_pipe("xpos_mapper", config={"table": table or default_table})

    versions = {module.__name__: module.__version__ for module in (spacy, np, numba)}
    nlp.meta.update(
        DEFAULT_META,
        lang=codes_of(lang)[0],
        description=default_description(lang),
        requirements=[_requirement(split)],
        xpos={"version": 1, "lang": lang, "versions": {"spacy_xpos": __version__, **versions}},
    )
    return nlp


def default_description(lang: str) -> str:
    return f"A part-of-speech tagger for '{lang}', built with spacy_xpos."


def keep_encoder(nlp: Language, model: ChainWithEncoder) -> None:
    """Give an assembled pipeline a tagger that runs an encoder, and say so in its `meta`."""
    assert model.kept
    nlp.remove_pipe("xpos_tagger")
    tagger = nlp.add_pipe("xpos_encoder_tagger", name="xpos_tagger", before="xpos_mapper")
    cast(Tagger, tagger).state = model
    encoder = model.kept.identity
    # The description is published, and an encoder with no revision is named by the user's folder.
    name = f"the encoder {encoder.name} at revision {encoder.revision}"
    nlp.meta["description"] += f" It runs {name if encoder.revision else 'an encoder'}."
    nlp.meta["requirements"] = [
        _requirement(nlp.config["nlp"]["tokenizer"].get("split"), "encoder")
    ]


def _requirement(split: str | None, *extras: str) -> str:
    # A segmenter is installed by the extra of the same name, as in spacy_xpos[ja].
    names = [*extras, split] if split and split in SEGMENTERS else extras
    return f"spacy_xpos{'[' + ','.join(names) + ']' if names else ''}>={__version__}"
