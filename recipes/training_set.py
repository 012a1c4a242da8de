"""Fitting a calibration's two networks, with some languages held out."""

import re
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from spacy_xpos.constraints.calibration.shipped import Calibration
from spacy_xpos.models.networks.role_network import RoleNetwork
from spacy_xpos.runtime.progress import announce
from spacy_xpos.runtime.threads import in_parallel
from spacy_xpos.sources.table import built_in_source

from .cases import Case
from .processes import in_processes
from .role_network import RoleNetworkLearner, TaggedTokens

# One case in this many is also learned from in each of two other spellings. Few treebanks are in a
# language that capitalizes its nouns, and too few of those without capitals mark names well.
_RESPELL_EVERY = 7


def fit_calibrations(
    cases: list[Case], folds: list[list[str]], learner: RoleNetworkLearner
) -> list[Calibration]:
    """Fit a calibration without each of these lists of languages, and with no estimates."""
    cases = with_other_spellings(cases)
    fitted = [
        calibration
        for first, group in first_networks(TrainingSet(cases, None), folds, learner)
        for calibration in _fit(cases, group, first, learner)
    ]
    return sorted(fitted, key=lambda calibration: folds.index(calibration.left_out))


def first_networks(
    examples: "TrainingSet", folds: list[list[str]], learner: RoleNetworkLearner
) -> list[tuple[RoleNetwork, list[list[str]]]]:
    """Return the networks of the first round, each with the folds that it serves.

    A second round learns from what a first one says of every case, which takes long to work out.
    So half of the folds share one first network, which holds out the languages of them all. Those
    that hold out a built-in source share a third, as it must also do without that source's jobs.
    """
    with_sources = [fold for fold in folds if any(map(built_in_source, fold))]
    others = [fold for fold in folds if fold not in with_sources]
    groups = list(filter(None, [others[::2], others[1::2], with_sources]))
    unseen = (examples.without(list(chain(*group))) for group in groups)
    return list(zip(in_parallel(replace(learner, members=1), unseen), groups, strict=True))


def _fit(
    cases: list[Case], folds: list[list[str]], first: RoleNetwork, learner: RoleNetworkLearner
) -> list[Calibration]:
    examples = TrainingSet(cases, first)
    announce(f"  Fitting {len(folds)} networks")
    return in_parallel(
        lambda left_out: Calibration(left_out, first, learner(examples.without(left_out)), {}),
        folds,
    )


def with_other_spellings(cases: list[Case]) -> list[Case]:
    cased = [case for case in cases if case.can_be_respelled]
    return [
        *cases,
        *(case.with_capitalized_nouns() for case in cased[::_RESPELL_EVERY]),
        *(case.without_capitals() for case in cased[1::_RESPELL_EVERY]),
    ]


class TrainingSet:
    """The gold tokens of some cases: in the first round, or in the second if `first` is given."""

    def __init__(self, cases: list[Case], first: RoleNetwork | None) -> None:
        self._cases = cases
        parts = in_processes(partial(Case.examples, first=first), cases, "Describing the words")
        first_rows = np.cumsum([0, *(len(part.values) for part in parts[:-1])])
        words = [
            np.where(part.words >= 0, part.words + first_row, -1)
            for part, first_row in zip(parts, first_rows, strict=True)
        ]
        self._token_counts = [len(part.tags) for part in parts]
        self._tokens = TaggedTokens(
            names=parts[0].names,
            values=np.concatenate([part.values for part in parts]),
            words=np.concatenate(words),
            tags=np.concatenate([part.tags for part in parts]),
            weights=np.concatenate([part.weights for part in parts]),
        )

    def without(self, left_out: list[str], names: str = "") -> TaggedTokens:
        """Return the tokens, weighted so that each language that is not held out counts alike.

        Only the cases whose names match the pattern `names` get any weight.
        """
        is_used = [
            not case.involves(left_out) and bool(re.match(names, case.name)) for case in self._cases
        ]
        counts = Counter(case.lang for case, used in zip(self._cases, is_used, strict=True) if used)
        shares = np.array(is_used) / [counts[case.lang] or 1 for case in self._cases]
        weights = self._tokens.weights * np.repeat(shares, self._token_counts)
        return self._tokens._replace(weights=weights)
