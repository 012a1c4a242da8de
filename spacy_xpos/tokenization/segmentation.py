"""Learning how a language's text divides into sentences, tokens and words, all in one call."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from ..text.segmented import SegmentedSentence
from .analyser import Analyser, TokenizerModel
from .learning import learn_conventions
from .sentences.learning import learn_sentence_model
from .sentences.model import SentenceModel
from .splitter import Splitter
from .taught.lessons import learn_lessons

# Sentence ends are learned from about this many lines at most. They are taken in runs, because
# what follows the end of a line counts too.
_MOST_LINES = 10_000
_RUN_OF_LINES = 50


@dataclass(frozen=True)
class Segmentation:
    """What a pipeline needs in front of its tagger."""

    tokenizer: TokenizerModel
    sentences: SentenceModel


def learn_segmentation(
    lang: str,
    split: str | None,
    lines: Sequence[str],
    *,
    examples: Sequence[SegmentedSentence] = (),
    token_examples: Sequence[SegmentedSentence] = (),
    phrases: Collection[str] = (),
    exceptions: Mapping[str, list[str]] | None = None,
) -> Segmentation:
    """Learn to divide text like this.

    Args:
        lang: The code of the language.
        split: The result of `choose_split`.
        lines: Raw text: sentences, verses or paragraphs, in order.
        examples: Labelled sentences, in order. They outweigh what the lines suggest.
        token_examples: More examples that teach only tokens, since they may be verses or
            paragraphs and not sentences.
        phrases: A dictionary's entries that have spaces in them.
        exceptions: The words of each string that the user has listed.

    Raises:
        XposError: The script needs a segmenter that is not installed.
    """
    example_lines = [example.text for example in examples]
    conventions = learn_conventions(lang, split, [*lines, *example_lines], phrases)
    all_examples = [*examples, *token_examples]
    is_taught = all_examples and split != "spaces"  # tokenized text is only ever split at spaces
    lessons = learn_lessons(all_examples, Splitter(conventions), lines) if is_taught else None
    tokenizer = TokenizerModel(conventions, lessons, exceptions=dict(exceptions or {}))

    analyser = Analyser(tokenizer)
    stride = len(lines) // _MOST_LINES + 1
    sample = [line for n, line in enumerate(lines) if n // _RUN_OF_LINES % stride == 0]
    sentences = learn_sentence_model(
        [analyser.for_doc(line)[0] for line in sample],
        [analyser.for_doc(line)[0] for line in example_lines],
    )
    return Segmentation(tokenizer, sentences)
