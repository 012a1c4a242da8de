"""Renaming and removing, also where Windows is in the way.

Antivirus programs and indexers open each new file for a moment, and Windows then refuses to rename
or delete it, or any folder above it. It also refuses to delete a read-only file.
"""

import os
import shutil
import stat
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import sleep

_WAITS = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5, 2.0)  # seconds
_IN_USE = (5, 32, 33, 145)  # access denied, two kinds of sharing violation, and "not empty"


def _patiently(action: Callable[[], object]) -> None:
    for wait in _WAITS:
        try:
            action()
        except OSError as error:
            if getattr(error, "winerror", None) not in _IN_USE:
                raise
            sleep(wait)
        else:
            return
    action()


def rename(old: Path, new: Path) -> None:
    """Rename a file or a folder. A file replaces any that has the `new` name."""
    _patiently(lambda: old.replace(new))


def remove(path: Path) -> None:
    """Remove a file, or a folder with all that is in it, if it is there.

    Raises:
        OSError: Something is left.
    """
    if path.is_dir() and not path.is_symlink():
        # This takes out any links too, so nothing outside the folder is made writable below.
        shutil.rmtree(path, ignore_errors=True)
    if path.is_symlink():
        path.unlink()
    elif path.exists():
        _make_writable(path)
        for folder, folders, files in os.walk(path):
            for name in (*folders, *files):
                _make_writable(Path(folder, name))
        _patiently(lambda: shutil.rmtree(path) if path.is_dir() else path.unlink())


def remove_if_possible(path: Path) -> None:
    with suppress(OSError):
        remove(path)


def _make_writable(path: Path) -> None:
    with suppress(OSError):  # removing it will then say what is wrong
        if not path.is_symlink():
            path.chmod(path.stat().st_mode | stat.S_IRWXU)
