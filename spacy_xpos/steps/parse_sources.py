"""The `parse-sources` step: trees for the translations of the text that a parser will learn from.

Reads: corpus.npz and links.npz. The first shard is more than a parser needs.
Writes: source-trees.npz, which is empty if the job wants no parser.
Method section: none.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from ..alignment.links import Links
from ..alignment.parallel_text import Shard, Source
from ..runtime.progress import announce
from ..runtime.threads import one_blas_thread
from ..sources.table import ENGLISH, built_in_source
from ..syntax.learning import MOST_WORDS
from ..syntax.learning.projection import LinkedTrees
from ..syntax.learning.supervised import learn_source_parser
from ..text.corpus import Corpus, first_sentences
from ..text.trees import UNKNOWN, TaggedTrees, Trees
from .methods import Method
from .prepare.sources.models import source_parser
from .work.folder import WorkFolder
from .work.outputs import ALIGNED, PREPARED, SOURCE_TAG_SCALE, SOURCE_TREES, SourceTrees

_UNTRANSLATED_SHARE = 0.3  # of the words, if there are more than enough of both kinds
_TREEBANK_WORDS, _MOST_PASSES = 400_000, 20  # in learning a source that is not built in


def parse_sources(work: WorkFolder, method: Method) -> None:
    """Run the `parse-sources` step."""
    prepared, found = work.load(PREPARED), None
    if prepared.job.parser:
        links, treebanks = work.load(ALIGNED).links, prepared.known.source_treebanks
        found = source_trees(prepared.text.first, links, treebanks, prepared.job.gloss_bitexts)
    work.save(SOURCE_TREES, found)


@one_blas_thread()
def source_trees(
    shard: Shard,
    links: list[Links],
    treebanks: Mapping[str, TaggedTrees],
    unparsed: Sequence[int] = (),
) -> SourceTrees:
    """Choose sentences of the target, and give their translations trees where that can be done.

    The bitexts in `unparsed` get none. The trees of a gloss line would do more harm than good.
    """
    sentences, found = _sample(shard), {}
    # A method that projects no tags leaves the text unaligned.
    for source, own in zip(shard.sources, links, strict=False):
        is_chosen = np.isin(source.targets[own.pair], sentences) & (own.posterior > 0)
        is_chosen &= ~np.isin(source.bitexts[own.pair], unparsed)
        if is_chosen.any() and (built_in_source(source.lang) or source.lang in treebanks):
            announce(f"  Parsing the source ({source.lang})")
            chosen, treebank = own.select(is_chosen), treebanks.get(source.lang)
            found[source.lang] = _linked(shard.target, sentences, source, chosen, treebank)
    return SourceTrees(sentences, found)


def _sample(shard: Shard) -> np.ndarray:
    """Untranslated text gets its share, as it is often what the user means to parse."""
    text, is_translated = shard.target, np.zeros(len(shard.target), bool)
    for source in shard.sources:
        is_translated[source.targets] = True
    order = np.random.default_rng(0).permutation(len(text))
    own = first_sentences(text, order[~is_translated[order]], int(_UNTRANSLATED_SHARE * MOST_WORDS))
    ranks = np.where(np.isin(order, own), 0, 2 - is_translated[order])
    return first_sentences(text, order[np.argsort(ranks, kind="stable")], MOST_WORDS)


def _linked(
    target: Corpus, sentences: np.ndarray, source: Source, links: Links, given: TaggedTrees | None
) -> LinkedTrees:
    used, sentence_of_link = np.unique(source.sentences[links.pair], return_inverse=True)
    text, tags = source.text.select(used), source.tags[source.text.tokens_of(used)]
    starts = target.select(sentences).offsets[sentences.searchsorted(source.targets[links.pair])]
    return LinkedTrees(
        text,
        tags / np.float32(SOURCE_TAG_SCALE),
        *_trees(source.lang, text, tags.argmax(axis=1), given),
        source_tokens=text.offsets[sentence_of_link] + links.source,
        target_tokens=starts + links.target,
        posteriors=links.posterior,
    )


def _trees(
    lang: str, text: Corpus, tags: np.ndarray, given: TaggedTrees | None
) -> tuple[Trees, np.ndarray]:
    """Return the trees and the probabilities of their heads. A sentence in `given` has its own."""
    heads, relations = np.full((2, len(tags)), UNKNOWN)
    if given:
        numbers = {tuple(words): number for number, words in enumerate(given.text)}
        same = np.array([numbers.get(tuple(words), -1) for words in text], int)
        here, there = (
            text.tokens_of(np.flatnonzero(same >= 0)),
            given.text.tokens_of(same[same >= 0]),
        )
        heads[here] = given.trees.heads[there]
        relations[here] = given.trees.universal_relations()[there]
    chances = np.ones(len(tags), np.float32)
    if len(rest := np.flatnonzero(text.sentence_sums(heads == UNKNOWN))):
        parser = source_parser((built_in := built_in_source(lang)) or ENGLISH)
        if given and not built_in:
            passes = min(_TREEBANK_WORDS / len(given.tags), _MOST_PASSES)
            parser = learn_source_parser(given.text, given.tags, given.trees, passes, parser)
        tokens = text.tokens_of(rest)
        trees, chances[tokens], _ = parser.parse(text.select(rest), tags[tokens])
        heads[tokens], relations[tokens] = trees.heads, trees.relations
    return Trees(heads, relations), chances
