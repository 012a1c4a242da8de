"""The `fit-head` command: teaching any pretrained encoder the tags, from the user's treebanks."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np

from ..about import HEAD_WORDS
from ..constraints.teaching.head_fitting import HeadExamples, fit_head_network
from ..constraints.teaching.shipped import HEADS, Heads, HeldOutHead
from ..encoders.encoder import Encoder
from ..encoders.finding import find_encoder
from ..errors import XposError, file_error
from ..formats.io.files import File
from ..formats.release.job_sources import tabled_source
from ..formats.tagged.treebank import read_gold
from ..formats.writing.moving import remove_if_possible
from ..formats.writing.output import hidden_sibling, require_usable_output
from ..formats.writing.replacing import Output
from ..runtime.progress import announce
from ..steps.encode.reader import Reader
from ..text.corpus import Corpus, first_sentences
from ..text.tags import one_hot


def fit_head(
    encoder: str | Path,
    treebanks: Sequence[str | Path],
    out: str | Path,
    *,
    words: int = HEAD_WORDS,
    encoding: str | None = None,
    overwrite: bool = False,
) -> str:
    """Fit a head, which turns an encoder's vectors into tags, and save it for `build`.

    Any languages will do, and the more the better. None need be the one that you build for. This
    needs the extra `encoder`. If it is interrupted, the same call resumes.

    Args:
        encoder: A Hugging Face name, or a folder.
        treebanks: Files of text with UD's 17 tags, such as CoNLL-U. Each must be in one language.
        out: The file to write. Its name must end in .npz.
        words: Each treebank's first sentences are used, until they have this many words.
        encoding: The files' encoding, such as "cp1252", if it is not Unicode.
        overwrite: Replace `out` even if it is not a head.

    Returns:
        A description of the head, and of how to use it.

    Raises:
        XposError: If the encoder cannot be found or loaded, or a file cannot be used.

    Example:
        >>> import spacy_xpos
        >>> name = "google-bert/bert-base-multilingual-cased"
        >>> spacy_xpos.fit_head(name, ["en.conllu", "fi.conllu"], "head.npz")  # doctest: +SKIP
    """
    out = Path(out)
    if out.suffix != ".npz":  # if it was forgotten, this is the last treebank
        raise file_error(
            out, None, "the last argument is the new head. Give a name ending in .npz."
        )
    if not treebanks or words < 1:
        raise XposError("A head needs one or more treebanks, and one or more words of each.")
    require_usable_output(out, *map(Path, treebanks))
    Output(out, "fit-head", HEADS.is_in, overwrite).require_free()
    files = [File(Path(path), encoding) for path in treebanks]
    texts = [first_tagged_words(file, words) for file in files]
    found = find_encoder(str(encoder))
    reader = Reader(Encoder.load(found), hidden_sibling(out, "work"))
    examples = [
        HeadExamples.of(reader.read(text, f"Reading {file}"), tags)
        for file, (text, tags) in zip(files, texts, strict=True)
    ]
    announce("  Fitting the head")
    head = HeldOutHead(left_out=[], network=fit_head_network(examples))
    sources = [asdict(tabled_source(file, "encoder's head")) for file in files]
    HEADS.save(Heads(found.identity, [head], sources), out)
    remove_if_possible(reader.folder)
    tagged_words = sum(int(tags.sum()) for _, tags in texts)
    return (
        f"Wrote a head for {encoder} to {out}, from {tagged_words:,} words in {len(files)} "
        f'treebank(s).\nBuild with:  --encoder "{encoder}" --encoder-head "{out}"'
    )


def first_tagged_words(file: File, words: int) -> tuple[Corpus, np.ndarray]:
    """Return a treebank's first sentences that have tags, and those tags as [tokens, 17].

    Raises:
        XposError: The file cannot be read, or has only the papers' 12 tags.
    """
    file.require()
    treebank = read_gold(file)
    if treebank.is_coarse:
        raise file.error(None, "this has only 12 tags, and a head needs UD's 17. Leave it out.")
    sentences = [sentence for sentence in treebank.sentences if any(sentence.tags)]
    text = Corpus.from_sentences(sentence.words for sentence in sentences)
    tags = one_hot([tag for sentence in sentences for tag in sentence.tags])
    first = first_sentences(text, np.arange(len(text)), words)
    return text.select(first), tags[text.tokens_of(first)]
