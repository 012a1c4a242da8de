"""Running a pipeline on a stream of utterances, and giving their sentences as CoNLL-U's tokens."""

import re
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import accumulate, chain, islice, pairwise
from typing import NamedTuple

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..components.docs.reader import DocReader
from ..components.stored import StoredPipe
from ..components.tagger import Tagger
from ..errors import XposError
from ..formats.tagged.conll_rows import find_forms
from ..formats.tagged.utterances import TaggedSentence, TaggedToken, Utterance, is_blank, plain
from ..text.segmented import Token
from .doc_tokens import DocTokens, doc_tokens, word_of
from .doc_trees import gives_trees, with_tree

# About how many characters the pipeline gets at once. This bounds the memory, and is enough to make
# the cost of each call negligible.
_BATCH_CHARACTERS = 50_000
# spaCy keeps every word that it meets, which saves time. Beyond so many, it is told to free them.
_KEPT_WORDS = 100_000

_LIST_ITEM = re.compile(r"\d{1,2}[.)]|\w\)|[^\w\s] ")


class _Piece(NamedTuple):
    """The text of an utterance, or what is left of a long one."""

    utterance: Utterance
    text: str
    offset: int = 0  # of `text` in the utterance
    earlier: int = 0  # the number of its sentences before `text`


def tag_sentences(nlp: Language, sentences: Iterable[list[str]]) -> Iterator[Doc]:
    """Tag sentences that are already split into words, and yield a Doc for each."""
    vocab = _vocab_for_words(nlp)
    return nlp.pipe(_one_sentence(vocab, words) for words in sentences)


def tag_paragraphs(nlp: Language, paragraphs: Iterable[str]) -> Iterator[list[TaggedToken]]:
    """Yield the tokens of each sentence that the pipeline finds."""
    utterances = (Utterance(0, text, is_paragraph=True) for text in paragraphs)
    return (sentence.tokens for sentence in tag_utterances(nlp, utterances))


def tag_utterances(
    nlp: Language, utterances: Iterable[Utterance], *, with_probabilities: bool = False
) -> Iterator[TaggedSentence]:
    """Yield each sentence that is not blank. Short utterances are batched, and long ones cut."""
    batch: list[_Piece] = []
    size, reader = 0, DocReader()

    def tagged(pieces: list[_Piece]) -> list[DocTokens]:
        return _tag_batch(nlp, pieces, reader, with_probabilities)

    def finish_batch() -> Iterator[TaggedSentence]:
        for piece, found in zip(batch, tagged(batch), strict=True):
            yield from _sentences(piece, found.tokens, [*found.sentence_starts, len(found.tokens)])
        batch.clear()

    for utterance in utterances:
        piece = _Piece(utterance, "" if utterance.is_paragraph else utterance.text)
        limit = _BATCH_CHARACTERS
        for fragment in _fragments(utterance) if utterance.is_paragraph else ():
            if len(piece.text) > limit:
                yield from finish_batch()
                [found] = tagged([piece])
                if bounds := _finished_sentences(found, len(piece.text)):
                    yield from _sentences(piece, found.tokens, bounds)
                    rest = found.tokens[bounds[-1]].start - piece.offset
                    piece = _Piece(
                        utterance,
                        piece.text[rest:],
                        piece.offset + rest,
                        piece.earlier + len(bounds) - 1,
                    )
                # The rest is tagged again. Doubling keeps the time linear if it is one huge token.
                limit = max(_BATCH_CHARACTERS, 2 * len(piece.text))
            piece = piece._replace(text=piece.text + fragment)
        if utterance.words or not is_blank(piece.text):
            batch.append(piece)
            size += len(piece.text)
        if size > _BATCH_CHARACTERS:
            yield from finish_batch()
            size = 0
    yield from finish_batch()


def _fragments(paragraph: Utterance) -> Iterator[str]:
    """Yield a paragraph's text in fragments, none of which is longer than a batch.

    Other pipelines take a line break for a token, so it stays only in a broken word or a list.
    """
    previous = ""
    for line in map(str.strip, chain([paragraph.text], paragraph.more)):
        has_break = previous.endswith(tuple("-‐\xad")) or _LIST_ITEM.match(line)
        text = ("\n" if has_break else " ") + line if previous else line
        previous = line
        for start in range(0, len(text), _BATCH_CHARACTERS):
            yield text[start : start + _BATCH_CHARACTERS]


