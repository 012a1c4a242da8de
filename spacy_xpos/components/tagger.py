"""`xpos_tagger`: writes `token.tag_`."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.attrs import TAG
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import minibatch

from ..errors import XposError
from ..text.tags import SPACE_TAG
from .stored import StoredPipe

if TYPE_CHECKING:
    from ..formats.store import Format
    from ..models.chain import Chain
    from .docs import DocReader


@Language.factory(
    "xpos_tagger",
    assigns=["token.tag"],
    default_config={"overwrite": True, "scorer": {"@scorers": "spacy.tagger_scorer.v1"}},
    default_score_weights={"tag_acc": 1.0},
)
def make_tagger(nlp: Language, name: str, overwrite: bool, scorer: Callable | None) -> "Tagger":
    return Tagger(name, overwrite=overwrite, scorer=scorer)


class Tagger(StoredPipe):
    file_name = "model.npz"

    def __init__(
        self, name: str, *, overwrite: bool = True, scorer: Callable | None = None
    ) -> None:
        self.name, self.overwrite, self.scorer = name, overwrite, scorer
        self.state: Chain | None = None

    def state_format(self) -> "Format[Any]":
        from ..models.storage import TAGGER

        return TAGGER

    @property
    def labels(self) -> tuple[str, ...]:
        return self.state.labels if self.state else ()

    def __call__(self, doc: Doc) -> Doc:
        self._tag([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 1000) -> Iterator[Doc]:
        for docs in minibatch(stream, batch_size):
            try:
                self._tag(docs)
            except Exception as error:
                self.get_error_handler()(self.name, self, docs, error)
            else:
                yield from docs

    def probabilities(self, doc: Doc) -> np.ndarray:
        """float32 [len(doc), len(labels)]. A row sums to 1, or is zero for white space."""
        text, is_word = self._reader.read([doc])
        probabilities = np.zeros((len(doc), len(self.labels)), np.float32)
        probabilities[is_word] = self._model.marginals(text)
        return probabilities

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        l2: float = 0.3,
        iterations: int = 100,
    ) -> None:
        """Fit to the examples' `tag_`, or `pos_` where a Doc has no tags.

        An empty tag is unknown, and "NOUN|VERB" allows either. Examples with no tags at all,
        such as the one that a bare `nlp.initialize()` passes, leave the tagger as it is.
        """
        from ..models.supervised import train_on_tags

        if nlp and nlp.config["training"].get("max_epochs") == -1:
            raise XposError(
                f"With max_epochs = -1, spaCy shows {self.name} only the first 100 examples. "
                "Set max_epochs = 1 and max_steps = 1 under [training]."
            )
        docs = [example.reference for example in get_examples()]
        tags = []
        for doc in docs:
            use_tags = any(token.tag_ not in ("", "_") for token in doc)
            tags += [token.tag_ if use_tags else token.pos_ for token in doc]
        if set(tags) - {"", "_", SPACE_TAG}:
            text, is_word = self._reader.read(docs)
            kept = [tags[token] for token in np.flatnonzero(is_word)]
            self.state = train_on_tags(text, kept, l2, iterations)

    @cached_property
    def _reader(self) -> "DocReader":
        from .docs import DocReader

        return DocReader()

    @property
    def _model(self) -> "Chain":
        if self.state is None:
            raise XposError(
                f"The component '{self.name}' is not trained. Build a pipeline with `python -m "
                "spacy_xpos build` and load it with spacy.load, take its tagger with "
                "nlp.add_pipe('xpos_tagger', source=...), or train on tagged examples with "
                "`spacy train` or nlp.initialize(lambda: examples)."
            )
        return self.state

    def _tag(self, docs: list[Doc]) -> None:
        model = self._model
        text, is_word = self._reader.read(docs)
        names = (*model.labels, SPACE_TAG)
        for vocab in {id(doc.vocab): doc.vocab for doc in docs}.values():
            hashes = np.array([vocab.strings.add(name) for name in names], np.uint64)
        tags = np.full(len(is_word), hashes[-1])
        tags[is_word] = hashes[model.predict(text)]
        start, column, attributes = 0, tags[:, None], [int(TAG)]
        for doc in docs:
            new: Any = column[start : (start := start + len(doc))]
            if not self.overwrite:
                new = np.where(old := doc.to_array(TAG)[:, None], old, new)
            doc.from_array(attributes, new)  # type: ignore[arg-type]
