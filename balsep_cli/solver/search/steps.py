"""The steps that the search is made of. Each turns the pool and a generator into one more candidate."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from balsep_cli.arrays import Indices, Labels, Reals
from balsep_cli.bisect.recipe import Recipe
from balsep_cli.core.stop import Stop, Stopped
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.flow.native import NativeEngine
from balsep_cli.solver.presets import Mix, Preset
from balsep_cli.solver.refine import local, multilevel, reinsert, tuning
from balsep_cli.solver.refine.candidate import Candidate, lightest
from balsep_cli.solver.refine.parametric import log_uniform, parametric_cut
from balsep_cli.solver.refine.sweep import best_frontier, frontier
from balsep_cli.solver.runtime.events import Hint


@dataclass(frozen=True, eq=False)
class StepContext:
    """What one step may use. `turn` counts the steps of its kind, and `pool` is sorted by weight."""

    preset: Preset
    mix: Mix
    problem: Problem
    pool: Sequence[Candidate]
    hints: Sequence[Hint]
    rng: np.random.Generator
    stop: Stop
    turn: int
    is_network: bool
    scale: float

    def repeats(self, most: int) -> range:
        """A step's own loops shrink on large graphs, like the number of steps."""
        return range(math.ceil(most * min(self.scale, 1)))

    def pick(self) -> Candidate:
        """The best of the pool on every other turn, and otherwise a rival, more often a light one."""
        rank = int(self.rng.geometric(0.4)) if self.turn % 2 else 0
        return self.pool[rank % len(self.pool)]

    def hint(self) -> Hint:
        return self.hints[self.turn % len(self.hints)]

    def mate(self) -> Candidate:
        """The runner-up on the first turn, and then any of the pool."""
        return self.pool[int(self.rng.integers(len(self.pool))) if self.turn else 1 % len(self.pool)]

    def fitted(self, recipe: Recipe, **changes: Any) -> Recipe:
        """The recipe, with bands that reach as far as suits this graph."""
        overreach = 1.0 if self.is_network else log_uniform(self.rng, *tuning.MESH_OVERREACH)
        return replace(recipe, band_overreach=overreach, **changes)

    def refine(self, problem: Problem, labels: Labels) -> Candidate:
        return self.band(problem, local.fm_refine(problem, labels, self.rng, self.stop))

    def band(self, problem: Problem, start: Candidate, **changes: Any) -> Candidate:
        return local.recut_band(
            problem, start, self.fitted(self.preset.refining, **changes), self.rng, self.stop
        )

    def round(self, problem: Problem, score: Reals, weight: int) -> Labels:
        engine = NativeEngine(problem.indptr, problem.indices, self.stop)
        return parametric_cut(problem, engine, score, weight, self.rng)


def sweep(context: StepContext) -> Candidate:
    if context.mix.refines_sweeps:
        return best_frontier(context.problem, context.rng, context.stop)
    # The graph is numbered breadth first, so its last vertex is on the periphery.
    return Candidate.of(
        context.problem, frontier(context.problem, context.rng, context.stop, context.problem.n - 1)
    )


def edges(context: StepContext) -> Candidate:
    return multilevel.cut(context.problem, context.fitted(context.mix.edges), context.rng, context.stop)


def vertices(context: StepContext) -> Candidate:
    recipes = context.mix.vertices
    return multilevel.cut(
        context.problem, context.fitted(recipes[context.turn % len(recipes)]), context.rng, context.stop
    )


def parametric(context: StepContext) -> Candidate:
    """Round one of MMWU's projections on the whole graph."""
    labels = context.round(context.problem, context.hint().score, context.pool[0].weight)
    if not context.preset.refining.band_levels:
        return Candidate.of(context.problem, labels)
    return context.refine(context.problem, labels)


