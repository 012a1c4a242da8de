"""Running fast: compiling, vectors, threads, Dask and progress."""
