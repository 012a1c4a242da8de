"""The inputs of the calibration network: named columns that describe each target word.

The columns are our own, and in neither paper. Each means the same in every language, and none
says which word it describes, so a network that was trained on some languages works on others.
**The shipped networks depend on the order and the exact value of every column.** After any change
here, fit them again: see `resources.calibration`.

Blocks:
    A *block* is an array with a row for each word. It has one column, or 17 (one for each of
    `UD_TAGS`), or 18 (those and the edge of the sentence). Each `_*_blocks` function below returns
    one group of blocks by name, with the meaning of each block in the comment above it.

    Sums are *pooled* over all spellings of a word, such as "The" and "the", unless a comment says
    "this spelling". `projection.Votes` describes the tallies that they come from.

Scaling:
    Fitting adds the same noise to every column, and `calibration.adapt` gives every column the
    same penalty. So all columns are brought to a size of about 1:

        _root_scaled(p)           2.5 * sqrt(p)                  for distributions over tags
        _doubled(x)               2 * x                          for flags and fractions
        _doubled_mean(total, n)   2 * total / (n + 0.5)          for means over links or tokens

    The square root makes small probabilities easier to tell apart. Any other factor or shift that
    is applied to a whole block has the same purpose, and no further meaning.

Smoothing:
    A small constant in a denominator keeps the values of a word with little evidence near zero,
    or near a prior: see `normalize_rows`. These constants are tuned values, in the units of the
    sum that they are added to, such as votes, links, tokens or words.
"""

from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..text.corpus import Corpus, sum_rows
from ..text.spelling import is_punctuation, shape
from ..text.tags import UD_TAGS
from .normalize import normalize_rows
from .types import Evidence, SoftTypes

Blocks = dict[str, np.ndarray]  # name -> [words, 1, 17 or 18], in the order of the network's inputs

_NEIGHBOUR_TAGS = (*UD_TAGS, "EDGE")
_MEAN_SMOOTHING = 0.5  # added to the number of links or tokens that a mean is taken over
_EPSILON = 1e-9  # keeps a weighted average defined when all its weights are zero

# In the first guess at a word's tags, its votes have a weight of up to 1, and its dictionary entry
# has this weight.
_ENTRY_WEIGHT = 0.5
# When a word is seen as a neighbour, the tags that its suffix suggests are added to that guess
# with this weight. It is small, so it matters mainly for a word with no votes and no entry.
_SUFFIX_WEIGHT = 0.2


def word_evidence(evidence: Evidence) -> Blocks:
    """Return the blocks of input columns by name, in the order in which the network takes them.

    `evidence.tallies` must have all the keys that `SoftProjection` and its step give. The blocks
    use UD's 17 tags, whatever `evidence.labels` is.
    """
    vocabulary = _Vocabulary(evidence)
    votes = vocabulary.pooled_tally("votes")
    listed = _bits_to_columns(evidence.lexicon.bits_of(evidence.text.words))
    guess = _first_guess(evidence, votes, listed)
    relatives = _tags_of_relatives(vocabulary, guess, evidence.clusters)
    guess_as_neighbour = normalize_rows(guess + _SUFFIX_WEIGHT * relatives.suffix_4)
    return {
        **_link_blocks(vocabulary, votes),
        **_spelling_blocks(vocabulary),
        **_dictionary_blocks(evidence, votes, listed),
        **_relative_blocks(relatives),
        **_neighbour_blocks(vocabulary, guess_as_neighbour),
        **_language_blocks(vocabulary),
    }


def column_names(blocks: Blocks) -> list[str]:
    """Return a name for each column of the blocks, in order.

    A single column has the name of its block, such as "spelling.has_hyphen". The columns of a
    wider block add their tag to it, as in "links.votes.NOUN".
    """
    tags_by_width = {len(UD_TAGS): UD_TAGS, len(_NEIGHBOUR_TAGS): _NEIGHBOUR_TAGS}
    names = []
    for name, block in blocks.items():
        width = block.shape[1]
        names += [name] if width == 1 else [f"{name}.{tag}" for tag in tags_by_width[width]]
    return names


