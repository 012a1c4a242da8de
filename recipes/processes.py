"""Doing the same to many jobs on all cores. Much of that is Python, so threads would not help."""

from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import TypeVar

from spacy_xpos.runtime.progress import track
from spacy_xpos.runtime.threads import cores

Item = TypeVar("Item")
Result = TypeVar("Result")

_FEWEST_ITEMS = 10  # for fewer, it takes longer to start the processes than to do the work


def in_processes(work: Callable[[Item], Result], items: Sequence[Item], title: str) -> list[Result]:
    """Return `[work(item) for item in items]`, and show the progress under `title`."""
    if len(items) < _FEWEST_ITEMS:
        return [work(item) for item in track(items, title)]
    with ProcessPoolExecutor(cores(), get_context("spawn")) as pool:
        futures = [pool.submit(work, item) for item in items]
        return [future.result() for future in track(futures, title)]
