"""Describing each fine tag by its words, in ways that mean the same in any language.

A cue is a feature of a fine tag, such as how often its words have a capital, or how rarely they
repeat. No cue depends on which words they are, so a network that was fitted on other languages can
guess a tag's label from its cues. This is our own addition: Zhang et al. (2012) never look at the
words. `named_cues` lists the blocks of columns, and the function for a block explains each column.

Shapes: F is the number of fine tags, and N is the number of tokens.

Scaling. The network is fitted with the same noise and weight decay on every input, so every cue
must be of about unit scale. There are three ways to get there:

    a share, from 0 to 1    factor * sqrt(share). The root spreads out the small shares.
    a probability that      log(probability) / 2 + offset. The offset moves typical values
      may be very small     near to 0.
    any other measure       Its z-score among the tokens of this corpus. That also takes out what
                            is particular to the language, such as its usual length of word.

Cues that can still be extreme are clipped to [-3, 3], or squashed by 2 * tanh. The factors, offsets
and smoothing constants in this module are tuned values.

The shipped networks were fitted on exactly these columns, in this order, and do not store their
names. After any change here, compute profiles.npz again, as data/README.md describes.
"""

from collections.abc import Callable

import numpy as np

from ..text.corpus import Corpus, sum_rows
from ..text.spelling import ends_sentence, fold, is_punctuation, shape
from .columns import Columns

_SPELLING_TESTS: dict[str, Callable[[str], bool]] = {
    "punctuation": is_punctuation,
    "final_punctuation": ends_sentence,
    "comma": lambda word: word in ",，、،",  # Latin, full-width, ideographic or Arabic
    "digit": lambda word: "d" in shape(word),
    "symbol": lambda word: not is_punctuation(word) and not any(map(str.isalnum, word)),
    "capital": lambda word: word[:1].isupper(),
}

# A word recurs if its last use was fewer than this many tokens ago: a few sentences.
_RECURRENCE_WINDOW = 100
# A word is rare if it is used less than once in this many tokens.
_RARE_WORD_INTERVAL = 10_000
# A value's rate among landmark tokens is smoothed as if by this many tokens of the overall rate.
_LANDMARK_SMOOTHING = 10


def tag_cues(text: Corpus, tags: Corpus) -> np.ndarray:
    """Return the network's input [F, cues], in which `named_cues` names each column."""
    return named_cues(text, tags).values


