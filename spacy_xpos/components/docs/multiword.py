"""How a Doc holds multiword tokens, which `text.segmented` defines. Its text stays as typed.

- Words that spell their token exactly ("verlo") are ordinary tokens of the Doc ("ver", "lo").
- A fused token ("del") stays one token of the Doc. Its `token._.xpos_words` is a list with a
  dictionary for each word, with the keys "text", "tag" and "pos", to which a lemmatizer adds
  "lemma", "morph" and "gloss". A parser adds "dep", and "head": how many tokens later the
  word's head is. For any other token it is None.
- `doc.spans["multiword_tokens"]` has a span for each multiword token of either kind. A Doc that has
  none lacks the key.
"""

import struct
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import srsly
from spacy.tokens import Doc, Span, SpanGroup, Token

if TYPE_CHECKING:
    from ...text import segmented

MULTIWORD_SPANS = "multiword_tokens"
FUSED_WORDS = "xpos_words"
_SAVED_SPAN = struct.Struct(">QQQllll")  # as spaCy saves one. Its characters' positions are last

Token.set_extension(FUSED_WORDS, default=None, force=True)


def mark_multiword_tokens(doc: Doc, tokens: Iterable["segmented.Token"]) -> None:
    """Record these multiword tokens in a Doc that has their parts as its own tokens."""
    spans = []
    for start, end, words in tokens:
        span = doc.char_span(start, end)
        assert span is not None
        spans.append(span)
        if len(span) == 1:
            span[0]._.set(FUSED_WORDS, [{"text": word, "tag": "", "pos": ""} for word in words])
    doc.spans[MULTIWORD_SPANS] = _SteadySpans(doc, name=MULTIWORD_SPANS, spans=spans)


def multiword_spans(doc: Doc) -> list[Span]:
    """Return the span of each multiword token, as the Doc's tokens now are."""
    return _realigned(doc.spans[MULTIWORD_SPANS]) if MULTIWORD_SPANS in doc.spans else []


def _realigned(group: Any) -> list[Span]:
    """Mend a group after `Doc.retokenize`, which leaves each span at its old tokens' positions.

    Its characters' positions stay right. A span that has become part of a longer token is dropped.
    """
    # A span beyond the Doc's new end cannot be taken from the group, but it can be saved.
    saved = map(_SAVED_SPAN.unpack, srsly.msgpack_loads(SpanGroup.to_bytes(group))["spans"])
    spans = []
    for number, (*_, start, end) in reversed(list(enumerate(saved))):
        if (span := group.doc.char_span(start, end)) is None:
            del group[number]
        else:
            group[number] = span
            spans.append(span)
    return spans[::-1]


class _SteadySpans(SpanGroup):
    """spaCy tells nobody of a change to the tokens, so this mends itself whenever it is read."""

    def __iter__(self) -> Iterator[Span]:
        return iter(_realigned(self))

    def __len__(self) -> int:
        return len(_realigned(self))

    def __getitem__(self, number: int) -> Span:
        return _realigned(self)[number]

    def to_bytes(self) -> bytes:
        _realigned(self)
        return super().to_bytes()


def fused_tokens(doc: Doc) -> list[tuple[Token, list[dict[str, str]]]]:
    """Return each fused token of a Doc with its words, which may be changed in place."""
    # spaCy keeps the values of extensions here, with their names second in the keys.
    if not (
        doc.user_data and any(isinstance(x, tuple) and FUSED_WORDS in x for x in doc.user_data)
    ):
        return []
    # A token that was merged with one, or split from one, inherits its value.
    tokens = (
        (span[0] for span in multiword_spans(doc) if len(span) == 1)
        if MULTIWORD_SPANS in doc.spans
        else doc
    )
    return [(token, words) for token in tokens if (words := token._.get(FUSED_WORDS))]
