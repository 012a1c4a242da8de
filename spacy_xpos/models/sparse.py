"""Sparse products on all cores."""

import numpy as np
from scipy import sparse

from ..kernels import in_parallel, shard


class RowBlocks:
    def __init__(self, matrix: sparse.sparray) -> None:
        rows = sparse.csr_array(matrix)
        self.height = rows.shape[0]
        self.blocks = [(slice(*ends), rows[slice(*ends)]) for ends in shard(rows.indptr)]

    def __matmul__(self, dense: np.ndarray) -> np.ndarray:
        product = np.empty((self.height, dense.shape[1]), dense.dtype)

        def run(block: tuple[slice, sparse.csr_array]) -> None:
            product[block[0]] = block[1] @ dense

        in_parallel(run, self.blocks)
        return product
