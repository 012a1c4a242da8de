"""Fitting `map`'s parameters on treebanks: cues, weights (5.2) and distance (5.3)."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy import optimize

from ..mapping.cues import tag_cues
from ..mapping.library import Parameters, ProfileLibrary, shrunk_to_mean
from ..mapping.objective import TERMS, Objective, Profile
from ..mapping.statistics import TagStatistics
from ..mapping.typology import WordOrder, differences
from ..models.network import Network, fit_network
from ..runtime.progress import track
from ..text.corpus import Corpus, sum_rows
from ..text.tags import UD_TAGS

_CANDIDATES = 400
_FOLDS = 3


@dataclass(frozen=True)
class Language:
    lang: str
    text: Corpus
    universal: np.ndarray  # [tokens]: positions in UD_TAGS
    tagsets: list[Corpus]  # ways to tag the text; the first is the most like a user's
    word_order: WordOrder

    @cached_property
    def profile(self) -> Profile:
        tags = Corpus(list(UD_TAGS), self.universal, self.text.offsets)
        return Profile(self.lang, TagStatistics.of(tags), self.word_order)

    @cached_property
    def examples(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each tagset, the tags' cues, and [F, 17]: their shares of each universal tag."""
        gold = np.eye(len(UD_TAGS))[self.universal] / len(self.universal)
        return [
            (tag_cues(self.text, tags), sum_rows(tags.ids, gold, len(tags.words)))
            for tags in self.tagsets
        ]

    @cached_property
    def candidates(self) -> tuple[np.ndarray, list[TagStatistics]]:
        """The best map and perturbations of it [candidates, F], with their statistics."""
        random, gold = np.random.default_rng(0), self.examples[0][1].astype(float)
        maps = np.tile(gold.argmax(axis=1), (_CANDIDATES, 1))
        tags, labels = gold.sum(axis=1) / gold.sum(), np.sqrt(gold.sum(axis=0)) + 0.02
        for choices in maps[1:]:
            changed = random.choice(len(tags), random.integers(1, 4), p=tags)
            if len(changed) == 2:
                choices[changed] = choices[changed[::-1]]
            else:
                choices[changed] = random.choice(len(labels), len(changed), p=labels / labels.sum())
        statistics = TagStatistics.of(self.tagsets[0])
        return maps, [statistics.mapped(np.eye(len(UD_TAGS))[choices]) for choices in maps]

    def objective(self, source: Profile) -> Objective:
        nothing = np.zeros(len(TERMS))
        return Objective(
            self.profile.statistics, source, UD_TAGS, nothing, nothing, self.word_order
        )

    def divergence(self, source: Profile) -> float:
        """How badly a source's bigrams fit this language's true ones."""
        return float(self.objective(source).terms_after(self.profile.statistics)[1])


def learn_library(languages: list[Language]) -> ProfileLibrary:
    knowledge = {
        left_out: _learn([language for language in languages if language.lang != left_out])
        for left_out in track(["", *(language.lang for language in languages)], "Learning")
    }
    return ProfileLibrary([language.profile for language in languages], knowledge)


def _learn(languages: list[Language]) -> Parameters:
    return Parameters(_fit_cues(languages), _fit_weights(languages), _fit_distance(languages))


def _fit_cues(languages: list[Language], members: int = 3) -> Network:
    examples = [example for language in languages for example in language.examples]
    cues, gold = map(np.concatenate, zip(*examples, strict=True))
    gold /= gold.sum(axis=1, keepdims=True) ** 0.4  # rare tags matter more than their share
    return fit_network(cues, gold, units=40, steps=1000, decay=0.7, members=members)


def _fit_weights(languages: list[Language]) -> np.ndarray:
    """The best map of each language should beat the others, by as much as they are worse."""
    gaps, margins = [], []
    for fold in range(_FOLDS):
        # The cues must be as fallible here as they will be on a new language.
        network = _fit_cues([x for n, x in enumerate(languages) if n % _FOLDS != fold], 1)
        for language in languages[fold::_FOLDS]:
            others = shrunk_to_mean([other.profile for other in languages if other is not language])
            objective = language.objective(min(others, key=language.divergence))
            (cues, gold), (maps, mapped) = language.examples[0], language.candidates
            costs = -gold.sum(axis=1, keepdims=True) * np.log(network(cues) + 1e-4)
            tags = np.arange(len(gold))
            terms = np.column_stack(
                [list(map(objective.terms_after, mapped)), costs[tags, maps].sum(axis=1)]
            )
            agreement = gold[tags, maps].sum(axis=1)
            gaps.append(terms[1:] - terms[0])
            margins.append(agreement[0] - agreement[1:])
    weights = rank(np.concatenate(gaps), np.concatenate(margins), 1e-5)
    return weights[:-1] / weights[-1]


def _fit_distance(languages: list[Language]) -> np.ndarray:
    """Of two sources, the one whose bigrams fit a target better should be the nearer."""
    gaps, margins = [], []
    for target in languages:
        sources = sorted(
            (target.divergence(other.profile), n, differences(other.word_order, target.word_order))
            for n, other in enumerate(languages)
            if other is not target
        )
        for (better, _, near), (worse, _, far) in combinations(sources, 2):
            gaps.append(far - near)
            margins.append(worse - better)
    return rank(np.array(gaps), np.array(margins), 1e-2)


def rank(gaps: np.ndarray, margins: np.ndarray, l2: float) -> np.ndarray:
    """A ranking SVM with a squared hinge: positive weights such that gaps @ weights >= margins."""
    scale = np.mean(margins**2)

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        short = np.maximum(margins - gaps @ weights, 0)
        value = np.mean(short**2) / scale + l2 * weights @ weights
        return value, 2 * l2 * weights - 2 * short @ gaps / len(gaps) / scale

    bounds = [(1e-3, None)] * gaps.shape[1]
    return optimize.minimize(loss, np.ones(gaps.shape[1]), jac=True, bounds=bounds).x
