"""Training the partially observed CRF of Täckström et al. (2013), section 3.2.

This module chooses the features and runs the optimizer. The objective is in `crf_loss`, and
`features` explains the feature matrix and its rows. K is the number of tags.
"""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from ...runtime.progress import track
from ...runtime.threads import side_by_side
from ...text.corpus import Corpus, sum_rows
from ...text.lattice import Lattice
from ...text.tags import label_of
from ..chain.model import MIN_SCORE, Chain
from ..features.matrix import Features, token_rows
from ..features.templates import NO_WORD, OWN_ROLE, ROLES
from ..numerics import lbfgs
from .crf_loss import CrfLoss, count_row_uses
from .imitation import weights_that_give

# The L2 penalty for training on labelled sentences, a tuned value. It is below the paper's 1,
# because labels are less noisy than projected tags and so can be fitted more closely.
LABELLED_L2 = 0.3
# With this many labelled tokens, the CRF that is trained on them alone gets half of
# `labelled_share`. This tuned value keeps a model of a few sentences from having much influence.
_HALF_SHARE_TOKENS = 1000


class CrfProblem(NamedTuple):
    """What the optimizer minimizes, and how to turn its solution into weights for features."""

    names: list[str]  # of all the features of the text
    expansion: sparse.csr_array  # [features, merged features]: see `_merge_features`
    loss: CrfLoss  # a function of the merged features' weights


class _FittedCrf(NamedTuple):
    names: list[str]
    weights: np.ndarray  # [features, K], in the order of `names`
    transitions: np.ndarray  # [K + 1, K + 1]

    def averaged_with(self, other: "_FittedCrf", share: float) -> "_FittedCrf":
        """Return the mean of two models, in which `other` has this share. Features may differ."""
        both = Corpus.from_sentences([self.names, other.names])
        weights = np.concatenate([(1 - share) * self.weights, share * other.weights])
        transitions = (1 - share) * self.transitions + share * other.transitions
        return _FittedCrf(both.words, sum_rows(both.ids, weights, len(both.words)), transitions)


