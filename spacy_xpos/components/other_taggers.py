"""Universal tags from any spaCy pipeline: for a source language, or as evidence for a map."""

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from ..errors import file_error
from ..formats.pipelines import load_pipeline
from ..runtime.progress import track
from ..text.corpus import Corpus
from ..text.tags import one_hot


def load_for_tagging(name: str) -> Language:
    nlp = load_pipeline(name)
    unneeded = [pipe for pipe in nlp.pipe_names if pipe in ("ner", "lemmatizer", "textcat")]
    nlp.select_pipes(disable=unneeded)
    return nlp


def universal_tags(nlp: Language, text: Corpus, name: str) -> np.ndarray:
    """[tokens, 17]: a 1 for each token's tag. `name` is the pipeline's, for messages."""
    # Fresh Docs, so that tags which a tokenizer supplies are left behind.
    docs = nlp.pipe(Doc(nlp.vocab, words=words) for words in text)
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
