"""Compiling hot loops."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from .progress import announce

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


def no_alloc_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that makes no arrays, so need not count references to those that it is given.

    Each count is an atomic operation, which can cost more than a short kernel's own work.
    """
    return kernel(function, _nrt=False)


def inline_kernel(function: Callable[..., Any]) -> Any:
    """A lean kernel that becomes part of those that call it.

    Left separate, it would be optimized once alone and once in each caller, and its rounding
    would depend on which copy a process happened to load first.
    """
    return kernel(function, _nrt=False, forceinline=True)


class _CompileNotice(event.Listener):
    """Says once why the first run is slower."""

    shown = False

    def on_start(self, started: event.Event) -> None:
        module = started.data["dispatcher"].py_func.__module__
        if not self.shown and module.startswith("spacy_xpos"):
            self.shown = announce("  Compiling for this processor. Only the first run needs this.")

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