@dataclass(frozen=True)
class CrfLearner:
    """Trains a CRF with L-BFGS. The field names are config keys.

    `l2` and `iterations` default to the paper's values. The other settings are our own.

    Attributes:
        l2: The factor of |theta|^2 in the loss, which is the paper's gamma.
        iterations: The largest number of L-BFGS iterations.
        tolerance: Training stops once an iteration lowers the loss by less than this share of it.
        features: The templates to use: see `features.templates`.
        min_uses: A feature of a token's context is left out if it occurs less often than this.
            The features of a token's own word are always kept.
        punctuation: A bonus on the score of PUNCT for every punctuation mark, and a penalty of the
            same size for every other word, added after training. It also reaches marks that the
            training text lacks. It needs rich features.
        labelled_share: If the lattice has labelled sentences (see `Lattice.labelled`), a second CRF
            is trained on those alone, and the weights of the two are averaged. This is the second
            one's largest share, which it approaches as the labelled text grows.
        calibration_share: If the lattice has the calibration's `word_scores`, the CRF is averaged
            with them, and this is their share. The CRF knows this language's contexts, and the
            calibration knows how words behave in others. It needs rich features.
        learn_from_certain: Whether a word that the dictionary prunes to one tag competes with all
            tags in training, though it is still pruned in tagging. With the paper's objective,
            such a word is right whatever the weights are, so it teaches nothing. That is most
            of the rare words, and only they can teach how to tag unseen ones.
    """

    l2: float = 1.0
    iterations: int = 100
    tolerance: float = 1e-4
    features: Literal["rich", "paper"] = "rich"
    min_uses: int = 1
    punctuation: float = 0.0
    labelled_share: float = 0.5
    calibration_share: float = 0.72
    learn_from_certain: bool = True

    def __call__(self, lattice: Lattice, labels: tuple[str, ...], features: Features) -> Chain:
        """Train a tagger on the lattice, whose columns are `labels`.

        A token with one positive weight acts as a gold tag. A token whose weights are all equal
        says nothing about its tag.
        """
        features = features.using(self.features)
        table = lattice.word_scores if self.calibration_share and self.features == "rich" else None
        fitted, imitated = side_by_side(
            lambda: self._fit(lattice, labels, features, "Training the tagger"),
            lambda: weights_that_give(table, features) if table else None,
        )
        if imitated:
            names, weights = imitated
            imitation = _FittedCrf(names, weights, np.zeros_like(fitted.transitions))
            fitted = fitted.averaged_with(imitation, min(self.calibration_share, 1))
        if self.labelled_share and (labelled := lattice.labelled()):
            fitted = self._mix_with_labelled(fitted, labelled, labels, features)
        names, weights, transitions = fitted
        if self.punctuation and "punctuation" in names:
            # A mark gains this much, and any other word loses as much, even a lone letter.
            punct = label_of("PUNCT", labels)
            bonus = min(self.punctuation, -MIN_SCORE)  # more would decide nothing more
            weights[names.index("bias"), punct] -= bonus
            weights[names.index("punctuation"), punct] += 2 * bonus
        return Chain.from_weights(labels, features, names, weights, transitions)

    def _fit(
        self, lattice: Lattice, labels: tuple[str, ...], features: Features, progress_title: str
    ) -> _FittedCrf:
        names, expansion, loss = self.set_up(lattice, labels, features)
        iterations = track(range(self.iterations), progress_title)
        curvature = loss.curvature()
        start = np.zeros_like(curvature)
        theta = lbfgs.minimize(loss, start, curvature, iterations, self.tolerance)
        merged_weights, transitions = loss.unpack(theta)
        return _FittedCrf(names, expansion @ merged_weights, transitions)

    def _mix_with_labelled(
        self, fitted: _FittedCrf, labelled: Lattice, labels: tuple[str, ...], features: Features
    ) -> _FittedCrf:
        """Average a CRF with one that is trained on its labelled sentences alone.

        Those sentences show the labeller's conventions, which the far more numerous projected tags
        would otherwise outweigh.
        """
        learner = replace(self, l2=LABELLED_L2, min_uses=1)
        supervised = learner._fit(labelled, labels, features, "Training on the labels")
        share = self.labelled_share / (1 + _HALF_SHARE_TOKENS / len(labelled.text.ids))
        return fitted.averaged_with(supervised, share)

    def set_up(self, lattice: Lattice, labels: tuple[str, ...], features: Features) -> CrfProblem:
        """Build the loss for a lattice, over as few rows and features as it needs."""
        text = lattice.text
        names, feature_matrix = features.index([*text.words, NO_WORD])
        rows = token_rows(text)
        # A sentence counts at least once here, so that a low emphasis drops none of its features.
        emphasis = (
            np.ones(len(text)) if lattice.emphasis is None else np.maximum(lattice.emphasis, 1)
        )
        row_uses = count_row_uses(rows, text.offsets, emphasis, feature_matrix.shape[0])

        # Not every word occurs in every role. Drop the unused rows, and renumber the others.
        used_rows = np.flatnonzero(row_uses)
        rows = (np.cumsum(row_uses > 0) - 1)[rows]
        feature_matrix = feature_matrix[used_rows]

        describes_own_word = feature_matrix.T @ (used_rows % ROLES == OWN_ROLE) > 0
        is_frequent = feature_matrix.T @ row_uses[used_rows] >= max(self.min_uses, 1)
        expansion = _merge_features(feature_matrix, describes_own_word | is_frequent)

        search_space = None
        if lattice.pruning:
            word_space = lattice.search_space(labels)
            if self.learn_from_certain:
                word_space = word_space | (word_space.sum(axis=1, keepdims=True) == 1)
            # A supervised tag must be in the search space, even if the dictionary lacks it.
            search_space = word_space[text.ids] | (lattice.weights > 0)
        loss = CrfLoss(
            token_rows=rows,
            feature_matrix=feature_matrix @ expansion,
            offsets=text.offsets,
            supervision=lattice.weights,
            l2=self.l2,
            search_space=search_space,
            emphasis=lattice.emphasis,
        )
        return CrfProblem(names, expansion, loss)


def _merge_features(feature_matrix: sparse.csr_array, is_kept: np.ndarray) -> sparse.csr_array:
    """Merge the features that occur in one and the same row only, to shrink the problem.

    A rare word often has several features that no other word has, such as its long affixes. Under
    the L2 penalty, m such features all get the same weight w. One feature with the value sqrt(m)
    and the weight sqrt(m) * w gives the same score, m * w, and the same penalty, m * w^2. So
    merging them does not change the minimum.

    Args:
        feature_matrix: [rows, features].
        is_kept: bool [features]. The other features are left out, and get zero weights.

    Returns:
        The *expansion* [features, merged features], which has 1 / sqrt(m) where a feature belongs
        to a group of m. `feature_matrix @ expansion` is the merged feature matrix, and
        `expansion @ merged_weights` is the weights of the original features.
    """
    feature_count = len(is_kept)
    rows, features = feature_matrix.nonzero()
    occurs_once = np.bincount(features, minlength=feature_count)[features] == 1
    # Features with the same key are merged. A key is the feature's own number, or for a feature
    # that occurs once, a number that stands for its row.
    keys = np.arange(feature_count)
    keys[features[occurs_once]] = feature_count + rows[occurs_once]
    _, groups, group_sizes = np.unique(keys[is_kept], return_inverse=True, return_counts=True)
    values = (group_sizes[groups] ** -0.5).astype(np.float32)
    return sparse.csr_array(
        (values, (np.flatnonzero(is_kept), groups)), shape=(feature_count, len(group_sizes))
    )
