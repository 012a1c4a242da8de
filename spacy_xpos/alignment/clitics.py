"""Finding a language's clitics from its translation, with no rules. The method is our own.

`text.clitics` defines clitics and hosts. A *candidate* is a short prefix or suffix whose removal
leaves another word of the text, for many different words. Inflections are candidates too. What sets
a clitic apart is that it has a translation of its own. So we align the text, and look for the
source's function words that stand by a word's translation and are linked to no other word. For each
such function word f, with means over the candidate's words:

    gain(f) = mean rate of f by a word with the candidate - mean rate of f by its host alone

A candidate is a clitic if the gains that are too large for chance add up to enough. One that
is joined by a hyphen needs no such proof.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple
from unicodedata import category

import numpy as np
from scipy import sparse

from ..text.clitics import HYPHEN, SHORTEST_HOST, Clitics
from ..text.corpus import Corpus
from ..text.spelling import fold
from ..text.tags import UD_TAGS
from .aligner import Aligner

_FUNCTION_TAGS = [UD_TAGS.index(tag) for tag in ("ADP", "CCONJ", "DET", "PRON", "SCONJ")]
_ALIGNER = Aligner(model1_iterations=2, hmm_iterations=2)  # rough links are enough here
_LEAST_POSTERIOR = 0.4
# The places in the source that are by a linked word, as "in", "the" and "of" are by "house" in "in
# the house of". The word itself counts too, as the aligner may have linked the function word.
_NEARBY = (-2, -1, 0, 1)

_LONGEST_CLITIC = 4  # letters, without a hyphen
_FEWEST_HOSTS = 20  # with fewer different words, the gains are mostly noise
_FEWEST_HYPHENATED_HOSTS = 8  # a hyphen is evidence enough, so no gain is needed
_LEAST_Z_SCORE = 2.5  # of a gain that counts
# These are tuned values. The share is of all the words that start or end like the candidate. If few
# of them leave a host, then those that do are chance.
_LEAST_GAIN = 0.1
_LEAST_SHARE_WITH_HOSTS = 0.2
# A candidate is not split off if it stands alone more often than this, as a share of its attached
# uses. It is then probably another word, and a tagger would confuse the two.
_MOST_ALONE = 0.35


class _Candidate(NamedTuple):
    affix: str
    is_prefix: bool


def find_clitics(
    source: Corpus, source_tags: np.ndarray, target: Corpus, whole: frozenset[str]
) -> Clitics:
    """Return the clitics of the target language, which for many languages are none.

    Args:
        source: The translation of each sentence of `target`.
        source_tags: [source tokens]: positions in `UD_TAGS`.
        target: The target sentences.
        whole: Words in lower case that must not be split, such as those that a speaker has tagged.
    """
    target = target.map_words(str.lower)
    candidates = _productive_candidates(target.words)
    if not candidates:
        return Clitics()
    counts = dict(zip(target.words, target.word_counts().tolist(), strict=True))
    rates, is_linked = _function_word_rates(source, source_tags, target)
    accepted = [
        candidate
        for candidate, pairs in candidates.items()
        if HYPHEN in candidate.affix
        or (
            not _is_common_alone(candidate, counts, [target.words[n] for n in pairs[:, 0]])
            and _total_gain(rates, pairs[is_linked[pairs].all(axis=1)]) >= _LEAST_GAIN
        )
    ]
    if not accepted:
        return Clitics()
    # The shortest comes first, so that two clitics in a row are not taken for one.
    accepted.sort(key=lambda candidate: (len(candidate.affix), candidate.affix))
    clitics = Clitics(
        prefixes=tuple(affix for affix, is_prefix in accepted if is_prefix),
        suffixes=tuple(affix for affix, is_prefix in accepted if not is_prefix),
        hosts=frozenset(word for word in target.words if word[0].isalpha()),
    )
    return replace(clitics, whole=_words_to_keep_whole(clitics, counts, whole))


def _productive_candidates(words: list[str]) -> dict[_Candidate, np.ndarray]:
    """Return for each candidate an array [its words, 2]: the ids of each word and of its host."""
    word_ids = {word: number for number, word in enumerate(words)}
    cuttable = [word for word in words if word[0].isalpha() and " " not in word]
    candidates = {}
    for length in range(1, _LONGEST_CLITIC + len(HYPHEN) + 1):
        cuttable = [word for word in cuttable if len(word) - length >= SHORTEST_HOST]
        for is_prefix, affix_part, host_part in (
            (True, slice(length), slice(length, None)),
            (False, slice(-length, None), slice(-length)),
        ):
            totals = Counter(map(itemgetter(affix_part), cuttable))
            pairs = defaultdict(list)
            for word in cuttable:
                if word[host_part] in word_ids:
                    pairs[word[affix_part]].append((word_ids[word], word_ids[word[host_part]]))
            for affix, found in pairs.items():
                if _is_productive(affix, len(found), totals[affix]):
                    candidates[_Candidate(affix, is_prefix)] = np.array(found)
    return {
        candidate: found for candidate, found in candidates.items() if _may_be_clitic(candidate)
    }


def _is_productive(affix: str, hosts: int, words: int) -> bool:
    """Return whether enough of the `words` that have an affix leave one of the text's words."""
    fewest = _FEWEST_HYPHENATED_HOSTS if HYPHEN in affix else _FEWEST_HOSTS
    return hosts >= max(fewest, _LEAST_SHARE_WITH_HOSTS * words)