class _Vocabulary:
    """The target's words, with the properties that several groups of blocks use."""

    def __init__(self, evidence: Evidence) -> None:
        self.text = evidence.text
        self.tallies = evidence.tallies
        self.folded_words, self.folded_ids = evidence.folded_vocabulary
        # These four are [words, 1], and are not pooled.
        self.uses = self.tallies["uses"]
        self.is_punctuation = self.flag(is_punctuation)
        self.is_capitalized = self.flag(lambda word: word[0].isupper())
        self.log_length = np.log([[len(word)] for word in self.text.words], dtype=np.float32)
        # The mean is over tokens, without punctuation.
        self.mean_log_length = np.average(
            self.log_length, weights=self.uses * ~self.is_punctuation + _EPSILON
        )

    def flag(self, test: Callable[[str], bool]) -> np.ndarray:
        """Return bool [words, 1]: which words pass the test."""
        return self.text.word_mask(test)[:, None]

    def pooled(self, rows: np.ndarray) -> np.ndarray:
        """Replace each word's row of [words, n] with the sum of the rows of all its spellings."""
        return sum_rows(self.folded_ids, rows, len(self.folded_words))[self.folded_ids]

    def pooled_tally(self, name: str) -> np.ndarray:
        return self.pooled(self.tallies[name])


def _root_scaled(probabilities: np.ndarray) -> np.ndarray:
    return 2.5 * np.sqrt(np.maximum(probabilities, 0))


def _doubled(values: np.ndarray) -> np.ndarray:
    return 2 * np.asarray(values, np.float32)


def _doubled_mean(total: np.ndarray, count: np.ndarray) -> np.ndarray:
    return 2 * total / (count + _MEAN_SMOOTHING)


def _bits_to_columns(bits: np.ndarray) -> np.ndarray:
    """Convert sets of tags [words], as from `tag_bits`, to [words, 17] of zeros and ones."""
    return ((bits[:, None] >> np.arange(len(UD_TAGS))) & 1).astype(np.float32)


def _first_guess(evidence: Evidence, votes: np.ndarray, listed: np.ndarray) -> np.ndarray:
    """Return [words, 17]: a rough guess at each word's tags, from its votes and its entry.

    The guess is not a column itself. It describes the word to its relatives and neighbours. A
    row's sum says how much is known, and is 0 for a word with no votes and no entry.
    """
    allowed = SoftTypes().allowed(replace(evidence, labels=UD_TAGS))
    confidence = normalize_rows(votes, smoothing=0.5).sum(axis=1, keepdims=True)
    return normalize_rows(votes * allowed) * confidence + _ENTRY_WEIGHT * normalize_rows(listed)


def _link_blocks(vocabulary: _Vocabulary, votes: np.ndarray) -> Blocks:
    """Describe what each word is linked to, and how often, given its pooled votes [words, 17]."""
    tally = vocabulary.pooled_tally
    linked_tags = tally("linked")
    chances = tally("chances")
    link_count = linked_tags.sum(axis=1, keepdims=True)
    vote_count = votes.sum(axis=1, keepdims=True)
    same_stem, same_word, capitalized, posterior, linking_rate = np.hsplit(tally("likeness"), 5)
    return {
        # The distribution of the word's votes.
        "links.votes": _root_scaled(normalize_rows(votes, smoothing=0.3)),
        # The same for this spelling alone, which can tell a name from a common word.
        "links.votes_of_spelling": _root_scaled(
            normalize_rows(vocabulary.tallies["votes"], smoothing=0.5)
        ),
        # The uncorrected tags of the linked source tokens, per chance to be linked.
        "links.source_tags": _root_scaled(linked_tags / (chances + _MEAN_SMOOTHING)),
        # The distribution of the tags just before the linked source tokens.
        "links.tags_before_source": _root_scaled(tally("before") / (link_count + _MEAN_SMOOTHING)),
        # The distribution of the tags just after the linked source tokens.
        "links.tags_after_source": _root_scaled(tally("after") / (link_count + _MEAN_SMOOTHING)),
        # The distribution of the tags of the linked English tokens.
        "links.english_tags": _root_scaled(normalize_rows(tally("english"), smoothing=1)),
        # The distribution of the tags of the linked tokens in all other source languages.
        "links.non_english_tags": _root_scaled(normalize_rows(tally("others"), smoothing=1)),
        # The share of links to a word with the same first letters, such as a loanword.
        "links.same_stem": _doubled_mean(same_stem, link_count),
        # The share of links to the same folded word, such as a name or a number.
        "links.same_word": _doubled_mean(same_word, link_count),
        # The share of links to a capitalized word.
        "links.source_is_capitalized": _doubled_mean(capitalized, link_count),
        # The mean posterior of the links.
        "links.posterior": _doubled_mean(posterior, link_count),
        # The mean linking rate of the source words: see `SoftProjection`.
        "links.source_linking_rate": _doubled_mean(linking_rate, link_count),
        # How regularly the word is linked. It is low for a word with no counterpart in the source.
        "links.links_per_chance": _doubled_mean(link_count, chances),
        # How many votes a token of the word gets on average.
        "links.votes_per_token": _doubled_mean(vote_count, tally("uses")),
        # How much evidence there is: the log of the word's votes, which stops growing at about 54.
        "links.log_votes": np.log(vote_count + 0.3).clip(-2, 4) / 2,
    }


