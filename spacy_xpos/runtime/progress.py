"""Reporting the progress of long work on standard error.

Long work calls `announce` and `track` wherever it has something to report. They print nothing
outside a `show_progress` block. The command line opens such a block, and library users may too.
"""

import sys
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Item = TypeVar("Item")

_BAR_LAYOUT = "  {desc} {percentage:3.0f}% |{bar:24}| {elapsed}"
_COUNT_LAYOUT = "  {desc} {n:,} | {elapsed}"

_progress_shown = ContextVar("progress_shown", default=False)


@contextmanager
def show_progress(shown: bool = True) -> Iterator[None]:
    """Report the progress of long work on standard error, within a `with` block.

    The functions of spacy_xpos are silent by default. Within this block they report as the
    command line does: with progress bars in a terminal, and otherwise with one plain line for
    each stage. The setting holds for the calling thread, not for your other threads or for Dask
    workers. Blocks may be nested, and the earlier setting returns when a block ends.

    Args:
        shown: Whether to report progress. False silences a part of an enclosing block.

    Example:
        >>> import spacy_xpos
        >>> with spacy_xpos.show_progress():  # writes "Reading the text" to standard error
        ...     description = spacy_xpos.check("assets/sample/manifest.yml")
    """
    token = _progress_shown.set(shown)
    try:
        yield
    finally:
        _progress_shown.reset(token)


def announce(message: str) -> bool:
    """Print a line if progress is being shown, and return whether it was printed."""
    if _progress_shown.get():
        print(message, file=sys.stderr, flush=True)
    return _progress_shown.get()


def track(items: Iterable[Item], label: str, total: int | None = None) -> Iterable[Item]:
    """Return the same items, and report the progress of a loop over them.

    A terminal gets a bar, which disappears when the loop ends. A log gets `label` once, as a
    plain line. `total` is the number of items, which the bar needs if they have no `len`.
    """
    if _progress_shown.get() and sys.stderr.isatty():
        from tqdm import tqdm

        layout = _BAR_LAYOUT if total or isinstance(items, Sized) else _COUNT_LAYOUT
        return tqdm(items, desc=label, total=total, leave=False, bar_format=layout)
    announce(f"  {label}")
    return items


@contextmanager
def byte_bar(label: str) -> Iterator[Any]:
    """Report a download as `track` does a loop. This yields a tqdm bar, which may be hidden."""
    from tqdm import tqdm

    is_shown = _progress_shown.get() and sys.stderr.isatty()
    if not is_shown:
        announce(f"  {label}")
    with tqdm(
        desc=f"  {label}", unit="B", unit_scale=True, leave=False, disable=not is_shown
    ) as bar:
        yield bar