def _may_be_clitic(candidate: _Candidate) -> bool:
    """Return whether an affix is short, and could stand alone: a vowel sign cannot start a word."""
    affix, is_prefix = candidate
    text = affix.removesuffix(HYPHEN) if is_prefix else affix.removeprefix(HYPHEN)
    return 0 < len(text) <= _LONGEST_CLITIC and HYPHEN not in text and category(text[0])[0] != "M"


def _is_common_alone(candidate: _Candidate, counts: dict[str, int], words: list[str]) -> bool:
    """Return whether a candidate is spelled like a common word, given the `words` that have it."""
    attached = sum(map(counts.__getitem__, words))
    return counts.get(candidate.affix, 0) > _MOST_ALONE * attached


def _function_word_rates(
    source: Corpus, source_tags: np.ndarray, target: Corpus
) -> tuple[sparse.csr_array, np.ndarray]:
    """Align the text, and count the free function words by each target word's translations.

    Returns:
        [target words, folded source words]: the share of the target word's linked tokens that have
        that function word. And bool [target words]: which words have a linked token at all.
    """
    links = _ALIGNER(source, target)
    links = links.select(links.posterior > _LEAST_POSTERIOR)
    source_tokens, target_tokens = links.tokens(source, target)
    source = source.map_words(fold)
    is_function_word = np.isin(source_tags, _FUNCTION_TAGS)
    sentence_of_token = source.sentence_of_token()
    partner = np.full(len(source.ids), -1)  # the target token that each source token is linked to
    partner[source_tokens] = target_tokens

    codes = []  # each stands for a target token and a source word
    for distance in _NEARBY:
        nearby = np.clip(source_tokens + distance, 0, len(source.ids) - 1)
        is_free = (partner[nearby] == -1) | (partner[nearby] == target_tokens)
        counted = is_function_word[nearby] & is_free & (sentence_of_token[nearby] == links.pair)
        codes.append(target_tokens[counted] * len(source.words) + source.ids[nearby[counted]])
    tokens, function_words = np.divmod(np.unique(np.concatenate(codes)), len(source.words))

    linked = np.bincount(target.ids[np.unique(target_tokens)], minlength=len(target.words))
    words = target.ids[tokens]
    shape = len(target.words), len(source.words)
    return sparse.csr_array((1 / linked[words], (words, function_words)), shape), linked > 0


def _total_gain(rates: sparse.csr_array, pairs: np.ndarray) -> float:
    """Return the sum of a candidate's significant gains, given its words and hosts [words, 2]."""
    if len(pairs) < _FEWEST_HOSTS:
        return 0.0
    with_candidate, alone = (rates[ids].sum(axis=0) for ids in pairs.T)
    # Each sum is roughly a Poisson count, so the variance of their difference is their total.
    z_scores = (with_candidate - alone) / np.sqrt(with_candidate + alone + 1)
    return float((with_candidate - alone)[z_scores > _LEAST_Z_SCORE].sum() / len(pairs))


def _words_to_keep_whole(
    clitics: Clitics, counts: dict[str, int], given: frozenset[str]
) -> frozenset[str]:
    """Return the words that `clitics` would split, but that are `given` or are too frequent.

    A word that is more frequent than its host would be is probably a word in its own right.
    """
    whole = set()
    for word in given.union(counts):
        pieces, host = clitics.split(word)
        if len(pieces) > 1 and (
            word in given or counts[word] > max(counts.get(pieces[host], 0), 1)
        ):
            whole.add(word)
    return frozenset(whole)
