"""The two tagsets and their conversions."""

from collections.abc import Iterable

import numpy as np

from ..errors import XposError

UD_TAGS = (
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM",
    "PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X",
)  # fmt: skip

# Petrov, Das and McDonald (2012), as used in the papers.
COARSE_TAGS = ("ADJ", "ADP", "ADV", "CONJ", "DET", "NOUN", "NUM", "PRON", "PRT", "VERB", "X", ".")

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

TO_UD = {tag: tag for tag in UD_TAGS} | {"CONJ": "CCONJ", "PRT": "PART", ".": "PUNCT"}

# What spaCy's own pipelines write on whitespace tokens.
SPACE_TAG = "_SP"


def tagset(size: int) -> tuple[str, ...]:
    if size not in (len(UD_TAGS), len(COARSE_TAGS)):
        raise XposError(f"There is no set of {size} tags. Use 17 (UD) or 12 (the papers').")
    return UD_TAGS if size == len(UD_TAGS) else COARSE_TAGS


def tag_bits(tags: Iterable[str]) -> int:
    """A set of UD tags as an integer: bit k stands for `UD_TAGS[k]`."""
    return sum(1 << UD_TAGS.index(tag) for tag in set(tags))


def tag_names(bits: int) -> list[str]:
    return [tag for k, tag in enumerate(UD_TAGS) if bits >> k & 1]


def label_of(ud_tag: str, labels: tuple[str, ...]) -> int:
    """The position in either tagset of the label that covers a UD tag."""
    return labels.index(ud_tag if ud_tag in labels else TO_COARSE[ud_tag])


def conversion_matrix(labels: tuple[str, ...]) -> np.ndarray:
    """[17, K]: a 1 where a label covers a UD tag. Multiplying by it converts a distribution."""
    return np.eye(len(labels), dtype=np.float32)[[label_of(tag, labels) for tag in UD_TAGS]]


def allowed_labels(bits: np.ndarray, labels: tuple[str, ...]) -> np.ndarray:
    """bool [n, K] from sets of UD tags [n]. An empty set says nothing, so allows every label."""
    listed = (bits[:, None] >> np.arange(len(UD_TAGS)) & 1) @ conversion_matrix(labels) > 0
    return listed | (bits == 0)[:, None]


def one_hot(tags: list[str | None]) -> np.ndarray:
    """[tokens, 17], with a row of zeros for a word without a universal tag."""
    rows = np.eye(len(UD_TAGS) + 1, len(UD_TAGS), dtype=np.float32)
    return rows[[UD_TAGS.index(TO_UD[tag]) if tag and tag in TO_UD else -1 for tag in tags]]