def named_cues(text: Corpus, tags: Corpus) -> Columns:
    """Return the cues [F, cues] of each fine tag. Their names are the same for every corpus."""
    tag_counts = tags.word_counts()
    words = text.map_words(fold)

    # What is known about each token: [N] or [N, columns].
    spelling = _token_spelling(text)
    is_word = spelling["punctuation"] == 0
    word_traits = _standardized(_token_word_traits(words), among=is_word)
    stems = {"word": words.ids, "stem": words.map_words(lambda word: word[:5]).ids}
    affixes = {
        "suffix": words.map_words(lambda word: word[-2:]).ids,
        "prefix": words.map_words(lambda word: word[:2]).ids,
    }
    adjacent_tags = {"previous_tag": tags.neighbour_ids(-1), "next_tag": tags.neighbour_ids(1)}
    adjacent_words = {"previous_word": words.neighbour_ids(-1), "next_word": words.neighbour_ids(1)}

    # What kind of words each tag has: [F, columns].
    lexical = Columns.joined(
        # The mean of each trait over the tag's tokens.
        _mean_by_tag(tags, word_traits),
        # How often its words, stems and affixes repeat, as they do in a closed class.
        _repeat_rates(tags, stems | affixes),
        # The tag's share of all tokens.
        Columns.of({"tag_frequency": _scaled_log(tag_counts / tag_counts.sum(), offset=2)}),
    )
    # A negative value means that under about 5% of the pairs of a tag's tokens are the same word.
    is_open_class = (lexical["repeats.word"] < 0)[tags.ids] & is_word

    landmarks = {
        "capitals": spelling["capital"],
        "digits": spelling["digit"],
        "open_classes": is_open_class,
    }
    return Columns.joined(
        # The share of the tag's tokens that pass each test of spelling.
        _scaled_shares(_mean_by_tag(tags, spelling), factor=3).prefixed("spelling"),
        # What kind of words it has, as above.
        lexical,
        # The same, compared with the open classes only, to tell those apart from each other.
        _compared_with(tags, lexical, is_open_class).prefixed("among_open_classes"),
        # How uncertain the other cues are: the error of a mean falls with the root of the count.
        Columns.of({"sampling_error": 2 * tag_counts**-0.5}),
        # The share of its tokens that stand in certain patterns of tags.
        _scaled_shares(_mean_by_tag(tags, _token_patterns(tags, adjacent_tags)), factor=4),
        # How predictable its neighbours are.
        _repeat_rates(tags, adjacent_tags | adjacent_words),
        # Whether it has the neighbours and affixes of names, of numbers and of open classes.
        _landmark_similarities(tags, adjacent_tags | affixes, landmarks),
        # How the words next to it are spelled, and how long and frequent they are.
        _neighbour_means(
            tags,
            Columns.joined(spelling, word_traits.select("length", "frequency", "rare")),
            distances=(-1, 1),
        ).prefixed("word_at"),
        # What kind of words the tags near it have.
        _neighbour_means(
            tags, lexical.with_values(lexical.values[tags.ids]), distances=(-2, -1, 1, 2)
        ).prefixed("tag_at"),
        # The spelling of the whole corpus, which shows whether its script has capitals.
        _scaled_shares(_corpus_mean(tags, spelling), factor=3).prefixed("corpus"),
    )


# Features of tokens. Each function returns N rows.


def _token_spelling(text: Corpus) -> Columns:
    """Return 1 or 0 for each of `_SPELLING_TESTS`, as float32.

    The first word of a sentence has a capital in any case. Its "capital" is therefore the share of
    the same word's uses inside sentences that have one.
    """
    by_word = Columns.of({name: text.word_mask(test) for name, test in _SPELLING_TESTS.items()})
    spelling = by_word.with_values(by_word.values.astype(np.float32)[text.ids])

    capital = spelling["capital"]  # a view, so the assignment below changes `spelling`
    is_inner = text.neighbour_ids(-1) < len(text.words)
    folded_ids = text.map_words(fold).ids
    inner_uses = np.bincount(folded_ids, is_inner) + 0.01  # never zero
    capital_rate = np.bincount(folded_ids, capital * is_inner) / inner_uses
    capital[~is_inner] = capital_rate[folded_ids[~is_inner]]
    return spelling


def _token_word_traits(words: Corpus) -> Columns:
    """Return the traits of each token's word, before scaling.

    The words of closed classes tend to be short and frequent, and to have few related forms.
    Nouns tend to come in bursts, since they follow the topic.
    """
    counts = words.word_counts()
    by_word = Columns.of(
        {
            # The log of the number of characters.
            "length": np.log(np.array([len(word) for word in words.words])),
            # The log frequency, with a floor so that it means the same in a corpus of any size.
            "frequency": np.log(counts / counts.sum() + 1 / _RARE_WORD_INTERVAL),
            # 1 for a word that is used only once, or very seldom.
            "rare": counts < max(2, counts.sum() / _RARE_WORD_INTERVAL),
            # The log of the number of words that have the same stem, ending or beginning.
            "stem_family": _log_family_sizes(words, _crude_stem),
            "suffix_family": _log_family_sizes(words, lambda word: word[-3:]),
            "prefix_family": _log_family_sizes(words, lambda word: word[:3]),
        }
    )
    return Columns.joined(
        by_word.with_values(by_word.values[words.ids]),
        Columns.of({"burstiness": _burstiness(words)}),
    )


