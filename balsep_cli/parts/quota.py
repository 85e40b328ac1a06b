"""How large the parts may be."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.parts import tuning
from balsep_cli.parts.labels import renumbered
from balsep_cli.parts.schedules import SizeRange
from balsep_cli.problem import UNPINNED, Problem


@dataclass(frozen=True, eq=False)
class Quota:
    """`count` parts, or any number of components if that is 0. `pins` has some vertices' parts.

    With an `imbalance`, the limit on a part follows what the separator leaves. Without, it is `fixed_limit`.
    """

    count: int
    imbalance: Fraction | None = None
    fixed_limit: int = 0
    fixed_floor: float = 0
    pins: Indices | None = None

    def limit(self, rest: int) -> int:
        if self.imbalance is None:
            return self.fixed_limit
        mean = -(-rest // self.count)
        return mean + mean * self.imbalance.numerator // self.imbalance.denominator

    def floor(self, rest: int) -> float:
        """A smaller part is valid, but of little use."""
        if self.imbalance is None:
            return self.fixed_floor
        return min(tuning.FLOOR, 1 - float(self.imbalance)) * rest / self.count

    def too_large(self, sizes: Amounts) -> NDArray[np.bool_]:
        """The vertices that fit no part. Removing them may lower the limit below others."""
        found = np.zeros(len(sizes), bool)
        while (more := (sizes > self.limit(int(sizes @ ~found))) & ~found).any():
            found |= more
        return found

    def size_range(self) -> SizeRange:
        if self.imbalance is None:
            return SizeRange(floor=self.fixed_floor * tuning.FLOOR_MARGIN, limit=self.fixed_limit)
        floor_share = tuning.FLOOR_MARGIN * self.floor(1)
        # The limit rounds the mean up, which adds a half on average.
        return SizeRange(0, floor_share, 0.5, (1 + float(self.imbalance)) / self.count)

    @property
    def pinned(self) -> NDArray[np.uint8]:
        return np.zeros(0, np.uint8) if self.pins is None else (self.pins != UNPINNED).view(np.uint8)

    def levels(self, problem: Problem) -> float:
        """The depth of a recursion."""
        return math.log2(max(self.count or min(problem.total_size / max(self.fixed_limit, 1), problem.n), 2))

    def on_region(self, rest: int, vertices: Indices, parts: Indices) -> "Quota":
        """For these ascending parts alone, while the others stay as they are."""
        pins = None if self.pins is None else renumbered(self.pins[vertices], parts)
        floor = self.floor(rest) * math.sqrt(tuning.FLOOR_MARGIN)
        return Quota(len(parts) if self.count else 0, None, self.limit(rest), floor, pins)
