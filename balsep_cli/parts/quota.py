"""How large the parts may be, and the answers that the search passes around."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.core.csr import neighbour_sums
from balsep_cli.parts import tuning
from balsep_cli.parts.schedules import SizeRange
from balsep_cli.problem import REMOVED, SIDE_A, SIDE_B, UNPINNED, Problem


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


@dataclass(frozen=True, eq=False)
class Parting:
    """Labels with no edge between two parts. `sizes` are the parts'."""

    labels: Indices
    weight: int
    sizes: Amounts
    # Whether every part keeps the limit, and whether every part also keeps the floor and is not empty.
    is_valid: bool
    is_even: bool
    # Lower is better.
    rank: tuple[bool, float]

    @classmethod
    def of(cls, problem: Problem, quota: Quota, labels: Indices) -> "Parting":
        sizes = np.bincount(labels + 1, problem.sizes, quota.count + 1)[1:].astype(np.int64)
        rest, weight = int(sizes.sum()), int(problem.costs @ (labels == REMOVED))
        is_valid = bool(sizes.max(initial=0) <= quota.limit(rest))
        floor = max(quota.floor(rest), min(problem.total_size, 1)) if quota.count else 0
        is_even = is_valid and bool(sizes.min(initial=rest) >= floor)
        # A region is a small share of the weight, and would spoil the whole.
        penalty = tuning.UNEVEN_PENALTY * weight if quota.imbalance is not None else int(problem.costs.sum())
        return cls(
            labels, weight, sizes, is_valid, is_even, (not is_valid, weight + (0 if is_even else penalty))
        )

    @property
    def count(self) -> int:
        """Of the separator's vertices."""
        return int(np.count_nonzero(self.labels == REMOVED))

    @property
    def rest(self) -> int:
        return int(self.sizes.sum())


def best_of(*partings: Parting) -> Parting:
    """The first of the best."""
    return min(partings, key=lambda parting: parting.rank)


def as_parts(sides: Labels) -> Indices:
    """The sides of one cut as the parts 0 and 1."""
    return np.array([SIDE_A, SIDE_B, REMOVED], np.int32).take(sides)


def numbered(is_chosen: NDArray[np.bool_]) -> Indices:
    """A number from 0 for each that is chosen, and REMOVED for the others and for one more at the end."""
    return np.append(np.where(is_chosen, np.cumsum(is_chosen) - 1, REMOVED), REMOVED).astype(np.int32)


def renumbered(labels: Indices, parts: Indices) -> Indices:
    """Each label's place among these ascending parts. Negative labels stay."""
    return np.where(labels < 0, labels, np.searchsorted(parts, labels)).astype(np.int32)


def trimmed(problem: Problem, quota: Quota, labels: Indices) -> Parting:
    """Remove vertices from parts that exceed the limit. Only pins can leave one too large."""
    parting = Parting.of(problem, quota, labels)
    if parting.is_valid:
        return parting
    return Parting.of(problem, quota, trim(problem, quota, labels, problem.sizes))


def trim(problem: Problem, quota: Quota, labels: Indices, sizes: np.ndarray) -> Indices:
    """Each removal may lower the limit for all. `sizes` are the problem's, or exact ones as objects."""
    on_boundary = neighbour_sums(problem, (labels == REMOVED).astype(np.float32)) > 0
    # Sizes are all 1, or else the costs. So the cheapest vertices also overshoot the limit least.
    worth = (problem.costs + 0.5) * np.where(on_boundary, 1, tuning.INTERIOR_WORTH)
    worth[problem.sizes == 0] = np.finfo(float).max
    if quota.pins is not None:
        worth[quota.pins != UNPINNED] = np.inf
    # Each part's vertices, of which it keeps a prefix, but for those that are skipped.
    order = np.lexsort((-worth, labels))
    starts = np.searchsorted(labels[order], np.arange(max(quota.count, labels.max(initial=0) + 1) + 1))
    firsts, ends, skipped = starts[:-1], starts[1:], np.zeros(len(order), bool)
    least = firsts + np.bincount(labels[np.isinf(worth)], minlength=len(firsts))
    totals = np.concatenate([np.zeros(1, sizes.dtype), np.cumsum(sizes[order])])
    while True:
        limit = quota.limit(int((totals[ends] - totals[firsts]).sum()))
        fitting = np.clip(np.searchsorted(totals, totals[firsts] + limit, "right") - 1, least, ends)
        # A large vertex that does not fit must not take all the smaller ones with it.
        blocked = (fitting + 1 < ends) & (
            totals[fitting] - totals[firsts] < limit - limit // tuning.TRIMMED_GAP
        )
        if blocked.any():
            skipped[fitting[blocked]] = True
            totals[1:] = np.cumsum(np.where(skipped, 0, sizes[order]))
        elif np.array_equal(fitting, ends):
            break
        else:
            ends = fitting
    labels = labels.copy()
    labels[order[skipped | (np.arange(len(order)) >= np.append(ends, 0)[labels[order]])]] = REMOVED
    return labels
