"""Minimizing the objective: over soft maps (the paper's Figure 2), then over hard ones."""

from collections.abc import Iterator

import numpy as np

from .objective import SMOOTHING, Objective, smoothed
from .statistics import with_edge


def entropy(table: np.ndarray) -> float:
    return float(-(table * np.log(table)).sum())


def descend(objective: Objective, table: np.ndarray, entropy_weight: float) -> Iterator[np.ndarray]:
    """Ever better tables, by objective + entropy_weight * entropy: the paper's lambda."""
    while True:
        # The entropy is concave, so its tangent bounds it from above.
        linear = objective.costs - entropy_weight * np.log(table)
        table = _maximize(objective, table, _expected_counts(objective, table), linear)
        yield table


def soft_map(
    objective: Objective, table: np.ndarray, entropy_weight: float, iterations: int = 30
) -> np.ndarray:
    for _, better in zip(
        range(iterations), descend(objective, table, entropy_weight), strict=False
    ):
        change, table = objective.target.shares @ np.abs(better - table).sum(axis=1), better
        if change < 2e-3:
            break
    return table


def _expected_counts(objective: Objective, table: np.ndarray) -> np.ndarray:
    """Steps 1 to 5: M [F, K], without forming the posterior over pairs of pairs.

    With W = (p_S + r) / p_T(A) and the fine bigrams P, M = A * (P @ A @ W.T + P.T @ A @ W).
    """
    unigram_weight, bigram_weight, _, _, order_weight = objective.weights
    fine, shares, whole = objective.target.bigrams, objective.target.shares, with_edge(table)
    after = fine @ whole
    bigrams = smoothed(whole.T @ after, 2)
    masses, projected = objective.project(bigrams)
    lifts = np.tensordot(projected / np.maximum(masses, 1e-300), objective.groups, 1)  # r / p_T
    ratios = bigram_weight * objective.source_bigrams / bigrams + order_weight * lifts
    pull = (after @ ratios.T + fine.T @ whole @ ratios)[:-1, :-1]
    pull += unigram_weight * np.outer(
        shares, objective.source_unigrams / smoothed(shares @ table, 1)
    )
    return np.maximum((1 - SMOOTHING) * table * pull, 1e-30)


def _maximize(
    objective: Objective, table: np.ndarray, counts: np.ndarray, linear: np.ndarray
) -> np.ndarray:
    """Step 6: lower the convex bound  sum(linear * A - counts * log A) + F_verb(A).

    F_verb has kinks and ties the rows together. So we first move towards the minimum under its
    tangent, as far as that pays, and then solve exactly for all else with the verbs held fixed.
    """
    target, is_verb, weights = objective.target, objective.is_verb, objective.weights[2:4]

    def hinges(table: np.ndarray) -> np.ndarray:
        verbs = table @ is_verb
        return np.array(
            objective.verb_terms(target.mean @ verbs, verbs @ target.covariance @ verbs)
        )

    def bound(table: np.ndarray) -> float:
        return float((linear * table - counts * np.log(table)).sum() + weights @ hinges(table))

    too_few, too_varied = weights * (hinges(table) > 0)
    slope = 2 * too_varied / objective.most_variance * (target.covariance @ (table @ is_verb))
    slope -= too_few / objective.least_verbs * target.mean
    goal = _solve_rows(counts, linear + np.outer(slope, is_verb), np.ones((len(table), 1)))
    before = bound(table)
    moves = (share * goal + (1 - share) * table for share in (1, 0.5, 0.25, 0.1, 0.02))
    table = next((moved for moved in moves if bound(moved) <= before), table).copy()
    others = is_verb == 0
    mass = table[:, others].sum(axis=1, keepdims=True)
    table[:, others] = _solve_rows(counts[:, others], linear[:, others], mass)
    return table


def _solve_rows(counts: np.ndarray, linear: np.ndarray, mass: np.ndarray) -> np.ndarray:
    """Minimize sum(linear * A - counts * log A) where each row of A sums to its `mass`.

    Then A = counts / (linear + nu). Newton's method finds each row's nu from below, on the
    reciprocal of the row's sum, which is concave and nearly straight.
    """
    linear = linear - linear.min(axis=1, keepdims=True)
    nu = (counts / mass - linear).max(axis=1, keepdims=True)
    for _ in range(50):
        rows = counts / (linear + nu)
        total = rows.sum(axis=1, keepdims=True)
        if (total / mass).max() < 1 + 1e-9:
            break
        nu += total * (total / mass - 1) / (rows / (linear + nu)).sum(axis=1, keepdims=True)
    return np.maximum(rows * (mass / total), 1e-60)


def hill_climb(objective: Objective, choices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give one tag at a time its best label, until none moves.

    Returns the labels [F], and [F, K]: the objective if that tag alone had that label.
    """
    target, is_verb = objective.target, objective.is_verb
    fine, size = target.bigrams, len(is_verb)
    choices, values = np.append(choices, size), np.empty((len(choices), size))
    unit = np.eye(size + 1)
    bigrams = unit[choices].T @ fine @ unit[choices]
    verbs = is_verb[choices[:-1]]
    shared = target.covariance @ verbs
    cost = objective.costs[np.arange(len(verbs)), choices[:-1]].sum()
    moved = True
    while moved:
        moved = False
        for tag in np.argsort(-target.mean, kind="stable"):
            old, own = choices[tag], fine[tag, tag]
            after = np.bincount(choices, fine[tag], size + 1) - own * unit[old]
            before = np.bincount(choices, fine[:, tag], size + 1) - own * unit[old]
            # [K, K + 1, K + 1]: the bigrams that this tag adds under each label.
            added = unit[:-1, :, None] * (after + own * unit[:-1])[:, None, :]
            added += before[:, None] * unit[:-1, None, :]
            options, change = np.maximum(bigrams + added - added[old], 0), is_verb - verbs[tag]
            mean = target.mean @ verbs + change * target.mean[tag]
            variance = verbs @ shared + change * (
                2 * shared[tag] + change * target.covariance[tag, tag]
            )
            costs = cost + objective.costs[tag] - objective.costs[tag, old]
            values[tag] = objective.terms(options, mean, variance) @ objective.weights + costs
            if values[tag, new := values[tag].argmin()] < values[tag, old] - 1e-9:
                choices[tag], bigrams, cost, moved = new, options[new], costs[new], True
                verbs[tag] = is_verb[new]
                shared += change[new] * target.covariance[tag]
    return choices[:-1], values
