"""The search for many parts: chains of steps from several starts, of which fewer go on at each stage."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.bisect.recipe import Recipe
from balsep_cli.parts import tuning
from balsep_cli.parts.quota import Parting, best_of
from balsep_cli.parts.steps import Divider
from balsep_cli.problem import REMOVED


def first_answer(divider: Divider, recipe: Recipe = tuning.QUICK, first_cut: Labels | None = None) -> Parting:
    """Recursive bisection, and a brief annealing."""
    problem, quota = divider.problem, divider.quota
    labels = divider.recurse(recipe, first_cut)
    cut = Parting.of(problem, quota, labels)
    if not cut.weight and cut.is_even:
        return cut
    if not divider.is_scattered(labels):
        return best_of(divider.anneal(labels, tuning.QUICK_STEPS), cut)
    start = cut if cut.is_valid else divider.anneal(labels, tuning.BALANCING_STEPS)
    sweeps = tuning.QUICK_SWEEPS * math.sqrt(tuning.thinning(problem))
    return best_of(divider.dismantle(start, round(sweeps)), start)


def stage(
    divider: Divider, pool: list[Parting], chains: int, passes: float, first_cut: Labels | None
) -> list[Callable[[], Parting]]:
    """The tasks that share these passes. They go on from the best of the pool, and beyond it start afresh."""
    starts: list[Parting | Labels | None] = [*sorted(pool, key=lambda parting: parting.rank), first_cut]
    starts += [None] * chains
    return [partial(_chain, divider.fork(), start, passes / chains) for start in starts[:chains]]


def _chain(divider: Divider, start: Parting | Labels | None, passes: float) -> Parting:
    if not isinstance(start, Parting):
        start = first_answer(divider, tuning.CAREFUL, start)
        passes = max(passes - divider.quota.levels(divider.problem), passes / 2)
    if divider.stop.requested or not start.weight:
        return start
    if divider.is_scattered(start.labels):
        half = int(tuning.SWEEPS_PER_PASS * passes / 2)
        start = best_of(divider.dismantle(start, half // 4 + 1), start)
        start = best_of(divider.dismantle(start, half * 3 // 2 + 1), start)
        return _recut(divider, start, passes / 8)
    before, after = (share * passes for share in tuning.REGION_SHARES)
    start = _recut(divider, start, before)
    size = divider.problem.n + len(divider.problem.indices)
    steps = (
        tuning.STEPS_PER_PASS
        * size
        * (passes - before - after)
        / np.count_nonzero(start.labels == REMOVED).clip(1)
    )
    annealed = divider.anneal(start.labels, min(max(steps, tuning.QUICK_STEPS), tuning.MOST_STEPS))
    return best_of(_recut(divider, annealed, after), start)


def _recut(divider: Divider, best: Parting, passes: float) -> Parting:
    """Pairs take turns at being refined and cut afresh, and every fourth turn is for three parts."""
    for turn in range(min(round(passes), tuning.MOST_REGION_PASSES)):
        if not divider.stop.requested and len(best.sizes) > 1:
            best = best_of(divider.recut(best, 2 + (turn % 4 == 3), afresh=turn % 2 == 1), best)
    return best
