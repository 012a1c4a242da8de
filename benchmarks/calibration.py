"""Fitting the shipped calibration, and measuring it with more languages held out."""

from pathlib import Path

import numpy as np

import spacy_xpos
from recipes.calibration import calibrate, prepare_cases
from recipes.cases import Case
from recipes.role_network import RoleNetworkLearner
from recipes.training_set import fit_calibrations
from spacy_xpos.constraints.calibration.shipped import Calibration
from spacy_xpos.steps.methods import load_method

from .common import print_row
from .families import BRANCHES
from .jobs import write_manifests

_FOLDS = 6  # of whole branches. With more, the largest branch would still fill one.


def main(data: Path, work: Path, out: Path) -> None:
    """Learn the calibration, and measure the accuracy estimate on languages left out."""
    with spacy_xpos.show_progress():
        print(calibrate(write_manifests(data, work), work, out))


def branches(data: Path, work: Path) -> None:
    """Score `world` with each language's whole branch left out of the calibration."""
    cases = prepare_cases(write_manifests(data, work), work, load_method())
    calibrations = fit_calibrations(cases, branch_folds(), RoleNetworkLearner())
    world = [case for case in cases if case.name.startswith("world")]
    print_row(["`world`", "Its branch left out"], header=True)
    by_lang = {lang: calibration for calibration in calibrations for lang in calibration.left_out}
    scores = [accuracy(case, by_lang[case.lang]) for case in world]
    for case, score in zip(world, scores, strict=True):
        print_row([case.lang, score])
    print_row([f"all {len(world)}", np.mean(scores)])


def branch_folds() -> list[list[str]]:
    """Deal the branches, largest first, each to the fold that has the fewest languages so far."""
    folds: list[list[str]] = [[] for _ in range(_FOLDS)]
    for members in sorted(BRANCHES.values(), key=len, reverse=True):
        min(folds, key=len).extend(members)
    return folds


def accuracy(case: Case, calibration: Calibration) -> float:
    predicted = case.build(calibration).model.predict(case.gold)
    return 100 * float((predicted == case.tags)[case.tags >= 0].mean())
