"""What the annealing kernels are told. Their files have structs with the same fields."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from balsep_cli.parts import tuning
from balsep_cli.problem import Problem


@dataclass(frozen=True)
class PartSchedule:
    """The temperature falls from `hot` to `cold` in so many stages."""

    steps: float  # For each vertex of the separator.
    stages: int
    hot: float
    cold: float
    # A part's multiplier is a base plus a stiffness times its overload. The stiffness starts `soft`, and each
    # stage of the second half multiplies it by `stiffening`. The base follows the multiplier by `tracking`.
    soft: float
    stiffening: float
    tracking: float
    # The removal of a larger vertex changes its part's multiplier too much to ignore.
    large_size: float
    # Whether a vertex may join a part that it does not touch.
    makes_islands: bool


@dataclass(frozen=True)
class SweepSchedule:
    """A sweep tries each vertex of the separator a few times, and finds the components anew."""

    sweeps: int
    hot: float
    cold: float


@dataclass(frozen=True)
class SizeRange:
    """A part's least and greatest size: each a constant plus a share of what the separator leaves."""

    floor: float = 0
    floor_share: float = 0
    limit: float = 0
    limit_share: float = 0


def part_schedule(problem: Problem, removed: NDArray[np.bool_], parts: int, steps: float) -> PartSchedule:
    """For so many steps for each vertex of this separator. With none, only the last gains are taken."""
    # A vertex that fits no part is never moved, and may outweigh all the others.
    movable = problem.sizes <= problem.max_side
    count = max(int(np.count_nonzero(removed & movable)), 1)
    cost = int(problem.costs @ (removed & movable)) / count or float(np.median(problem.costs))
    size = int(problem.sizes @ movable) / problem.n or 1
    stages = int(np.clip(steps / tuning.STEPS_PER_STAGE, *tuning.STAGES))
    softness = min(tuning.SOFT * parts / count, tuning.STIFF)
    hot = min(tuning.HOT * (steps / tuning.QUICK_STEPS) ** tuning.HEATING, tuning.HOTTEST)
    return PartSchedule(
        steps=steps,
        stages=stages,
        hot=hot * cost,
        cold=min(tuning.COLD, hot) * cost,
        soft=softness * cost / size**2,
        stiffening=(tuning.STIFF / softness) ** (2 / stages),
        tracking=min(tuning.TRACKING / stages, 0.5),
        large_size=tuning.LARGE_VERTEX * size,
        makes_islands=steps > 0,
    )
