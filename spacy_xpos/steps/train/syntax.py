"""Learning a pipeline's parser and its order of modifiers, once its tagger is trained."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...models.chain.model import Chain
from ...runtime.progress import announce
from ...syntax.learning import TaggedText, learn_parser
from ...syntax.learning.shipped import priors_for
from ...syntax.model import PARSER, Parser
from ...syntax.word_order import modifiers_before, orders_in
from ...text.corpus import Corpus, first_sentences
from ...text.private_words import PrivateWords
from ...text.tags import UD_TAGS, one_hot
from ...text.trees import UNKNOWN, Trees
from ..work.folder import WorkFolder
from ..work.outputs import ALIGNED, SOURCE_TREES
from ..work.prepared import PreparedCorpus
from .lemmas import universal_labels

_SURE_LINK = 0.5
_COUNTED_WORDS = 30_000  # for the word order


class LearnedParser(NamedTuple):
    model: Parser
    details: dict[str, Any]  # for `meta["xpos"]["parser"]`
    sample: TaggedText


def modifiers_of_job(work: WorkFolder, prepared: PreparedCorpus, tagger: Chain) -> dict[str, float]:
    """Return `modifiers_before` for the start of a job's text."""
    shard, found = prepared.example_text(), []
    count = len(first_sentences(shard.target, np.arange(len(shard.target)), _COUNTED_WORDS))
    for source, links in zip(shard.sources, work.load(ALIGNED).links, strict=False):
        links = links.select((links.posterior > _SURE_LINK) & (source.targets[links.pair] < count))
        there = source.text.offsets[source.sentences[links.pair]] + links.source
        found.append((there, shard.target.offsets[source.targets[links.pair]] + links.target))
    text = shard.target.select(np.arange(count))
    return modifiers_before(text, universal_labels(tagger)[tagger.predict(text)], found)


def modifiers_of_text(
    text: Corpus, tagger: Chain, table: Mapping[str, str] | None = None
) -> dict[str, float]:
    return modifiers_before(text, universal_labels(tagger, table)[tagger.predict(text)], [])


def parser_of_job(
    work: WorkFolder, prepared: PreparedCorpus, tagger: Chain, private: frozenset[str]
) -> LearnedParser | None:
    """`private` has the keys of the words that the pipeline must not hold."""
    if not (prepared.job.parser and (found := work.load(SOURCE_TREES))):
        return None
    announce("  Learning to parse")
    known, unlabelled = prepared.known, prepared.text.first.target.select(found.sentences)
    text, labels = Corpus.joined([unlabelled, known.labelled]), universal_labels(tagger)
    chances = tagger.marginals(text) @ one_hot([UD_TAGS[label] for label in labels])
    tagged = TaggedText(text, labels[tagger.predict(text)], chances)
    if labelled := known.labelled_trees:
        gap = np.full(len(unlabelled.ids), UNKNOWN)
        heads, relations = (np.append(gap, x) for x in (labelled.heads, labelled.relations))
        labelled = Trees(heads, relations, labelled.names)
    sources, priors = list(found.sources.values()), priors_for(prepared.job.lang)
    learned = learn_parser(tagged, sources, labelled, priors, PrivateWords(private))
    # Storing rounds the weights, and the report is of the parser that the user gets.
    parser = PARSER.from_bytes(PARSER.to_bytes(learned))
    assert parser

    chosen = first_sentences(text, np.random.default_rng(0).permutation(len(text)), _COUNTED_WORDS)
    tokens = text.tokens_of(chosen)
    sample = TaggedText(text.select(chosen), tagged.tags[tokens], chances[tokens])
    orders = orders_in(sample.text, sample.tags, parser.parse(sample.text, sample.tags).trees)
    details = {
        "sources": list(found.sources),
        "labelled_trees": len(labelled.sentences_with_heads(text)) if labelled else 0,
        "word_order": [order._asdict() for order in orders],
    }
    return LearnedParser(parser, details, sample)
