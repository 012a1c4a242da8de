"""Turning a tagged Doc, from any pipeline, into the tokens and words that CoNLL-U allows.

A Doc keeps every character as it was typed, and any stretch of it can be a token. CoNLL-U is
stricter, so these things change on the way:

- White space is no token. Each run of it becomes one space, also inside a token.
- A word that is broken at the end of a line is written whole.
- A token of only invisible characters becomes part of a neighbour: the one that it touches, or
  else the one before it. UD's scorer compares all characters but spaces, so they must not be lost.
- Forms are in Unicode's normal form NFC. The whole text must be so too, so a token that NFC would
  combine with the one before it, such as a lone accent, becomes part of that one.
- The words of a multiword token (see `components.docs.multiword`) are gathered. UD allows no space
  in such a token.
"""

import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from spacy.tokens import Doc, Token

from ..components.docs.annotations import gloss_of
from ..components.docs.multiword import fused_tokens, multiword_spans
from ..formats.tagged.utterances import TaggedToken, TaggedWord, is_blank, tagged_word
from ..text.characters.debris import BREAKS_BUT_NOT_HYPHENS, LINE_BREAKS
from ..text.characters.normal_forms import normalize
from .doc_trees import with_tree


class DocTokens(NamedTuple):
    """The tokens of a Doc. The last one counts as having a space after it."""

    tokens: list[TaggedToken]
    sentence_starts: list[int]  # the position in `tokens` of each sentence's first token


@dataclass(slots=True)
class _Piece:
    """A visible token of the Doc, with all that has become part of it."""

    token: Token
    form: str
    start: int
    end: int
    starts_sentence: bool
    space_after: bool = False


def word_of(token: Token, form: str, probability: float | None) -> TaggedWord:
    """Return a token with its annotations, to be written as `form`."""
    notes = token.lemma_, str(token.morph), gloss_of(token)
    return tagged_word(form, token.pos_, token.tag_, *notes, probability)


def doc_tokens(
    doc: Doc,
    sentence_starts: Collection[int],
    probabilities: list[list[float]] | None,
    offset: int,
    *,
    has_tree: bool = False,
) -> DocTokens:
    """Return the tokens of a tagged Doc. There are none if its text is blank.

    Args:
        doc: The Doc.
        sentence_starts: The position in the Doc of each token that starts a sentence. A start on a
            blank token passes to the next word, and one inside a multiword token is ignored.
        probabilities: As from `Tagger.tag_probabilities`, if they are wanted.
        offset: Where the Doc's text starts in its utterance.
        has_tree: Whether the words are to get heads and relations.
    """
    pieces = _normalize(_visible_pieces(doc, set(sentence_starts)))
    span_of = {i: span.start for span in multiword_spans(doc) for i in range(span.start, span.end)}
    result = DocTokens([], [])
    fused = {token.i: words for token, words in fused_tokens(doc)} if span_of else {}
    previous_span, owners = None, []
    for piece in pieces:
        span = span_of.get(piece.token.i)
        chances = probabilities[piece.token.i] if probabilities else []
        words = _fused_words(piece, fused[piece.token.i], chances) if piece.token.i in fused else []
        words = words or [word_of(piece.token, piece.form, min(chances, default=None))]
        owners += [piece.token.i] * len(words)
        start, end = offset + piece.start, offset + piece.end
        if " " in piece.form:
            span = None
        if span is not None and span == previous_span and not result.tokens[-1].space_after:
            first = result.tokens.pop()
            token = TaggedToken(
                first.form + piece.form, first.words + words, piece.space_after, first.start, end
            )
        else:
            token = TaggedToken(piece.form, words, piece.space_after, start, end)
            if piece.starts_sentence or not result.tokens:
                result.sentence_starts.append(len(result.tokens))
        result.tokens.append(token)
        previous_span = span
    return result._replace(tokens=with_tree(doc, result.tokens, owners)) if has_tree else result


def _visible_pieces(doc: Doc, sentence_starts: set[int]) -> list[_Piece]:
    """Return a piece for each visible token, and join the invisible characters to those."""
    pieces: list[_Piece] = []
    waiting = ""  # invisible characters after a space, which go to the word that they touch
    waiting_offset = 0
    starts_sentence = False

    def add_space() -> None:
        nonlocal waiting
        if pieces:
            pieces[-1].form += waiting
            pieces[-1].space_after = True
            waiting = ""

    for token in doc:
        text = token.text
        form = " ".join((text if text.isprintable() else _unbroken(token)).split())
        starts_sentence |= token.i in sentence_starts
        if text[:1].isspace():
            add_space()
        if not waiting:
            waiting_offset = token.idx
        if not is_blank(form):
            end = token.idx + len(text.rstrip())
            pieces.append(_Piece(token, waiting + form, waiting_offset, end, starts_sentence))
            waiting, starts_sentence = "", False
        else:
            if pieces and not pieces[-1].space_after:
                pieces[-1].form += form.replace(" ", "")
                pieces[-1].end += len(form.replace(" ", ""))
            else:
                waiting += form.replace(" ", "")
            if " " in form:
                add_space()
        if token.whitespace_ or text[-1:].isspace():
            add_space()
    add_space()
    return pieces


def _unbroken(token: Token) -> str:
    """Return a token's text without a break at a line's end. A hyphen of its own stays."""
    joined = LINE_BREAKS.sub("", token.text)
    has_own_hyphen = token.norm_.count("-") > joined.count("-")
    return BREAKS_BUT_NOT_HYPHENS.sub("", token.text) if has_own_hyphen else joined


def _normalize(pieces: list[_Piece]) -> list[_Piece]:
    """Return pieces whose forms are in NFC, both alone and when they are written together."""
    text = "".join([piece.form + " " * piece.space_after for piece in pieces])
    if unicodedata.is_normalized("NFC", text):
        return pieces
    normalized: list[_Piece] = []
    for piece in pieces:
        piece.form = _nfc(piece.form)
        previous = normalized[-1] if normalized else None
        if previous and not previous.space_after and _combines(previous.form, piece.form):
            previous.form = _nfc(previous.form + piece.form)
            previous.space_after, previous.end = piece.space_after, piece.end
        else:
            normalized.append(piece)
    return normalized


def _combines(left: str, right: str) -> bool:
    """Return whether NFC may act across the boundary of two forms, each of which is in NFC."""
    is_accent = unicodedata.combining(right[0]) > 0
    return is_accent or not unicodedata.is_normalized("NFC", left[-1] + right[0])


def _fused_words(
    piece: _Piece, parts: list[dict[str, str]], chances: list[float]
) -> list[TaggedWord]:
    """Return the words of a fused token, or nothing if it must be written as one word."""
    words = [
        tagged_word(
            _nfc(" ".join(word["text"].split())),
            word["pos"],
            word["tag"],
            word.get("lemma", ""),
            word.get("morph", ""),
            word.get("gloss", ""),
            chance,
        )
        for word, chance in zip_longest(parts, chances[: len(parts)])
        if not is_blank(word["text"])
    ]
    return words if len(words) > 1 and " " not in piece.form else []


def _nfc(text: str) -> str:
    return normalize("NFC", text)
