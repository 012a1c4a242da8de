import typer

from . import accuracy, graph, joint, papers

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command("accuracy")(accuracy.main)
app.command("papers")(papers.main)
app.command("graph")(graph.main)
app.command("joint")(joint.main)
app.command("joint-speed")(joint.speed)


@app.callback()
def describe() -> None:
    """Measure spacy_xpos. DATA is the folder that holds suites/."""


if __name__ == "__main__":
    app(prog_name="python -m benchmarks")
