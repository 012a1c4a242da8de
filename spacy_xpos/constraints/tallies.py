"""Summing up, for each target word, what its links lead to. The calibration reads these *tallies*.

Each tally is a float32 array with a row for each word. They are plain sums, so the tallies of
shards and of sources can be added up. Their names are stored in step files.

The `project-tokens` step adds these two for every method:

    uses           [words, 1]   The number of the word's tokens.
    inside         [words, 1]   The number of its tokens that do not start a sentence.

Only `SoftProjection` gives the others. One is over all sources:

    votes          [words, 17]  The votes of the word's tokens.

The other tallies are means over each sentence's `main_sources`:

    main_votes     [words, 17]  The votes of the word's tokens.
    chances        [words, 1]   The number of its tokens in their sentence pairs.

These are sums over the word's links, in which a link counts as its squared posterior. Unlike votes,
they are not corrected by the target's spelling.

    linked         [words, 17]  The tags of the linked source token.
    before         [words, 17]  The tags of the token before that one, in the same sentence.
    after          [words, 17]  The tags of the token after that one, in the same sentence.
    free_before    [words, 17]  The tags of the unlinked tokens shortly before it. These are often
                                translated by the target word too, as its affixes.
    free_after     [words, 17]  The same for those shortly after it.
    left_over      [words, 17]  The tags of the unlinked source tokens in its sentences, shared
                                among the unlinked target tokens. This is a sum over its tokens.
    likeness       [words, 5]   Five properties of the link, in this order: the two words have the
                                same `stem`; they are the same folded word; the source word is
                                capitalized; the posterior; the source word's linking rate.
    translation    [words, 6]   Six more: this source stem's share of the word's links; the word's
                                share of that stem's tokens; the stem's log frequency; how alike the
                                two words sound; they sound much alike; they are a name that does.
    built_in       [words, 1]   The links to a built-in source, whose function words are known.
    functions      [words, n]   The links to the words that have each of `sources.FUNCTIONS`.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from ..alignment.aligner import stem
from ..sources.functions import FUNCTIONS, NO_FUNCTION
from ..sources.table import built_in_source
from ..text.characters.sounds import key_similarity, sound_key
from ..text.corpus import Corpus, sum_rows
from ..text.spelling import fold, is_punctuation
from ..text.tags import UD_TAGS
from .linked_source import LinkedSource

# Frequencies in a text of fewer tokens are taken as shares of this many, or all its words would
# look as frequent as function words.
SMALLEST_TEXT = 2000
# How much an unlinked source token counts, by its offset from the linked one.
_FREE_BEFORE = {-1: 1.0, -2: 0.6, -3: 0.3}
_FREE_AFTER = {1: 1.0, 2: 0.4}
# Two words sound much alike above the first similarity. A name needs only the second.
_MUCH_ALIKE = 0.55
_NAME_ALIKE = 0.4


def link_tallies(
    target: Corpus, source: LinkedSource, linking_rates: np.ndarray
) -> dict[str, np.ndarray]:
    """Return one main source's part of the tallies. `linking_rates` is [links]."""
    links = _WeightedLinks(target, source)
    linked_tags = links.sum_tags({0: 1.0})
    is_built_in = built_in_source(source.lang) is not None
    chances = target.word_counts() if source.target_uses is None else source.target_uses
    is_capitalized = source.text.word_mask(lambda word: word[0].isupper())[links.source_words]
    likeness = [links.have_same(stem), links.have_same(fold), is_capitalized]
    return {
        "chances": chances[:, None].astype(np.float32),
        "linked": linked_tags,
        "before": links.sum_tags({-1: 1.0}),
        "after": links.sum_tags({1: 1.0}),
        "free_before": links.sum_tags(_FREE_BEFORE, only_unlinked=True),
        "free_after": links.sum_tags(_FREE_AFTER, only_unlinked=True),
        "left_over": links.left_over_tags(),
        "likeness": links.sum_columns([*likeness, source.posterior, linking_rates]),
        "translation": links.sum_columns([*_exclusiveness(links), *_sound_likeness(links)]),
        "built_in": linked_tags.sum(axis=1, keepdims=True) * is_built_in,
        "functions": _functions(links),
    }


