"""Filling in the HTML templates of this package, which are named by their paths in it."""

import json
import re
import unicodedata
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

# A backtick after a letter is the user's own, typed for an apostrophe.
_NAME_IN_BACKTICKS = re.compile(r"(?<!\w)`([^`\n]+)`(?!\w)")


def read_template(name: str) -> str:
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


def render(name: str, **values: Any) -> str:
    """Return a template's HTML. It quotes the user's text and file names, so all is escaped."""
    return _compiled(name).render(values, shared_style=read_template("shared.css"))


@cache
def _compiled(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"share": "{:.1%}".format, "number": "{:,}".format, "prose": _prose}
    environment.filters["compact_json"] = _compact_json
    return environment.from_string(read_template(name))


def _prose(message: str) -> Markup:
    """Return one of our messages as HTML, with the names in its backticks set as code."""
    return Markup(_NAME_IN_BACKTICKS.sub(r"<code>\1</code>", str(escape(message))))


def _compact_json(value: Any) -> Markup:
    """Return JSON for a script element. Jinja's own spends six bytes on a letter beyond ASCII."""
    return Markup(
        json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    )


def writing_direction(text: str) -> str:
    """Return "rtl" or "ltr", as most of the letters are written.

    HTML's dir="auto" goes by the first letter, but a Hebrew sentence may start with a Latin name.
    """
    classes = Counter(map(unicodedata.bidirectional, text))
    right_to_left = classes["R"] + classes["AL"]  # as in Hebrew, and as in Arabic
    return "rtl" if right_to_left > classes["L"] else "ltr"
