import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices

def elimination_tree(indptr: Indices, indices: Indices, order: Indices, position: Indices) -> Indices:
    """Each column's parent: the first row below the diagonal with a nonzero in it, or -1."""

def postorder(parent: Indices) -> tuple[Indices, Indices, int]:
    """Each column's rank in a postorder, the size of its subtree, and the tree's height."""

def column_counts(
    indptr: Indices,
    indices: Indices,
    order: Indices,
    position: Indices,
    parent: Indices,
    rank: Indices,
    size: Indices,
) -> Amounts:
    """The nonzeros in each column of the factor, with the diagonal."""

def factor_pixels(
    indptr: Indices, indices: Indices, order: Indices, position: Indices, parent: Indices, pixels: int
) -> NDArray[np.bool_]:
    """Which cells of a square picture hold a nonzero of the factor."""
