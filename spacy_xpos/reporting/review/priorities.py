"""How much a speaker's tags for each word would help the tagger.

An answer settles a word's tags wherever it occurs, so the best questions are the words that are
expected to cause the most errors in new text. The ranking is our own, and in none of the papers:

    priority = frequency * (_BASE_ERROR_RATE + error_rate + _DISAGREEMENT_WEIGHT * disagreement)

    frequency     how common the word should be in new text: see `_dispersed_frequencies`
    error_rate    1 - sum over tags t of expected[t] * predicted[t], the chance that the tagger is
                  wrong if the type constraints are right
    expected      the word's distribution over tags, according to the type constraints
    predicted     the share of the word's tokens to which the pipeline gives each tag
    disagreement  how far the main source and any others differ on the word's tags, from
                  0 to 1: see `_source_disagreement`

An answer holds for all spellings of a word that `fold` makes equal, such as "The" and "the". Such
a class of spellings is called a *key* here. In array shapes, `words` counts spellings, `keys`
counts keys, and 17 is the number of UD tags.
"""

from typing import NamedTuple

import numpy as np
from spacy.language import Language

from ...alignment.parallel_text import Shard
from ...constraints.normalize import normalize_rows
from ...constraints.types import Evidence, TypeConstraints
from ...pipelines.tagging_text import tag_sentences
from ...text.corpus import Corpus, sum_rows
from ...text.private_words import is_contact
from ...text.spelling import fold, shape
from ...text.tags import TO_UD, UD_TAGS

# The two tuned weights of the priority. Even a confident guess may not be what the language's
# grammarians would say, so every word has a base error rate. At 0, a very frequent word that looks
# certain would never be asked about, and at a large value words would be ranked by frequency alone.
_BASE_ERROR_RATE = 0.05
# Complete disagreement between the sources counts as this much more error rate.
_DISAGREEMENT_WEIGHT = 0.25
# This is added to the sum of a word's votes, so that one or two links show little disagreement.
_DISAGREEMENT_SMOOTHING = 2

# Frequencies are measured in chunks of up to this many tokens, each taken to have one topic.
_CHUNK_TOKENS = 5_000
# A file's weight is its length to this power. At 0 all files would count alike, and at 1 a long
# text such as a Bible would outweigh all the short ones.
_FILE_WEIGHT_POWER = 0.25

_MAX_TAGGED_TOKENS = 150_000  # the pipeline tags a sample of about this size, to save time


class Priorities(NamedTuple):
    """The keys of a text, with the two factors of each one's priority."""

    keys: list[str]
    key_of_word: np.ndarray  # [words]
    counts: np.ndarray  # [keys], in the text
    predicted: np.ndarray  # [keys, 17]; a row of zeros if the key was not in the tagged sample
    frequencies: np.ndarray  # [keys]
    error_weights: np.ndarray  # [keys]: the factor in brackets


def find_priorities(
    shard: Shard, evidence: Evidence, types: TypeConstraints, nlp: Language
) -> Priorities:
    """Weigh every word of a text.

    Args:
        shard: The text.
        evidence: What `types` was made from. Its text may be another sample of the same corpus.
        types: Type constraints over the 17 UD tags, with a row for each word of `evidence.text`.
        nlp: The pipeline whose errors are to be corrected.
    """
    text = shard.target
    keys, key_of_word = text.group_words(fold)
    key_of_token = key_of_word[text.ids]
    counts = np.bincount(key_of_token)
    predicted = _predicted_tag_shares(nlp, text, key_of_word)
    return Priorities(
        keys=keys,
        key_of_word=key_of_word,
        counts=counts,
        predicted=predicted,
        frequencies=_dispersed_frequencies(shard, key_of_token),
        error_weights=_error_weights(text, key_of_word, counts, predicted, evidence, types),
    )


def is_askable(word: str) -> bool:
    """Return whether a word belongs on a sheet. Marks, numbers and addresses need no speaker.

    A word with "?" is left out too, because `read_corrections` takes that for a sign that saving
    the sheet has damaged its letters.
    """
    has_letter = any(map(str.isalpha, word))
    has_digit = "d" in shape(word)
    return has_letter and not has_digit and "?" not in word and not is_contact(word)


