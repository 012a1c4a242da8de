"""Reading a token's annotations, whichever pipeline has set them, and keeping its gloss."""

from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from typing import Any

import numpy as np
from spacy.tokens import Doc, Token

from ...runtime.caching import Cache
from ...text.annotations import Annotations

GLOSS = "xpos_gloss"
# spaCy keeps the value of an extension under such a key. The Docs share the keys, since making one
# for each token would keep the garbage collector busy.
_KEYS = Cache[int, Any](lambda place: ("._.", GLOSS, place, None))

Token.set_extension(GLOSS, default=None, force=True)


def gloss_of(token: Token) -> str:
    """Return `token._.xpos_gloss` or "", in a fraction of the time."""
    values: dict[Any, Any] = token.doc.user_data
    return values.get(("._.", GLOSS, token.idx, None)) or ""


def set_glosses(
    docs: Sequence[Doc],
    starts: list[int],
    places: np.ndarray,
    glosses: np.ndarray,
    forms: np.ndarray,
    overwrite: bool,
) -> None:
    """Set `token._.xpos_gloss` for some Docs, with no Python loop over their tokens.

    Args:
        docs: They are changed in place.
        starts: The number of each one's first token among those of all, and then their total.
        places: [tokens], each one's `idx`.
        glosses: object [forms], each a string or None.
        forms: int [tokens], positions in `glosses`.
        overwrite: Whether to replace the glosses that tokens have.
    """
    given = glosses.astype(bool).take(forms).nonzero()[0]
    keys = map(_KEYS.__getitem__, places.take(given).tolist())
    pairs = zip(keys, glosses.take(forms.take(given)).tolist(), strict=True)
    for doc, (start, end) in zip(docs, pairwise(given.searchsorted(starts).tolist()), strict=True):
        earlier = None if overwrite else doc.user_data.copy()
        doc.user_data.update(islice(pairs, end - start))
        if earlier:
            doc.user_data.update(earlier)


def annotations_of(tokens: Iterable[Token]) -> Annotations:
    """A token's tag is its `pos_`, or its `tag_` if that is empty."""
    found = Annotations()
    for token in tokens:
        found.append(token.pos_ or token.tag_, token.lemma_, str(token.morph), gloss_of(token))
    return found
