"""What the components do alike when spaCy runs or trains them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch

from ..errors import XposError
from .stored import StoredPipe

_FEWEST_TO_SORT = 300  # for fewer tokens, starting numpy's operations takes longer than a dict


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


def read_attributes(docs: Sequence[Doc], attributes: list[Any]) -> tuple[np.ndarray, list[int]]:
    """Return uint64 [tokens, attributes] for some Docs, and the offsets of the Docs in that."""
    arrays = [doc.to_array(attributes) for doc in docs]
    offsets = list(accumulate(map(len, arrays), initial=0))
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays), offsets


def write_attributes(docs: Sequence[Doc], attributes: list[Any], values: Any) -> None:
    """Set some attributes of the Docs' tokens, from uint64 [tokens, attributes]."""
    offsets = list(accumulate(map(len, docs), initial=0))
    for doc, start, end in zip(docs, offsets, offsets[1:], strict=False):
        doc.from_array(attributes, values[start:end])


def distinct(hashes: np.ndarray) -> tuple[list[int], np.ndarray]:
    """Return the distinct hashes, and the position of each hash among them, as int32."""
    if len(hashes) >= _FEWEST_TO_SORT:
        found, positions = np.unique(hashes, return_inverse=True)
        return found.tolist(), positions.astype(np.int32)
    numbers: dict[int, int] = {}
    places = [numbers.setdefault(each, len(numbers)) for each in hashes.tolist()]
    return list(numbers), np.array(places, np.int32)


def vocabs_of(docs: Sequence[Doc]) -> list[Any]:
    """The Docs of a batch need not share one vocabulary."""
    vocabs = [doc.vocab for doc in docs]
    is_shared = vocabs and vocabs.count(vocabs[0]) == len(vocabs)
    return vocabs[:1] if is_shared else list({id(vocab): vocab for vocab in vocabs}.values())


def token_texts(hashes: list[int], docs: Sequence[Doc]) -> list[str]:
    """Return the text for each hash, which occurs in `docs`."""
    stores = [vocab.strings for vocab in vocabs_of(docs)]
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
