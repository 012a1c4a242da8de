"""The callback by which a fine-tuned pipeline keeps what its base gave beside the tags."""

from collections.abc import Callable
from typing import Any

from spacy.language import Language
from spacy.util import load_model, registry

from ..docs.noun_chunks import CALLBACK, add_noun_chunks


@registry.callbacks("spacy_xpos.copy_annotators.v1")
def make_copier(base: str) -> Callable[[Language], None]:
    """Make a callback that adds any lemmatizer, parser and noun chunks that another pipeline has.

    A `source` in a config would fail for a pipeline that lacks them.

    Args:
        base: That pipeline's folder or installed name.

    Example:
        >>> import spacy
        >>> make = spacy.registry.get("callbacks", "spacy_xpos.copy_annotators.v1")
        >>> make("tagger")(nlp := spacy.blank("xx"))
        >>> nlp.pipe_names
        ['xpos_lemmatizer']
    """

    def copy_annotators(nlp: Language) -> None:
        source: Any = load_model(base, exclude=["xpos_tagger", "xpos_senter"])
        for name in ("xpos_lemmatizer", "xpos_parser"):
            if name in source.pipe_names and name not in nlp.component_names:
                added: Any = nlp.add_pipe(name)
                added.from_bytes(source.get_pipe(name).to_bytes())
        chunks = source.config["nlp"]["after_creation"] or {}
        if chunks.get("@callbacks") == CALLBACK and not nlp.config["nlp"]["after_creation"]:
            add_noun_chunks(nlp, chunks["before"])

    return copy_annotators
