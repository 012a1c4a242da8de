"""The `tag` command: tagging a file, as a stream."""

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
    """Tag a file of text, and write CoNLL-U.

    Args:
        pipeline: A pipeline's folder, its installed name, or the loaded pipeline.
        text: A file with one sentence a line, or CoNLL-U. Of CoNLL-U, only the columns UPOS and
            XPOS are changed.
        out: The file to write. If None, the result goes to standard output.
        encoding: The input's encoding, such as "cp1252", if it is not Unicode.

    Raises:
        XposError: If the pipeline cannot be loaded, or a file cannot be read or written. An
            earlier file at `out` then stays as it was.

    Example:
        >>> import spacy_xpos
        >>> from pathlib import Path
        >>> spacy_xpos.tag("tagger", "assets/sample/id.txt", "tagged.conllu")
        >>> Path("tagged.conllu").read_text("utf-8").splitlines()[2].split()[:4]
        ['1', 'Indonesia', '_', 'PROPN']
    """
    File(Path(text)).require()
    if out is not None:
        require_not_an_input(Path(out), Path(text))
    nlp = load_pipeline(pipeline)
    content = Text(File(Path(text), encoding, nlp.meta["lang"]))
    sentences = _retag_conllu(nlp, content) if is_conll(content) else _tag_lines(nlp, content)
    if out is None:
        sys.stdout.writelines(sentences)
    else:
        with new_file(Path(out)) as stream:
            stream.writelines(sentence.encode() for sentence in sentences)


def _tag_lines(nlp: Language, text: Text) -> Iterator[str]:
    """Yield a CoNLL-U sentence for each line that is not blank. Its id is the line's number."""
    # spaCy's own limit is meant for the memory of a parser, and is lower than ours.
    nlp.max_length = max(nlp.max_length, limits.LINE_CHARACTERS)
    lines = ((line.strip(), number) for number, line in text.lines() if line.strip())
    return (format_sentence(number, doc) for doc, number in nlp.pipe(lines, as_tuples=True))


def _retag_conllu(nlp: Language, text: Text) -> Iterator[str]:
    """Yield each sentence with new tags."""
    # The pipeline reads ahead by a batch, so the file is followed at two places.
    originals, copies = tee(blocks(text))
    words = ([fields[1] for _, fields in conll_words(text.file, block)] for block in copies)
    for block, doc in zip(originals, tag_sentences(nlp, words), strict=True):
        yield retag_sentence(text.file, block, doc)
