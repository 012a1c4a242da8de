"""Compiling hot loops, and spreading them over the cores."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event

from .progress import announce

Item = TypeVar("Item")
Result = TypeVar("Result")

# Fixed, so that sums are taken in the same order whatever the number of cores.
SHARDS = 16


_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
}


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile on first call, free of the GIL. `.py_func` is the function as written.

    Kernels are serial: numba's own parallel mode kills the workers that spaCy forks later.
    """
    options |= _OPTIONS
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither the package nor the user's cache folder is writable
        return numba.njit(**options)(function)


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that makes no arrays, so need not count references to those that it is given.

    Each count is an atomic operation, which can cost more than a short kernel's own work.
    """
    return kernel(function, _nrt=False)


def inner_kernel(function: Callable[..., Any]) -> Any:
    """A lean kernel that becomes part of those that call it.

    Left separate, it would be optimized once alone and once in each caller, and its rounding
    would depend on which copy a process happened to load first.
    """
    return kernel(function, _nrt=False, forceinline=True)


def shard(offsets: np.ndarray) -> list[tuple[int, int]]:
    """Cut items into ranges of about equal work, where item i costs the step in `offsets`."""
    cuts = np.searchsorted(offsets, np.linspace(0, offsets[-1], SHARDS + 1)[1:-1])
    return list(pairwise(sorted({0, *cuts.tolist(), len(offsets) - 1})))


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return usable or 1


@cache
def _helpers(process: int) -> ThreadPoolExecutor:
    """One pool for each process, as threads do not survive a fork."""
    return ThreadPoolExecutor(SHARDS, "spacy_xpos")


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

    count = min(cores(), SHARDS, len(waiting)) - 1
    helping = [_helpers(os.getpid()).submit(copy_context().run, work) for _ in range(count)]
    try:
        work()
    finally:
        for helper in helping:
            if not helper.cancel():
                helper.result()
    return [results[number] for number in range(len(results))]


class _CompileNotice(event.Listener):
    """Says once why the first run is slower."""

    shown = False

    def on_start(self, started: event.Event) -> None:
        if not self.shown and started.data["dispatcher"].py_func.__module__.startswith(__package__):
            self.shown = announce("  Compiling for this processor. Only the first run needs this.")

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
