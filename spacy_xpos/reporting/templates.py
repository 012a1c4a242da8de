"""Filling in the HTML templates that lie beside this module."""

import unicodedata
from collections import Counter
from pathlib import Path
from typing import Any

import jinja2


def read_template(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def render(name: str, **values: Any) -> str:
    """Return a template's HTML. It quotes the user's text and file names, so all is escaped."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"share": "{:.1%}".format, "number": "{:,}".format}
    return environment.from_string(read_template(name)).render(values)


def writing_direction(text: str) -> str:
    """Return "rtl" or "ltr", as most of the letters are written.

    HTML's dir="auto" goes by the first letter, but a Hebrew sentence may start with a Latin name.
    """
    classes = Counter(map(unicodedata.bidirectional, text))
    right_to_left = classes["R"] + classes["AL"]  # as in Hebrew, and as in Arabic
    return "rtl" if right_to_left > classes["L"] else "ltr"
