"""`spacy_xpos.Tokenizer.v1`, for the pipelines that were saved with it, and for source languages.

The rules that find the words are in the `tokenization` package. spaCy imports this module for every
pipeline, so it imports them only inside functions.
"""

import re
from collections.abc import Callable
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import DummyTokenizer, registry
from spacy.vocab import Vocab

from ..about import registered


@registry.tokenizers(registered("spacy_xpos.Tokenizer.v1"))
def make_tokenizer(split: str = "unicode") -> Callable[[Language], Callable[[str], Doc]]:
    """Choose a tokenizer. spaCy calls this for the `[nlp.tokenizer]` section of a config.

    Args:
        split: How to find the words. "spacy" uses spaCy's rules for the pipeline's language, with a
            few more punctuation marks. The other values are those that `Tokenizer` takes.

    Returns:
        A function that makes the tokenizer for a pipeline. That function raises `XposError` if
        `split` is unknown, or names a segmenter that is not installed.

    Example:
        >>> import spacy
        >>> tokenizer = {"@tokenizers": "spacy_xpos.Tokenizer.v1", "split": "spacy"}
        >>> nlp = spacy.blank("en", config={"nlp": {"tokenizer": tokenizer}})
        >>> [token.text for token in nlp("Don't go.")]
        ['Do', "n't", 'go', '.']
    """
    from ..tokenization.rules import RuleTokenizer

    if split == "spacy":
        return RuleTokenizer.for_language
    return lambda nlp: Tokenizer(nlp.vocab, split)


class Tokenizer(DummyTokenizer):
    """A tokenizer for text that spaCy has no suitable rules for.

    It has nothing to save, since the pipeline's config holds `split`.

    Args:
        vocab: The vocabulary of the Docs that it makes.
        split: How to find the words.
            "unicode" splits by the Unicode properties of the characters, and keeps hyphens and
            apostrophes inside words.
            "spaces" splits only at spaces, tabs and line breaks, for text that is tokenized.
            "zh", "ja" and "icu" use a segmenter for Chinese, for Japanese, and for Thai, Lao, Khmer
            or Burmese. Each needs the extra of the same name.

    Raises:
        XposError: `split` is unknown, or names a segmenter that is not installed.

    Example:
        >>> from spacy.vocab import Vocab
        >>> from spacy_xpos.components.tokenizer_v1 import Tokenizer
        >>> [token.text for token in Tokenizer(Vocab(), "unicode")("Ng'ombe wawili.")]
        ["Ng'ombe", 'wawili', '.']
        >>> [token.text for token in Tokenizer(Vocab(), "spaces")("Ng'ombe wawili.")]
        ["Ng'ombe", 'wawili.']
    """

    def __init__(self, vocab: Vocab, split: str) -> None:
        self.vocab = vocab
        self.split = split
        self._find_spans = _span_finder(split)

    def __reduce__(self) -> tuple[Any, ...]:
        # The function that finds spans may not be picklable, so a copy makes its own.
        return Tokenizer, (self.vocab, self.split)

    def __call__(self, text: str) -> Doc:
        """Split a text into tokens.

        As in spaCy, one space after a word belongs to that word, and any other white space between
        two words is a token of its own.

        Args:
            text: Any text, which may have many sentences and lines.

        Returns:
            A Doc whose `text` is exactly the given text.

        Example:
            >>> from spacy.vocab import Vocab
            >>> from spacy_xpos.components.tokenizer_v1 import Tokenizer
            >>> doc = Tokenizer(Vocab(), "unicode")("Habari  yako?")
            >>> [token.text_with_ws for token in doc]
            ['Habari ', ' ', 'yako', '?']
        """
        from ..text.segmented import Token
        from ..tokenization.analyser import with_white_space

        words, spaces = with_white_space(text, [Token(*span) for span in self._find_spans(text)])
        return Doc(self.vocab, words=words, spaces=spaces)


def _span_finder(split: str) -> Callable[[str], list[tuple[int, int]]]:
    """Return the function that gives the start and the end of each word in a text."""
    from ..tokenization.segmenters import load_segmenter
    from ..tokenization.words import split_words

    if split == "spaces":
        return lambda text: [word.span() for word in re.finditer(r"[^ \t\r\n]+", text)]
    return split_words if split == "unicode" else load_segmenter(split)
