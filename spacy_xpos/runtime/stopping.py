"""Removing temporary files when the system asks the process to stop.

The signal's handler removes them itself, and then ends the process. To raise an exception there is
not safe: inside a finalizer Python drops it, and a lock that Numba had just taken then stays taken.
"""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

# They come from `kill` or a shutdown, from a closed terminal, and from Ctrl-Break on Windows.
_REQUESTS_TO_STOP = ("SIGTERM", "SIGHUP", "SIGBREAK")

_pending: list[tuple[int, Callable[[], None]]] = []  # each with its process, as forks inherit them


@contextmanager
def finishing_with(clean_up: Callable[[], None]) -> Iterator[None]:
    """Call `clean_up` when the block ends, or when the process is asked to stop within it.

    A signal that the program ignores or handles itself is left as it is. So are all of them outside
    the main thread, where Python cannot handle any.
    """
    known = [getattr(signal, name) for name in _REQUESTS_TO_STOP if hasattr(signal, name)]
    is_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in known if is_main and signal.getsignal(number) == signal.SIG_DFL]
    entry = (os.getpid(), clean_up)
    _pending.append(entry)
    for number in taken:
        signal.signal(number, _clean_up_and_exit)
    try:
        yield
    finally:
        try:
            clean_up()
        finally:
            _pending.remove(entry)
            for number in taken:
                signal.signal(number, signal.SIG_DFL)


def _clean_up_and_exit(number: int, frame: FrameType | None) -> None:
    for process, clean_up in _pending[::-1]:
        if process == os.getpid():
            with suppress(OSError):
                clean_up()
    os._exit(128 + number)  # the code that shells expect
