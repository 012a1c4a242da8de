"""The `align` command: word links for a text and its translation.

The text is read once and kept in shards on disk, because aligning and writing each go through it
again. spaCy is slow to import, so it is imported only if there is something to tokenize.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..about import SHARD_SIZE
from ..alignment.aligner import Aligner
from ..alignment.links import Links
from ..alignment.shards import Pairs, link_shards
from ..alignment.storage import SHARD_LINKS
from ..errors import XposError
from ..formats.bitext import Bitext, Side, read_bitext_pieces, read_two_files
from ..formats.bitext.one_file import has_two_languages
from ..formats.bitext.sides import read_side
from ..formats.io import limits
from ..formats.io.files import File
from ..formats.io.text import Text, split_at_spaces
from ..formats.jobs.manifest import language_problem
from ..formats.storage.shards import ShardStore, scratch_shard_store
from ..formats.storage.store import Format
from ..formats.writing.output import require_usable_output
from ..formats.writing.replacing import Output
from ..formats.writing.scratch import scratch_folder
from ..runtime.tasks import require_shard_size, run_shards, use_scheduler
from ..text.corpus import Corpus
from ..text.drift import out_of_step, true_runs

if TYPE_CHECKING:
    from ..tokenization.analyser import TokenizerModel

    _Tokenizers = Sequence[TokenizerModel | None]  # for each side, or None if it is tokenized


class _Shard(NamedTuple):
    """Consecutive lines of the two files. A blank line is a sentence with no words."""

    source: Corpus
    target: Corpus

    def alignable(self) -> np.ndarray:
        """Return the numbers of the pairs in which neither side is empty or too long."""
        lengths = np.stack([self.source.lengths, self.target.lengths])
        return np.flatnonzero(((lengths > 0) & (lengths <= limits.SENTENCE_TOKENS)).all(axis=0))

    def pairs(self) -> Pairs:
        """Return those pairs as `link_shards` takes them. The one source needs no name."""
        chosen = self.alignable()
        return {"": (self.source.select(chosen), self.target.select(chosen))} if len(chosen) else {}


_STORED_SHARD = Format[_Shard](
    "shard of pairs", 1, pack=list, unpack=lambda sides: _Shard(*(Corpus(**side) for side in sides))
)
_SIDES_SEPARATOR = " ||| "
_ALIGNER = Aligner(model1_iterations=2, hmm_iterations=4)  # as in the default method


def align(
    source: str | Path,
    target: str | Path,
    out: str | Path,
    *,
    tokenized: bool = False,
    source_lang: str = "en",
    lang: str = "und",
    threshold: float = 0.25,
    tier: str | None = None,
    encoding: str | None = None,
    shard_size: int = SHARD_SIZE,
    scheduler: str | None = None,
    overwrite: bool = False,
) -> list[str]:
    """Link the words of a text to those of its translation, and write them in Pharaoh format.

    The output has a line for each input line. On it, `2-3` links word 2 of the source to word 3
    of the target, counting from 0.

    Args:
        source: A file with one sentence a line, or any other text that `build` takes.
        target: Its translation. Bibles are paired by verse, subtitles by time, and all else by
            line. Unless both are plain lines, the output has a line for each pair. For a file
            that holds both languages, such as ELAN or PO, give it as both.
        out: The file to write.
        tokenized: Count the words between ASCII spaces or tabs, so that a no-break space does not
            part words. Otherwise the text is tokenized first, and the tokens are written to a
            second file, whose name is `out` followed by ".tokens".
        source_lang: The code of the source's language, for tokenizing.
        lang: The code of the target's language, for tokenizing.
        threshold: A link is written if its posterior probability is above this. Raise it for
            fewer and surer links. The aligner keeps none below 0.1.
        tier: The name of the target's transcription or column, as for `tag`.
        encoding: The files' encoding, such as "cp1252", if it is not Unicode.
        shard_size: How many sentence pairs are held in memory at once.
        scheduler: The address of a Dask scheduler, whose workers then share the work.
        overwrite: Replace the outputs even if this function did not write them, or they were
            edited since.

    Returns:
        Warnings, such as where the files seem to be out of step.

    Raises:
        XposError: If the files have different numbers of lines, or a file or an argument cannot
            be used.

    Example:
        >>> import spacy_xpos
        >>> from pathlib import Path
        >>> spacy_xpos.align("assets/sample/en.txt", "assets/sample/id.txt", "links.txt", lang="id")
        []
        >>> Path("links.txt").read_text().split()[0]
        '0-0'
    """
    if problem := language_problem(source_lang) or language_problem(lang):
        raise XposError(problem)
    require_shard_size(shard_size)
    inputs = Path(source), Path(target)
    files = File(inputs[0], encoding, source_lang), File(inputs[1], encoding, lang, tier=tier or "")
    # Unless both are plain lines, only the file of tokens shows what the links are of.
    is_one_file = inputs[0].resolve() == inputs[1].resolve() and has_two_languages(files[1])
    is_plain = not is_one_file and all(isinstance(read_side(file)[1], Text) for file in files)
    links_output, tokens_output = _outputs(Path(out), inputs, tokenized and is_plain, overwrite)
    warnings = []
    with ExitStack() as stack:
        stack.enter_context(use_scheduler(scheduler))
        folder = stack.enter_context(scratch_folder())
        drafts = stack.enter_context(scratch_shard_store(SHARD_LINKS, folder))

        shards = ShardStore(_STORED_SHARD, folder)
        pieces = (
            read_bitext_pieces(files[1:], source_lang, lang, shard_size)
            if is_one_file
            else read_two_files(*files, shard_size)
        )
        first_piece = next(pieces)
        tokenizers = [None, None] if tokenized else _learn_tokenizers(first_piece)
        tasks = (
            partial(_tokenize_piece, piece, tokenizers) for piece in chain([first_piece], pieces)
        )
        for shard, shard_warnings in run_shards(tasks, "Reading"):
            shards.append(shard)
            warnings += shard_warnings

        aligned = link_shards(
            lambda: map(_Shard.pairs, shards),
            shards.size,
            _ALIGNER,
            with_evidence=False,
            drafts=drafts,
        )
        tokens_file = stack.enter_context(tokens_output.open()) if tokens_output else None
        links_file = stack.enter_context(links_output.open())
        lines_left = sum(1 for _ in Text(files[0]).lines()) if is_plain else 0
        for by_source, shard in zip(aligned, shards, strict=True):
            links = by_source[""].links if by_source else Links.certain([])
            sure_links = links.select(links.posterior > threshold)
            links_file.write(_format_links(shard, sure_links).encode())
            if tokens_file:
                tokens_file.write(_format_tokens(shard).encode())
            lines_left -= len(shard.source)
        links_file.write(b"\n" * lines_left)  # for blank lines that only the source ends with
    return warnings + first_piece.reading.warnings


def _outputs(
    out: Path, inputs: tuple[Path, Path], tokenized: bool, overwrite: bool
) -> tuple[Output, Output | None]:
    """Return the file of links and any file of tokens, and refuse those that are not ours."""
    links = Output(out, "align", overwrite=overwrite, is_for_editing=True, may_be_same=_has_links)
    tokens = (
        None if tokenized else replace(links, path=Path(f"{out}.tokens"), may_be_same=_has_tokens)
    )
    for output in filter(None, (links, tokens)):
        require_usable_output(output.path, *inputs)
        output.require_free()
    return links, tokens


def _has_links(path: Path) -> bool:
    return all(re.fullmatch(r"[\d -]*", line) for line in Text(File(path)).opening)


def _has_tokens(path: Path) -> bool:
    return all(_SIDES_SEPARATOR.strip() in line for line in Text(File(path)).opening)


def _tokenize_piece(piece: Bitext, tokenizers: "_Tokenizers") -> tuple[_Shard, list[str]]:
    """Split a piece of the bitext into words. Return it, and any warnings about it."""
    file, lines = piece.target.file, piece.target.lines
    warnings = [
        f"{file}, line {lines[start]}: the files seem to be out of step from here to line "
        f"{lines[end - 1]}."
        for start, end in true_runs(out_of_step(piece.source.texts, piece.target.texts))
    ]
    source, target = (
        Corpus.from_sentences(_tokenize(side, tokenizer))
        for side, tokenizer in zip((piece.source, piece.target), tokenizers, strict=True)
    )
    too_long = np.maximum(source.lengths, target.lengths) > limits.SENTENCE_TOKENS
    warnings += [
        f"{file}, line {lines[n]}: over {limits.SENTENCE_TOKENS:,} tokens, so left without links."
        for n in np.flatnonzero(too_long)
    ]
    return _Shard(source, target), warnings


def _learn_tokenizers(piece: Bitext) -> "_Tokenizers":
    from ..tokenization.analyser import TokenizerModel
    from ..tokenization.languages import choose_split
    from ..tokenization.learning.conventions import learn_conventions

    return [
        TokenizerModel(learn_conventions(side.file.lang, choose_split(side.texts), side.texts))
        for side in (piece.source, piece.target)
    ]


def _tokenize(side: Side, tokenizer: "TokenizerModel | None") -> Iterator[list[str]]:
    if tokenizer is None:
        yield from map(split_at_spaces, side.texts)
        return
    from ..tokenization.analyser import Analyser
    from ..tokenization.languages import TOKENIZER_LOCK

    analyser = Analyser(tokenizer)
    with TOKENIZER_LOCK:
        for text in side.texts:
            # A word with a space in it would count as two in the file of tokens.
            yield split_at_spaces(" ".join(analyser.words(text)))


def _format_links(shard: _Shard, links: Links) -> str:
    """Return a line for each pair of the shard. `links.pair` counts only the alignable pairs."""
    # There are millions of links but few distinct ones, so each of those is formatted only once.
    base = limits.SENTENCE_TOKENS
    codes, code_of_link = np.unique(links.source * base + links.target, return_inverse=True)
    distinct = np.array([f"{code // base}-{code % base}" for code in codes.tolist()], object)
    formatted = distinct[code_of_link].tolist()

    lines, alignable = ["\n"] * len(shard.source), shard.alignable().tolist()
    offsets = np.searchsorted(links.pair, np.arange(len(alignable) + 1)).tolist()
    for pair, (start, end) in zip(alignable, pairwise(offsets), strict=True):
        lines[pair] = " ".join(formatted[start:end]) + "\n"
    return "".join(lines)


def _format_tokens(shard: _Shard) -> str:
    return "".join(
        f"{' '.join(source)}{_SIDES_SEPARATOR}{' '.join(target)}\n"
        for source, target in zip(shard.source, shard.target, strict=True)
    )
