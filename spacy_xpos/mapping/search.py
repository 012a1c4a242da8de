"""From a tagged corpus to its map: choosing the source, pre-clustering, restarts and rounding."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..runtime.progress import track
from ..text.corpus import Corpus
from ..text.tags import conversion_matrix
from .cues import tag_cues
from .library import Parameters
from .objective import Objective, Profile
from .optimizer import hill_climb, soft_map
from .statistics import TagStatistics
from .typology import WordOrder

_ENTROPY_WEIGHTS = (0.0, 1e-3, 1e-2)  # the lambdas tried
_PINNED = 1e3


@dataclass(frozen=True)
class Problem:
    statistics: TagStatistics
    labels: tuple[str, ...]
    weights: np.ndarray
    costs: np.ndarray  # [F, K]
    word_order: WordOrder = field(default_factory=dict)

    @classmethod
    def set_up(
        cls,
        text: Corpus,
        tags: Corpus,
        labels: tuple[str, ...],
        knowledge: Parameters,
        word_order: WordOrder,
        surprise: np.ndarray | float = 0.0,
    ) -> "Problem":
        """`surprise` [F, K] is other evidence, as minus log odds, and counts as the cues do."""
        statistics = TagStatistics.of(tags)
        likely = knowledge.cues(tag_cues(text, tags)) @ conversion_matrix(labels)
        costs = statistics.shares[:, None] * (surprise - np.log(likely + 1e-4))
        return cls(statistics, labels, knowledge.weights, costs, word_order)

    def pinned(self, pins: dict[int, int]) -> "Problem":
        costs = self.costs.copy()
        for tag, label in pins.items():
            costs[tag] += _PINNED * (np.arange(len(self.labels)) != label)
        return replace(self, costs=costs)

    def against(self, source: Profile) -> Objective:
        return Objective(
            self.statistics, source, self.labels, self.weights, self.costs, self.word_order
        )

    def merged(self, groups: np.ndarray) -> "Problem":
        members = np.eye(groups.max() + 1)[groups]
        return replace(
            self, statistics=self.statistics.mapped(members), costs=members.T @ self.costs
        )

    def guess(self) -> np.ndarray:
        """A soft map from the costs alone."""
        surprise = self.costs / self.statistics.shares[:, None]
        odds = np.exp(surprise.min(axis=1, keepdims=True) - surprise) + 1e-3
        return odds / odds.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class Solution:
    source: Profile
    choices: np.ndarray  # [F]: positions in the labels
    runners_up: np.ndarray  # [F]


def solve(
    problem: Problem, sources: list[Profile], restarts: int = 6, clusters: int = 48, seed: int = 0
) -> Solution:
    """Of several sources, the one under which a first try scores best is used."""
    random = np.random.default_rng(seed)
    groups = precluster(problem, clusters)
    small = problem.merged(groups)
    guess = small.guess()

    def attempt(
        source: Profile, start: np.ndarray, entropy_weight: float
    ) -> tuple[float, np.ndarray]:
        objective = small.against(source)
        choices, values = hill_climb(
            objective, soft_map(objective, start, entropy_weight).argmax(axis=1)
        )
        return values[0, choices[0]], choices

    source = min(track(sources, "Choosing a source"), key=lambda s: attempt(s, guess, 0)[0])
    starts = [guess]
    for _ in range(restarts - 1):
        start = guess**0.5 * random.gamma(0.5, size=guess.shape) + 1e-6
        starts.append(start / start.sum(axis=1, keepdims=True))
    attempts = (
        attempt(source, start, entropy_weight)
        for start in track(starts, "Learning the map")
        for entropy_weight in _ENTROPY_WEIGHTS
    )
    best = min(attempts, key=lambda found: found[0])[1]
    choices, values = hill_climb(problem.against(source), best[groups])
    values[np.arange(len(choices)), choices] = np.inf
    return Solution(source, choices, values.argmin(axis=1))


def precluster(problem: Problem, clusters: int) -> np.ndarray:
    """[F]: a group for each tag, by k-means on the company that it keeps and on its costs."""
    statistics, guess = problem.statistics, problem.guess()
    if len(guess) <= clusters:
        return np.arange(len(guess))
    sides = [bigrams[:-1, :-1] @ guess for bigrams in (statistics.bigrams, statistics.bigrams.T)]
    uses = statistics.bigrams[:-1].sum(axis=1, keepdims=True)
    points = np.sqrt(np.column_stack([2 * guess, *(side / uses for side in sides)]))
    centres, nearest = [], np.full(len(points), 1e3)
    for _ in range(clusters):  # start from frequent tags that are unlike each other
        centres.append(points[(nearest * statistics.shares).argmax()])
        nearest = np.minimum(nearest, ((points - centres[-1]) ** 2).sum(axis=1))
    means = np.array(centres)
    for _ in range(10):
        closest = ((means**2).sum(axis=1) - 2 * points @ means.T).argmin(axis=1)
        groups = np.unique(closest, return_inverse=True)[1]
        members = np.eye(groups.max() + 1)[groups].T * statistics.shares
        means = members @ points / members.sum(axis=1, keepdims=True)
    return groups
