"""Writing a table with a row for each word, as CSV or xlsx."""

from collections.abc import Iterable, Iterator
from typing import BinaryIO

from ...writing.spreadsheets import Cell, CsvStream, WorkbookStream
from ..utterances import TaggedSentence, TaggedToken, TaggedWord, plain
from .writer import Options, Writer, by_text

# Each column's heading, and its width in xlsx, in characters.
_COLUMNS = {
    "text": 18, "sentence": 9, "token": 7, "word": 20, "tag": 8, "lemma": 18, "gloss": 18,
    "features": 14, "probability": 11, "line": 7, "start": 7, "end": 7, "reference": 16,
    "speaker": 10, "start_time": 10, "end_time": 10,
}  # fmt: skip


class CsvWriter(Writer):
    has_probabilities = True
    table_type: type[CsvStream | WorkbookStream] = CsvStream

    def __init__(self, stream: BinaryIO, options: Options) -> None:
        super().__init__(stream, options)
        self._table = self.table_type(stream, "Words", _COLUMNS)

    def add(self, name: str, sentences: Iterable[TaggedSentence]) -> None:
        for title, own in by_text(name, sentences):
            shown = f"{name}: {title}" if title != name and self.options.is_whole_corpus else title
            for number, sentence in enumerate(own, 1):
                self._table.add(_rows(shown, number, sentence))

    def finish(self) -> None:
        self._table.finish()


class WorkbookWriter(CsvWriter):
    table_type = WorkbookStream


def _rows(title: str, number: int, sentence: TaggedSentence) -> Iterator[list[Cell]]:
    utterance = sentence.utterance
    times = [time / 1000 for time in utterance.times] if utterance.times else [None, None]
    facts = [plain(utterance.reference), plain(utterance.speaker), *times]
    words = (each for token in sentence.tokens for each in _with_offsets(token))
    for position, (word, start, end) in enumerate(words, 1):
        probability = word.probability and round(word.probability, 3)
        values = word.form, word.upos, word.lemma, word.gloss, word.features, probability
        yield [title, number, position, *values, utterance.line, start, end, *facts]


def _with_offsets(token: TaggedToken) -> Iterator[tuple[TaggedWord, int, int]]:
    """Words that do not spell their token all get its offsets."""
    start = token.start
    is_spelled = sum(len(word.form) for word in token.words) == token.end - start
    for word in token.words:
        end = start + len(word.form) if is_spelled else token.end
        yield word, start, end
        start = end if is_spelled else start
