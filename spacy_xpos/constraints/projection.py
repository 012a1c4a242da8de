"""Token constraints: projecting the tags of source tokens over word links to the target.

`HardProjection` follows Täckström et al. (2013), section 2.1. `SoftProjection` is our own.

A link joins a source token to a target token, and its *posterior* is the aligner's confidence in
it. The tags that links bring to a target token are its *votes*. In shapes, `tokens` and `words`
are the target's unless they say otherwise, K is the size of the tagset, and 17 means `UD_TAGS`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..sources.table import built_in_source
from ..text.corpus import Corpus, sum_rows
from ..text.spelling import fold, is_punctuation
from ..text.tags import UD_TAGS, conversion_matrix
from .linked_source import LinkedSource
from .main_sources import MainTallies
from .normalize import cap_row_sums
from .reliability import named_weights, reliabilities


@dataclass(frozen=True)
class Votes:
    """The token constraints of a target text, and what later steps need to know about the links.

    The field names and the keys of `tallies` are stored in step files.

    Attributes:
        tags: float32 [tokens, K]. Each token's votes. A row of zeros means that it has none. With
            several sources, a row may sum to more than 1.
        trust: The weights of each source, by its language code: one under "overall", and one
            under each label. They are only for display. `HardProjection` gives none.
        tallies: Sums for each target word, which the module `tallies` describes. A word of
            `sample` has its sums over the whole corpus.
        coverage: Two counts of tokens, without punctuation: those with at least a quarter of a
            vote, and all of them. The `project-tokens` step fills this in.
        sample: For a corpus in several shards, the sentences that go on to the later steps.
            `tags` and `tallies` then have rows for its tokens and words. None means the whole text.
    """

    tags: np.ndarray
    trust: dict[str, dict[str, float]] = field(default_factory=dict)
    tallies: dict[str, np.ndarray] = field(default_factory=dict)
    coverage: list[int] = field(default_factory=list)
    sample: Corpus | None = None


@dataclass(frozen=True)
class SoftProjection:
    """A projection in which every link votes for the source tagger's probabilities.

        vote = source probabilities * posterior ** power * linking rate ** fertility_power

    The *linking rate*, from 0 to 1, says how regularly the source word is linked. A word that
    seldom has a counterpart, such as "the" for a language without articles, is probably linked
    wrongly when it is linked at all.

    Some function words get the same tags in every source, and votes that the target's spelling
    rules out are corrected. A source gives a token at most one vote in total. The votes of all
    sources are then added up, with the weights from `reliabilities`. The tallies also keep the
    votes of each sentence's main sources apart, as the calibration knows their errors best.

    Attributes:
        power: The exponent of a link's posterior. Higher values leave less weight to uncertain
            links, and 0 counts all links equally.
        fertility_power: The exponent of the linking rate. Higher values leave less weight to
            source words that are seldom linked, and 0 ignores the rate.
        focus: How strongly the more reliable sources are preferred. With 0 they differ only in
            their weights for single tags, and with a very high value only the best one counts.
            It has no effect if there is one source.
    """

    power: float = 2.0
    fertility_power: float = 2.0
    focus: float = 8.0

    def __call__(
        self, target: Corpus, linked_sources: Sequence[LinkedSource], labels: tuple[str, ...]
    ) -> Votes:
        """Return the votes of one or more sources, with the sources' weights and the tallies."""
        # Sources are compared in the tagset being built. Their votes are added up in UD's tags,
        # which the calibration network needs.
        to_labels = conversion_matrix(labels)
        weights = np.ones((1, len(labels)), np.float32)
        if len(linked_sources) > 1:
            # A source's votes are computed anew below, as those of all would not fit in memory.
            label_votes = (self._source_votes(target, x) @ to_labels for x in linked_sources)
            weights = reliabilities(target, label_votes, self.focus)

        total_votes = np.zeros((len(target.ids), len(UD_TAGS)), np.float32)
        trust: dict[str, dict[str, float]] = {source.lang: {} for source in linked_sources}
        tallies = MainTallies(target)
        is_built_in = [built_in_source(source.lang) is not None for source in linked_sources]
        for number in np.lexsort((-weights.mean(axis=1), np.logical_not(is_built_in))):
            source = linked_sources[number]
            votes = self._source_votes(target, source)
            total_votes += votes * (to_labels @ weights[number])
            trust[source.lang] = named_weights(weights[number], votes.sum(axis=0), labels)
            if main := tallies.main_part(source, is_built_in[number]):
                rates = _linking_rates(main, main.posterior**self.power)
                weight = trust[source.lang]["overall"] if is_built_in[number] else 1.0
                tallies.add(main, votes, rates, weight)
        sums = tallies.means() | {"votes": sum_rows(target.ids, total_votes, len(target.words))}
        tags = total_votes if labels == UD_TAGS else total_votes @ to_labels
        return Votes(tags=tags, trust=trust, tallies=sums)

    def _source_votes(self, target: Corpus, linked_source: LinkedSource) -> np.ndarray:
        """Return one source's votes [tokens, 17]. Each row sums to at most 1."""
        link_weights = linked_source.posterior**self.power
        link_weights *= _linking_rates(linked_source, link_weights) ** self.fertility_power
        link_votes = linked_source.common_tags[linked_source.source]
        link_votes *= link_weights[:, None]  # in place, as this is the step's largest array
        votes = sum_rows(linked_source.target, link_votes, len(target.ids))
        _correct_by_spelling(votes, target)
        return cap_row_sums(votes)


