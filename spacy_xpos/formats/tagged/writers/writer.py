"""What every writer of tagged sentences does."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import BinaryIO, ClassVar, NamedTuple

from ...io.files import File
from ..utterances import TaggedSentence, TaggedToken, TaggedWord, Utterance

Tag = Callable[[Iterable[Utterance]], Iterator[TaggedSentence]]


class Options(NamedTuple):
    lang: str = "und"
    gloss_lang: str = "en"
    with_probabilities: bool = False  # in a format that need not have them
    as_approved: bool = False  # whether FLExText's guesses pass for a person's analyses
    is_whole_corpus: bool = False  # whether the output gets the texts of many files


class Writer:
    """Writes texts into a stream. Call `add` or `add_in_place` for each, and then `finish`."""

    has_probabilities: ClassVar[bool] = False  # always
    holds_many_texts: ClassVar[bool] = True

    def __init__(self, stream: BinaryIO, options: Options) -> None:
        self.stream, self.options = stream, options
        self.warnings: list[str] = []

    @classmethod
    def is_own_format(cls, file: File) -> bool:
        """Return whether a file is in this format, and can come back with all that it has."""
        return False

    def add_in_place(self, name: str, file: File, tag: Tag) -> str:
        """Write such a file again with the annotations from `tag`, and say how it was read."""
        raise NotImplementedError

    def add(self, name: str, sentences: Iterable[TaggedSentence]) -> None:
        """Write the sentences of a file, which is called `name` in its corpus."""
        raise NotImplementedError

    def finish(self) -> None:
        """Write what is left."""


def by_text(
    name: str, sentences: Iterable[TaggedSentence]
) -> Iterator[tuple[str, Iterator[TaggedSentence]]]:
    """Yield each text of a file, with its own title or else with the file's name."""
    return groupby(sentences, lambda sentence: sentence.utterance.title or name)


class UniqueNames:
    """Gives a name a number after it if it has been used."""

    def __init__(self, separator: str) -> None:
        self._separator = separator
        self._uses: dict[str, int] = {}

    def __call__(self, wanted: str) -> str:
        name = wanted
        while name in self._uses:
            self._uses[wanted] += 1
            name = f"{wanted}{self._separator}{self._uses[wanted]}"
        self._uses[name] = 1
        return name


def written_words(token: TaggedToken) -> list[TaggedWord]:
    """Return words that spell a token. A fused one is one word, with values such as "ADP+DET"."""
    if len(token.words) == 1 or "".join(word.form for word in token.words) == token.form:
        return token.words
    tags, lemmas, glosses = (
        "+".join(filter(None, values))
        for values in zip(*((x.upos, x.lemma, x.gloss) for x in token.words), strict=True)
    )
    return [TaggedWord(token.form, tags, lemma=lemmas, gloss=glosses)]
