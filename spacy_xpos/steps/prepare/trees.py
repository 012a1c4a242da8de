"""Gathering the trees in a job's files, for a job that wants a parser."""

from ...formats.jobs.manifest import TaggedEntry
from ...formats.tagged.treebank import Sentence, read_gold
from ...text.corpus import Corpus
from ...text.tags import one_hot
from ...text.trees import RELATIONS, ROOT, UNKNOWN, TaggedTrees, Trees
from .batch import Batch
from .inputs import Inputs


def trees_of(sentences: list[Sentence]) -> Trees | None:
    """Return the trees of some sentences, or None if no word has a head but itself."""
    trees = Trees.of([sentence.annotations for sentence in sentences])
    is_linked = (trees.heads != UNKNOWN) & (trees.relations != RELATIONS.index(ROOT))
    return trees if is_linked.any() else None


def source_treebanks(inputs: Inputs, batch: Batch) -> dict[str, TaggedTrees]:
    """Return each source's trees: those that came with its text, and those of its tagger's file."""
    found = {}
    for lang in batch.source_langs():
        sentences = [x for each in batch.bitexts_from(lang) for x in each.text.source.tagged or ()]
        entry = inputs.manifest.tagger_for(lang)
        if isinstance(entry, TaggedEntry) and not entry.file.path.is_dir():
            sentences = read_gold(entry.file, entry.tag_map).sentences + sentences
        sentences = [each for each in sentences if any(each.annotations.heads)]
        if trees := trees_of(sentences):
            tags = one_hot([tag for each in sentences for tag in each.tags]).argmax(axis=1)
            found[lang] = TaggedTrees(
                Corpus.from_sentences(x.words for x in sentences), tags, trees
            )
    return found
