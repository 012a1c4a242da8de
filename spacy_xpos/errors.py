"""`XposError`, the one error that users are meant to see, and helpers for its messages."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path


class XposError(ValueError):
    """A problem that the user can fix, such as a malformed file or an unknown option.

    The functions of spacy_xpos raise this for bad input, and for a missing optional library. The
    command line prints the message without a traceback, and exits with code 1. It is a
    `ValueError`, so code that catches those catches this too.

    Args:
        message: Whole sentences that say where the problem is, what is wrong, and how to fix it.
            `str(error)` returns them. A problem in a file starts with the file's path, and with
            the line if that is known.

    Example:
        >>> import spacy_xpos
        >>> try:
        ...     spacy_xpos.check("missing.yml")
        ... except spacy_xpos.XposError as error:
        ...     print(error)
        missing.yml: there is no such file. Check the path.
    """


def file_error(path: Path | str, line: int | None, message: str) -> XposError:
    """Return an error that reads "PATH, line N: message", for the caller to raise.

    Lines count from 1. If `line` is None, the error is about the whole file: "PATH: message".
    """
    location = f"{path}, line {line}" if line else str(path)
    return XposError(f"{location}: {message}")


def suggest(given: str, choices: Iterable[str]) -> str:
    """Return a sentence for an error message about `given`, which is not one of the `choices`.

    The sentence offers the most similar choice, ignoring case. If none is similar, it lists all.
    """
    by_lower_case = {choice.lower(): choice for choice in choices}
    matches = get_close_matches(given.lower(), by_lower_case, n=1)
    if matches:
        return f"Did you mean '{by_lower_case[matches[0]]}'?"
    return f"Use one of: {', '.join(by_lower_case.values())}."