def _finished_sentences(found: DocTokens, length: int) -> list[int]:
    """Return the bounds of the sentences of a text that breaks off anywhere, or none.

    The last two are left, since the last is unfinished and may be too short to show that it is one.
    If there are no more than two, a sentence that is longer than a batch is ended before its last
    token, so that text without sentence ends does not fill the memory.
    """
    tokens, starts = found
    if len(starts) > 2:
        return starts[:-1]
    if starts and tokens[0].start + length - tokens[starts[-1]].start > _BATCH_CHARACTERS:
        return sorted({*starts, len(tokens) - 1})
    return []


def _sentences(
    piece: _Piece, tokens: list[TaggedToken], bounds: list[int]
) -> Iterator[TaggedSentence]:
    for number, (start, end) in enumerate(pairwise(bounds), piece.earlier + 1):
        yield TaggedSentence(
            piece.utterance, tokens[start:end], number * piece.utterance.is_paragraph
        )


def _tag_batch(
    nlp: Language, pieces: list[_Piece], reader: DocReader, with_probabilities: bool
) -> list[DocTokens]:
    # spaCy's own limit is meant for the memory of a parser, and is lower than ours.
    nlp.max_length = max([nlp.max_length, *(len(piece.text) for piece in pieces)])
    vocab = _vocab_for_words(nlp) if any(piece.utterance.words for piece in pieces) else nlp.vocab
    with nlp.memory_zone() if len(nlp.vocab) > _KEPT_WORDS else nullcontext():
        texts = (
            _one_sentence(vocab, x.words) if x.words else text.strip() for x, text, *_ in pieces
        )
        docs = list(nlp.pipe(texts))
        taggers = [pipe for _, pipe in nlp.pipeline if isinstance(pipe, Tagger)]
        chances = (
            taggers[-1].tag_probabilities(docs) if taggers and with_probabilities and docs else None
        )
        found, has_trees = [], gives_trees(nlp)
        for number, (piece, doc) in enumerate(zip(pieces, docs, strict=True)):
            own, utterance = chances[number] if chances else None, piece.utterance
            if utterance.words:
                tokens = _given_tokens(utterance, doc, own)
                tokens = with_tree(doc, tokens, range(len(doc))) if has_trees else tokens
                found.append(DocTokens(tokens, [0]))
            else:
                offset = piece.offset + len(piece.text) - len(piece.text.lstrip())
                starts = _sentence_starts(doc, reader) if utterance.is_paragraph else []
                found.append(doc_tokens(doc, starts, own, offset, has_tree=has_trees))
        return found


def _sentence_starts(doc: Doc, reader: DocReader) -> list[int]:
    """Return a Doc's own sentences, or else those that our tagger assumes."""
    if doc.has_annotation("SENT_START") or "sents" in doc.user_hooks:
        return [sentence.start for sentence in doc.sents]
    text, is_word = reader.read([doc])
    return list(np.flatnonzero(is_word)[text.offsets[:-1]].tolist())


def _given_tokens(
    utterance: Utterance, doc: Doc, chances: list[list[float]] | None
) -> list[TaggedToken]:
    """Return the tokens of a sentence that came in words. Its own annotations stay."""
    forms, text, given = utterance.words or [], utterance.text, utterance.given
    if len(doc) != len(forms):
        raise XposError(
            "This pipeline merges or splits tokens, so it cannot tag words that are given. "
            "Give it plain text."
        )
    words = [word_of(x, plain(x.text) or "_", chances[x.i][0] if chances else None) for x in doc]
    if given:
        columns = zip(words, given.tags, given.lemmas, given.features, given.glosses, strict=True)
        words = [
            (x._replace(upos=tag, xpos=tag, probability=None) if tag else x)._replace(
                lemma=plain(lemma) or x.lemma,
                features=features or x.features,
                gloss=plain(gloss) or x.gloss,
            )
            for x, tag, lemma, features, gloss in columns
        ]
    tokens = utterance.tokens or [Token(*span) for span in find_forms(text, forms)]
    if not tokens:
        text = " ".join(forms)
        tokens = [
            Token(end - len(x) - 1, end - 1)
            for x, end in zip(forms, accumulate(len(x) + 1 for x in forms), strict=True)
        ]
    rest, found = iter(words), []
    for start, end, parts in tokens:
        own = list(islice(rest, len(parts) or 1))
        form = plain(text[start:end]) if parts else own[0].form
        found.append(TaggedToken(form, own, not text[end : end + 1].strip(), start, end))
    return found


def _vocab_for_words(nlp: Language) -> Vocab:
    """Our components need only the text. A bare vocabulary is faster, and is not kept."""
    return Vocab() if all(isinstance(pipe, StoredPipe) for _, pipe in nlp.pipeline) else nlp.vocab


def _one_sentence(vocab: Vocab, words: list[str]) -> Doc:
    return Doc(vocab, words=words, sent_starts=[position == 0 for position in range(len(words))])