class _WeightedLinks:
    """One source's links, with ways to sum over those of each target word."""

    def __init__(self, target: Corpus, source: LinkedSource) -> None:
        self.target, self.source, self.tags = target, source, source.common_tags
        # These three are [links]. The exponent does not follow `SoftProjection.power`, because
        # the shipped networks expect squares.
        self.weights = source.posterior**2
        self.target_words = target.ids[source.target]
        self.source_words = source.text.ids[source.source]

    def sum_columns(self, columns: list[np.ndarray]) -> np.ndarray:
        """Sum n properties [links] of the links, to give [words, n]."""
        rows = np.column_stack(columns) * self.weights[:, None]
        return sum_rows(self.target_words, rows, len(self.target.words))

    def sum_tags(self, offsets: dict[int, float], only_unlinked: bool = False) -> np.ndarray:
        """Sum the tags at these offsets from the linked source tokens, to give [words, 17].

        Each offset has a weight. With `only_unlinked`, a token counts less the better it is linked.
        """
        text, tokens = self.source.text, self.source.source
        token_weights = np.ones(len(text.ids), np.float32)
        if only_unlinked:
            token_weights -= np.bincount(tokens, self.weights, len(text.ids)).clip(max=1)
        total = np.zeros((len(self.target.words), len(UD_TAGS)), np.float32)
        for offset, offset_weight in offsets.items():
            in_sentence = text.neighbour_ids(offset)[tokens] < len(text.words)
            nearby = tokens[in_sentence] + offset
            word_to_source_token = sparse.coo_array(
                (
                    self.weights[in_sentence] * token_weights[nearby],
                    (self.target_words[in_sentence], nearby),
                ),
                shape=(len(self.target.words), len(text.ids)),
            )
            total += offset_weight * (word_to_source_token @ self.tags)
        return total

    def left_over_tags(self) -> np.ndarray:
        """Share the unlinked source tokens' tags among the unlinked target tokens: [words, 17].

        In a short sentence, what is left on one side must translate what is left on the other.
        """
        target, source = self.target, self.source
        free_source = 1 - np.bincount(source.source, self.weights, len(source.text.ids)).clip(max=1)
        free = 1 - np.bincount(source.target, self.weights, len(target.ids)).clip(max=1)
        free *= ~target.word_mask(is_punctuation)[target.ids]
        source_sentences, sentences = source.text.sentence_of_token(), target.sentence_of_token()
        by_sentence = (free_source, np.arange(len(free_source)), source.text.offsets)
        left = sparse.csr_array(by_sentence) @ self.tags  # [source sentences, 17]
        # A target sentence takes the translation that its last link leads to.
        left_for = np.zeros((len(target), len(UD_TAGS)), np.float32)
        left_for[sentences[source.target]] = left[source_sentences[source.source]]
        shares = (free / (target.sentence_sums(free) + 0.5)[sentences]).astype(np.float32)
        shape = len(target.words), len(target)
        return sparse.coo_array((shares, (target.ids, sentences)), shape) @ left_for

    def have_same(self, key: Callable[[str], str]) -> np.ndarray:
        """Return bool [links]: whether the two words of a link have the same key."""
        # The keys of both vocabularies are numbered together, with the target's in front.
        keys = [list(map(key, self.target.words)), list(map(key, self.source.text.words))]
        key_ids = Corpus.from_sentences(keys).ids
        return key_ids[self.target_words] == key_ids[len(self.target.words) + self.source_words]


def _exclusiveness(links: _WeightedLinks) -> list[np.ndarray]:
    """Return the first three columns [links] of "translation".

    A word with a true counterpart keeps to it. The links of one that has none are scattered.
    """
    words = links.target.group_words(fold)[1][links.target_words]
    stem_names, stem_of_word = links.source.text.group_words(stem)
    stems = stem_of_word[links.source_words]
    _, pair_ids = np.unique(words.astype(np.int64) * len(stem_names) + stems, return_inverse=True)
    pair_links = np.bincount(pair_ids, links.weights)[pair_ids]
    stem_uses = np.bincount(stem_of_word, links.source.uses)[stems]
    return [
        pair_links / (np.bincount(words, links.weights)[words] + 0.5),
        pair_links / (stem_uses + 0.5),
        # This is 0 for stems that are much rarer than 1 token in 50,000, and 1 at 1 token in 17.
        np.log1p(stem_uses / max(links.source.uses.sum(), SMALLEST_TEXT) / 2e-5) / 8,
    ]


def _sound_likeness(links: _WeightedLinks) -> list[np.ndarray]:
    """Return the last three columns [links] of "translation"."""
    target_keys = list(map(sound_key, links.target.words))
    source_keys = list(map(sound_key, links.source.text.words))
    # To save time, only words whose keys start alike are compared, and each two only once.
    candidates = np.flatnonzero(links.have_same(lambda word: sound_key(word)[:1]))
    codes = links.target_words.astype(np.int64) * len(source_keys) + links.source_words
    pairs, pair_ids = np.unique(codes[candidates], return_inverse=True)
    by_pair = [
        key_similarity(target_keys[code // len(source_keys)], source_keys[code % len(source_keys)])
        for code in pairs.tolist()
    ]
    similarity = np.zeros(len(codes), np.float32)
    similarity[candidates] = np.array(by_pair)[pair_ids]
    is_name = links.source.tags[links.source.source, UD_TAGS.index("PROPN")]
    return [similarity, similarity > _MUCH_ALIKE, (similarity > _NAME_ALIKE) * is_name]


def _functions(links: _WeightedLinks) -> np.ndarray:
    counts = np.zeros((len(links.target.words), len(FUNCTIONS)), np.float32)
    functions = links.source.functions[links.source.source]
    listed = functions != NO_FUNCTION
    np.add.at(counts, (links.target_words[listed], functions[listed]), links.weights[listed])
    return counts
