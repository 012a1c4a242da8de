import re
import sys

from .cli import app

if __name__ == "__main__":
    # On Windows, `spacy project run` passes on the quotation marks around an argument.
    arguments = [re.sub(r'^"(.*)"$', r"\1", argument) for argument in sys.argv[1:]]
    app(arguments, prog_name="python -m spacy_xpos")
