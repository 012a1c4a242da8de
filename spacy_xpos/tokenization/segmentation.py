"""Learning how a language's text divides into sentences, tokens and words, all in one call."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from .analyser import TokenizerModel
from .learning import learn_conventions


@dataclass(frozen=True)
class Segmentation:
    """What a pipeline needs in front of its tagger."""

    tokenizer: TokenizerModel


def learn_segmentation(
    lang: str,
    split: str | None,
    lines: Sequence[str],
    *,
    phrases: Collection[str] = (),
    exceptions: Mapping[str, list[str]] | None = None,
) -> Segmentation:
    """Learn to divide text like this.

    Args:
        lang: The code of the language.
        split: The result of `choose_split`.
        lines: Raw text: sentences, verses or paragraphs, in order.
        phrases: A dictionary's entries that have spaces in them.
        exceptions: The words of each string that the user has listed.

    Raises:
        XposError: The script needs a segmenter that is not installed.
    """
    conventions = learn_conventions(lang, split, lines, phrases)
    return Segmentation(TokenizerModel(conventions, exceptions=dict(exceptions or {})))
