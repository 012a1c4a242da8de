"""Minimizing the objective from one start, as in Zhang et al. (2012), section 5.1.

`soft_map` runs the algorithm of the paper's Figure 2, which is like EM, over soft maps. Its result
is rounded to a hard map, and `hill_climb` then improves that one tag at a time.

Shapes: there are F fine tags and K labels. A `table` is a soft map A [F, K] with positive entries,
whose rows sum to 1, and `choices` is a hard map [F]. In an array of bigrams, the last row and the
last column stand for the sentence boundary.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from .objective import SMOOTHING, TERMS, Objective, smoothed
from .statistics import with_boundary

# Figure 2 has converged when a row of the table moves less than this in one iteration, in L1
# distance and on average over the tokens. The result is rounded, so it need not be precise.
_CONVERGED_CHANGE = 2e-3
# The line search of step 6 tries these shares of the full step, in this order.
_STEP_SIZES = (1, 0.5, 0.25, 0.1, 0.02)
# This only guards against an endless loop. Newton's method stops when each row has its sum.
_MAX_NEWTON_STEPS = 50

_VERB_TERMS = slice(TERMS.index("verb mean"), TERMS.index("verb variance") + 1)


def entropy(table: np.ndarray) -> float:
    """Return H[A] of equation 6, which is least for a hard map."""
    return float(-(table * np.log(table)).sum())


def descend(objective: Objective, table: np.ndarray, entropy_weight: float) -> Iterator[np.ndarray]:
    """Yield the table after each iteration of Figure 2, without end.

    No iteration raises objective(A) + entropy_weight * entropy(A), which is the F(A) of equation 7.
    `entropy_weight` is the paper's lambda: a larger one drives the table faster to a hard map.
    """
    while True:
        # The entropy is concave, so its tangent at the current table bounds it from above. That
        # tangent is linear in A, as the costs are, so the two can be handled together.
        linear_costs = objective.costs - entropy_weight * np.log(table)
        table = _m_step(objective, table, _expected_counts(objective, table), linear_costs)
        yield table


def soft_map(
    objective: Objective, table: np.ndarray, entropy_weight: float, iterations: int = 30
) -> np.ndarray:
    """Improve `table` by Figure 2 until it converges, for at most `iterations` iterations."""
    for improved in islice(descend(objective, table, entropy_weight), iterations):
        change = objective.target.shares @ np.abs(improved - table).sum(axis=1)
        table = improved
        if change < _CONVERGED_CHANGE:
            break
    return table


def _expected_counts(objective: Objective, table: np.ndarray) -> np.ndarray:
    """Return the counts M [F, K] of steps 1 to 5 in Figure 2.

    The posterior of step 3 and the joint counts of step 4 have F * F * K * K entries, and are never
    formed. With the fine bigrams P, the sums of step 5 reduce to matrix products:

        W = (alpha_bi * p_S + alpha_C * r) / p_T(A)
        M = A * (P @ A @ W.T + P.T @ A @ W)

    The two products count a tag as the first and as the second of a bigram. Figure 2 leaves out the
    unigram term, which adds alpha_uni * A(c|f) * p_T(f) * p_S(c) / p_T(c; A).
    """
    unigram_weight, bigram_weight, _, _, order_weight = objective.weights
    fine_bigrams = objective.target.bigrams
    fine_shares = objective.target.shares
    full_table = with_boundary(table)

    # Step 1: the bigrams of labels.
    tag_then_label = fine_bigrams @ full_table  # [F + 1, K + 1]
    bigrams = smoothed(full_table.T @ tag_then_label, axes=2)

    # Step 2: r / p_T, which is constant within each group. An empty group has a mass of 0.
    masses, projected_masses = objective.project(bigrams)
    group_ratios = projected_masses / np.maximum(masses, 1e-300)
    order_ratios = np.tensordot(group_ratios, objective.bigram_groups, axes=1)

    # Steps 3 to 5: W, and then M / A.
    ratios = bigram_weight * objective.source_bigrams / bigrams + order_weight * order_ratios
    factors = (tag_then_label @ ratios.T + fine_bigrams.T @ full_table @ ratios)[:-1, :-1]
    unigram_ratios = objective.source_unigrams / smoothed(fine_shares @ table, axes=1)
    factors += unigram_weight * np.outer(fine_shares, unigram_ratios)
    # The uniform part of the smoothed p_T does not depend on A, so its share of the counts is left
    # out. The floor keeps all counts positive, as `_solve_rows` needs.
    return np.maximum((1 - SMOOTHING) * table * factors, 1e-30)


def _m_step(
    objective: Objective, table: np.ndarray, counts: np.ndarray, linear_costs: np.ndarray
) -> np.ndarray:
    """Return a table that lowers the convex bound of step 6 in Figure 2, or at least keeps it:

        bound(A) = sum(linear_costs * A - counts * log A) + F_verb(A)

    All three arrays are [F, K]. The paper minimizes this with a general solver. Without F_verb,
    each row would have an exact solution, but F_verb has kinks and ties the rows together. So we
    take two steps of our own:

    1. Replace F_verb by its tangent, solve exactly, and move towards that solution by the largest
       of `_STEP_SIZES` that does not raise the bound.
    2. Hold the verbs' columns fixed, which makes F_verb constant, and solve exactly for the rest.
    """
    target = objective.target
    is_verb = objective.is_verb
    verb_weights = objective.weights[_VERB_TERMS]

    def verb_terms(candidate: np.ndarray) -> np.ndarray:
        verb_shares = candidate @ is_verb  # [F]: how much of each fine tag is mapped to verbs
        mean = target.mean @ verb_shares
        variance = verb_shares @ target.covariance @ verb_shares
        return np.array(objective.verb_terms(mean, variance))

    def bound(candidate: np.ndarray) -> float:
        separable = (linear_costs * candidate - counts * np.log(candidate)).sum()
        return float(separable + verb_weights @ verb_terms(candidate))

    # The gradient [F] of F_verb by each tag's share of verbs. A term within its bound adds nothing.
    mean_weight, variance_weight = verb_weights * (verb_terms(table) > 0)
    verb_covariances = target.covariance @ (table @ is_verb)
    gradient = 2 * variance_weight / objective.max_variance * verb_covariances
    gradient -= mean_weight / objective.min_verbs * target.mean
    tangent_costs = linear_costs + np.outer(gradient, is_verb)
    tangent_minimum = _solve_rows(counts, tangent_costs, row_sums=np.ones((len(table), 1)))

    current_bound = bound(table)
    for step_size in _STEP_SIZES:
        candidate = step_size * tangent_minimum + (1 - step_size) * table
        if bound(candidate) <= current_bound:
            table = candidate
            break

    table = table.copy()  # it may still be the caller's array
    is_free = is_verb == 0
    free_mass = table[:, is_free].sum(axis=1, keepdims=True)
    table[:, is_free] = _solve_rows(counts[:, is_free], linear_costs[:, is_free], free_mass)
    return table


def _solve_rows(counts: np.ndarray, linear_costs: np.ndarray, row_sums: np.ndarray) -> np.ndarray:
    """Return the A that minimizes sum(linear_costs * A - counts * log A), given its row sums.

    A and the first two arguments are [F, columns], and `row_sums` is [F, 1]. With a Lagrange
    multiplier nu for each row, the minimum is at

        A = counts / (linear_costs + nu)

    Newton's method finds the nu that gives each row its sum. It works on the reciprocal of the sum,
    which is concave in nu and nearly straight, so from a start below it never overshoots.
    """
    # A constant added to a row only shifts nu. With the least cost at 0, any positive nu is valid.
    linear_costs = linear_costs - linear_costs.min(axis=1, keepdims=True)
    # At this nu, the row's largest entry alone reaches the sum, so the solution is not below it.
    nu = (counts / row_sums - linear_costs).max(axis=1, keepdims=True)
    for _ in range(_MAX_NEWTON_STEPS):
        rows = counts / (linear_costs + nu)
        totals = rows.sum(axis=1, keepdims=True)
        if (totals / row_sums).max() < 1 + 1e-9:
            break
        slopes = (rows / (linear_costs + nu)).sum(axis=1, keepdims=True)  # -d totals / d nu
        nu += totals * (totals / row_sums - 1) / slopes
    return np.maximum(rows * (row_sums / totals), 1e-60)  # the floor keeps log A finite


class LocalMinimum(NamedTuple):
    """A hard map that no change to a single tag improves."""

    choices: np.ndarray  # [F]: the position of each fine tag's label
    values: np.ndarray  # [F, K]: the objective if only that tag were changed, to that label

    @property
    def value(self) -> float:
        """The objective of the map itself, which is that of giving any tag the label it has."""
        return self.values[0, self.choices[0]]


def hill_climb(objective: Objective, choices: np.ndarray) -> LocalMinimum:
    """Give one fine tag at a time its best label, until no label changes.

    These are the "greedy improvement steps" at the end of section 5.1. They start from the hard map
    `choices` [F], which is not modified, and visit the most frequent tags first.

    The mapped statistics are updated rather than computed again. Let v [F] mark the tags that are
    mapped to verbs, and let C be the covariance. If v[f] changes by d, which is -1, 0 or 1, then

        the mean of the verbs changes by       d * mean[f]
        the variance of the verbs changes by   d * (2 * (C @ v)[f] + d * C[f, f])
    """
    target = objective.target
    is_verb = objective.is_verb
    tag_count, label_count = len(choices), len(is_verb)
    values = np.empty((tag_count, label_count))
    one_hot = np.eye(label_count + 1)

    # The current map, in which the boundary maps to itself, and what the objective needs of it.
    choices = np.append(choices, label_count)
    bigrams = one_hot[choices].T @ target.bigrams @ one_hot[choices]
    maps_to_verb = is_verb[choices[:-1]]  # v
    verb_covariances = target.covariance @ maps_to_verb  # C @ v
    cost = objective.costs[np.arange(tag_count), choices[:-1]].sum()

    changed = True
    while changed:
        changed = False
        for tag in np.argsort(-target.mean, kind="stable"):
            old_label = choices[tag]
            # The first axis of each of these arrays runs over the K labels that the tag could get.
            tag_bigrams = _bigrams_of_tag(target.bigrams, choices, tag, one_hot)
            # Rounding errors could otherwise leave a probability just below zero.
            new_bigrams = np.maximum(bigrams + tag_bigrams - tag_bigrams[old_label], 0)
            verb_change = is_verb - maps_to_verb[tag]  # d
            new_means = target.mean @ maps_to_verb + verb_change * target.mean[tag]
            new_variances = maps_to_verb @ verb_covariances + verb_change * (
                2 * verb_covariances[tag] + verb_change * target.covariance[tag, tag]
            )
            new_costs = cost + objective.costs[tag] - objective.costs[tag, old_label]
            new_terms = objective.terms(new_bigrams, new_means, new_variances)
            values[tag] = new_terms @ objective.weights + new_costs

            best_label = values[tag].argmin()
            # The margin keeps rounding errors from moving a tag back and forth for ever.
            if values[tag, best_label] < values[tag, old_label] - 1e-9:
                choices[tag] = best_label
                bigrams = new_bigrams[best_label]
                maps_to_verb[tag] = is_verb[best_label]
                verb_covariances += verb_change[best_label] * target.covariance[tag]
                cost = new_costs[best_label]
                changed = True
    return LocalMinimum(choices[:-1], values)


def _bigrams_of_tag(
    fine_bigrams: np.ndarray, choices: np.ndarray, tag: int, one_hot: np.ndarray
) -> np.ndarray:
    """Return [K, K + 1, K + 1]: what one fine tag adds to the mapped bigrams, under each label.

    Args:
        fine_bigrams: The target's bigrams [F + 1, F + 1].
        choices: The current label [F + 1] of each fine tag and of the boundary.
        tag: The fine tag whose label may change.
        one_hot: The identity matrix [K + 1, K + 1].
    """
    # Where the tag follows itself, both halves of the bigram change label, so that is kept apart.
    repeated = fine_bigrams[tag, tag]
    repeated_by_label = repeated * one_hot[choices[tag]]
    next_labels = np.bincount(choices, fine_bigrams[tag], len(one_hot)) - repeated_by_label
    previous_labels = np.bincount(choices, fine_bigrams[:, tag], len(one_hot)) - repeated_by_label

    new_label = one_hot[:-1]  # [K, K + 1]
    as_first = new_label[:, :, None] * (next_labels + repeated * new_label)[:, None, :]
    as_second = previous_labels[:, None] * new_label[:, None, :]
    return as_first + as_second
