"""One module for each public function, named after it. Start with `building.build`.

A command checks its arguments, reads the user's files, calls the steps or the algorithms, and
writes the output. It raises `XposError` for bad input, and leaves printing to `cli`.

To add one, write its module here, list it in `spacy_xpos/__init__.py`, and give it options in
`cli/commands.py`. The example in its docstring is run as a test.
"""

__all__ = [
    "align",
    "building",
    "check",
    "count",
    "evaluate",
    "fetch",
    "fit_head",
    "glossary",
    "joint",
    "learn_map",
    "list_languages",
    "package",
    "review",
    "tag",
]
