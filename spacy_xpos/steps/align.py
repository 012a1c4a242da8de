"""The `align` step: linking the words of each pair, and leaving out pairs that do not match.

Pairs whose links the user gave keep those links, and are never left out here. Any other pair is
left out if its links show too little evidence that it is a translation. This check is our own, and
in none of the papers. A pair that is left out stays in the corpus, but has no links.

Reads: corpus.npz and corpus.shards/.
Writes: links.npz and links.shards/.
Method section: [aligner]. Without it, only the user's links are written.
"""

from copy import deepcopy
from dataclasses import replace

import numpy as np

from ..alignment.adapting import Adaptation
from ..alignment.links import Links
from ..alignment.mismatches import judge_pairs
from ..alignment.parallel_text import Shard, Source
from ..alignment.shards import Pairs, ShardLinks, link_shards
from ..alignment.storage import SHARD_LINKS
from ..formats.bitext.left_out import OUT_OF_STEP, out_of_step_warnings, withdraw_pairs
from ..formats.io.reading import Reading
from ..formats.storage.shards import new_shard_store, scratch_shard_store
from .methods import Method
from .work.folder import WorkFolder
from .work.outputs import ALIGNED, AlignedCorpus

# Below this, the aligner knows too few words to tell a bad pair from a hard one.
_FEWEST_PAIRS_TO_JUDGE = 100
_NOT_JUDGED = -1  # stands in place of a pair's bitext number


def align_corpus(work: WorkFolder, method: Method) -> None:
    """Run the `align` step.

    Raises:
        XposError: A bitext is mostly out of step, or has no usable pair left.
    """
    prepared, method = work.corpus_and_method(method)
    shards = work.shards()
    # The readings are changed below, and `prepared` is cached.
    readings = deepcopy(prepared.provenance.bitexts)
    adaptations: dict[str, Adaptation] = {}  # by source language, each from its first shard

    def pairs_to_align(shard: Shard) -> Pairs:
        """Return both sides of every source language that has pairs without given links."""
        pairs = {}
        for source in shard.sources:
            if not method.aligner or source.is_linked.all():
                continue
            text, target = source.text.select(source.sentences), shard.target.select(source.targets)
            if method.aligner.adapt:
                tags = _likeliest_tags(source)
                if source.lang not in adaptations:
                    adaptations[source.lang] = Adaptation.learn(text, tags, target)
                text, target = adaptations[source.lang].rewrite(text, tags, target)
            pairs[source.lang] = text, target
        return pairs

    with (
        new_shard_store(SHARD_LINKS, work.path(ALIGNED)) as store,
        scratch_shard_store(SHARD_LINKS, work.folder) as drafts,
    ):
        alignments = link_shards(
            lambda: map(pairs_to_align, shards),
            shards.size,
            method.aligner,
            with_evidence=True,
            drafts=drafts,
        )
        for by_lang, shard in zip(alignments, shards, strict=True):
            links = []
            for source in shard.sources:
                alignment = by_lang.get(source.lang)
                if alignment and source.lang in adaptations:
                    text, tags = source.text.select(source.sentences), _likeliest_tags(source)
                    restored = adaptations[source.lang].restore(alignment.links, text, tags)
                    alignment = replace(alignment, links=restored)
                links.append(_usable_links(source, alignment, readings))
            store.append(links)
    work.save(ALIGNED, AlignedCorpus(links=store.first or [], bitexts=readings))


def _likeliest_tags(source: Source) -> np.ndarray:
    """Return the likeliest tag of each source token, pair by pair."""
    return source.tags.argmax(axis=1)[source.text.tokens_of(source.sentences)]


def _usable_links(source: Source, alignment: ShardLinks | None, readings: list[Reading]) -> Links:
    """Return the user's links, together with the aligner's for the other pairs that match.

    `alignment` is None if the aligner was not run on this source.
    """
    if alignment is None or alignment.evidence is None:
        return source.given_links
    evidence, possible_evidence = alignment.evidence
    bitext_numbers = np.where(source.is_linked, _NOT_JUDGED, source.bitexts)
    matches = drop_mismatches(evidence, possible_evidence, source.lines, bitext_numbers, readings)
    uses_aligner = matches & ~source.is_linked
    return alignment.links.select(uses_aligner[alignment.links.pair]).joined(source.given_links)


def drop_mismatches(
    evidence: np.ndarray,
    possible_evidence: np.ndarray,
    lines: np.ndarray,
    bitext_numbers: np.ndarray,
    readings: list[Reading],
) -> np.ndarray:
    """Return which pairs seem to be translations, as bool [pairs], and record the others.

    Each bitext is judged apart from the others, by `judge_pairs`. If there are very few pairs in
    all, every pair is accepted.

    Args:
        evidence: [pairs]. The evidence in each pair's links: the first result of `pair_evidence`.
        possible_evidence: [pairs]. What to measure that against: its second result.
        lines: int [pairs]. Each pair's line in its file, for messages.
        bitext_numbers: int [pairs]. The position of each pair's bitext in `readings`, or -1 to
            accept the pair without judging it.
        readings: The record of each bitext. It is changed in place: rejected pairs move from used
            to skipped, and each run of them adds a warning.

    Raises:
        XposError: A bitext is mostly out of step, or has no usable pair left.
    """
    matches = np.ones(len(evidence), bool)
    if len(matches) < _FEWEST_PAIRS_TO_JUDGE:
        return matches
    for number in np.unique(bitext_numbers[bitext_numbers != _NOT_JUDGED]):
        if not readings[number].may_slip:
            continue
        in_bitext = bitext_numbers == number
        out_of_step, mistranslated = judge_pairs(evidence[in_bitext], possible_evidence[in_bitext])
        matches[in_bitext] = ~(out_of_step | mistranslated)

        reading = readings[number]
        bitext_lines = lines[in_bitext]
        reading.warnings += out_of_step_warnings(reading.name, out_of_step, bitext_lines, reading)
        rejected = {OUT_OF_STEP: out_of_step, "that seem mistranslated": mistranslated}
        withdraw_pairs(reading, {reason: bitext_lines[mask] for reason, mask in rejected.items()})
    return matches
