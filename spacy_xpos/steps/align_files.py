"""Word links for two plain files. Imports spaCy only if there is something to tokenize."""

from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..alignment.aligner import Aligner
from ..corpus import Corpus
from ..drift import out_of_step, runs
from ..errors import XposError
from ..formats import limits
from ..formats.bitext import Side, pair_lines, read_lines
from ..formats.files import File
from ..formats.manifest import language_problem
from ..formats.output import require_other_than, write_text
from ..formats.pharaoh import format_links
from ..formats.reading import Reading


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
) -> list[str]:
    """Write links in Pharaoh format, a line for each input line, and return any warnings.

    Unless the text is `tokenized`, the tokens that the links count go to `OUT.tokens`.
    """
    if problem := language_problem(source_lang) or language_problem(lang):
        raise XposError(problem)
    files = File(Path(source), encoding, source_lang), File(Path(target), encoding, lang)
    require_other_than(Path(out), Path(source), Path(target))
    sides = read_lines(files[0])[1], read_lines(files[1])[1]
    line_count = len(sides[0].texts)
    pair_lines(*sides, Reading(""))
    warnings = [
        f"{files[1]}, line {start + 1}: the files seem to be out of step from here to line {end}."
        for start, end in runs(out_of_step(sides[0].texts, sides[1].texts))
    ]
    texts = [
        Corpus.from_sentences(map(str.split if tokenized else _splitter(side), side.texts))
        for side in sides
    ]
    too_long = np.maximum(texts[0].lengths, texts[1].lengths) > limits.SENTENCE_TOKENS
    warnings += [
        f"{files[1]}, line {n + 1}: over {limits.SENTENCE_TOKENS:,} tokens, so left without links."
        for n in np.flatnonzero(too_long)
    ]
    lines = [""] * line_count
    kept = np.flatnonzero(~too_long & (texts[0].lengths > 0) & (texts[1].lengths > 0))
    if len(kept):
        links = Aligner()(texts[0].select(kept), texts[1].select(kept))
        links = links.select(links.posterior > threshold)
        ends = np.searchsorted(links.pair, np.arange(len(kept) + 1)).tolist()
        pairs = list(zip(links.source.tolist(), links.target.tolist(), strict=True))
        for line, (start, end) in zip(kept.tolist(), pairwise(ends), strict=True):
            lines[line] = format_links(pairs[start:end])
    if not tokenized:
        rows = (f"{' '.join(a)} ||| {' '.join(b)}\n" for a, b in zip(*texts, strict=True))
        write_text(Path(f"{out}.tokens"), "".join(rows))
    write_text(Path(out), "".join(line + "\n" for line in lines))
    return warnings


def _splitter(side: Side) -> Callable[[str], list[str]]:
    from ..tokenization.languages import blank_pipeline, choose_split, word_splitter

    words_of = word_splitter(blank_pipeline(side.file.lang, choose_split(side.texts)))
    return lambda text: " ".join(words_of(text)).split()  # spaCy has tokens such as "EE. UU."
