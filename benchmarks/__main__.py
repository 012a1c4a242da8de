import typer

from . import accuracy

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command("accuracy")(accuracy.main)


@app.callback()
def describe() -> None:
    """Measure spacy_xpos. DATA is the folder that holds suites/."""


app(prog_name="python -m benchmarks")
