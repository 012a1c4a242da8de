"""JSON Lines: one object a line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from .text import Text

_HALF_CHARACTER = re.compile(r"\\u[dD][89a-fA-F]")


def is_json_lines(text: Text) -> bool:
    return re.match(r'\{\s*"[^"]*"\s*:', text.start) is not None


def records(text: Text) -> Iterator[tuple[int, dict[str, Any]]]:
    for number, line in text.lines():
        if not line.strip():
            continue
        try:
            record = json.loads(line, strict=False)
            if _HALF_CHARACTER.search(line):  # a lone surrogate could never be saved
                json.dumps(record, ensure_ascii=False).encode()
        except (ValueError, RecursionError) as error:
            cause = getattr(error, "msg", "it cannot be read")
            raise text.file.error(
                number, f"this is not valid JSON ({cause}). Each line must be one whole object."
            ) from None
        if not isinstance(record, dict):
            raise text.file.error(number, "this is not a JSON object. Each line must be {...}.")
        yield number, record
