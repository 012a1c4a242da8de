"""Decorators that compile hot loops with numba.

A *kernel* is a function that numba compiles to machine code on its first call. It takes numbers
and numpy arrays, and does not check array bounds. There are three kinds:

- `kernel`, for a function that creates arrays;
- `no_alloc_kernel`, for one that only reads and writes the arrays that it is given;
- `inline_kernel`, for a helper of other kernels.

Compiled code is cached on disk. The cache notices a change to the kernel's own file, but not to
an inlined kernel or a constant in another file. After such a change, delete the `__pycache__`
folders.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from .progress import announce

_NUMBA_OPTIONS: dict[str, Any] = {
    # Release the global interpreter lock (GIL), so that threads can run kernels at the same time.
    "nogil": True,
    # The compiler may regroup sums and products, fuse a multiplication with an addition, and
    # ignore the sign of zero. The other fast-math flags stay off, because kernels use infinities.
    "fastmath": {"reassoc", "contract", "nsz"},
    # Division by zero gives inf or NaN, as in numpy. That saves a check before every division.
    "error_model": "numpy",
}


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Return a version of `function` that is compiled on its first call, and releases the GIL.

    The result's `.py_func` is the function as written. `options` are passed on to `numba.njit`.

    A kernel runs on one core: use `threads.in_parallel` to run it on several. numba's own
    parallel mode is not used, because it kills the worker processes that spaCy forks later.
    """
    options |= _NUMBA_OPTIONS
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither the package nor the user's cache folder is writable
        return numba.njit(**options)(function)


def no_alloc_kernel(function: Callable[..., Any]) -> Any:
    """Compile a kernel that creates no arrays. It may take slices of those that it is given.

    This turns off numba's runtime (NRT), which allocates arrays and counts the references to
    them. Each count is an atomic operation, which can cost more than a short kernel's own work.
    """
    return kernel(function, _nrt=False)


def inline_kernel(function: Callable[..., Any]) -> Any:
    """Compile a `no_alloc_kernel` whose code is copied into every kernel that calls it.

    This keeps results reproducible. Without it, the function would be optimized once alone and
    once in each caller, and its rounding would depend on which copy a process loaded first.
    """
    return kernel(function, _nrt=False, forceinline=True)


class _CompileNotice(event.Listener):
    """Tells the user, once, that the first run is slower because our kernels are being compiled."""

    shown = False

    def on_start(self, started: event.Event) -> None:
        module = started.data["dispatcher"].py_func.__module__
        if not self.shown and module.startswith("spacy_xpos"):
            self.shown = announce("  Compiling for this processor. Only the first run needs this.")

    def on_end(self, ended: event.Event) -> None:
        pass  # numba requires a listener to have both methods


event.register("numba:compile", _CompileNotice())
