import typer

from . import (
    ablation,
    accuracy,
    calibration,
    encoder,
    graph,
    joint,
    libraries,
    mapping,
    papers,
    raw,
    speaker,
    speed,
)

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command("accuracy")(accuracy.main)
app.command("raw")(raw.main)
app.command("raw-taught")(raw.taught)
app.command("raw-speed")(raw.speed)
app.command("calibration")(calibration.main)
app.command("branches")(calibration.branches)
app.command("teaching")(encoder.recipe)
app.command("encoder")(encoder.main)
app.command("encoder-speed")(encoder.speed)
app.command("speaker")(speaker.main)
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
def describe() -> None:
    """Measure spacy_xpos. DATA is the folder that holds suites/."""


if __name__ == "__main__":
    app(prog_name="python -m benchmarks")
