"""Writing lemmas, features and glosses into Docs.

This runs on every batch, so it has no Python loop over the tokens, and describes each form once.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from spacy.attrs import IDX, LEMMA, MORPH, NORM, ORTH, POS, TAG
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc, Token
from spacy.vocab import Vocab

from ...lemmas.model import LemmaModel
from ...text.tags import TO_UD
from ...tokenization.pieces import strip_invisible
from ..spacy_protocol import distinct, read_attributes, vocabs_of, write_attributes
from .annotations import set_glosses
from .multiword import fused_tokens

# Each attribute that is read costs as much as writing the lemmas, so MORPH is read only if needed.
_ATTRIBUTES: list[Any] = list(map(int, (ORTH, NORM, POS, IDX, LEMMA, MORPH)))
_ORTH, _NORM, _POS, _IDX, _LEMMA, _MORPH = range(len(_ATTRIBUTES))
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
        """Annotate some Docs. They need not share one vocabulary."""
        for vocab in vocabs_of(docs):
            if own := [doc for doc in docs if doc.vocab is vocab and len(doc)]:
                self._write(own, vocab, overwrite)

    def _write(self, docs: list[Doc], vocab: Vocab, overwrite: bool) -> None:
        written = _ATTRIBUTES[_LEMMA : _MORPH + bool(self.model.features.known)]
        read = _ATTRIBUTES[:_LEMMA] + written
        tokens, starts = read_attributes(docs, read)
        if np.count_nonzero(tokens[:, _POS]) < len(tokens):
            tags = read_attributes(docs, [int(TAG)])[0]
            tokens[:, _POS] = np.where(tokens[:, _POS], tokens[:, _POS], tags)
        codes, forms = distinct(tokens[:, : _POS + 1] @ _MIXERS)
        examples = np.empty(len(codes), int)
        examples[forms] = np.arange(len(forms))
        described = self._describe(codes, tokens[examples, : _POS + 1], vocab)
        for doc, start in zip(docs, starts, strict=False):
            for token, words in fused_tokens(doc):  # each is a form of its own
                forms[start + token.i] = len(described)
                described.append(self._of_fused(token, words, overwrite))

        lemmas, features, glosses = zip(*described, strict=True)
        values = [np.fromiter(map(vocab.strings.add, lemmas), np.uint64)]
        if MORPH in written:
            hashes = {each: vocab.morphology.add(each) for each in set(features)}
            values.append(np.fromiter(map(hashes.__getitem__, features), np.uint64))
        new, old = np.array(values).T.take(forms, axis=0), tokens[:, _LEMMA:]
        write_attributes(docs, written, new if overwrite else np.where(old, old, new))
        set_glosses(docs, starts, tokens[:, _IDX], np.array(glosses, object), forms, overwrite)

    def _describe(self, codes: list[int], forms: np.ndarray, vocab: Vocab) -> list[_Description]:
        """`forms` has the hashes of each one's text, of its norm, and of its tag."""
        if len(self._cache) > _MAX_CACHED_FORMS:
            self.forget()
        cache = self._cache  # another thread may replace the attribute
        strings: Any = vocab.strings
        described: list[Any] = list(map(cache.get, codes))
        new = [number for number, found in enumerate(described) if not found]
        for number, (word, norm, tag) in zip(new, forms[new].tolist(), strict=True):
            read_as = "" if norm == word else strings[norm]
            found = self._of_word(strings[word], _UD_TAG_OF.get(tag), read_as)
            described[number] = cache[codes[number]] = found
        return described

    def _of_word(self, text: str, tag: str | None, norm: str = "") -> _Description:
        word = text if text.isalpha() else strip_invisible(text).strip()
        read_as = "" if norm == text.lower() else norm
        return self.model.describe(word, tag, read_as) if tag and word else (text, "", None)

    def _of_fused(self, token: Token, words: list[dict[str, str]], overwrite: bool) -> _Description:
        """Annotate the words of a fused token, and return the values of its head."""
        for word in words if overwrite or "lemma" not in words[0] else ():
            found = self._of_word(word["text"], TO_UD.get(word["pos"] or word["tag"]))
            word["lemma"], word["morph"], word["gloss"] = found[0], found[1], found[2] or ""
        head = next((word for word in words if word["tag"] == token.tag_), words[0])
        return head["lemma"], head["morph"], head["gloss"] or None