@dataclass(frozen=True)
class HardProjection:
    """A projection that gives a token one tag or none, as in Täckström et al. (2013), section 2.1.

    A token takes the most probable source tag of its most confident link, in any source.

    Attributes:
        threshold: Only links with a higher posterior are used. Raising it gives fewer tokens a
            tag, with fewer errors. Täckström et al. use 0.95 (section 4.1), and Das and Petrov
            (2011) use 0.9 for their graph (section 3.3).
    """

    threshold: float = 0.95

    def __call__(
        self, target: Corpus, linked_sources: Sequence[LinkedSource], labels: tuple[str, ...]
    ) -> Votes:
        """Return votes in which each row is one-hot, or zero for a token with no confident link."""
        votes = np.zeros((len(target.ids), len(labels)), np.float32)
        posterior_to_beat = np.full(len(target.ids), self.threshold, np.float32)
        for linked_source in linked_sources:
            posterior = linked_source.posterior
            link_tags = linked_source.tags[linked_source.source] @ conversion_matrix(labels)
            is_better = posterior > posterior_to_beat[linked_source.target]
            links = np.flatnonzero(is_better & link_tags.any(axis=1))
            # With the most confident links in front, a token's first link is its best.
            links = links[np.argsort(-posterior[links], kind="stable")]
            tokens, first_of_token = np.unique(linked_source.target[links], return_index=True)
            best_links = links[first_of_token]
            votes[tokens] = np.eye(len(labels))[link_tags[best_links].argmax(axis=1)]
            posterior_to_beat[tokens] = posterior[best_links]
        return Votes(tags=votes)


# A source word with this many links per token has the full linking rate of 1. It is a tuned value:
# a higher one would also weaken the votes of ordinary words.
_USUAL_LINKS_PER_USE = 0.7
# Every word starts with a few imaginary tokens that are linked at the usual rate, so that a rare
# word is not judged by one or two links.
_PRIOR_USES = 3
_PRIOR_LINKS = 2.1


def _linking_rates(linked_source: LinkedSource, link_weights: np.ndarray) -> np.ndarray:
    """Return the linking rate of each link's source word: float32 [links], from 0 to 1.

    This is the folded word's weighted links per token, relative to what is usual.
    """
    folded_words, folded_ids = linked_source.text.group_words(fold)
    word_of_link = folded_ids[linked_source.text.ids[linked_source.source]]
    links = np.bincount(word_of_link, weights=link_weights, minlength=len(folded_words))
    uses = np.bincount(folded_ids, weights=linked_source.uses)
    links_per_use = (links + _PRIOR_LINKS) / (uses + _PRIOR_USES)
    return np.minimum(links_per_use / _USUAL_LINKS_PER_USE, 1)[word_of_link].astype(np.float32)


def _correct_by_spelling(votes: np.ndarray, target: Corpus) -> None:
    """Correct votes [tokens, 17] in place, where the target's spelling decides the tag.

    A word in lower case is not a name, so its votes for PROPN go to NOUN. A punctuation mark gets
    one full vote for PUNCT, even if it has no link, and no other token gets a vote for PUNCT.
    """
    noun, propn, punct = (UD_TAGS.index(tag) for tag in ("NOUN", "PROPN", "PUNCT"))
    is_lower = target.word_mask(str.islower)[target.ids]
    votes[is_lower, noun] += votes[is_lower, propn]
    votes[is_lower, propn] = 0
    votes[:, punct] = 0
    votes[target.word_mask(is_punctuation)[target.ids]] = np.eye(len(UD_TAGS))[punct]
