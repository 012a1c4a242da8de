"""The two tagsets, and the conversions between them.

A tagger has either the 17 tags of Universal Dependencies (UD), or the 12 coarse tags that the
papers use. Dictionaries and source tags are held in UD tags, and are converted when needed.

- `labels` is the tagset of a tagger, `UD_TAGS` or `COARSE_TAGS`, and K is its size. A label's
  position in it is its column in every array of shape [..., K].
- *Bits* are a set of UD tags as one integer, in which bit k stands for `UD_TAGS[k]`.

Stored files hold such bits and columns, so the order of the tags is part of the file format.
"""

from collections.abc import Iterable

import numpy as np

from ..errors import XposError

UD_TAGS = (
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM",
    "PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X",
)  # fmt: skip

CLOSED_TAGS = ("ADP", "AUX", "CCONJ", "DET", "PART", "PRON", "SCONJ")  # those of function words

# Petrov, Das and McDonald (2012), as used in the papers.
COARSE_TAGS = ("ADJ", "ADP", "ADV", "CONJ", "DET", "NOUN", "NUM", "PRON", "PRT", "VERB", "X", ".")

# From a tag of either set to the coarse tag that covers it.
TO_COARSE = {tag: tag for tag in UD_TAGS + COARSE_TAGS} | {
    "AUX": "VERB",
    "CCONJ": "CONJ",
    "INTJ": "X",
    "PART": "PRT",
    "PROPN": "NOUN",
    "PUNCT": ".",
    "SCONJ": "CONJ",
    "SYM": "X",
}

# From a tag of either set to a UD tag. A coarse tag that covers several becomes the main one.
TO_UD = {tag: tag for tag in UD_TAGS} | {"CONJ": "CCONJ", "PRT": "PART", ".": "PUNCT"}

# What spaCy's own pipelines write on whitespace tokens.
SPACE_TAG = "_SP"


def tagset(size: int) -> tuple[str, ...]:
    """Return the tagset that has `size` tags. Raise an `XposError` unless that is 17 or 12."""
    if size not in (len(UD_TAGS), len(COARSE_TAGS)):
        raise XposError(f"There is no set of {size} tags. Use 17 (UD) or 12 (the papers').")
    return UD_TAGS if size == len(UD_TAGS) else COARSE_TAGS


def tag_bits(tags: Iterable[str]) -> int:
    """Return a set of UD tags as an integer, in which bit k stands for `UD_TAGS[k]`."""
    return sum(1 << UD_TAGS.index(tag) for tag in set(tags))


def tag_names(bits: int) -> list[str]:
    """Return the UD tags whose bits are set. This is the inverse of `tag_bits`."""
    return [tag for k, tag in enumerate(UD_TAGS) if (bits >> k) & 1]


def label_of(ud_tag: str, labels: tuple[str, ...]) -> int:
    """Return the position in `labels`, which is either tagset, of the label covering a UD tag."""
    return labels.index(ud_tag if ud_tag in labels else TO_COARSE[ud_tag])


def conversion_matrix(labels: tuple[str, ...]) -> np.ndarray:
    """Return float32 [17, K], with a 1 where a label covers a UD tag, and 0 elsewhere.

    `probabilities @ conversion_matrix(labels)` turns distributions over the UD tags into
    distributions over the labels.
    """
    return np.eye(len(labels), dtype=np.float32)[[label_of(tag, labels) for tag in UD_TAGS]]


def allowed_labels(bits: np.ndarray, labels: tuple[str, ...]) -> np.ndarray:
    """Return which labels each of n sets of UD tags allows, as bool [n, K], given `bits` [n].

    An empty set means that nothing is known, so it allows every label.
    """
    has_ud_tag = (bits[:, None] >> np.arange(len(UD_TAGS))) & 1
    has_label = (has_ud_tag @ conversion_matrix(labels)) > 0
    return has_label | (bits == 0)[:, None]


def listed_labels(bits: np.ndarray, labels: tuple[str, ...]) -> np.ndarray:
    """Return what `allowed_labels` does, but with no label at all for an empty set of tags."""
    return allowed_labels(bits, labels) & (bits > 0)[:, None]


def one_hot(tags: list[str | None]) -> np.ndarray:
    """Return a one-hot row over the UD tags for each tag, as float32 [tags, 17].

    The tags may be of either set. None, or any other string, gives a row of zeros.
    """
    rows = np.eye(len(UD_TAGS) + 1, len(UD_TAGS), dtype=np.float32)  # row -1 is all zeros
    return rows[[UD_TAGS.index(TO_UD[tag]) if tag and tag in TO_UD else -1 for tag in tags]]
