"""The component `xpos_senter`, which writes `token.is_sent_start`.

spaCy imports this module for every pipeline, so its heavy imports are inside functions.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import compress
from threading import Lock
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.attrs import DEP, ORTH, SENT_START, SPACY
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..about import registered
from .spacy_protocol import (
    annotate_in_batches,
    has_false_starts,
    read_attributes,
    require_all_examples,
    token_texts,
    write_attributes,
)
from .stored import StoredPipe

if TYPE_CHECKING:
    from ..formats.storage.store import Format
    from ..tokenization.sentences.model import SentenceModel

# spaCy is slower with its own enum than with plain numbers.
_READ: list[Any] = [int(ORTH), int(SPACY), int(SENT_START), int(DEP)]
_OLD_START = 2  # its place among those
_WRITTEN: list[Any] = [int(SENT_START)]
_VALUES = np.array([-1, 1]).astype(np.uint64)  # spaCy's, for a token that starts none and one
# A power of two, and more than a language's frequent words. A larger cache is slower on a short
# text, which would touch all of its memory for the first time.
_CACHE_SLOTS = 2**16
_CACHE_LOCK = Lock()  # it is not an attribute, because a lock cannot be pickled


@Language.factory(
    registered("xpos_senter"),
    assigns=["token.is_sent_start", "doc.sents"],
    default_config={"overwrite": False, "scorer": {"@scorers": "spacy.senter_scorer.v1"}},
    default_score_weights={"sents_f": 1.0, "sents_p": 0.0, "sents_r": 0.0},
)
def make_senter(nlp: Language, name: str, overwrite: bool, scorer: Callable | None) -> "Senter":
    """Make an untrained `Senter`. spaCy calls this for `nlp.add_pipe("xpos_senter")`.

    Args:
        nlp: The pipeline. spaCy passes it to every factory, and this one does not use it.
        name: The component's name in the pipeline.
        overwrite: Whether to replace the sentence starts that a Doc has. It is false by default.
        scorer: The function that scores examples. By default it is spaCy's, which gives "sents_p",
            "sents_r" and "sents_f".

    Returns:
        The new component. Until it is trained or loaded, it goes by Unicode's properties alone.

    Example:
        >>> import spacy
        >>> nlp = spacy.blank("xx")
        >>> senter = nlp.add_pipe("xpos_senter")
        >>> list(nlp("It rains. We stay at home.").sents)
        [It rains., We stay at home.]
    """
    return Senter(name, overwrite=overwrite, scorer=scorer)


class Senter(StoredPipe):
    """A pipeline component that sets `is_sent_start` on every token, so that `doc.sents` works.

    A blank line always ends a sentence, and a single line break counts as a space. White space
    belongs to the sentence before it. A Doc that says of any token but its first whether it starts
    a sentence is left wholly as it is, unless `overwrite` is set. A parsed Doc is always left as it
    is, since its trees are its sentences.

    Args:
        name: The component's name, which its messages use.
        overwrite: Whether to replace the sentence starts that a Doc has.
        scorer: The function that `score` calls on examples. With None, there are no scores.

    Attributes:
        state: The `SentenceModel`.

    Example:
        >>> import spacy
        >>> nlp = spacy.blank("xx")
        >>> senter = nlp.add_pipe("xpos_senter")
        >>> list(nlp('"Is it far?" she asked. "No." They left.').sents)
        ["Is it far?" she asked., "No.", They left.]
    """

    file_name = "model.npz"

    def __init__(
        self, name: str, *, overwrite: bool = False, scorer: Callable | None = None
    ) -> None:
        from ..tokenization.sentences.model import SentenceModel

        self.name = name
        self.overwrite = overwrite
        self.scorer = scorer
        self.state: SentenceModel = SentenceModel()
        self._cache = _CodeCache(self.state)

    def _state_format(self) -> "Format[Any]":
        from ..tokenization.sentences.model import SENTENCE_MODEL

        return SENTENCE_MODEL

    def __call__(self, doc: Doc) -> Doc:
        """Find the sentences of one Doc. For many Docs, `pipe` is faster.

        Args:
            doc: The Doc, which is changed in place.

        Returns:
            The same Doc.

        Example:
            >>> import spacy
            >>> nlp = spacy.blank("xx")
            >>> senter = nlp.add_pipe("xpos_senter")
            >>> doc = senter(nlp.make_doc("Come in! Sit down."))
            >>> [token.is_sent_start for token in doc]
            [True, False, False, True, False, False]
        """
        self._set_starts([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 1000) -> Iterator[Doc]:
        """Find the sentences of many Docs, a batch at a time. `nlp.pipe` calls this.

        An error goes to the component's error handler, which raises it by default. If the handler
        returns, the batch is skipped.

        Args:
            stream: The Docs, which are changed in place.
            batch_size: How many Docs to take at once. It affects speed and memory only.

        Yields:
            The same Docs, in the same order.

        Example:
            >>> import spacy
            >>> nlp = spacy.blank("xx")
            >>> senter = nlp.add_pipe("xpos_senter")
            >>> docs = map(nlp.make_doc, ["Come in! Sit down.", "Thank you."])
            >>> [len(list(doc.sents)) for doc in senter.pipe(docs)]
            [2, 1]
        """
        return annotate_in_batches(self, self._set_starts, stream, batch_size)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        replace: bool = False,
    ) -> None:
        """Learn a new model from examples, in one go. A trained senter stays as it is.

        The model learns the sentences of the reference Docs that have sentence starts. If none has
        any, the component stays as it is, so calling `nlp.initialize()` without examples does no
        harm.

        Args:
            get_examples: A function that returns all the training examples, in the text's order.
            nlp: The pipeline. It is used only to check the training config.
            replace: Whether to throw a trained model away.

        Raises:
            XposError: The config has `max_epochs = -1`, with which spaCy would pass only the first
                100 examples.

        Example:
            >>> import spacy
            >>> from spacy.training import Example
            >>> nlp = spacy.blank("xx")
            >>> senter = nlp.add_pipe("xpos_senter")
            >>> gold = {"sent_starts": [1, -1, -1, 1, -1, -1]}
            >>> example = Example.from_dict(nlp.make_doc("come in | sit down |"), gold)
            >>> senter.initialize(lambda: [example] * 10)
            >>> list(nlp("we sing | they dance |").sents)
            [we sing |, they dance |]
        """
        if self.to_bytes() != Senter(self.name).to_bytes() and not replace:
            return
        from ..text.private_words import is_contact
        from ..tokenization.forgetting import sentence_model_without
        from ..tokenization.learning.sentences import learn_sentence_model
        from ..tokenization.splitter import Tokens

        require_all_examples(nlp, self.name)
        docs = (example.reference for example in get_examples())
        sentences = [
            Tokens([token.text for token in span], [bool(token.whitespace_) for token in span])
            for doc in docs
            if len(doc) > 1 and doc.has_annotation("SENT_START")  # a shorter Doc always has it
            if not has_false_starts(doc)
            for span in doc.sents
        ]
        if sentences:
            self.state = sentence_model_without(learn_sentence_model([], sentences), is_contact)

    def _set_starts(self, docs: list[Doc]) -> None:
        """Find the sentences of a batch of Docs. They are read and written as arrays."""
        if not (docs := list(filter(len, docs))):
            return
        attributes, offsets = read_attributes(docs, _READ)
        bounds = np.array(offsets)
        attributes[bounds[:-1], _OLD_START] = 0  # spaCy marks the first token of every Doc
        if np.count_nonzero(annotation := attributes[:, _OLD_START + self.overwrite :]):
            is_open = np.bitwise_or.reduceat(annotation.max(axis=1), bounds[:-1]) == 0
            self._set_starts(list(compress(docs, is_open.tolist())))
            return

        if self._cache.model is not self.state:
            self._cache = _CodeCache(self.state)
        codes, spaces = self._cache.encode(attributes[:, 0], docs), attributes[:, 1] > 0
        starts = self.state.predict(codes, spaces, bounds[1:] - bounds[:-1])
        write_attributes(docs, _WRITTEN, _VALUES.take(starts.view(np.uint8))[:, None])


class _CodeCache:
    """A model's code for each token that was seen lately, by spaCy's hash of its text.

    The last bits of a hash choose its slot in two arrays, and it replaces what was there. Unlike a
    dict, this answers for a whole batch without sorting it, and its memory is fixed.
    """

    def __init__(self, model: "SentenceModel") -> None:
        self.model = model
        self._hashes = np.zeros(_CACHE_SLOTS, np.uint64)  # no token has the hash 0
        self._codes = np.zeros(_CACHE_SLOTS, np.int32)

    def __reduce__(self) -> tuple[Any, ...]:
        return _CodeCache, (self.model,)  # a pickle need not hold the arrays

    def encode(self, hashes: np.ndarray, docs: list[Doc]) -> np.ndarray:
        """Return the code for each of these hashes, which occur in `docs`."""
        slots = (hashes & np.uint64(_CACHE_SLOTS - 1)).astype(np.intp)
        with _CACHE_LOCK:
            codes = self._codes.take(slots)
            missing = (self._hashes.take(slots) != hashes).nonzero()[0]
            # In each round, one of the hashes that want a slot gets it.
            while len(missing):
                wanted = slots[missing]
                self._hashes[wanted] = 0  # so that an error leaves no wrong code behind
                self._codes[wanted] = missing  # for the moment, the position of the winner
                winners = missing[self._codes[wanted] == missing]
                texts = token_texts(hashes[winners].tolist(), docs)
                self._codes[slots[winners]] = self.model.encode(texts)
                self._hashes[slots[winners]] = hashes[winners]
                codes[missing] = self._codes[wanted]
                missing = missing[self._hashes[wanted] != hashes[missing]]
        return codes
