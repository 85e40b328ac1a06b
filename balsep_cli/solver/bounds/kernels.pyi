import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices, Reals
from balsep_cli.core.stop import Stop
from balsep_cli.problem import Problem

class TreeGrower:
    lengths: NDArray[np.float32]
    mass: float
    estimate: float
    work: int
    def __init__(self, problem: Problem, costs: Reals, widths: NDArray[np.uint8], stop: Stop) -> None: ...
    def grow_trees(
        self, roots: Indices, steps: Reals, bonus: int, par: float, rows: NDArray[np.uint32]
    ) -> tuple[Amounts, Reals, Reals]: ...
    def grow_forest(self, roots: Indices, marked: NDArray[np.uint8]) -> tuple[Amounts, int]: ...
    def keep_forest(self, root_count: int, step: float, row: NDArray[np.uint32]) -> float: ...
    def lengthen(self, loads: Amounts, step: float) -> None: ...

class SkeletonGrower(TreeGrower):
    row_words: int

class CellGrower:
    def __init__(self, owner: TreeGrower) -> None: ...
    def skeleton(
        self, hubs: Indices, forest: NDArray[np.uint32]
    ) -> tuple[SkeletonGrower, NDArray[np.uint32]]:
        """Join each vertex to the nearest of the ascending hubs, and write that into the zeroed `forest`.

        Returns a grower whose vertex i is `hubs[i]`, and the arc on which each of its bridges crosses.
        """

class LocalGrower(TreeGrower):
    def __init__(self, problem: Problem, costs: Reals, stop: Stop) -> None: ...
    def grow_local(
        self, roots: Indices, step: float, par: float, arcs: NDArray[np.uint8]
    ) -> tuple[Amounts, Reals, Reals, int]:
        """Grow a plain tree from each root. Those of worth lengthen their vertices, and go into `arcs`.

        Returns each tree's cap; its ratio, which is its length as a share of the mass, over its cap; its
        worth from 0 to 1, which is 1 at a ratio of `par`; and the bytes written. A stop or a lack of room
        leaves the other roots without a tree.
        """

RANK: int

def sweep(
    indptr: Indices,
    indices: Indices,
    amounts: NDArray[np.float32],
    sizes: Reals,
    mu: float,
    reach: float,
    stiffness: float,
    momentum: float,
    vectors: NDArray[np.float32],
    centre: Reals,
) -> float:
    """Move each of the n x RANK `vectors` past its best place by `momentum`, keeping `centre` their sum.

    Returns the mean multiplier of imbalance, which is μ at ‖centre‖ = `reach` and follows it by `stiffness`.
    """

def stretch(tails: Indices, heads: Indices, amounts: Reals, vectors: NDArray[np.float32]) -> float:
    """Σ amount · ‖x(tail) - x(head)‖²."""

def deal_pairs(
    tails: Indices,
    heads: Indices,
    amounts: Reals,
    factor: float,
    cursors: Indices,
    indices: Indices,
    entries: NDArray[np.float32],
) -> None:
    """Write each pair, times `factor`, into the rows of both its ends. `cursors` has each row's next slot."""
