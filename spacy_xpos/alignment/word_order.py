"""Putting the source's words into the target's order before aligning. The method is our own.

The aligner's HMM expects neighbours to translate neighbours. That fails where the two languages
order their words differently, and function words suffer most, because little but their position
says what they translate. So the source is first rearranged, using nothing but its tags:

    as written                   she | put | the red book | on the table
    verbs last, postpositions    she | the table on | the red book | put

A *clause* is a stretch between punctuation marks and conjunctions, and the bars show its *phrases*.
There are four changes, which are the fields of `WordOrder`. Nothing needs to be known about the
target, because `find_word_order` keeps the changes that bring links closer to the diagonal.
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from ..text.corpus import Corpus
from ..text.tags import UD_TAGS
from .links import Links

_NOUN_PHRASE, _VERB_PHRASE, _ADVERB_PHRASE, _BOUNDARY = range(4)
# A change is kept if it raises the score by this share and by this much. Less may be chance.
_LEAST_SHARE_GAINED = 0.01
_LEAST_GAIN = 10
_LEAST_POSTERIOR = 0.3  # of a link that is used to judge an order
# What it is worth if two target tokens in a row translate source tokens that are 1, 2, 3 or 4
# places apart, in the same direction.
_JUMP_SCORES = np.array([0, 1, 0.7, 0.4, 0.2, 0])


@dataclass(frozen=True)
class WordOrder:
    """How the target's order differs from that of a source such as English.

    Attributes:
        verb_last: A clause is reversed from its first verb on, phrase by phrase.
        postpositions: An adposition follows its noun phrase.
        noun_first: A noun comes before the adjectives and nouns that modify it.
        verb_first: A clause's first verb comes before the phrase that precedes it.
    """

    verb_last: bool = False
    postpositions: bool = False
    noun_first: bool = False
    verb_first: bool = False


class Phrases:
    """A tagged source text, cut into clauses and phrases. Every array is [tokens]."""

    def __init__(self, text: Corpus, tags: np.ndarray) -> None:
        """`tags` has each token's position in `UD_TAGS`."""
        self._tags = tags
        starts_sentence = np.diff(text.sentence_of_token(), prepend=-1) > 0
        self._kind = self._kinds(text)
        is_boundary = self._kind == _BOUNDARY
        starts_clause = starts_sentence | is_boundary | np.roll(is_boundary, 1)
        starts_noun_phrase = self._has("ADP", "DET", "PRON") & ~np.roll(self._has("ADP"), 1)
        starts_phrase = starts_clause | starts_noun_phrase | (self._kind != np.roll(self._kind, 1))
        self._clause = np.cumsum(starts_clause)
        self._phrase = np.cumsum(starts_phrase)

        # The first verb phrase of each token's clause, or a number beyond all phrases if none.
        first_verbs = np.full(len(tags) + 1, len(tags) + 2)
        is_verbal = self._kind == _VERB_PHRASE
        np.minimum.at(first_verbs, self._clause[is_verbal], self._phrase[is_verbal])
        self._first_verb = first_verbs[self._clause]

    def _has(self, *tags: str) -> np.ndarray:
        return np.isin(self._tags, [UD_TAGS.index(tag) for tag in tags])

    def _kinds(self, text: Corpus) -> np.ndarray:
        """Return the kind of phrase that each token belongs to."""
        is_hyphen = text.word_mask("-".__eq__)[text.ids]
        # A conjunction between two words of one class, as in "salt and pepper", ends no clause.
        joins_words = (np.roll(self._tags, 1) == np.roll(self._tags, -1)) & ~np.roll(
            self._has("VERB"), 1
        )
        is_boundary = self._has("PUNCT", "SCONJ") | (self._has("CCONJ") & ~joins_words)
        # A particle such as "to" or "not" goes with a verb, but one such as "'s" does not.
        is_verb = self._has("VERB", "AUX")
        is_verbal = is_verb | (self._has("PART") & (np.roll(is_verb, 1) | np.roll(is_verb, -1)))
        return np.select(
            [is_boundary & ~is_hyphen, is_verbal, self._has("ADV")],
            [_BOUNDARY, _VERB_PHRASE, _ADVERB_PHRASE],
            default=_NOUN_PHRASE,
        )

    def arranged(self, order: WordOrder) -> np.ndarray:
        """Return the positions of the tokens in the new order. Each stays within its sentence."""
        # Tokens are sorted by these keys. Only their order matters, so negation reverses a run.
        phrase = self._phrase.astype(float)
        part_of_phrase = np.zeros(len(phrase), int)
        position = np.arange(len(phrase))
        if order.verb_last:
            is_reversed = self._phrase >= self._first_verb
            phrase[is_reversed] = 2 * len(phrase) - phrase[is_reversed]
            position[self._kind == _VERB_PHRASE] *= -1
        elif order.verb_first:
            phrase[self._phrase == self._first_verb] -= 1.5
        if order.postpositions:
            part_of_phrase[self._has("ADP")] = 2
        if order.noun_first:
            is_common = self._has("NOUN", "ADJ")
            has_common_word = np.bincount(self._phrase, is_common)[self._phrase] > 0
            is_reversed = has_common_word & self._has("NOUN", "ADJ", "PROPN", "PRON")
            part_of_phrase[is_reversed] = 1
            position[is_reversed] *= -1
        return np.lexsort((position, part_of_phrase, phrase, self._clause))


def find_word_order(source: Corpus, tags: np.ndarray, target: Corpus, links: Links) -> WordOrder:
    """Return the order in which the source follows the target most closely.

    Args:
        source: The translation of each sentence of `target`.
        tags: [source tokens]: positions in `UD_TAGS`.
        target: The target sentences.
        links: Links that were found without regard to word order, as by IBM Model 1.
    """
    phrases = Phrases(source, tags)
    links = links.select(links.posterior > _LEAST_POSTERIOR)
    source_tokens, target_tokens = links.tokens(source, target)
    by_target = np.argsort(target_tokens, kind="stable")
    source_tokens = source_tokens[by_target]
    in_same_pair = np.diff(links.pair[by_target]) == 0

    def score(order: WordOrder) -> float:
        new_positions = np.argsort(phrases.arranged(order))
        jumps = np.diff(new_positions[source_tokens])[in_same_pair]
        return _JUMP_SCORES[jumps.clip(0, len(_JUMP_SCORES) - 1)].sum()

    best = WordOrder()
    best_score = score(best)
    for change in fields(WordOrder):
        order = replace(best, **{change.name: True})
        new_score = score(order)
        if new_score - best_score > max(_LEAST_SHARE_GAINED * best_score, _LEAST_GAIN):
            best, best_score = order, new_score
    return best
