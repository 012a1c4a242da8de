"""The tokenizer of built pipelines."""

import re
from collections.abc import Callable
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import DummyTokenizer, registry
from spacy.vocab import Vocab


@registry.tokenizers("spacy_xpos.Tokenizer.v1")
def make_tokenizer(split: str = "unicode") -> Callable[[Language], Callable[[str], Doc]]:
    """`split` is "spacy" for the language's own rules, or one of the ways of `Tokenizer`."""
    from ..tokenization.rules import RuleTokenizer

    return (
        RuleTokenizer.for_language if split == "spacy" else lambda nlp: Tokenizer(nlp.vocab, split)
    )


class Tokenizer(DummyTokenizer):
    """Splits by "unicode" properties, at "spaces" alone, or with a segmenter: zh, ja or icu."""

    def __init__(self, vocab: Vocab, split: str) -> None:
        self.vocab, self.split = vocab, split
        self._spans = _splitter(split)

    def __reduce__(self) -> tuple[Any, ...]:
        return Tokenizer, (self.vocab, self.split)

    def __call__(self, text: str) -> Doc:
        words, spaces, done = [], [], 0
        for start, end in self._spans(text):
            if start > done:
                words.append(text[done:start])
                spaces.append(False)
            words.append(text[start:end])
            spaces.append(text[end : end + 1] == " ")
            done = end + spaces[-1]
        if done < len(text):
            words.append(text[done:])
            spaces.append(False)
        return Doc(self.vocab, words=words, spaces=spaces)


def _splitter(split: str) -> Callable[[str], list[tuple[int, int]]]:
    from ..tokenization.segmenters import load_segmenter
    from ..tokenization.words import split_words

    if split == "spaces":
        return lambda text: [word.span() for word in re.finditer(r"[^ \t\r\n]+", text)]
    return split_words if split == "unicode" else load_segmenter(split)
