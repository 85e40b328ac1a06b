import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Indices, Labels, Reals

def group(
    indptr: Indices,
    indices: Indices,
    ties: NDArray[np.float32],
    bulk: NDArray[np.float32],
    blocks: Labels,
    max_bulk: float,
    eager: bool,
    random: int,
) -> tuple[Indices, NDArray[np.float32]]:
    """Each vertex's group, and each group's bulk. A vertex joins the neighbour best tied for its bulk."""

def contract(
    indptr: Indices, indices: Indices, ties: NDArray[np.float32], group_of: Indices, groups: int
) -> tuple[Indices, Indices, NDArray[np.float32], Reals]:
    """The groups' adjacency, its ties, and each group's total of them."""
