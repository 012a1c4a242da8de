"""What each idea in the default method adds: its accuracy with that one taken out."""

import json
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from spacy_xpos.constraints.coupling import SoftCoupling
from spacy_xpos.constraints.types import SoftTypes
from spacy_xpos.steps.methods import Method, load_method

from .common import cases, print_row
from .variants import Job, each_case

# Every second language or so, to keep it short.
CASES = {
    "small": "cs,de,el,es,sv,tr",
    "paper": "da,de,el,es,sv,tr",
    "africa": "fon,ibo,nya,wol,yor,zul",
}


def variants() -> dict[str, Method]:
    def changed(**settings: object) -> Method:
        return load_method(settings={k.replace("__", "."): v for k, v in settings.items()})

    default = load_method()
    return {
        "The default": default,
        "No calibration": replace(default, types=SoftTypes(), coupling=SoftCoupling()),
        "No correction of the tag prior": changed(coupling__balance=0.0),
        "Frequent words as sharp as rare ones": changed(coupling__frequent_sharpness=1.3),
        "No token votes, types only": changed(coupling__token_weight=0.0),
        "No clusters": replace(default, clusters=None),
    }


def run_case(job: Job) -> list[float]:
    return [job.score(job.pipeline(method)) for method in variants().values()]


def run_monolingual(job: Job) -> list[float]:
    methods = (load_method(settings={"coupling.unlinked": used}) for used in (True, False))
    return [job.score(job.pipeline(method)) for method in methods]


def with_monolingual(data: Path, lang: str, folder: Path) -> Path:
    """A `small` case, with the language's side of FLORES as untranslated text."""
    source, target = (str(data / "ntrex" / f"{code}.txt.gz") for code in ("en", lang))
    manifest = {
        "lang": lang,
        "bitexts": [{"source": source, "target": target}],
        "monolingual": [str(data / "flores" / f"{lang}.txt.gz")],
        "gold": str(next(data.glob(f"ud/{lang}_*-dev.conllu.gz"))),
    }
    (path := folder / f"{lang}.yml").write_text(json.dumps(manifest), encoding="utf-8")
    return path


def monolingual(data: Path) -> None:
    """What training on untranslated sentences adds, beyond their use for clusters and types."""
    with tempfile.TemporaryDirectory() as name:
        paths = [with_monolingual(data.resolve(), x, Path(name)) for x in CASES["small"].split(",")]
        means = np.mean(list(each_case(run_monolingual, paths, None)), axis=0)
    print_row(["Trained on them", "Not trained on them"], header=True)
    print_row(means)


def main(data: Path, work: Path | None = None) -> None:
    """The default method with one idea taken out at a time."""
    means = [
        np.mean(list(each_case(run_case, cases(data, suite, langs).values(), work)), axis=0)
        for suite, langs in CASES.items()
    ]
    print_row(["", *(f"`{suite}`" for suite in CASES)], header=True)
    for n, name in enumerate(variants()):
        print_row([name, *(f"{row[n] - row[0]:+.1f}" if n else row[0] for row in means)])
