"""What the tagger and the senter do alike when spaCy runs or trains them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch

from ..errors import XposError
from .stored import StoredPipe


def annotate_in_batches(
    component: StoredPipe,
    annotate: Callable[[list[Doc]], None],
    stream: Iterable[Doc],
    batch_size: int,
) -> Iterator[Doc]:
    """Yield the Docs, annotated a batch at a time.

    An error goes to the component's error handler. If the handler returns, the batch is skipped.
    """
    for docs in minibatch(stream, batch_size):
        try:
            annotate(docs)
        except Exception as error:
            component.get_error_handler()(component.name, component, docs, error)
        else:
            yield from docs


def token_texts(hashes: list[int], docs: Sequence[Doc]) -> list[str]:
    """Return the text for each hash. The Docs of a batch need not share one vocabulary."""
    stores: list[Any] = list({id(doc.vocab): doc.vocab.strings for doc in docs}.values())
    if len(stores) == 1:
        return list(map(stores[0].__getitem__, hashes))
    return [next(store[key] for store in stores if key in store) for key in hashes]


def require_all_examples(nlp: Language | None, component_name: str) -> None:
    """Refuse a training config under which `initialize` would see only some of the examples."""
    if nlp and nlp.config["training"].get("max_epochs") == -1:
        raise XposError(
            f"With max_epochs = -1, spaCy shows {component_name} only the first 100 examples. "
            "Set max_epochs = 1 and max_steps = 1 under [training]."
        )


def has_false_starts(doc: Doc) -> bool:
    """Return whether every token starts a sentence, as `spacy convert` has it without any HEAD."""
    return len(doc) > 1 and all(token.is_sent_start for token in doc)
