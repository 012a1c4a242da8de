"""How work is run: compiled, on several cores or machines, and with its progress shown.

Nothing here knows about words or tags. Start with `compiling` and `threads`, which almost every
algorithm uses.
"""

__all__ = [
    "compiling",  # decorators that turn a Python loop into a kernel, a function compiled by numba
    "caching",  # remembering what was worked out for each word
    "threads",  # cutting one computation into chunks, and running them on this machine's cores
    "tasks",  # running one task for each shard of a large corpus, here or on a Dask cluster
    "memory",  # pausing the garbage collector
    "progress",  # progress bars and messages, which are silent unless they are asked for
    "stopping",  # cleaning up when the system asks the process to stop
    "simd",  # short vectors of floats, for the innermost loops of kernels
]
