"""Adds `spacy xpos COMMAND`."""

from spacy.cli import app as spacy_app

from . import app

spacy_app.add_typer(app, name="xpos")
