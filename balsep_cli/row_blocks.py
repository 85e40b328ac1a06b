"""Sparse products on several threads. Each row is still summed by SciPy, so the result has the same bits."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from balsep_cli.core.threads import Threads

# Entries in a block. Handing a smaller one to another thread would take as long as its product.
BLOCK_ENTRIES = 2**18


class RowBlocks:
    def __init__(self, matrix: "csr_array[Any]", threads: Threads | None = None) -> None:
        self._threads, self._blocks = threads or Threads(1), []
        count = max(1, matrix.nnz // BLOCK_ENTRIES)
        inner = np.searchsorted(matrix.indptr, np.arange(1, count) * (matrix.nnz // count)).tolist()
        for first, end in pairwise([0, *inner, matrix.shape[0]]):
            indptr = matrix.indptr[first : end + 1]
            entries = slice(indptr[0], indptr[-1])
            block = csr_array((end - first, matrix.shape[1]), dtype=matrix.dtype)
            # Set afterwards, since the constructor would copy the views and so double the matrix's memory.
            block.data, block.indices = matrix.data[entries], matrix.indices[entries]
            block.indptr = indptr - indptr[0]
            self._blocks.append((slice(first, end), block))

    def __matmul__(self, x: NDArray[Any]) -> NDArray[Any]:
        """The matrix is square, and `x` has its type."""
        product = np.empty_like(x)

        def fill(rows: slice, block: "csr_array[Any]") -> None:
            product[rows] = block @ x

        self._threads.map([partial(fill, *block) for block in self._blocks])
        return product
