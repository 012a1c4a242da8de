"""The command line: options, progress and error messages. It holds no other logic.

Start with `commands`, which has the commands for users. `steps` has those of `step NAME`, `common`
has what they share, and `spacy_app` adds them all to spaCy's own command line.

Every `spacy` command imports this package, so anything heavy is imported inside the function that
uses it. A command's docstring is its `--help` text.
"""

from . import corpora
from .commands import app
from .steps import app as step_app

app.add_typer(step_app, name="step")

__all__ = [
    "app",
    "commands",  # the commands for users
    "corpora",  # those of them that run a pipeline on texts
    "common",  # the options and the handling of errors that all commands share
    "spacy_app",  # adds the commands to spaCy's own command line
    "steps",  # the commands under `step`
]
