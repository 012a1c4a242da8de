"""Numerical routines that the learners share."""

__all__ = [
    "lbfgs",  # the optimizer
    "sparse",  # the product of a sparse and a dense matrix, on all cores
    "lattice",  # forward-backward for learning
]
