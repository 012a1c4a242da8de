"""Writing lemmas, features and glosses into Docs.

This runs on every batch, so it has no Python loop over the tokens, and describes each form once.
"""

from collections.abc import Sequence
from itertools import compress, repeat
from typing import Any

import numpy as np
from spacy.attrs import IDX, LEMMA, LOWER, MORPH, NORM, ORTH, POS, TAG
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ...lemmas.model import LemmaModel
from ...text.tags import TO_UD
from ...tokenization.pieces import strip_invisible
from .annotations import GLOSS
from .multiword import MULTIWORD_SPANS, fused_tokens

_ATTRIBUTES: list[Any] = list(map(int, (ORTH, NORM, LOWER, POS, TAG, IDX, LEMMA, MORPH)))
_ORTH, _NORM, _LOWER, _POS, _TAG, _IDX, _LEMMA, _MORPH = range(len(_ATTRIBUTES))
_MIXERS = np.array([1, 0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F], np.uint64)  # odd, so none is lost
_UD_TAG_OF = {get_string_id(tag): ud for tag, ud in TO_UD.items()}
_UD_TAG_OF |= {int(POS_IDS[tag]): tag for tag in TO_UD.values()}
_MAX_CACHED_FORMS = 200_000

_Description = tuple[str, str, str | None]  # the lemma, the features and the gloss


class LemmaWriter:
    """Applies a model to Docs, and caches what it says of each form."""

    def __init__(self, model: LemmaModel) -> None:
        self.model = model
        self.forget()

    def forget(self) -> None:
        """Empty the cache, as is needed once the model has changed."""
        self._cache: dict[int, _Description] = {}

    def write(self, docs: Sequence[Doc], *, overwrite: bool) -> None:
        """A fused token has its head's values, which must be written last if any are replaced."""
        fused = [doc for doc in docs if MULTIWORD_SPANS in doc.spans]
        for doc in () if overwrite else fused:
            self._write_fused(doc, overwrite)
        # The Docs need not share one vocabulary, and each must know its own strings.
        for vocab in {id(doc.vocab): doc.vocab for doc in docs}.values():
            if own := [doc for doc in docs if doc.vocab is vocab and len(doc)]:
                self._write(own, vocab, overwrite)
        for doc in fused if overwrite else ():
            self._write_fused(doc, overwrite)

    def _write(self, docs: list[Doc], vocab: Vocab, overwrite: bool) -> None:
        tokens = np.concatenate([doc.to_array(_ATTRIBUTES) for doc in docs])
        tokens[:, _POS] = np.where(tokens[:, _POS], tokens[:, _POS], tokens[:, _TAG])
        tokens[:, _NORM] *= tokens[:, _NORM] != tokens[:, _LOWER]
        columns = tokens[:, [_ORTH, _NORM, _POS]]
        codes, first, forms = np.unique(columns @ _MIXERS, return_index=True, return_inverse=True)
        lemmas, features, glosses = zip(*self._describe(codes, columns[first], vocab), strict=True)

        attributes = [int(LEMMA)]
        values = [np.array(list(map(vocab.strings.add, lemmas)), np.uint64)]
        if self.model.features.known:
            hashes = {each: vocab.morphology.add(each) for each in set(features)}
            attributes.append(int(MORPH))
            values.append(np.array(list(map(hashes.__getitem__, features)), np.uint64))
        new = np.column_stack(values)[forms]
        if not overwrite:
            old = tokens[:, _LEMMA : _LEMMA + len(values)]
            new = np.where(old, old, new)
        of_tokens, places = np.array(glosses, object)[forms].tolist(), tokens[:, _IDX].tolist()
        start = 0
        for doc in docs:
            end = start + len(doc)
            doc.from_array(attributes, new[start:end])  # type: ignore[arg-type]
            # This is how spaCy keeps the value of an extension. `token._` would need a loop.
            given = of_tokens[start:end]
            keys: Any = zip(
                repeat("._."), repeat(GLOSS), compress(places[start:end], given), repeat(None)
            )
            earlier = {} if overwrite else doc.user_data.copy()
            doc.user_data.update(zip(keys, filter(None, given), strict=True))
            doc.user_data.update(earlier)
            start = end

    def _describe(self, codes: np.ndarray, forms: np.ndarray, vocab: Vocab) -> list[_Description]:
        """`forms` has the hashes of each one's text, of any other norm, and of its tag."""
        if len(self._cache) > _MAX_CACHED_FORMS:
            self.forget()
        cache, keys = self._cache, codes.tolist()  # another thread may replace the cache
        strings: Any = vocab.strings
        is_new = ~np.fromiter(map(cache.__contains__, keys), bool, len(keys))
        for key, (word, norm, tag) in zip(
            compress(keys, is_new), forms[is_new].tolist(), strict=True
        ):
            cache[key] = self._of_word(strings[word], _UD_TAG_OF.get(tag), norm and strings[norm])
        return list(map(cache.__getitem__, keys))

    def _of_word(self, text: str, tag: str | None, norm: str = "") -> _Description:
        word = text if text.isalpha() else strip_invisible(text).strip()
        return self.model.describe(word, tag, norm) if tag and word else (text, "", None)

    def _write_fused(self, doc: Doc, overwrite: bool) -> None:
        for token, words in fused_tokens(doc):
            is_new = overwrite or "lemma" not in words[0]
            for word in words if is_new else ():
                found = self._of_word(word["text"], TO_UD.get(word["pos"] or word["tag"]))
                word["lemma"], word["morph"], word["gloss"] = found[0], found[1], found[2] or ""
            head = next((word for word in words if word["tag"] == token.tag_), None)
            if head and is_new and (overwrite or not token.lemma):
                token.lemma_ = head["lemma"]
                token._.set(GLOSS, head["gloss"] or None)
                if self.model.features.known:
                    token.set_morph(head["morph"])  # type: ignore[attr-defined]
