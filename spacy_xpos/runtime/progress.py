"""Progress of long work: silent in library use, shown by the command line."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

_shown = ContextVar("progress_shown", default=False)


@contextmanager
def show_progress(shown: bool = True) -> Iterator[None]:
    """Within this block, long work reports its progress on standard error."""
    token = _shown.set(shown)
    try:
        yield
    finally:
        _shown.reset(token)


def announce(message: str) -> bool:
    """True if it was shown."""
    if _shown.get():
        print(message, file=sys.stderr, flush=True)
    return _shown.get()


def track(items: Iterable[Item], label: str, total: int | None = None) -> Iterable[Item]:
    """Iterate with a bar in a terminal, and with one plain line in a log."""
    if _shown.get() and sys.stderr.isatty():
        from tqdm import tqdm

        layout = "  {desc} {percentage:3.0f}% |{bar:24}| {elapsed}"
        return tqdm(items, label, total, leave=False, bar_format=layout)
    announce(f"  {label}")
    return items