def _crude_stem(word: str) -> str:
    """Drop the last two characters, but keep at least three and at most five."""
    return word[: max(len(word) - 2, 3)][:5]


def _log_family_sizes(words: Corpus, key: Callable[[str], str]) -> np.ndarray:
    """Return, for each word of the vocabulary, the log of the number of words with its key."""
    _, families = words.group_words(key)
    return np.log(np.bincount(families)[families])


def _burstiness(words: Corpus) -> np.ndarray:
    """Return [N]: 1 if the word was used shortly before, or else 0, minus the chance of that."""
    # The stable sort puts the uses of each word next to each other, in the order of the text.
    positions = np.argsort(words.ids, kind="stable")
    is_same_word = np.diff(words.ids[positions]) == 0
    recurs = np.zeros(len(positions))
    recurs[positions[1:]] = is_same_word & (np.diff(positions) < _RECURRENCE_WINDOW)
    # If the word's other uses fell at random, their number in the window would be Poisson.
    counts = words.word_counts()
    chance = 1 - np.exp(-_RECURRENCE_WINDOW * (counts - 1) / counts.sum())
    return recurs - chance[words.ids]


def _token_patterns(tags: Corpus, adjacent_tags: dict[str, np.ndarray]) -> Columns:
    """Return whether each token stands in each of four patterns of tags."""
    previous_tag, next_tag = adjacent_tags["previous_tag"], adjacent_tags["next_tag"]
    sentence_tag_pairs = tags.sentence_of_token() * len(tags.words) + tags.ids
    _, first_uses = np.unique(sentence_tag_pairs, return_index=True)
    is_first_use = np.zeros(len(tags.ids), bool)
    is_first_use[first_uses] = True
    return Columns.of(
        {
            # Both neighbours have one tag, as those of a conjunction often do.
            "between_equal_tags": previous_tag == next_tag,
            # A neighbour has the token's own tag, as in a name of several words.
            "after_same_tag": previous_tag == tags.ids,
            "before_same_tag": next_tag == tags.ids,
            # No earlier token of the sentence has its tag. A tag used once a sentence scores high.
            "first_use_in_sentence": is_first_use,
        }
    )


# From features of tokens to cues of tags. Each function returns F rows.


def _mean_by_tag(tags: Corpus, by_token: Columns) -> Columns:
    """Average each column over the tokens of each tag."""
    sums = sum_rows(tags.ids, by_token.values, len(tags.words))
    return by_token.with_values(sums / tags.word_counts()[:, None])


def _corpus_mean(tags: Corpus, by_token: Columns) -> Columns:
    """Average each column over all tokens, and give every tag that same row."""
    return by_token.with_values(np.tile(by_token.values.mean(axis=0), (len(tags.words), 1)))


def _compared_with(tags: Corpus, by_tag: Columns, is_reference: np.ndarray) -> Columns:
    """Return cues [F, columns] as clipped z-scores among the tokens where `is_reference` [N]."""
    by_token = by_tag.with_values(by_tag.values[tags.ids])
    z_scores = _mean_by_tag(tags, _standardized(by_token, among=is_reference))
    return z_scores.with_values(_clipped(z_scores.values))


