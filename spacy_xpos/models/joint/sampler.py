"""Running the sampler: its counts, its schedule, and a state from which it can resume."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from ...runtime.progress import track
from ...runtime.threads import in_parallel
from ...text.corpus import Corpus, offsets_from, sum_rows
from . import kernels

# The Dirichlet process is truncated here. Left free, it opens some 200 superlingual tags on eight
# languages, which is several times slower and no more accurate.
_MAX_VALUES = 32
_LEAST_SHARE = 0.3  # of the votes for a word's best tag
_CHECKPOINT_EVERY = 50


@dataclass(frozen=True)
class SampledLanguage:
    """One language."""

    text: Corpus
    allowed: np.ndarray  # bool [words, K]
    sets: np.ndarray  # [tokens]: each one's set of aligned words, or -1
    fixed: np.ndarray | None = None  # [tokens]: its tags, if it has a tagger


@dataclass
class State:
    iteration: int
    tags: np.ndarray  # [places]
    values: np.ndarray  # [sets]: superlingual tags
    priors: np.ndarray  # [L, 2]: for transitions and for emissions
    marginals: np.ndarray  # [places, K]
    allowed: np.ndarray  # bool [words of all languages, K]


@dataclass(frozen=True)
class Schedule:
    iterations: int = 1000
    warm_up: int = 200  # iterations of each language alone, before those
    averaged: int = 100  # the last iterations, which give the marginals
    seed: int = 0


class Sampler:
    def __init__(self, members: Sequence[SampledLanguage], schedule: Schedule) -> None:
        self.members, self.schedule, self.size = members, schedule, members[0].allowed.shape[1]
        self.word_offsets = offsets_from(np.array([len(m.text.words) for m in members]))
        starts = offsets_from(np.array([len(m.text.ids) + 2 * len(m.text) + 2 for m in members]))
        self.places = [
            start + np.arange(len(m.text.ids)) + 2 * m.text.sentence_of_token() + 2
            for start, m in zip(starts, members, strict=False)
        ]
        self.languages = np.repeat(np.arange(len(members)), np.diff(starts))
        self.words, self.sets = (np.full(starts[-1], -1, np.int32) for _ in range(2))
        for member, places, first in zip(members, self.places, self.word_offsets, strict=False):
            self.words[places], self.sets[places] = member.text.ids + first, member.sets
        aligned = np.flatnonzero(self.sets >= 0)
        self.set_members = aligned[np.argsort(self.sets[aligned], kind="stable")]
        self.set_offsets = offsets_from(np.bincount(self.sets[aligned]))
        self.no_sets = np.full_like(self.sets, -1)

    def run(
        self, state: State | None = None, checkpoint: Callable[[State], None] = lambda state: None
    ) -> list[np.ndarray]:
        """Each language's likeliest tags [tokens]. A resumed run ends as an unbroken one would."""
        state, schedule = state or self.random_state(), self.schedule
        self.count(state)
        last = schedule.warm_up + schedule.iterations
        for iteration in track(range(state.iteration, last), "Sampling tags"):
            if iteration == schedule.warm_up and len(state.values):
                self._join(state)
            self.sweep(state, iteration >= schedule.warm_up, iteration >= last - schedule.averaged)
            if state.iteration % _CHECKPOINT_EVERY == 0:
                checkpoint(state)
        best = np.where(state.marginals.any(axis=1), state.marginals.argmax(axis=1), state.tags)
        return [best[places] for places in self.places]

    def random_state(self) -> State:
        rng = np.random.default_rng(self.schedule.seed)
        tags = np.full(len(self.words), self.size, np.int32)
        for member, places in zip(self.members, self.places, strict=True):
            chances = member.allowed[member.text.ids] * (1 + rng.random((len(places), self.size)))
            tags[places] = chances.argmax(axis=1) if member.fixed is None else member.fixed
        values = np.zeros(len(self.set_offsets) - 1, np.int32)
        marginals = np.zeros((len(tags), self.size), np.float32)
        allowed = np.concatenate([member.allowed for member in self.members])
        return State(0, tags, values, np.full((len(self.members), 2), 0.5), marginals, allowed)

    def count(self, state: State) -> None:
        """Work out everything that follows from a state."""
        self.allowed, is_open = state.allowed, state.allowed.sum(axis=1) > 1
        self.open_places = [
            places[is_open[self.words[places]] & (member.fixed is None)]
            for member, places in zip(self.members, self.places, strict=True)
        ]
        self.licensed = np.add.reduceat(state.allowed.astype(float), self.word_offsets[:-1])
        tags, size, languages = state.tags, self.size, self.languages
        tokens = np.flatnonzero(self.words >= 0)
        predicted = np.union1d(tokens, tokens + 1)  # words and end tags

        def tally(shape: tuple[int, ...], *columns: np.ndarray) -> np.ndarray:
            cells = np.bincount(np.ravel_multi_index(columns, shape), minlength=np.prod(shape))
            return cells.reshape(shape).astype(float)

        count, aligned = len(self.members), self.set_members
        steps = (tags[predicted + shift] for shift in (-2, -1, 0))
        self.trigrams = tally((count, size + 1, size + 1, size + 1), languages[predicted], *steps)
        self.emitted = tally(self.allowed.shape, self.words[tokens], tags[tokens])
        self.tagged = tally((count, size), languages[tokens], tags[tokens])
        values = state.values[self.sets[aligned]]
        self.under = tally(
            (count, size, _MAX_VALUES), languages[aligned], tags[aligned], values
        ).astype(np.float32)

    def sweep(self, state: State, joined: bool, record: bool) -> None:
        """Given the superlingual tags, languages are independent, so they run side by side."""
        languages = range(len(self.members))
        joined &= bool(len(state.values))
        in_parallel(partial(self._sweep_language, state, joined, record), languages)
        if joined:
            kernels.sweep_values(
                self.set_offsets,
                self.set_members,
                self.languages,
                state.tags,
                state.values,
                self.trigrams,
                self.under,
                state.priors[:, 0].copy(),
                self._random(state, len(languages)).random(len(state.values)),
            )
        state.iteration += 1

    def _random(self, state: State, stream: int) -> np.random.Generator:
        return np.random.default_rng([self.schedule.seed, state.iteration, stream])

    def _sweep_language(self, state: State, joined: bool, record: bool, language: int) -> None:
        rng, places = self._random(state, language), self.open_places[language]
        kernels.sweep_tags(
            language,
            places,
            self.words,
            state.tags,
            self.sets if joined else self.no_sets,
            state.values,
            self.allowed,
            self.trigrams[language],
            self.emitted,
            self.tagged[language],
            self.under,
            self.licensed[language],
            *state.priors[language],
            rng.random(len(places)),
            state.marginals if record else state.marginals[:0],
            np.empty((4, self.size + 1)),
        )
        after_pairs = self.trigrams[language].reshape(-1, self.size + 1).T.copy()
        emitted = self.emitted[slice(*self.word_offsets[language : language + 2])]
        evidence = (
            partial(
                kernels.log_evidence, after_pairs, np.full(after_pairs.shape[1], self.size + 1.0)
            ),
            partial(kernels.log_evidence, emitted, np.maximum(self.licensed[language], 1)),
        )
        for which, log_likelihood in enumerate(evidence):
            state.priors[language, which] = metropolis_hastings(
                state.priors[language, which], log_likelihood, rng
            )

    def _join(self, state: State) -> None:
        """Start each superlingual tag as the commonest tag in its set.

        Alone, a language finds classes for its unlisted words but not their names, and a
        superlingual tag would learn any wrong name. So those words have little say, and start
        again from the tags of the words that they are aligned with. A language with no dictionary
        also keeps to those tags: with nothing to hold it, it would sink into a single tag.
        """
        aligned, is_fixed = self.set_members, np.array([m.fixed is not None for m in self.members])
        unlisted = self.allowed[self.words].all(axis=1) & ~is_fixed[self.languages]
        votes = np.zeros((len(state.values), self.size))
        say = np.where(unlisted[aligned], 0.1, 1)
        np.add.at(votes, (self.sets[aligned], state.tags[aligned]), say)
        state.values[:] = votes.argmax(axis=1)
        places = np.flatnonzero(unlisted & (self.words >= 0))
        own = np.where(self.sets[places, None] >= 0, votes[self.sets[places]], 0)
        by_word = sum_rows(self.words[places], own, len(self.allowed))
        for member, (first, last) in zip(self.members, pairwise(self.word_offsets), strict=True):
            if member.allowed.all():
                rows = by_word[first:last]
                state.allowed[first:last] = rows >= _LEAST_SHARE * rows.max(axis=1, keepdims=True)
        heard = (own + by_word[self.words[places]]) * state.allowed[self.words[places]]
        state.tags[places] = np.where(heard.any(axis=1), heard.argmax(axis=1), state.tags[places])
        self.count(state)


def metropolis_hastings(
    value: float, log_likelihood: Callable[[float], float], rng: np.random.Generator
) -> float:
    """One step under a flat prior. The proposal is normal, with variance a tenth of its mean."""

    def log_proposal(start: float, end: float) -> float:
        return -5 * (end - start) ** 2 / start - np.log(start) / 2

    proposed = rng.normal(value, np.sqrt(value / 10))
    if proposed <= 0:
        return value
    odds = log_likelihood(proposed) - log_likelihood(value)
    odds += log_proposal(proposed, value) - log_proposal(value, proposed)
    return proposed if -rng.exponential() < odds else value
