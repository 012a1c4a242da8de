"""Getting universal tags from any spaCy pipeline.

Such a pipeline tags the source side of a translation, or gives evidence for a tag map.
"""

from itertools import chain

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from ...errors import file_error
from ...formats.storage.pipelines import load_pipeline
from ...runtime.progress import track
from ...text.annotations import Annotations
from ...text.corpus import Corpus
from ...text.tags import TO_UD, one_hot
from .annotations import annotations_of

# These components of spaCy's own pipelines take time, and have no effect on tags or lemmas.
_UNNEEDED_PIPES = ("ner", "textcat")


def load_for_tagging(name: str) -> Language:
    """Load a pipeline by its name or folder, and disable the components that tags do not need.

    Raises `XposError` if it cannot be loaded.
    """
    nlp = load_pipeline(name)
    nlp.select_pipes(disable=[pipe for pipe in nlp.pipe_names if pipe in _UNNEEDED_PIPES])
    return nlp


def universal_tags(nlp: Language, text: Corpus, name: str) -> np.ndarray:
    """Return the tags of `annotate` as a one-hot array [tokens, 17], with zeros for no tag."""
    return one_hot(annotate(nlp, text, name).tags)


def annotate(nlp: Language, text: Corpus, name: str) -> Annotations:
    """Return the tag and any lemma of each token of a text that is already split into words.

    Args:
        nlp: The pipeline. A token's tag is its `pos_`, or its `tag_` if `pos_` is empty.
        text: The sentences to tag.
        name: What to call the pipeline in messages.

    Raises:
        XposError: The pipeline changes the number of tokens, or gives no universal tag at all.
    """
    # The Docs are made from the words alone, so they carry no tags that a tokenizer supplies.
    docs = nlp.pipe(Doc(nlp.vocab, words=words) for words in text)
    found = annotations_of(chain.from_iterable(track(docs, f"Tagging with {name}", len(text))))
    if len(found.tags) != len(text.ids) or TO_UD.keys().isdisjoint(found.tags):
        raise file_error(
            name,
            None,
            "this pipeline does not give each word a universal tag. Use one that fills "
            "token.pos_ (xpos_mapper can do so) and does not merge or split tokens.",
        )
    return found
