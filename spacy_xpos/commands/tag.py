"""The `tag` command: tagging a file, as a stream."""

import sys
from collections.abc import Iterator
from itertools import tee
from pathlib import Path

from spacy.language import Language

from ..formats.io.escapes import undo_escapes
from ..formats.io.files import File
from ..formats.io.markup import refuse_markup
from ..formats.io.text import Text
from ..formats.storage.pipelines import load_pipeline
from ..formats.tagged.conll_columns import conll_blocks
from ..formats.tagged.conll_rows import FORM, conll_words, is_conll
from ..formats.tagged.conllu import format_sentence, retag_sentence
from ..formats.writing.output import require_usable_output
from ..formats.writing.replacing import Output
from ..pipelines.doc_tokens import word_of
from ..pipelines.scoring import tag_sentences
from ..pipelines.tagging_text import tag_lines, tag_paragraphs


def tag(
    pipeline: str | Path | Language,
    text: str | Path,
    out: str | Path | None = None,
    *,
    encoding: str | None = None,
    paragraphs: bool = False,
    overwrite: bool = False,
) -> None:
    """Tag a file of text, and write CoNLL-U with tags, lemmas, and any features and glosses.

    What is written from text passes UD's validator in all that does not concern trees. It is in
    Unicode's normal form NFC, with single spaces. Invisible characters, such as direction marks,
    are part of a neighbouring word, and a line that has nothing else counts as blank. Escapes
    such as &quot; are undone, and a word that is broken at a line's end is written whole.

    Args:
        pipeline: A pipeline's folder, its installed name, or the loaded pipeline.
        text: A file with one sentence a line, or CoNLL-U. Of CoNLL-U, the columns UPOS and
            XPOS are replaced, and a lemma, features and a gloss are added to words that lack them.
        out: The file to write. If None, the result goes to standard output.
        encoding: The input's encoding, such as "cp1252", if it is not Unicode.
        paragraphs: Read running text. Blank lines part its paragraphs, other line breaks are
            spaces, and the pipeline finds the sentences, which are numbered from 1. Otherwise a
            line is one sentence, whose id is the line's number. This has no effect on CoNLL-U.
        overwrite: Replace `out` even if this function did not write it, or it was edited since.

    Raises:
        XposError: If the pipeline cannot be loaded, if a file cannot be read or written, or if
            `out` holds something else. An earlier file at `out` then stays as it was.

    Example:
        >>> import spacy_xpos
        >>> from pathlib import Path
        >>> spacy_xpos.tag("tagger", "assets/sample/id.txt", "tagged.conllu")
        >>> Path("tagged.conllu").read_text("utf-8").splitlines()[2].split()[:4]
        ['1', 'Indonesia', 'Indonesia', 'PROPN']
    """
    File(Path(text)).require()
    output = None
    if out is not None:
        require_usable_output(Path(out), Path(text))
        output = Output(
            Path(out), "tag", overwrite=overwrite, is_for_editing=True, may_be_same=_is_conllu
        )
        output.require_free()
    nlp = load_pipeline(pipeline)
    content = Text(File(Path(text), encoding))
    refuse_markup(content, "Give plain text or CoNLL-U.")
    lines = ((number, undo_escapes(line)) for number, line in content.lines())
    if is_conll(content):
        sentences = _retag_conllu(nlp, content)
    elif paragraphs:
        sentences = _tag_running_text(nlp, (line for _, line in lines))
    else:
        sentences = (format_sentence(*numbered) for numbered in tag_lines(nlp, lines))
    if output is None:
        sys.stdout.writelines(sentences)
    else:
        with output.open() as stream:
            stream.writelines(sentence.encode() for sentence in sentences)


def _is_conllu(path: Path) -> bool:
    return is_conll(Text(File(path)))


def _tag_running_text(nlp: Language, lines: Iterator[str]) -> Iterator[str]:
    """Yield each sentence that the pipeline finds, marking the first of each paragraph."""
    sentences = tag_paragraphs(nlp, lines)
    starts_paragraph = True
    for number, (tokens, ends_paragraph) in enumerate(sentences, 1):
        yield format_sentence(number, tokens, starts_paragraph=starts_paragraph)
        starts_paragraph = ends_paragraph


def _retag_conllu(nlp: Language, text: Text) -> Iterator[str]:
    """Yield each sentence with new tags."""
    # The pipeline reads ahead by a batch, so the file is followed at two places.
    originals, copies = tee(conll_blocks(text))
    words = ([fields[FORM] for _, fields in conll_words(text.file, each.lines)] for each in copies)
    for block, doc in zip(originals, tag_sentences(nlp, words), strict=True):
        tagged = (word_of(token, token.text) for token in doc)
        yield retag_sentence(text.file, block, tagged)
