"""Word links for two plain files. Imports spaCy only if there is something to tokenize."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..about import SHARD_SIZE
from ..alignment.aligner import Aligner
from ..alignment.links import Links
from ..alignment.shards import Pairs, link_shards
from ..alignment.storage import SHARD_LINKS
from ..errors import XposError
from ..formats import limits
from ..formats.bitext import Bitext, Side, pair_texts
from ..formats.files import File
from ..formats.manifest import language_problem
from ..formats.output import explain_write_errors, new_file, require_not_an_input
from ..formats.reading import Reading
from ..formats.shards import ShardStore, scratch_shard_store
from ..formats.store import Format
from ..formats.text import Text
from ..runtime.tasks import require_shard_size, run_shards, use_scheduler
from ..text.corpus import Corpus
from ..text.drift import out_of_step, true_runs

_SIDES = Format[list[Corpus]](
    "shard of pairs",
    1,
    lambda sides: list(map(vars, sides)),
    lambda data: [Corpus(**d) for d in data],
)


def align(
    source: str | Path,
    target: str | Path,
    out: str | Path,
    *,
    tokenized: bool = False,
    source_lang: str = "en",
    lang: str = "und",
    threshold: float = 0.25,
    encoding: str | None = None,
    shard_size: int = SHARD_SIZE,
    scheduler: str | None = None,
) -> list[str]:
    """Write links in Pharaoh format, a line for each input line, and return any warnings.

    Unless the text is `tokenized`, the tokens that the links count go to `OUT.tokens`.
    """
    if problem := language_problem(source_lang) or language_problem(lang):
        raise XposError(problem)
    require_shard_size(shard_size)
    files = File(Path(source), encoding, source_lang), File(Path(target), encoding, lang)
    require_not_an_input(Path(out), Path(source), Path(target))
    texts, warnings = (Text(files[0]), Text(files[1])), []
    with ExitStack() as stack:
        stack.enter_context(use_scheduler(scheduler))
        with explain_write_errors(Path(tempfile.gettempdir())):
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        store, pieces = ShardStore(_SIDES, folder), pair_texts(*texts, Reading(""), shard_size)
        for sides, found in run_shards((partial(_read, p, tokenized) for p in pieces), "Reading"):
            store.append(sides)
            warnings += found
        aligner = Aligner(model1_iterations=2, hmm_iterations=4)
        drafts = stack.enter_context(scratch_shard_store(SHARD_LINKS, folder))
        linked = link_shards(lambda: map(_pairs, store), store.size, aligner, False, drafts)
        stream, unwritten = (
            stack.enter_context(new_file(Path(out))),
            sum(1 for _ in texts[0].lines()),
        )
        tokens = None if tokenized else stack.enter_context(new_file(Path(f"{out}.tokens")))
        for links, sides in zip(linked, store, strict=True):
            strong = [x.links.select(x.links.posterior > threshold) for x in links.values()]
            stream.write("".join(_lines(sides, strong)).encode())
            unwritten -= len(sides[0])
            if tokens:
                rows = (f"{' '.join(a)} ||| {' '.join(b)}\n" for a, b in zip(*sides, strict=True))
                tokens.write("".join(rows).encode())
        stream.write(b"\n" * unwritten)  # for blank lines that only the source ends with
    return warnings


def _read(piece: Bitext, tokenized: bool) -> tuple[list[Corpus], list[str]]:
    """The two sides in words, and warnings."""
    file, lines = piece.target.file, piece.target.lines
    warnings = [
        f"{file}, line {lines[start]}: the files seem to be out of step from here to line "
        f"{lines[end - 1]}."
        for start, end in true_runs(out_of_step(piece.source.texts, piece.target.texts))
    ]
    sides = [
        Corpus.from_sentences(map(str.split, side.texts) if tokenized else _words(side))
        for side in (piece.source, piece.target)
    ]
    too_long = np.maximum(sides[0].lengths, sides[1].lengths) > limits.SENTENCE_TOKENS
    warnings += [
        f"{file}, line {lines[n]}: over {limits.SENTENCE_TOKENS:,} tokens, so left without links."
        for n in np.flatnonzero(too_long)
    ]
    return sides, warnings


def _words(side: Side) -> Iterator[list[str]]:
    from ..tokenization.languages import TOKENIZER_LOCK, choose_split, shared_splitter

    words_of = shared_splitter(side.file.lang, choose_split(side.texts))
    with TOKENIZER_LOCK:
        words_of.expect(side.texts)
        for text in side.texts:
            yield " ".join(words_of(text)).split()  # spaCy has tokens such as "EE. UU."


def _alignable(sides: list[Corpus]) -> np.ndarray:
    lengths = np.stack([side.lengths for side in sides])
    return np.flatnonzero(((lengths > 0) & (lengths <= limits.SENTENCE_TOKENS)).all(axis=0))


def _pairs(sides: list[Corpus]) -> Pairs:
    kept = _alignable(sides)
    return {"": (sides[0].select(kept), sides[1].select(kept))} if len(kept) else {}


def _lines(sides: list[Corpus], found: list[Links]) -> list[str]:
    """A line for each pair. `found` is empty if none could be aligned."""
    lines, kept = ["\n"] * len(sides[0]), _alignable(sides)
    for links in found:
        kinds, kind = np.unique(links.source * 2**16 + links.target, return_inverse=True)
        names = np.array([f"{n >> 16}-{n & 0xFFFF}" for n in kinds.tolist()], object)[kind].tolist()
        ends = np.searchsorted(links.pair, np.arange(len(kept) + 1)).tolist()
        for line, (start, end) in zip(kept.tolist(), pairwise(ends), strict=True):
            lines[line] = " ".join(names[start:end]) + "\n"
    return lines
