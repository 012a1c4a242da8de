"""Keeping source sentences with their tokens and tags from one build to the next.

`build-many` pairs one Testament with many targets, and so tokenizes and tags it only once. Each
process has a memory of its own. A single build leaves it empty.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

import numpy as np

from ....text.corpus import Corpus
from ....text.tags import UD_TAGS

_MOST_TOKENS = 1_500_000  # of each source, which is more than a whole Bible has

_is_remembering = ContextVar("is_remembering", default=False)


@dataclass
class SourceMemory:
    """What one tokenizer and one tagger have done so far."""

    _words: dict[str, list[str]] = field(default_factory=dict)
    _tags: dict[tuple[str, ...], np.ndarray] = field(default_factory=dict)
    _tokens: int = 0

    def words(self, text: str, split: Callable[[str], list[str]]) -> list[str]:
        """Return `split(text)`."""
        if text not in self._words:
            self._words[text] = split(text)
        return self._words[text]

    def is_new(self, text: str) -> bool:
        return text not in self._words

    def tags(self, text: Corpus, tag: Callable[[Corpus], np.ndarray]) -> np.ndarray:
        """Return `tag(text)`, which is uint8 [tokens, 17]."""
        sentences = list(map(tuple, text))
        if new := [each for each in dict.fromkeys(sentences) if each not in self._tags]:
            corpus = Corpus.from_sentences(new)
            self._tags.update(zip(new, np.split(tag(corpus), corpus.offsets[1:-1]), strict=True))
            self._tokens += len(corpus.ids)
        none = np.zeros((0, len(UD_TAGS)), np.uint8)
        return np.concatenate([none, *(self._tags[each] for each in sentences)])

    @property
    def is_full(self) -> bool:
        return self._tokens > _MOST_TOKENS


_memories: dict[tuple[str, str | None], SourceMemory] = {}


def memory_of(lang: str, split: str | None) -> SourceMemory | None:
    """Return the memory of a built-in source, or None if nothing is being remembered."""
    if not _is_remembering.get():
        return None
    if (lang, split) not in _memories or _memories[lang, split].is_full:
        _memories[lang, split] = SourceMemory()
    return _memories[lang, split]


@contextmanager
def remembering_sources() -> Iterator[None]:
    """Let the builds in this block use the process's memory, and add to it."""
    token = _is_remembering.set(True)
    try:
        yield
    finally:
        _is_remembering.reset(token)


def forget_sources() -> None:
    _memories.clear()
