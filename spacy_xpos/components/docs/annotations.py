"""Reading a token's annotations, whichever pipeline has set them."""

from collections.abc import Iterable
from typing import Any

from spacy.tokens import Token

from ...text.annotations import Annotations

GLOSS = "xpos_gloss"

Token.set_extension(GLOSS, default=None, force=True)


def gloss_of(token: Token) -> str:
    """Return `token._.xpos_gloss` or "", in a fraction of the time."""
    values: dict[Any, Any] = token.doc.user_data
    return values.get(("._.", GLOSS, token.idx, None)) or ""


def annotations_of(tokens: Iterable[Token]) -> Annotations:
    """A token's tag is its `pos_`, or its `tag_` if that is empty."""
    found = Annotations()
    for token in tokens:
        found.append(token.pos_ or token.tag_, token.lemma_, str(token.morph), gloss_of(token))
    return found
