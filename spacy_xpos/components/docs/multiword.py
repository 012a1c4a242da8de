"""How a Doc holds multiword tokens, which `text.segmented` defines. Its text stays as typed.

- Words that spell their token exactly ("verlo") are ordinary tokens of the Doc ("ver", "lo").
- A fused token ("del") stays one token of the Doc. Its `token._.xpos_words` is a list with a
  dictionary for each word, with the keys "text", "tag" and "pos", to which a lemmatizer adds
  "lemma", "morph" and "gloss". For any other token it is None.
- `doc.spans["multiword_tokens"]` has a span for each multiword token of either kind. A Doc that has
  none lacks the key.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from spacy.tokens import Doc, Token

if TYPE_CHECKING:
    from ...text import segmented

MULTIWORD_SPANS = "multiword_tokens"
FUSED_WORDS = "xpos_words"

Token.set_extension(FUSED_WORDS, default=None, force=True)


def mark_multiword_tokens(doc: Doc, tokens: Iterable["segmented.Token"]) -> None:
    """Record these multiword tokens in a Doc that has their parts as its own tokens."""
    spans = []
    for start, end, words in tokens:
        span = doc.char_span(start, end)
        assert span is not None
        spans.append(span)
        if len(span) == 1:
            span[0]._.set(FUSED_WORDS, [{"text": word, "tag": "", "pos": ""} for word in words])
    doc.spans[MULTIWORD_SPANS] = spans


def fused_tokens(doc: Doc) -> list[tuple[Token, list[dict[str, str]]]]:
    """Return each fused token of a Doc with its words, which may be changed in place."""
    # spaCy keeps the values of extensions here, with their names second in the keys.
    if not (
        doc.user_data and any(isinstance(x, tuple) and FUSED_WORDS in x for x in doc.user_data)
    ):
        return []
    return [(token, words) for token in doc if (words := token._.get(FUSED_WORDS))]
