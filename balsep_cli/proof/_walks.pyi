import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices

def component_sizes(
    indptr: Indices, indices: Indices, costs: Amounts, sizes: Amounts, limit: int
) -> Amounts | None: ...
def induced_rows(
    indptr: Indices, indices: Indices, order: Indices, number: Indices
) -> tuple[Indices, Indices]: ...
def new_workspace(n: int) -> object: ...
def add_rows(
    indptr: Indices,
    indices: Indices,
    sizes: Amounts,
    widths: NDArray[np.uint8],
    max_side: int,
    parents: NDArray[np.uint32],
    terms: Amounts,
    load: Amounts,
    credit: Amounts,
    room: int,
    workspace: object,
) -> tuple[int, int]: ...
