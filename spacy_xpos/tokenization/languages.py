"""From a language code and a sample of its text to a blank spaCy pipeline."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from importlib.util import find_spec
from itertools import chain
from threading import Lock
from typing import Any

import spacy
from spacy.language import Language

from ..text.language_codes import codes_of
from ..text.spelling import is_separator
from .rules import RuleTokenizer
from .segmenters import segmenter_for
from .words import QUOTATION_MARKS

# spaCy's tokenizers for these need outside libraries, and it has no Tibetan syllable rules.
_WITHOUT_USABLE_RULES = {"bo", "ja", "ko", "th", "vi", "xx", "zh"}
_REMEMBERED_PIECES = 2**20
_PIECES_AT_ONCE = 2_000

TOKENIZER_LOCK = Lock()  # hold it to use a `shared_splitter`: a Dask worker has several threads


def choose_split(texts: Sequence[str], tokenized: bool = False) -> str | None:
    """How our tokenizer must split these texts, or None if the language's usual rules serve."""
    return "spaces" if tokenized else segmenter_for("".join(texts[:: len(texts) // 500 + 1]))


def blank_pipeline(lang: str, split: str | None = None) -> Language:
    """An empty pipeline with spaCy's tokenizer for the language, or ours where it has none."""
    known = [code for code in codes_of(lang) if find_spec(f"spacy.lang.{code}")]
    spacy_lang = known[0] if known else "xx"
    split = split or ("unicode" if spacy_lang in _WITHOUT_USABLE_RULES else "spacy")
    tokenizer = {"@tokenizers": "spacy_xpos.Tokenizer.v1", "split": split}
    return spacy.blank(spacy_lang, config={"nlp": {"tokenizer": tokenizer}})


class WordSplitter:
    """Gives the words of a text, and nothing else that a tokenizer may supply.

    Most tokenizers treat what lies between two spaces on its own, so each such piece is split once.
    """

    def __init__(self, nlp: Language) -> None:
        self._tokenizer, self._needs_context = nlp.tokenizer, _reaches_over_spaces(nlp.tokenizer)
        self._pieces: dict[str, list[str]] = {}

    def __call__(self, text: str) -> list[str]:
        if self._needs_context and not self._needs_context.search(text):
            try:
                return list(chain.from_iterable(map(self._pieces.__getitem__, text.split(" "))))
            except KeyError:
                pass
        return [word for token in self._tokenizer(text) if not is_separator(word := token.text)]

    def expect(self, texts: Iterable[str]) -> None:
        """Split their new pieces together, since making a Doc costs more than filling it."""
        if not self._needs_context:
            return
        if len(self._pieces) > _REMEMBERED_PIECES:
            self._pieces = {}
        pieces = dict.fromkeys(chain.from_iterable(text.split(" ") for text in texts))
        new = [piece for piece in pieces if piece not in self._pieces and "\n" not in piece]
        for start in range(0, len(new), _PIECES_AT_ONCE):
            batch, line = new[start : start + _PIECES_AT_ONCE], 0
            found: list[list[str]] = [[] for _ in batch]
            for token in self._tokenizer("\n".join(batch)):
                if is_separator(word := token.text):
                    line += word.count("\n")
                else:
                    found[line].append(word)
            self._pieces.update(zip(batch, found, strict=True))


@lru_cache(4)
def shared_splitter(lang: str, split: str | None) -> WordSplitter:
    """A `WordSplitter` that keeps what it has seen from one shard to the next."""
    nlp = blank_pipeline(lang, split)
    vocab: Any = nlp.vocab
    vocab.lex_attr_getters = {}  # describing each new word costs more than splitting it
    return WordSplitter(nlp)


def _reaches_over_spaces(tokenizer: object) -> re.Pattern[str] | None:
    """What in a text makes this tokenizer look past a space. None if it always may."""
    if isinstance(tokenizer, RuleTokenizer):
        spaced = [re.escape(word) for word in tokenizer.rules or () if " " in word.strip()]
        return re.compile("|".join(spaced) or "^$")
    patterns = {"unicode": f"[{QUOTATION_MARKS}]", "spaces": "^$"}
    pattern = patterns.get(getattr(tokenizer, "split", ""))
    return re.compile(pattern) if pattern else None
