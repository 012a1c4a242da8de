"""Temporary folders for the user's text, which do not outlive the run that made them.

A folder is removed when its block ends in any way that Python sees. If the run is killed outright,
the next run removes it. A lock inside each folder tells whether its run is still alive.
"""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import filelock

from ...runtime.stopping import finishing_with
from .moving import remove, remove_if_possible
from .output import explain_write_errors

_PREFIX = ".xpos-scratch-"
_LOCK = "lock"
_CONTENT = "content"


@contextmanager
def scratch_folder(parent: Path | None = None) -> Iterator[Path]:
    """Create an empty folder that only this user can read, in `parent` or the system's own."""
    parent = parent or Path(tempfile.gettempdir())
    with ExitStack() as stack:
        with explain_write_errors(parent):
            _remove_abandoned(parent)
            outer = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=parent))
            stack.enter_context(finishing_with(lambda: remove_if_possible(outer)))
            stack.enter_context(filelock.FileLock(outer / _LOCK))
            (outer / _CONTENT).mkdir()
        yield outer / _CONTENT


def _remove_abandoned(parent: Path) -> None:
    for outer in parent.glob(f"{_PREFIX}*"):
        with suppress(OSError):  # its run is alive, or it is another user's
            # A folder gets its content only after its lock is taken.
            if not outer.is_symlink() and (outer / _CONTENT).is_dir():
                with filelock.FileLock(outer / _LOCK, blocking=False):
                    remove(outer / _CONTENT)
                remove(outer)
