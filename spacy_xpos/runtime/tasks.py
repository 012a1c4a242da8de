"""Running tasks here or on a Dask cluster. Tasks are pure functions, so a lost one can rerun."""

import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

from ..about import SHARD_SIZE, __version__
from ..errors import XposError
from .progress import announce

Result = TypeVar("Result")
Task = Callable[[], Result]

_PATIENCE = 15  # seconds, for the scheduler and then for a first worker

_client: ContextVar[Any] = ContextVar("dask_client", default=None)


@contextmanager
def use_scheduler(address: str | None) -> Iterator[None]:
    """Within this block, tasks run on the workers of this Dask scheduler, if one is given."""
    if not address:
        yield
        return
    with _connect(address) as client:
        token = _client.set(client)
        try:
            yield
        finally:
            _client.reset(token)


def require_shard_size(size: int) -> None:
    if size < 1:
        raise XposError(f"A shard cannot have {size} pairs. The usual size is {SHARD_SIZE}.")


def run_shards(tasks: Iterable[Task[Result]], label: str) -> Iterator[Result]:
    """Results in order. Only a few tasks are made ahead, so the corpus is never in memory whole."""
    for number, result in enumerate(submit(tasks), 1):
        yield result()
        if number > 1:
            announce(f"  {label}: {number} shards done")


def submit(tasks: Iterable[Task[Result]], all_at_once: bool = False) -> Iterator[Task[Result]]:
    """For each task, a function that waits for its result or raises its error."""
    if (client := _client.get()) is None:
        yield from tasks  # one at a time: their kernels use all the cores
        return
    running: deque[Any] = deque()
    for task in tasks:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # the shard is the task
            running.append(client.submit(task, pure=False))
        if not all_at_once and len(running) > sum(client.nthreads().values()):
            yield partial(_result, running.popleft())
    while running:
        yield partial(_result, running.popleft())


def _result(future: Any) -> Any:
    from distributed import KilledWorker
    from distributed.client import FutureCancelledError

    try:
        return future.result()
    except KilledWorker:
        raise XposError(
            "Several workers died on one task, probably for lack of memory. "
            "Give them more, or choose a smaller --shard-size."
        ) from None
    except FutureCancelledError:
        raise XposError("The scheduler was lost. Start it again, and rerun to resume.") from None


def _version() -> str:
    return __version__


@contextmanager
def _connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise XposError(
            '--scheduler needs Dask. In the spacy_xpos folder, run: pip install ".[dask]"'
        ) from None
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise XposError(
            f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, _PATIENCE)
            versions = set(client.run(_version).values())
        except Exception as error:  # a worker passes on whatever its import raised
            versions = {str(error)}
        if versions != {__version__}:
            raise XposError(
                f"The scheduler at {address} needs workers with spacy_xpos {__version__} "
                f"(found: {', '.join(sorted(versions))}). Install it, and start `dask worker`."
            )
        yield client
