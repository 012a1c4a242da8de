"""`doc.noun_chunks`, for which spaCy asks the vocabulary. A pipeline's config sets it there.

spaCy imports this module for a pipeline that names it, so it imports nothing heavy.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.util import registry

from ...about import registered
from ...syntax.noun_phrases import chunks_of_tags, chunks_of_tree

CALLBACK = registered("spacy_xpos.noun_chunks.v1")
_LABEL = "NP"
# spaCy's iterators for these read the relations of other schemes, and miss most chunks of UD's.
_OTHER_SCHEMES = ("de", "en")
_OTHER_RELATIONS = {"sb", "oa", "nk", "mo", "dobj", "pobj", "prep", "attr", "nsubjpass", "poss"}

_Chunks = Iterator[tuple[int, int, int]]  # each with its start, its end and its label


@registry.callbacks(CALLBACK)
def make_noun_chunks(before: dict[str, float]) -> Callable[[Language], Language]:
    """Make the callback for `[nlp.after_creation]`, by which a pipeline's Docs have noun chunks.

    Args:
        before: For "DET", "ADJ" and "NUM", the share of such words that come before their noun
            and not after it. This is used for a Doc that has no tree.

    Example:
        >>> import spacy
        >>> from spacy.tokens import Doc
        >>> chunks = {"@callbacks": "spacy_xpos.noun_chunks.v1", "before": {"ADJ": 0.1}}
        >>> nlp = spacy.blank("xx", config={"nlp": {"after_creation": chunks}})
        >>> doc = Doc(nlp.vocab, ["Baca", "buku", "baru"], pos=["VERB", "NOUN", "ADJ"])
        >>> list(doc.noun_chunks)
        [buku baru]
    """
    return _Callback(before)


def add_noun_chunks(nlp: Language, before: dict[str, float]) -> None:
    """Give a pipeline noun chunks, now and whenever it is loaded."""
    nlp.config["nlp"]["after_creation"] = {"@callbacks": CALLBACK, "before": before}
    _Callback(before)(nlp)


@dataclass
class _Callback:
    before: dict[str, float]

    def __call__(self, nlp: Language) -> Language:
        own = nlp.Defaults.syntax_iterators.get("noun_chunks")
        # spaCy's stubs say that `get_noun_chunks` yields spans, but it is called for numbers.
        vocab: Any = nlp.vocab
        vocab.get_noun_chunks = NounChunks(self.before, own, nlp.lang not in _OTHER_SCHEMES)
        return nlp


@dataclass
class NounChunks:
    """Finds the chunks of a Doc. It is a class so that spaCy can pickle it with the vocabulary."""

    before: dict[str, float]
    of_language: Callable[[Any], _Chunks] | None = None  # spaCy's own, which needs a tree
    reads_ud: bool = True  # whether that does

    def __call__(self, doclike: Doc | Span) -> _Chunks:
        doc = doclike.doc
        has_tree = doc.has_annotation("DEP")
        if has_tree and self.of_language and (self.reads_ud or _is_of_other_scheme(doc)):
            yield from self.of_language(doclike)
            return
        tags, label = [token.pos_ for token in doc], doc.vocab.strings.add(_LABEL)
        if has_tree:
            relations = [token.dep_.partition(":")[0] for token in doc]
            chunks = chunks_of_tree(tags, [token.head.i for token in doc], relations)
        else:
            words = [token.i for token in doc if not token.is_space]
            starts = {bisect_left(words, token.i) for token in doc if token.is_sent_start}
            found = chunks_of_tags([tags[place] for place in words], self.before, starts)
            chunks = [(words[start], words[end - 1] + 1) for start, end in found]
        first = getattr(doclike, "start", 0)
        yield from ((a, b, label) for a, b in chunks if first <= a and b <= first + len(doclike))


def _is_of_other_scheme(doc: Doc) -> bool:
    return any(token.dep_ in _OTHER_RELATIONS for token in doc)
