"""Putting a trained model into a spaCy pipeline."""

from typing import cast

import numba
import numpy as np
import spacy
from spacy.language import Language

from ..about import __version__
from ..models.chain import Chain
from ..text.language_codes import codes_of
from ..tokenization.languages import blank_pipeline
from ..tokenization.segmenters import SEGMENTERS
from .tagger import Tagger


def assemble(
    lang: str, split: str | None, model: Chain, table: dict[str, str] | None = None
) -> Language:
    nlp = blank_pipeline(lang, split)
    cast(Tagger, nlp.add_pipe("xpos_tagger")).state = model
    unnamed = dict.fromkeys(model.labels, "X") if model.has_unnamed_classes else None
    nlp.add_pipe("xpos_mapper", config={"table": table or unnamed})
    extra = f"[{split}]" if split in SEGMENTERS else ""
    versions = {module.__name__: module.__version__ for module in (spacy, np, numba)}
    nlp.meta.update(
        lang=codes_of(lang)[0],
        name="xpos",
        version="0.1.0",
        description=f"A part-of-speech tagger for '{lang}', built with spacy_xpos.",
        requirements=[f"spacy_xpos{extra}>={__version__}"],
        xpos={"version": 1, "lang": lang, "versions": {"spacy_xpos": __version__, **versions}},
    )
    return nlp
