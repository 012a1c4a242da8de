"""The command line. Every `spacy` command imports it, so its own imports wait until used."""

from .commands import app
from .steps import app as step_app

app.add_typer(step_app, name="step")

__all__ = ["app"]
