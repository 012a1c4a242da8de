"""The tokenizer of built pipelines, which spaCy's registry knows as `spacy_xpos.Tokenizer.v2`.

Its rules are in the `tokenization` package. spaCy imports this module for every pipeline, so it
imports them only inside functions.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.attrs import ORTH
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import registry
from spacy.vocab import Vocab

from ..about import registered
from ..errors import XposError
from .docs.multiword import mark_multiword_tokens
from .lexemes.speed import speed_up_lexemes
from .lexemes.word_attributes import WordAttributes

if TYPE_CHECKING:
    from ..tokenization.analyser import TokenizerModel

# spaCy's documentation has users assign these. Python would accept that, to no effect.
_SETTINGS_OF_SPACYS = (
    "token_match", "url_match", "prefix_search", "suffix_search", "infix_finditer", "rules",
)  # fmt: skip


@registry.tokenizers(registered("spacy_xpos.Tokenizer.v2"))
def make_tokenizer(split: str = "unicode") -> Callable[[Language], "Tokenizer"]:
    """Choose a tokenizer. spaCy calls this for the `[nlp.tokenizer]` section of a config.

    The new tokenizer goes by Unicode's properties alone, until a saved one is loaded into it.

    Args:
        split: "unicode" for most scripts, or "spaces" for text that is already tokenized. "zh",
            "ja" and "icu" use a segmenter for Chinese, for Japanese, and for Thai, Lao, Khmer or
            Burmese. Each of those needs the extra of the same name.

    Returns:
        A function that makes the tokenizer for a pipeline. That function raises `XposError` if
        `split` is unknown, or names a segmenter that is not installed.

    Example:
        >>> import spacy
        >>> config = {"nlp": {"tokenizer": {"@tokenizers": "spacy_xpos.Tokenizer.v2"}}}
        >>> [token.text for token in spacy.blank("xx", config=config)("Ng'ombe wawili.")]
        ["Ng'ombe", 'wawili', '.']
    """
    from ..tokenization.analyser import TokenizerModel
    from ..tokenization.conventions import Conventions

    return lambda nlp: Tokenizer(nlp.vocab, TokenizerModel(Conventions(split=split)))


class _Hashes(dict[str, int]):
    """The hash of each token's text, from which spaCy makes a Doc faster than from the text.

    It grows no faster than the vocabulary, which keeps all these strings too.
    """

    def __init__(self, vocab: Vocab) -> None:
        self._add_string = vocab.strings.add

    def __missing__(self, text: str) -> int:
        hashed = self[text] = self._add_string(text)
        return hashed


class Tokenizer:
    """A tokenizer that follows what it learned from a build's text, and the user's exceptions.

    `docs.multiword` says how its Docs hold a token that stands for several words.

    Args:
        vocab: The vocabulary of the Docs that it makes.
        model: What it has learned.
    """

    def __init__(self, vocab: Vocab, model: "TokenizerModel") -> None:
        self.vocab = vocab
        speed_up_lexemes(vocab)
        self._word_attributes = WordAttributes(vocab)
        self.model = model

    @property
    def model(self) -> "TokenizerModel":
        return self._analyser.model

    @model.setter
    def model(self, model: "TokenizerModel") -> None:
        from ..tokenization.analyser import Analyser

        self._analyser = Analyser(model)
        self._hashes = _Hashes(self.vocab)
        self._word_attributes.follow(model.conventions)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _SETTINGS_OF_SPACYS:
            raise XposError(
                f"This tokenizer has no `{name}`, as it does not use spaCy's rules. Split a text "
                "with nlp.tokenizer.add_exception, or replace the tokenizer with spaCy's own."
            )
        super().__setattr__(name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        # A segmenter may not be picklable, so a copy loads its own.
        return Tokenizer, (self.vocab, self.model)

    def __call__(self, text: str) -> Doc:
        """Split a text into tokens.

        As in spaCy, one space after a word belongs to that word, and any other white space between
        two words is a token of its own.

        Args:
            text: Any text, which may have many sentences and lines.

        Returns:
            A Doc whose `text` is exactly the given text.

        Example:
            >>> import spacy
            >>> doc = spacy.load("tagger").tokenizer("Apa  kabar?")
            >>> [token.text_with_ws for token in doc]
            ['Apa ', ' ', 'kabar', '?']
        """
        (texts, spaces), multiword_tokens = self._analyser.for_doc(text)
        # The strings of a memory zone are freed at its end, so their hashes must not be kept.
        is_in_zone = getattr(self.vocab, "in_memory_zone", False)
        words: list[Any] = texts if is_in_zone else list(map(self._hashes.__getitem__, texts))
        doc = Doc(self.vocab, words=words, spaces=spaces)
        if multiword_tokens:
            mark_multiword_tokens(doc, multiword_tokens)
        return doc

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        """Split many texts, and yield their Docs. `batch_size` is accepted as spaCy's is."""
        return map(self, texts)

    def add_exception(self, text: str, words: Sequence[str] = ()) -> None:
        """Say how a text is to be split. The exception is saved with the pipeline.

        It applies wherever the text has exactly this spelling and case, and is not just a part of
        a word.

        Args:
            text: The text, which may have single spaces inside.
            words: Its words. Without any, the text is one token. If they spell the text, each is a
                token. Otherwise the text is a fused token that stands for them.

        Raises:
            XposError: The text or a word is empty or has white space at an end, or the only word
                is not the text.

        Example:
            >>> import spacy
            >>> nlp = spacy.load("tagger")
            >>> nlp.tokenizer.add_exception("Jawa Tengah")
            >>> nlp.tokenizer.add_exception("kubaca", ["ku", "baca"])
            >>> [token.text for token in nlp("Di Jawa Tengah kubaca buku.")]
            ['Di', 'Jawa Tengah', 'ku', 'baca', 'buku', '.']
        """
        parts = [] if isinstance(words, str) else list(words or [text])
        is_tidy = all(item and item == " ".join(item.split()) for item in (text, *parts))
        if not is_tidy or not (parts == [text] or len(parts) > 1):
            raise XposError(
                f"{text!r} cannot be split into {words!r}. Give a list of two or more words, or "
                "none to keep the text whole. Leave out any white space around them."
            )
        self.add_exceptions({text: parts})

    def add_exceptions(self, exceptions: dict[str, list[str]]) -> None:
        """Add exceptions that have been checked already, as `TokenizerModel` holds them."""
        if exceptions:
            self.model = replace(self.model, exceptions=self.model.exceptions | exceptions)

    def add_special_case(self, string: str, substrings: Iterable[Mapping[Any, str]]) -> None:
        """Add an exception as to spaCy's own tokenizer, with an ORTH for each token.

        Other attributes, such as NORM, are not kept.
        """
        self.add_exception(string, [token.get(ORTH) or token["ORTH"] for token in substrings])

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Return what the tokenizer has learned, and its exceptions, as bytes."""
        from ..tokenization.storage import TOKENIZER

        return TOKENIZER.to_bytes(self.model)

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "Tokenizer":
        """Load the result of `to_bytes` into this tokenizer, and return it."""
        from ..tokenization.storage import TOKENIZER

        self.model = TOKENIZER.from_bytes(data)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Write the result of `to_bytes` to a file."""
        from ..tokenization.storage import TOKENIZER

        TOKENIZER.save(self.model, Path(path))

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Tokenizer":
        """Load the file of `to_disk` into this tokenizer, and return it."""
        from ..tokenization.storage import TOKENIZER

        self.model = TOKENIZER.load(Path(path))
        return self
