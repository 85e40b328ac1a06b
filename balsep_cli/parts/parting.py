"""The answers that the search passes around, and how they rank."""

from dataclasses import dataclass

import numpy as np

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.parts import tuning
from balsep_cli.parts.quota import Quota
from balsep_cli.problem import REMOVED, Problem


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
        # No gain makes up for an uneven region, as the whole answer would then pay the penalty.
        penalty = tuning.UNEVEN_PENALTY * weight if quota.imbalance is not None else int(problem.costs.sum())
        rank = not is_valid, weight + (0 if is_even else penalty)
        return cls(labels, weight, sizes, is_valid, is_even, rank)

    @property
    def separator_count(self) -> int:
        return int(np.count_nonzero(self.labels == REMOVED))

    @property
    def rest(self) -> int:
        return int(self.sizes.sum())


def best_of(*partings: Parting) -> Parting:
    """The first of the best."""
    return min(partings, key=lambda parting: parting.rank)