def _repeat_rates(tags: Corpus, attributes: dict[str, np.ndarray]) -> Columns:
    """Return the probability that two tokens of a tag agree in each attribute, on a log scale.

    An attribute is an id for each token [N], such as that of its stem. For a tag with n tokens,
    n_v of which have the value v:

        probability = (sum_v n_v * (n_v - 1) + 0.05) / (n * (n - 1) + 1)

    The smoothing gives 5% to a tag with one token, and the scaling puts about that value at 0.
    """
    tag_counts = tags.word_counts().astype(float)
    all_pairs = tag_counts * (tag_counts - 1)
    rates = {}
    for name, values in attributes.items():
        # One integer for each (tag, value) lets np.unique count the combinations that occur.
        width = np.int64(values.max()) + 1
        keys, counts = np.unique(tags.ids * width + values, return_counts=True)
        agreeing_pairs = np.bincount(keys // width, counts * (counts - 1.0), len(tags.words))
        probability = (agreeing_pairs + 0.05) / (all_pairs + 1)
        rates[name] = _scaled_log(probability + 0.002, offset=1.5)  # 0.002 bounds the log
    return Columns.of(rates).prefixed("repeats")


def _landmark_similarities(
    tags: Corpus, attributes: dict[str, np.ndarray], landmarks: dict[str, np.ndarray]
) -> Columns:
    """Return how typical a tag's values of each attribute are of each kind of landmark.

    Landmarks are tokens that we can recognize in any language, and each kind is a weight [N] from
    0 to 1. For example, nouns tend to follow the same tags as capitalized names do. The cue is
    twice the mean, over the tag's tokens, of the log of

        lift(value) = p(landmark | value) / p(landmark)
    """
    blocks = []
    for attribute, values in attributes.items():
        for kind, is_landmark in landmarks.items():
            prior = is_landmark.mean() + 1e-4  # never zero
            landmark_counts = np.bincount(values, is_landmark) + _LANDMARK_SMOOTHING * prior
            lift = landmark_counts / (np.bincount(values) + _LANDMARK_SMOOTHING) / prior
            log_lift = np.log(lift + 0.1)  # 0.1 bounds the log
            name = f"{attribute}_as_in_{kind}"
            blocks.append(_mean_by_tag(tags, Columns.of({name: log_lift[values]})))
    means = Columns.joined(*blocks)
    return means.with_values(_clipped(2 * means.values))


def _neighbour_means(tags: Corpus, by_token: Columns, distances: tuple[int, ...]) -> Columns:
    """Return the block of `_neighbour_mean` for each distance, named "-1.x", "+1.x" and so on."""
    return Columns.joined(
        *(
            _neighbour_mean(tags, by_token, distance).prefixed(f"{distance:+}")
            for distance in distances
        )
    )


def _neighbour_mean(tags: Corpus, by_token: Columns, distance: int) -> Columns:
    """Return the mean z-score of each column at `distance` tokens to the right of a tag's tokens.

    Where that position is outside the sentence, the columns count as 0, and the further column
    "outside_sentence" counts as 1.
    """
    is_outside = tags.neighbour_ids(distance) == len(tags.words)
    neighbours = Columns.joined(
        by_token.with_values(np.roll(by_token.values, -distance, axis=0) * ~is_outside[:, None]),
        Columns.of({"outside_sentence": is_outside}),
    )
    means = _mean_by_tag(tags, _standardized(neighbours, among=np.ones_like(is_outside)))
    # The mean of a tag with n tokens is shrunk by n / (n + 1), since few tokens prove little.
    shrinkage = 1 - 1 / (tags.word_counts() + 1)
    return means.with_values(2 * np.tanh(means.values * shrinkage[:, None]))


# Scaling, as the module's docstring describes it.


def _scaled_shares(shares: Columns, factor: int) -> Columns:
    return shares.with_values(factor * np.sqrt(shares.values))


def _scaled_log(probability: np.ndarray, offset: float) -> np.ndarray:
    return np.log(probability) / 2 + offset


def _standardized(by_token: Columns, among: np.ndarray) -> Columns:
    """Return z-scores, by the mean and deviation of the tokens where `among` [N] is true.

    If it is true nowhere, all tokens are used. The 0.05 keeps a column that is nearly constant from
    being magnified.
    """
    values = by_token.values
    reference = values[among] if among.any() else values
    return by_token.with_values((values - reference.mean(axis=0)) / (reference.std(axis=0) + 0.05))


def _clipped(values: np.ndarray) -> np.ndarray:
    return np.clip(values, -3, 3)
