"""The search for many parts: chains of steps from several starts, of which fewer go on at each stage."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from balsep_cli.arrays import Labels
from balsep_cli.bisect.recipe import Recipe
from balsep_cli.parts import tuning
from balsep_cli.parts.parting import Parting, best_of
from balsep_cli.parts.regions import recut, recut_cores
from balsep_cli.parts.steps import Divider
from balsep_cli.parts.trimming import trimmed


def first_answer(divider: Divider, recipe: Recipe = tuning.QUICK, first_cut: Labels | None = None) -> Parting:
    """Recursive bisection, and a brief annealing."""
    problem, quota = divider.problem, divider.quota
    labels = divider.recurse(recipe, first_cut)
    cut = Parting.of(problem, quota, labels)
    if not cut.weight and cut.is_even:
        return cut
    if not divider.is_scattered(labels):
        annealed = divider.anneal(labels, tuning.QUICK_STEPS)
        if annealed.weight < cut.weight:
            return annealed
        return best_of(annealed, trimmed(problem, quota, labels))
    start = cut if cut.is_valid else divider.anneal(labels, tuning.BALANCING_STEPS)
    start = recut_cores(divider, start, tuning.QUICK_CORE_PASSES)
    sweeps = tuning.QUICK_SWEEPS * math.sqrt(tuning.thinning(problem))
    return best_of(divider.dismantle(start, round(sweeps)), start)


def plan_stages(
    divider: Divider, first: Parting, chains: Sequence[int], passes: float
) -> list[tuple[int, float]]:
    """Each stage's chains and passes. With a large separator all starts end alike, so the last gets most."""
    early = passes / len(chains) * min(1, tuning.VARIED_SEPARATOR / max(first.separator_count, 1))
    # A chain that starts afresh must be able to pay for that. The second is the one from the first cut.
    affordable = max(int(early / divider.quota.levels(divider.problem)), 2)
    return [
        *((min(each, affordable), early) for each in chains[:-1]),
        (chains[-1], passes - early * (len(chains) - 1)),
    ]


def stage(
    divider: Divider, pool: list[Parting], chains: int, passes: float, first_cut: Labels | None
) -> list[Callable[[], Parting]]:
    """The tasks that share these passes. They go on from the best of the pool, and beyond it start afresh."""
    starts: list[Parting | Labels | None] = [
        *sorted(pool, key=lambda parting: parting.rank),
        *[None] * chains,
    ]
    if first_cut is not None:
        starts.insert(1, first_cut)
    return [partial(_chain, divider.fork(), start, passes / chains) for start in starts[:chains]]


def _chain(divider: Divider, start: Parting | Labels | None, passes: float) -> Parting:
    if not isinstance(start, Parting):
        start = first_answer(divider, tuning.CAREFUL, start)
        passes = max(passes - divider.quota.levels(divider.problem), passes / 2)
    if divider.stop.requested or not start.weight:
        return start
    size = divider.problem.n + len(divider.problem.indices)
    if divider.is_scattered(start.labels):
        sweeps = tuning.SWEEPS_PER_PASS * passes * size / (size + tuning.SWEPT_ARCS * start.separator_count)
        start = recut_cores(divider, start, tuning.CORE_SHARE * passes)
        dismantled = best_of(divider.dismantle(start, math.ceil(sweeps)), start)
        return recut(divider, dismantled, tuning.SCATTERED_REGIONS * passes)
    before, after = (share * passes for share in tuning.REGION_SHARES)
    steps = tuning.STEPS_PER_PASS * size * (passes - before - after) / start.separator_count
    start = recut(divider, start, before)
    annealed = divider.anneal(start.labels, min(max(steps, tuning.QUICK_STEPS), tuning.MOST_STEPS))
    return best_of(recut(divider, annealed, after), start)
