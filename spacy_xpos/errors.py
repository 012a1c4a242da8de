"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path


class XposError(ValueError):
    """Bad input. The message names the place, the cause and the fix."""


def file_error(path: Path | str, line: int | None, message: str) -> XposError:
    place = f"{path}, line {line}" if line else str(path)
    return XposError(f"{place}: {message}")


def suggest(given: str, choices: Iterable[str]) -> str:
    """A sentence that offers the closest choice, or else lists them all."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = get_close_matches(given.lower(), by_lower, n=1)
    if close:
        return f"Did you mean '{by_lower[close[0]]}'?"
    return f"Use one of: {', '.join(by_lower.values())}."