def _error_weights(
    text: Corpus,
    key_of_word: np.ndarray,
    key_counts: np.ndarray,
    predicted: np.ndarray,
    evidence: Evidence,
    types: TypeConstraints,
) -> np.ndarray:
    """Return what each key's frequency is multiplied by to give its priority, as [keys].

    `predicted` [keys, 17] is the result of `_predicted_tag_shares`.
    """
    evidence_ids = text.word_ids_in(evidence.text)
    word_counts = text.word_counts()[:, None]

    def mean_by_key(rows: np.ndarray) -> np.ndarray:
        """Average rows [words of the evidence, n] over the tokens of each key, to [keys, n]."""
        # A word that the evidence lacks has the id -1, which selects this added row of zeros.
        # Its `expected` is then 0 for every tag, and its error rate 1.
        padded = np.pad(rows, ((0, 1), (0, 0)))
        sums = sum_rows(key_of_word, padded[evidence_ids] * word_counts, len(key_counts))
        return sums / key_counts[:, None]

    expected = mean_by_key(normalize_rows(types.expected * types.allowed))
    disagreement = mean_by_key(_source_disagreement(evidence))[:, 0]
    # For a key outside the tagged sample, assume that the tagger follows the type constraints.
    was_tagged = predicted.any(axis=1, keepdims=True)
    error_rate = 1 - (expected * np.where(was_tagged, predicted, expected)).sum(axis=1)
    return _BASE_ERROR_RATE + error_rate + _DISAGREEMENT_WEIGHT * disagreement


def _source_disagreement(evidence: Evidence) -> np.ndarray:
    """Return how far the main source differs from all the sources on each word, as [words, 1].

    With m and s the smoothed distributions of each side's votes for the word:

        disagreement = min(sum(m), sum(s)) - sum over tags t of min(m[t], s[t])

    This is 0 if either side has no links to the word. With many links on both sides, it tends to
    the total variation distance between the two distributions.
    """
    disagreement = np.zeros((len(evidence.text.words), 1))
    if "main_votes" in evidence.tallies:
        main = normalize_rows(evidence.tallies["main_votes"], _DISAGREEMENT_SMOOTHING)
        every = normalize_rows(evidence.tallies["votes"], _DISAGREEMENT_SMOOTHING)
        possible_overlap = np.minimum(main.sum(axis=1), every.sum(axis=1))
        disagreement[:, 0] = possible_overlap - np.minimum(main, every).sum(axis=1)
    return disagreement


def predict_tags(nlp: Language, text: Corpus) -> list[int]:
    """Return the pipeline's tag for each token, as a position in `UD_TAGS`."""
    tags = (token.pos_ for doc in tag_sentences(nlp, text) for token in doc)
    return [UD_TAGS.index(TO_UD.get(tag, "X")) for tag in tags]


def _predicted_tag_shares(nlp: Language, text: Corpus, key_of_word: np.ndarray) -> np.ndarray:
    """Return the share of each key's tokens to which the pipeline gives each tag, as [keys, 17].

    Only a sample of evenly spaced sentences is tagged. A key that is not in it has a row of zeros.
    """
    stride = len(text.ids) // _MAX_TAGGED_TOKENS + 1
    sentences = np.arange(0, len(text), stride)
    one_hot_tags = np.eye(len(UD_TAGS))[predict_tags(nlp, text.select(sentences))]
    sampled_keys = key_of_word[text.ids[text.tokens_of(sentences)]]
    return normalize_rows(sum_rows(sampled_keys, one_hot_tags, key_of_word.max() + 1))


def _dispersed_frequencies(shard: Shard, key_of_token: np.ndarray) -> np.ndarray:
    """Return how common each key should be in new text, as [keys], up to a constant factor.

    A word of one book or one topic should count for less than one that is as frequent but occurs
    everywhere. So each file is cut into chunks, and square roots are averaged over them:

        frequency = (sum over files of weight * mean over chunks of sqrt(count / length)) ** 2

    Here `count / length` is the key's relative frequency in a chunk, and `weight` is the file's
    length to the power `_FILE_WEIGHT_POWER`. A key that occurs in only one of a file's n chunks
    thus gets 1 / n of what it would get if it were spread evenly.
    """
    text = shard.target
    # Sentences that are in no pair count together as one file, with the number -1.
    file_of_sentence = np.full(len(text), -1)
    for source in reversed(shard.sources):  # so that the first source of a shared sentence wins
        file_of_sentence[source.targets] = source.bitexts
    file_of_token = np.repeat(file_of_sentence, text.lengths)

    root_frequencies = np.zeros(key_of_token.max() + 1)
    for file in np.unique(file_of_token):
        file_keys = key_of_token[file_of_token == file]
        weight = len(file_keys) ** _FILE_WEIGHT_POWER
        chunks = np.array_split(file_keys, len(file_keys) // _CHUNK_TOKENS + 1)
        for chunk in chunks:
            keys, counts = np.unique(chunk, return_counts=True)
            root_frequencies[keys] += np.sqrt(counts / len(chunk)) * weight / len(chunks)
    return root_frequencies**2