def coarse_parametric(context: StepContext) -> Candidate:
    """Round a projection on a coarse graph, where flows cost next to nothing, and carry the cut down."""

    def rounded(coarse: Problem, group_of: Indices) -> Labels:
        score = np.bincount(group_of, context.hint().score) / np.bincount(group_of)
        weight = best_frontier(coarse, context.rng, context.stop).weight
        tries = (context.round(coarse, score, weight) for _ in range(tuning.COARSE_ROUNDINGS))
        return lightest(context.refine(coarse, labels) for labels in tries).labels

    recipe = context.fitted(context.preset.refining)
    return multilevel.cut_coarsely(
        context.problem, tuning.ROUNDED_VERTICES, rounded, recipe, context.rng, context.stop
    )


def oracle_cut(context: StepContext) -> Candidate:
    """Balance the cut of a flow that fell short. Where none did, the best of the pool stands."""
    cuts = [hint.cut for hint in context.hints if hint.cut is not None]
    if not cuts:
        return context.pool[0]
    labels = np.zeros(context.problem.n, np.int8)
    labels[cuts[context.turn % len(cuts)]] = SEPARATOR
    return context.refine(
        context.problem, reinsert.reinsert(context.problem, labels, context.rng, context.stop).labels
    )


def hubs(context: StepContext) -> Candidate:
    shares = [log_uniform(context.rng, low, high) for low, high in tuning.HUB_SHARES]
    return _shake(
        context, lightest(reinsert.from_hubs(context.problem, x, context.rng, context.stop) for x in shares)
    )


def overshoot(context: StepContext) -> Candidate:
    problem, best = context.problem, context.pick()
    crossed = reinsert.reinsert(
        problem, np.maximum(best.labels, context.mate().labels), context.rng, context.stop
    )
    best = lightest([crossed, best])
    if not context.mix.flows:
        return _shake(context, best)
    engine = NativeEngine(problem.indptr, problem.indices, context.stop)
    # A flow that gains has moved the large side, so the next one has new hubs to hold.
    for _ in context.repeats(context.mix.flows):
        before = best.weight
        best = _shake(
            context, lightest([reinsert.overshoot_by_flow(problem, engine, best, context.rng), best])
        )
        if best.weight > tuning.FLOW_GAIN * before:
            break
    return best


def combine(context: StepContext) -> Candidate:
    recipe = context.fitted(context.preset.refining)
    return multilevel.combine(
        context.problem, context.pick(), context.mate(), recipe, context.rng, context.stop
    )


def band(context: StepContext) -> Candidate:
    """Wide bands, for as long as they gain."""
    start = context.pick()
    while True:
        best = context.band(context.problem, start, band_width=log_uniform(context.rng, *tuning.WIDE_BAND))
        if best.weight == start.weight:
            return best
        start = best


def anneal(context: StepContext) -> Candidate:
    start = context.pick()
    count = int(np.count_nonzero(start.labels == SEPARATOR))
    movable = min(count, len(context.problem.indices) // tuning.ARCS_PER_ANNEALED + 1, tuning.MAX_ANNEALED)
    hot = log_uniform(context.rng, *tuning.HOT)
    best = local.anneal(
        context.problem, start, context.preset.annealing * movable, hot, context.rng, context.stop
    )
    return context.band(context.problem, best)


def restart(context: StepContext) -> Candidate:
    start = reinsert.from_hubs(context.problem, context.rng.uniform(0.1, 0.9), context.rng, context.stop)
    hot = log_uniform(context.rng, *tuning.HOT)
    return local.anneal(
        context.problem, start, tuning.RESTART_STEPS * context.problem.n, hot, context.rng, context.stop
    )


def _shake(context: StepContext, best: Candidate) -> Candidate:
    with suppress(Stopped):
        for _ in context.repeats(context.mix.overshoots):
            best = lightest(
                [reinsert.overshoot_at_random(context.problem, best, context.rng, context.stop), best]
            )
    return best


# The steps that take nothing from the pool.
FRESH_STARTS = {"edges", "vertices", "hubs"}
# The steps that round the hints from MMWU.
ROUNDINGS = {"parametric", "coarse_parametric", "oracle_cut"}
STEPS: dict[str, Callable[[StepContext], Candidate]] = {
    step.__name__: step
    for step in (
        sweep,
        edges,
        vertices,
        hubs,
        overshoot,
        combine,
        band,
        anneal,
        restart,
        parametric,
        coarse_parametric,
        oracle_cut,
    )
}
