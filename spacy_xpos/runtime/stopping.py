"""Cleaning up when the system asks the process to stop, as Python already does after Ctrl-C."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

# They come from `kill` or a shutdown, from a closed terminal, and from Ctrl-Break on Windows.
_REQUESTS_TO_STOP = ("SIGTERM", "SIGHUP", "SIGBREAK")


@contextmanager
def stopping_cleanly() -> Iterator[None]:
    """Turn a request to stop into `SystemExit`, so that temporary files are removed on the way out.

    A signal that the program ignores or handles itself is left as it is. So are all of them outside
    the main thread, where Python cannot handle any.
    """
    known = [getattr(signal, name) for name in _REQUESTS_TO_STOP if hasattr(signal, name)]
    is_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in known if is_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, _exit)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _exit(number: int, frame: FrameType | None) -> None:
    raise SystemExit(128 + number)  # the code that shells expect
