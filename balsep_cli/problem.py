"""What is to be minimised, with no names or file details: the solver's and the checkers' only input."""

from dataclasses import dataclass
from functools import cached_property

from balsep_cli.arrays import Amounts, Indices, Labels

SIDE_A, SIDE_B, SEPARATOR = 0, 1, 2
# Among many parts, which are numbered from 0, the separator's label is this.
REMOVED = -1
# Pins give each vertex a side, or this.
UNPINNED = -1


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise the separator's `costs` while each side's `sizes` add up to at most `max_side`.

    Costs and sizes are non-negative and may be zero. The arrays are C-contiguous and may be read-only.
    The adjacency is symmetric, with no loops or repeats; on a graph that the solver derived, a row need
    not be in order.
    """

    indptr: Indices
    indices: Indices
    costs: Amounts
    sizes: Amounts
    max_side: int

    @property
    def n(self) -> int:
        return len(self.indptr) - 1

    @cached_property
    def total_size(self) -> int:
        return int(self.sizes.sum())

    def side_size(self, labels: Labels, side: int) -> int:
        return int(self.sizes @ (labels == side))
