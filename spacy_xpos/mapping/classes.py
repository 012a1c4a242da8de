"""Word classes from raw text, to stand in for a tagset."""

import numpy as np

from ..models.chain import Chain
from ..models.clusters import ExchangeClusters
from ..models.crf import CrfLearner
from ..models.features import Features
from ..text.corpus import Corpus, first_sentences
from ..text.lattice import Lattice
from ..text.spelling import fold, is_punctuation, shape


def induce_classes(text: Corpus, classes: int = 30) -> Corpus:
    """The text with each word replaced by its exchange cluster.

    Punctuation, numbers and names are known by sight, so each of these is clustered as one word
    and then given a class of its own.
    """
    keys, groups = text.group_words(fold)
    inside = text.ids[text.shifted(-1) < len(text.words)]
    capitals = np.bincount(groups[inside], text.word_mask(str.istitle)[inside], len(keys))
    is_name = capitals > 0.8 * np.bincount(groups[inside], minlength=len(keys))
    pooled = {
        word: "<mark>" if is_punctuation(word) else "<number>" if "d" in shape(word) else "<name>"
        for word, group in zip(text.words, groups.tolist(), strict=True)
        if is_punctuation(word) or "d" in shape(word) or is_name[group]
    }
    words = text.map_words(lambda word: pooled.get(word) or fold(word))
    clusters = ExchangeClusters(classes - 3, max_words=len(words.words))(words)
    clusters |= {"<mark>": classes - 3, "<number>": classes - 2, "<name>": classes - 1}
    return words.map_words(lambda word: f"c{clusters[fold(word)] + 1:02}")


def class_tagger(text: Corpus, classes: Corpus) -> Chain:
    """Gives known words their classes, and new ones a class by their spelling and neighbours."""
    chosen = first_sentences(text, np.random.default_rng(0).permutation(len(text)), 200_000)
    weights = np.eye(len(classes.words), dtype=np.float32)[classes.ids[text.tokens_of(chosen)]]
    lattice = Lattice(text.select(chosen), weights)
    return CrfLearner(l2=3.0, iterations=40)(lattice, tuple(classes.words), Features())