def _spelling_blocks(vocabulary: _Vocabulary) -> Blocks:
    """Describe how each word is written, and how frequent it is."""
    flag, uses, is_capitalized = vocabulary.flag, vocabulary.uses, vocabulary.is_capitalized
    # A capital says little at the start of a sentence, so tokens inside one are counted apart.
    inside = vocabulary.tallies["inside"]
    initial_share = 1 - inside / (uses + 0.2)
    inside_by_case = np.hstack([inside * is_capitalized, inside * ~is_capitalized])
    capitalized_inside, uncapitalized_inside = np.hsplit(
        normalize_rows(vocabulary.pooled(inside_by_case), smoothing=0.5), 2
    )
    # With the added constant, words much rarer than 1 in 50,000 look alike in a text of any size.
    log_frequency = np.log(vocabulary.pooled(uses) / uses.sum() + 2e-5)
    return {
        # This spelling is in lower case.
        "spelling.is_lower": _doubled(flag(str.islower)),
        # This spelling is all in capitals.
        "spelling.is_upper": _doubled(flag(str.isupper)),
        # The word consists of digits.
        "spelling.is_digits": _doubled(flag(str.isdigit)),
        # The word's `shape`, which covers its first six runs of similar characters, has a digit.
        "spelling.has_digit": _doubled(flag(lambda word: "d" in shape(word))),
        # The word contains a hyphen.
        "spelling.has_hyphen": _doubled(flag(lambda word: "-" in word)),
        # The word has no letter and no digit, so it is a symbol or a punctuation mark.
        "spelling.no_letter_or_digit": _doubled(flag(lambda word: not any(map(str.isalnum, word)))),
        # The word is a punctuation mark.
        "spelling.is_punctuation": _doubled(vocabulary.is_punctuation),
        # This spelling starts with a capital.
        "spelling.is_capitalized": _doubled(is_capitalized),
        # If this spelling starts with a capital, the share of its tokens that start a sentence.
        "spelling.capital_starts_sentence": _doubled(is_capitalized * initial_share),
        # The share of the word's tokens inside a sentence that are capitalized.
        "spelling.capitalized_inside": _doubled(capitalized_inside),
        # The share that are not. Both shares are 0 if the word only ever starts a sentence.
        "spelling.uncapitalized_inside": _doubled(uncapitalized_inside),
        # The log of the word's length, relative to what is usual in this language.
        "spelling.relative_length": 2 * (vocabulary.log_length - vocabulary.mean_log_length),
        # The log of the word's relative frequency, shifted to be 0 at about 1 token in 10,000.
        "spelling.log_frequency": (log_frequency + 9) / 2,
        # How far that log is above about 1 token in 1,100, where most words are function words.
        "spelling.high_frequency": np.maximum(log_frequency + 7, 0),
    }


