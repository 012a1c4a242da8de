"""Runs the command line, as `python -m spacy_xpos`."""

import atexit
import gc
import os
import re
import sys

from .cli import app

if __name__ == "__main__":
    # Imports and word lists make millions of objects that live to the end. Searching them for
    # cycles, over and over and then at exit, would take a fifth of a small build.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # Our own threads use all the cores, and those of numpy's BLAS would only get in their way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # On Windows, `spacy project run` passes on the quotation marks around an argument.
    sys.argv[1:] = [re.sub(r'^"(.*)"$', r"\1", argument) for argument in sys.argv[1:]]
    # Windows has no shell that expands * and ~. typer does that, but only for sys.argv itself.
    app(prog_name="python -m spacy_xpos")
