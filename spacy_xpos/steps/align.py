"""Linking the words of each pair, and leaving out the pairs that do not match."""

import numpy as np

from ..alignment.links import Links
from ..alignment.support import support
from ..corpus import Corpus
from ..drift import judge_pairs
from ..formats.reading import Reading
from ..methods import Method
from .inputs import OUT_OF_STEP, out_of_step_warnings, require_pairs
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
    judged = np.where(source.is_linked, -1, source.bitexts)
    kept = matching_pairs(*sides, links, source.lines, judged, prepared.bitexts)
    return links.select((kept & ~source.is_linked)[links.pair]).joined(source.given_links)


def matching_pairs(
    source: Corpus,
    target: Corpus,
    links: Links,
    lines: np.ndarray,
    origins: np.ndarray,
    readings: list[Reading],
) -> np.ndarray:
    """bool [pairs]. The others are noted in `readings[origin]`; an origin of -1 is not judged."""
    kept = np.ones(len(source), bool)
    if len(kept) < _FEWEST_PAIRS_TO_JUDGE:
        return kept
    found, possible = support(source, target, links)
    for origin in np.unique(origins[origins >= 0]):
        pairs, reading = origins == origin, readings[origin]
        in_run, single = judge_pairs(found[pairs], possible[pairs])
        reading.warnings += out_of_step_warnings(reading.name, in_run, lines[pairs])
        for reason, bad in ((OUT_OF_STEP, in_run), ("that seem mistranslated", single)):
            reading.skip(reason, int(lines[pairs][bad.argmax()]), int(bad.sum()))
            reading.used -= int(bad.sum())
        require_pairs(reading)
        kept[pairs] = ~(in_run | single)
    return kept
