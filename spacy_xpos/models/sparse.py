"""Sparse products on all cores."""

import numpy as np
from scipy import sparse

from ..runtime.compiling import no_alloc_kernel
from ..runtime.simd import LANES, load, padded, store, zeros
from ..runtime.threads import in_parallel, split_work


class RowBlocks:
    def __init__(self, matrix: sparse.sparray) -> None:
        rows = sparse.csr_array(matrix)
        self.offsets, self.columns = rows.indptr.astype(np.int64), rows.indices.astype(np.int32)
        self.values = rows.data.astype(np.float32)
        self.blocks = split_work(
            self.offsets + 2 * np.arange(len(self.offsets))
        )  # a row has a cost too

    def __matmul__(self, dense: np.ndarray) -> np.ndarray:
        wide = padded(dense)
        product = np.empty((len(self.offsets) - 1, wide.shape[1]), dense.dtype)
        self.multiply_all(wide, product)
        return np.ascontiguousarray(product[:, : dense.shape[1]])

    def multiply_all(self, dense: np.ndarray, product: np.ndarray) -> None:
        in_parallel(lambda block: self.multiply(block, dense, product), self.blocks)

    def multiply(self, block: tuple[int, int], dense: np.ndarray, product: np.ndarray) -> None:
        """One of `blocks` of the product. Both arrays are padded."""
        _multiply(*block, self.offsets, self.columns, self.values, dense, product)


@no_alloc_kernel
def _multiply(
    first: int,
    last: int,
    offsets: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
    dense: np.ndarray,
    product: np.ndarray,
) -> None:
    for row in range(first, last):
        for c in range(0, dense.shape[1], LANES):
            summed = zeros(dense)
            for n in range(offsets[row], offsets[row + 1]):
                summed += values[n] * load(dense, columns[n], c)
            store(product, row, c, summed)
