"""Spreading one computation over the cores of this machine.

The work is cut into *chunks*, each a range of sentences, words or rows. `split_work` chooses the
ranges, and `in_parallel` calls a function on each. Threads are enough for this, because kernels
and most large numpy operations release the GIL.

A chunk is not a *shard*, which is a piece of a corpus that is too large for memory: see `tasks`.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from contextvars import copy_context
from functools import cache
from itertools import pairwise
from threading import Lock
from typing import Any, NamedTuple, TypeVar

import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")

# How many chunks a computation is cut into, which is also the most cores that it can use. It does
# not depend on the machine, so floating-point sums are taken in the same order, and give the same
# model, on any number of cores.
CHUNKS = 16


def split_work(offsets: np.ndarray) -> list[tuple[int, int]]:
    """Cut a sequence of items into at most `CHUNKS` chunks of about equal cost.

    Args:
        offsets: [items + 1], the running total of the cost, from 0. Item i costs
            `offsets[i + 1] - offsets[i]`. So `Corpus.offsets` gives chunks of sentences that have
            about the same number of tokens.

    Returns:
        The (start, end) of each chunk, in order. The end is exclusive, and no chunk is empty.
    """
    costs_at_cuts = np.linspace(0, offsets[-1], CHUNKS + 1)[1:-1]
    cuts = np.searchsorted(offsets, costs_at_cuts)
    boundaries = sorted({0, *cuts.tolist(), len(offsets) - 1})
    return list(pairwise(boundaries))


def cores() -> int:
    """Return the number of cores that this process is allowed to run on."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return usable or 1


@cache
def _thread_pool(process_id: int) -> ThreadPoolExecutor:
    """Return this process's pool. A forked process needs a new one, as it inherits no threads."""
    return ThreadPoolExecutor(max_workers=CHUNKS, thread_name_prefix="spacy_xpos")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Keep numpy's BLAS from using threads of its own, in a block or in a decorated function.

    They would get in the way of ours, and their number changes how a product is rounded.
    """
    blas = _blas(os.getpid())
    with blas.lock:
        blas.limits.append(blas.libraries.limit(limits=1))
    try:
        yield
    finally:
        with blas.lock:  # the setting is the whole process's, so the last to leave undoes it
            blas.limits.pop().restore_original_limits()


class _Blas(NamedTuple):
    libraries: Any
    lock: Lock
    limits: list[Any]


@cache
def _blas(process_id: int) -> _Blas:
    from threadpoolctl import ThreadpoolController

    return _Blas(ThreadpoolController().select(user_api="blas"), Lock(), [])


def in_parallel(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Return `[function(item) for item in items]`, computed on several threads.

    Each thread takes the next item from a shared queue. The calling thread takes items too, so a
    short job does not wait for other threads to wake, and `function` may itself call
    `in_parallel`. If a call raises an error, the items not yet started are dropped, and the error
    reaches the caller.
    """
    queue = deque(enumerate(items))
    results: dict[int, Result] = {}

    def empty_queue() -> None:
        try:
            while True:
                try:
                    index, item = queue.popleft()
                except IndexError:
                    return
                results[index] = function(item)
        finally:
            queue.clear()  # after an error or Ctrl-C, this makes the other threads stop too

    extra_threads = min(cores(), CHUNKS, len(queue)) - 1
    with one_blas_thread() if extra_threads > 0 else nullcontext():
        # Each thread gets a copy of our context variables, such as the setting of `show_progress`.
        futures = [
            _thread_pool(os.getpid()).submit(copy_context().run, empty_queue)
            for _ in range(extra_threads)
        ]
        try:
            empty_queue()
        finally:
            for future in futures:
                if not future.cancel():  # it has started, so wait for it, and raise any error
                    future.result()
    return [results[index] for index in range(len(results))]


def side_by_side(first: Callable[[], Item], second: Callable[[], Result]) -> tuple[Item, Result]:
    """Return `first(), second()`, computed at the same time."""
    functions: list[Callable[[], Any]] = [first, second]
    one, other = in_parallel(lambda function: function(), functions)
    return one, other
