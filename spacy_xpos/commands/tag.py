"""Tagging a file."""

import sys
from collections.abc import Iterator
from itertools import tee
from pathlib import Path

from spacy.language import Language

from ..components.scoring import tag_sentences
from ..formats import limits
from ..formats.conllu import format_sentence, retag_sentence
from ..formats.files import File
from ..formats.output import new_file, require_not_an_input
from ..formats.pipelines import load_pipeline
from ..formats.tagged import blocks, conll_words, is_conll
from ..formats.text import Text


def tag(
    pipeline: str | Path | Language,
    text: str | Path,
    out: str | Path | None = None,
    *,
    encoding: str | None = None,
) -> None:
    """Tag a file of plain text (a sentence a line) or CoNLL-U, and write CoNLL-U.

    With no `out`, it goes to standard output.
    """
    File(Path(text)).require()
    if out is not None:
        require_not_an_input(Path(out), Path(text))
    nlp = load_pipeline(pipeline)
    content = Text(File(Path(text), encoding, nlp.meta["lang"]))
    sentences = _retagged(nlp, content) if is_conll(content) else _tagged(nlp, content)
    if out is None:
        sys.stdout.writelines(sentences)
    else:
        with new_file(Path(out)) as stream:
            stream.writelines(sentence.encode() for sentence in sentences)


def _tagged(nlp: Language, text: Text) -> Iterator[str]:
    nlp.max_length = max(nlp.max_length, limits.LINE_CHARACTERS)
    lines = ((line.strip(), number) for number, line in text.lines() if line.strip())
    return (format_sentence(number, doc) for doc, number in nlp.pipe(lines, as_tuples=True))


def _retagged(nlp: Language, text: Text) -> Iterator[str]:
    originals, copies = tee(blocks(text))
    words = ([fields[1] for _, fields in conll_words(text.file, block)] for block in copies)
    for block, doc in zip(originals, tag_sentences(nlp, words), strict=True):
        yield retag_sentence(text.file, block, doc)
