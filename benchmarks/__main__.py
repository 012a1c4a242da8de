import sys
from pathlib import Path
from typing import Annotated

import typer

from spacy_xpos import XposError

from . import (
    ablation,
    accuracy,
    additions,
    calibration,
    corpora,
    encoder,
    fine_tuning,
    from_sources,
    glosses,
    graph,
    joint,
    lemmas,
    libraries,
    mapping,
    names,
    offered,
    papers,
    raw,
    sentences,
    small_suite,
    sources,
    speaker,
    speed,
    trees,
    typed,
)
from .results import recording

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command("fetch")(small_suite.main)
app.command("accuracy")(accuracy.main)
app.command("raw")(raw.main)
app.command("raw-taught")(raw.taught)
app.command("raw-speed")(raw.speed)
app.command("typed")(typed.main)
app.command("glosses")(glosses.main)
app.command("lemma-choosers")(lemmas.recipe)
app.command("parsing-networks")(trees.recipe)
app.command("trees")(trees.main)
app.command("trees-ablation")(trees.ablation)
app.command("trees-labelled")(trees.labelled)
app.command("trees-speed")(trees.speed)
app.command("lemmas")(lemmas.main)
app.command("lemmas-labelled")(lemmas.labelled)
app.command("lemmas-speed")(lemmas.speed)
app.command("doubtful")(corpora.doubtful)
app.command("large-corpus")(corpora.large)
app.command("word-glosses")(lemmas.glosses)
app.command("additions")(additions.main)
app.command("source-models")(sources.recipe)
app.command("source-parsers")(sources.parsers)
app.command("sources")(sources.main)
app.command("from-sources")(from_sources.main)
app.command("calibration")(calibration.main)
app.command("branches")(calibration.branches)
app.command("teaching")(encoder.recipe)
app.command("encoder")(encoder.main)
app.command("encoder-speed")(encoder.speed)
app.command("speaker")(speaker.main)
app.command("sentences")(sentences.main)
app.command("fine-tuning")(fine_tuning.main)
app.command("names")(names.main)
app.command("offered")(offered.main)
app.command("speed")(speed.main)
app.command("ablation")(ablation.main)
app.command("ablation-network")(ablation.network)
app.command("monolingual")(ablation.monolingual)
app.command("papers")(papers.main)
app.command("papers-variants")(papers.variants)
app.command("graph")(graph.main)
app.command("joint")(joint.main)
app.command("joint-speed")(joint.speed)
app.command("libraries")(libraries.main)
app.command("map")(mapping.main)
app.command("map-induced")(mapping.induced)
app.command("map-parsing")(mapping.parsing)


@app.callback()
def describe(
    context: typer.Context,
    results: Annotated[
        Path | None, typer.Option(help="Also put the output in this file: docs/results.md")
    ] = None,
) -> None:
    """Measure spacy_xpos. DATA is the folder that holds suites/."""
    if results:
        command = sys.argv[sys.argv.index(context.invoked_subcommand) :]
        context.with_resource(recording(results, command))


if __name__ == "__main__":
    try:
        app(prog_name="python -m benchmarks")
    except XposError as error:
        sys.exit(f"Error: {error}")