def _dictionary_blocks(evidence: Evidence, votes: np.ndarray, listed: np.ndarray) -> Blocks:
    """Describe each word's dictionary entry, and how reliable this dictionary is.

    `votes` [words, 17] are the pooled votes, and `listed` [words, 17] is 1 for each listed tag.
    """
    has_entry = listed.max(axis=1, keepdims=True)
    # The dictionary's precision and recall [17] for each tag are measured against the votes. Words
    # are weighted by square roots, so that a few frequent ones do not decide the result. With
    # nothing to measure, the added counts give a precision of 1/3 and a recall of 1/2.
    word_weights = np.sqrt(votes.sum(axis=1, keepdims=True))
    weighted_votes = normalize_rows(votes, smoothing=0.3) * word_weights
    confirmed = (listed * weighted_votes).sum(axis=0) + 1
    precision = confirmed / ((listed * word_weights).sum(axis=0) + 3)
    recall = confirmed / ((has_entry * weighted_votes).sum(axis=0) + 2)
    coverage = np.average(has_entry, weights=np.sqrt(evidence.tallies["uses"]) + _EPSILON)

    lexicon = evidence.lexicon
    stem_bits = np.array([lexicon.stem(lexicon.key(word))[0] for word in evidence.text.words])
    return {
        # The tags that the word's entry lists.
        "dictionary.listed": _doubled(listed),
        # The same tags as a distribution, in proportion to the dictionary's precision for each.
        "dictionary.listed_by_precision": 3 * normalize_rows(listed * precision, smoothing=1e-3),
        # The tags that the entry lacks, times the recall. A high value is evidence against a tag.
        "dictionary.unlisted_by_recall": _doubled(has_entry * (1 - listed) * recall),
        # The word has an entry.
        "dictionary.has_entry": has_entry,
        # The word has no entry, times the coverage. Absence from a large dictionary says more.
        "dictionary.no_entry_by_coverage": _doubled((1 - has_entry) * coverage),
        # The tags of a listed word that this one adds an ending to. They count a third as much if
        # the word has an entry of its own.
        "dictionary.listed_for_stem": _bits_to_columns(stem_bits) * (1.5 - has_entry),
    }


class _Relatives(NamedTuple):
    """The mean guess [words, 17] for the other words that share something with each word."""

    suffix_4: np.ndarray
    suffix_2: np.ndarray
    prefix_3: np.ndarray
    prefix_5: np.ndarray
    cluster: np.ndarray


def _tags_of_relatives(
    vocabulary: _Vocabulary, guess: np.ndarray, clusters: dict[str, int]
) -> _Relatives:
    """Average the first guesses [words, 17] over the words with the same affix or cluster.

    Each folded word counts once, however frequent it is, and is left out of its own average.
    """
    folded = Corpus.from_sentences([vocabulary.folded_words])
    # The guess for a folded word is the mean over its spellings, weighted by their frequencies.
    folded_guess = sum_rows(
        vocabulary.folded_ids,
        guess * vocabulary.uses / vocabulary.pooled(vocabulary.uses),
        len(vocabulary.folded_words),
    )

    def mean_of_others(
        key: Callable[[str], str], prior: np.ndarray | float, smoothing: float
    ) -> np.ndarray:
        """Return [folded words, 17]: the smoothed mean over the other words with the same key."""
        keys, key_ids = folded.group_words(key)
        others = np.maximum(sum_rows(key_ids, folded_guess, len(keys))[key_ids] - folded_guess, 0)
        return (others + smoothing * prior) / (others.sum(axis=1, keepdims=True) + smoothing)

    # These are indexed by the affix's length. Each backs off to the affix that is one letter
    # shorter, and the empty affix is shared by all words.
    all_words = normalize_rows(folded_guess.sum(axis=0))
    by_suffix, by_prefix = [all_words], [all_words]
    for length in (1, 2, 3, 4):
        by_suffix.append(mean_of_others(_suffix(length), prior=by_suffix[-1], smoothing=4))
    for length in (1, 2, 3):
        by_prefix.append(mean_of_others(_prefix(length), prior=by_prefix[-1], smoothing=4))
    by_long_prefix = mean_of_others(_prefix(5), prior=0, smoothing=1)
    by_cluster = mean_of_others(lambda word: str(clusters.get(word)), prior=all_words, smoothing=2)
    return _Relatives(
        suffix_4=by_suffix[4][vocabulary.folded_ids],
        suffix_2=by_suffix[2][vocabulary.folded_ids],
        prefix_3=by_prefix[3][vocabulary.folded_ids],
        prefix_5=by_long_prefix[vocabulary.folded_ids],
        cluster=by_cluster[vocabulary.folded_ids],
    )


