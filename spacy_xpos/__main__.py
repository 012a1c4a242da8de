"""Runs the command line, as `python -m spacy_xpos`."""

import atexit
import gc
import re
import sys

from .cli import app

if __name__ == "__main__":
    # Imports and word lists make millions of objects that live to the end. Searching them for
    # cycles, over and over and then at exit, would take a fifth of a small build.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # On Windows, `spacy project run` passes on the quotation marks around an argument.
    arguments = [re.sub(r'^"(.*)"$', r"\1", argument) for argument in sys.argv[1:]]
    app(arguments, prog_name="python -m spacy_xpos")
