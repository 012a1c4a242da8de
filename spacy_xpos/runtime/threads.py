"""Spreading work over the cores."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import cache
from itertools import pairwise
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")
# Fixed, so that sums are taken in the same order whatever the number of cores.
CHUNKS = 16


def split_work(offsets: np.ndarray) -> list[tuple[int, int]]:
    """Cut items into ranges of about equal work, where item i costs the step in `offsets`."""
    cuts = np.searchsorted(offsets, np.linspace(0, offsets[-1], CHUNKS + 1)[1:-1])
    return list(pairwise(sorted({0, *cuts.tolist(), len(offsets) - 1})))


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return usable or 1


@cache
def _helpers(process: int) -> ThreadPoolExecutor:
    """One pool for each process, as threads do not survive a fork."""
    return ThreadPoolExecutor(CHUNKS, "spacy_xpos")


def in_parallel(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """This thread takes part, so a short job does not wait for others to wake."""
    waiting, results = deque(enumerate(items)), {}

    def work() -> None:
        try:
            while True:
                try:
                    number, item = waiting.popleft()
                except IndexError:
                    return
                results[number] = function(item)
        finally:
            waiting.clear()  # after an error or Ctrl-C, the others stop too

    count = min(cores(), CHUNKS, len(waiting)) - 1
    helping = [_helpers(os.getpid()).submit(copy_context().run, work) for _ in range(count)]
    try:
        work()
    finally:
        for helper in helping:
            if not helper.cancel():
                helper.result()
    return [results[number] for number in range(len(results))]
