"""What each idea in the default method adds: its accuracy with that one taken out."""

import json
import re
import tempfile
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

import spacy_xpos
from recipes.calibration import folds_of, prepare_cases
from recipes.role_network import RoleNetworkLearner, TaggedTokens
from recipes.training_set import TrainingSet, first_networks
from spacy_xpos.constraints.coupling import SoftCoupling
from spacy_xpos.constraints.types import SoftTypes
from spacy_xpos.models.learners.clusters import ExchangeClusters
from spacy_xpos.models.networks.role_network import RoleNetwork, token_scores
from spacy_xpos.runtime.threads import in_parallel
from spacy_xpos.steps.methods import Method, load_method

from .common import cases, print_row
from .jobs import write_manifests
from .variants import Job, each_case

# Unlike languages of each suite, and not all of them, to keep it short.
CASES = {
    "world": "am,ar,fi,hi,ja,ko,ru,ta,tr,vi,wo,zh",
    "bible": "es,hi,id,ja,swa,tr",
    "africa": "fon,ibo,nya,wol,xho,yor",
    "field": "",
    "notebooks": "",
}
_SETTINGS: dict[str, dict[str, object]] = {
    "The default": {},
    "No reordering or learned stems in the aligner": {"aligner.adapt": False},
    "The CRF alone, not averaged with the network": {"learner.calibration_share": 0.0},
    "The network alone, with no CRF": {"learner.calibration_share": 1.0},
    "No token votes, types only": {"coupling.token_weight": 0.0},
}


def variants() -> dict[str, Method]:
    default = load_method()
    methods = {name: load_method(settings=settings) for name, settings in _SETTINGS.items()}
    methods["With word clusters"] = replace(default, clusters=ExchangeClusters(64, min_count=3))
    methods["No calibration"] = replace(default, types=SoftTypes(), coupling=SoftCoupling())
    return methods


def run_case(job: Job) -> list[float]:
    return [job.score(job.aligned_by(method).pipeline(method)) for method in variants().values()]


def main(data: Path, work: Path | None = None) -> None:
    """The default method with one of its steps or settings taken out at a time."""
    means = {
        suite: np.mean(list(each_case(run_case, cases(data, suite, langs).values(), work)), axis=0)
        for suite, langs in CASES.items()
    }
    _print_changes(list(variants()), means)


def _print_changes(names: list[str], scores: dict[str, np.ndarray]) -> None:
    """Print each suite's first score, and then how the others differ from it."""
    print_row(["", *(f"`{suite}`" for suite in scores)], header=True)
    for n, name in enumerate(names):
        print_row([name, *(f"{row[n] - row[0]:+.1f}" if n else row[0] for row in scores.values())])


@dataclass(frozen=True)
class _Refit:
    """A way to fit the network again with something left out."""

    hidden: str = "$^"  # a pattern for the names of the columns that it does not see
    jobs: str = ""  # a pattern for the names of the jobs that it learns from
    is_second: bool = True


_REFITS = {
    "All inputs and jobs": _Refit(),
    "One round only": _Refit(is_second=False),
    "No functions of source words": _Refit(hidden=r"links\.functions"),
    "No stems, affixes or shapes": _Refit(hidden=r"relatives\.|parts\."),
    "No contexts or clauses": _Refit(hidden=r"contexts\.|clauses\."),
    "Only the jobs of `world`": _Refit(jobs="world"),
    "No field language among the jobs": _Refit(jobs="(?!notebook|tiny|page|partly)"),
}
_FOLDS = 4
_KINDS = ("world", "bible", "own", "notebook", "partly")  # of the jobs that are scored
_QUICK_LEARNER = RoleNetworkLearner(steps=3000, members=1)


def network(data: Path, work: Path) -> None:
    """The network alone on the gold's words, fitted again with one idea taken out at a time."""
    jobs = prepare_cases(write_manifests(data, work), work, load_method())
    sources, *others = folds_of([job.lang for job in jobs])
    folds = [sources, *(list(chain(*others[n::_FOLDS])) for n in range(_FOLDS))]
    first_round = TrainingSet(jobs, None)
    scores: dict[str, list[list[float]]] = {kind: [] for kind in _KINDS}
    for first, group in first_networks(first_round, folds, _QUICK_LEARNER):
        rounds = first_round, TrainingSet(jobs, first)
        for left_out in group:
            networks = in_parallel(partial(_refit, rounds, left_out), _REFITS.values())
            for case in jobs:
                kind = case.name.split("-")[0]
                if kind in scores and case.lang in left_out:
                    # The second round changes the values of columns, so each needs its own.
                    examples = case.examples(None), case.examples(first)
                    pairs = zip(networks, _REFITS.values(), strict=True)
                    scores[kind].append([_accuracy(x, examples[y.is_second]) for x, y in pairs])
    _print_changes(list(_REFITS), {kind: np.mean(rows, axis=0) for kind, rows in scores.items()})


def _refit(rounds: tuple[TrainingSet, ...], left_out: list[str], refit: _Refit) -> RoleNetwork:
    tokens = rounds[refit.is_second].without(left_out, refit.jobs)
    kept = [n for n, name in enumerate(tokens.names) if not re.match(refit.hidden, name)]
    names, values = [tokens.names[n] for n in kept], tokens.values.take(kept, axis=1)
    return _QUICK_LEARNER(tokens._replace(names=names, values=values))


def _accuracy(network: RoleNetwork, tokens: TaggedTokens) -> float:
    scores = token_scores(network(tokens.names, tokens.values), tokens.words)
    return 100 * float((scores.argmax(axis=1) == tokens.tags).mean())


def monolingual(data: Path) -> None:
    """What modern text with no translation adds to a New Testament."""
    data, rows = data.resolve(), []
    print_row(["`bible`", "Alone", "With untranslated news"], header=True)
    with tempfile.TemporaryDirectory() as name:
        for lang, path in cases(data, "bible", CASES["bible"]).items():
            manifest, out = Path(name) / f"{lang}.yml", Path(name) / "pipeline"
            text = path.read_text(encoding="utf-8").replace("../../", f"{data.as_posix()}/")
            news = json.dumps(str(data / "ntrex" / f"{lang}.txt.gz"))
            manifest.write_text(f"{text}\nmonolingual: [{news}]\n", encoding="utf-8")
            summaries = (spacy_xpos.build(job, out, overwrite=True) for job in (path, manifest))
            rows.append([100 * summary.scores.accuracy_17 for summary in summaries])
            print_row([lang, *rows[-1]])
    print_row([f"all {len(rows)}", *np.mean(rows, axis=0)])