def _suffix(length: int) -> Callable[[str], str]:
    """Return a function that gives the last letters of a word."""
    return itemgetter(slice(-length, None))


def _prefix(length: int) -> Callable[[str], str]:
    """Return a function that gives the first letters of a word."""
    return itemgetter(slice(length))


def _relative_blocks(relatives: _Relatives) -> Blocks:
    """Describe each word by the tags of similar words, which helps most if it has few links."""
    return {
        # The tags of other words with the same last four letters.
        "relatives.suffix_4": _root_scaled(relatives.suffix_4),
        # The tags of other words with the same last two letters.
        "relatives.suffix_2": _root_scaled(relatives.suffix_2),
        # The tags of other words with the same first three letters.
        "relatives.prefix_3": _root_scaled(relatives.prefix_3),
        # The same for five letters, which often means the same stem. It is 0 if there are none.
        "relatives.prefix_5": _root_scaled(relatives.prefix_5),
        # The tags of other words in the same cluster. All words without one form one more cluster.
        "relatives.cluster": _root_scaled(relatives.cluster),
    }


def _neighbour_blocks(vocabulary: _Vocabulary, guess: np.ndarray) -> Blocks:
    """Describe the contexts of each word, given a guess [words, 17] at every word's tags."""
    text = vocabulary.text
    size = len(text.words)
    # `neighbour_ids` gives the id `size` beyond the edge of a sentence. That id gets an extra
    # row, and the tag EDGE.
    tags_of_word = np.zeros((size + 1, len(_NEIGHBOUR_TAGS)), np.float32)
    tags_of_word[:-1, :-1] = guess
    tags_of_word[-1, -1] = 1

    def difference_from_usual(offset: int) -> np.ndarray:
        """Return sqrt p(tag at the offset | word) - sqrt p(tag at the offset), as [words, 18]."""
        ones = np.ones(len(text.ids), np.float32)
        bigrams = sparse.coo_array(
            (ones, (text.ids, text.neighbour_ids(offset))), shape=(size, size + 1)
        )
        tag_counts = bigrams @ tags_of_word
        usual = normalize_rows(tag_counts.sum(axis=0))
        # The usual distribution is also the prior, with the weight of one token.
        return np.sqrt(normalize_rows(vocabulary.pooled(tag_counts) + usual)) - np.sqrt(usual)

    return {
        # How much more often than usual each tag, or the start of a sentence, precedes the word.
        "neighbours.before": 4 * difference_from_usual(-1),
        # How much more often than usual each tag, or the end of a sentence, follows the word.
        "neighbours.after": 4 * difference_from_usual(1),
    }


def _language_blocks(vocabulary: _Vocabulary) -> Blocks:
    """Describe the text as a whole. Every word gets the same row."""
    votes = vocabulary.tallies["votes"].sum(axis=0)
    capitalized_share = np.average(
        vocabulary.is_capitalized, weights=vocabulary.tallies["inside"] + _EPSILON
    )
    rows = {
        # The distribution of all votes.
        "language.votes": _root_scaled(normalize_rows(votes)),
        # How many votes a token gets on average, which shows how well the texts could be aligned.
        "language.votes_per_token": 4 * votes.sum() / vocabulary.uses.sum(),
        # The mean log length of a token, which is high where words have many affixes.
        "language.mean_log_length": vocabulary.mean_log_length,
        # The share of capitalized tokens inside sentences. It is 0 in a script without capitals.
        "language.capitalized_inside": 2 * np.sqrt(capitalized_share),
    }
    size = len(vocabulary.text.words)
    return {name: np.tile(np.asarray(row, np.float32), (size, 1)) for name, row in rows.items()}
