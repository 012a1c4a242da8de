"""Linking the words of each pair, and leaving out the pairs that do not match."""

import numpy as np

from ..alignment.links import Links
from ..alignment.support import support
from ..drift import judge_pairs, runs
from ..formats.reading import Reading
from ..methods import Method
from .inputs import OUT_OF_STEP, out_of_step_warning, require_pairs
from .work import ALIGNED, Aligned, Prepared, Source, Work

# Below this, the aligner knows too few words to tell a bad pair from a hard one.
_FEWEST_PAIRS_TO_JUDGE = 100


def align_corpus(work: Work, method: Method) -> None:
    prepared, method = work.open(method)
    links = [_links(source, prepared, method) for source in prepared.sources]
    ALIGNED.save(Aligned(links, prepared.bitexts), work.aligned)


def _links(source: Source, prepared: Prepared, method: Method) -> Links:
    if source.is_linked.all() or not method.aligner:
        return source.given_links
    sides = source.text.select(source.sentences), prepared.target.select(source.targets)
    links: Links = method.aligner(*sides)
    found, possible = support(*sides, links)
    kept = ~source.is_linked
    if len(kept) >= _FEWEST_PAIRS_TO_JUDGE:
        for number in np.unique(source.bitexts[kept]):
            pairs = source.bitexts == number
            reading = prepared.bitexts[number]
            kept[pairs] = _matching(found[pairs], possible[pairs], source.lines[pairs], reading)
    return links.select(kept[links.pair]).joined(source.given_links)


def _matching(
    found: np.ndarray, possible: np.ndarray, lines: np.ndarray, reading: Reading
) -> np.ndarray:
    in_run, single = judge_pairs(found, possible)
    for start, end in runs(in_run):
        reading.warnings.append(out_of_step_warning(reading.name, lines[start], lines[end - 1]))
    for reason, pairs in ((OUT_OF_STEP, in_run), ("that seem mistranslated", single)):
        reading.skip(reason, int(lines[pairs.argmax()]), int(pairs.sum()))
        reading.used -= int(pairs.sum())
    require_pairs(reading)
    return ~(in_run | single)
