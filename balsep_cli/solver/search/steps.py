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
from balsep_cli.solver.presets import RECUT, Mix, Preset
from balsep_cli.solver.refine import annealing, local, multilevel, reinsert, tuning
from balsep_cli.solver.refine.candidate import Candidate, lightest
from balsep_cli.solver.refine.parametric import log_uniform, parametric_cut
from balsep_cli.solver.refine.quotient import Quotient
from balsep_cli.solver.refine.reduction import reduce_problem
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
    has_hubs: bool
    is_weighted: bool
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
        overreach = 1.0 if self.has_hubs else log_uniform(self.rng, *tuning.MESH_OVERREACH)
        if self.is_weighted:
            changes["band_share"] = tuning.WEIGHTED_BAND_SHARE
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


def sweep(step: StepContext) -> Candidate:
    if step.mix.refines_sweeps:
        return best_frontier(step.problem, step.rng, step.stop)
    # The graph is numbered breadth first, so its last vertex is on the periphery.
    return Candidate.of(step.problem, frontier(step.problem, step.rng, step.stop, step.problem.n - 1))


def edges(step: StepContext) -> Candidate:
    return multilevel.cut(step.problem, step.fitted(step.mix.edges), step.rng, step.stop)


def vertices(step: StepContext) -> Candidate:
    recipes = step.mix.vertices
    return multilevel.cut(step.problem, step.fitted(recipes[step.turn % len(recipes)]), step.rng, step.stop)


def recut(step: StepContext) -> Candidate:
    """A fresh cut that counts on the size which its separator will take out of the sides.

    It starts without the vertices that are worth cutting for their size alone. And since a cut of the edges
    takes nothing out, its sides get the room that the rest of the best separator leaves.
    """
    problem, best = step.problem, step.pool[0]
    fair = best.weight / max(problem.total_size - problem.max_side, 1)
    price = min(fair, tuning.CHEAP * int(problem.costs.sum()) / problem.total_size)
    is_cheap = problem.costs < price * problem.sizes
    rest = reduce_problem(replace(problem, costs=problem.costs * ~is_cheap))
    labels = np.zeros(rest.core.n, np.int8)
    if (excess := rest.core.total_size - problem.max_side) > 0:
        room = min(int(problem.sizes @ ((best.labels == SEPARATOR) & ~is_cheap)), excess // 2)
        recipe = step.fitted(RECUT, edge_room=int(tuning.ROOMS[step.turn % len(tuning.ROOMS)] * room))
        labels = multilevel.cut(rest.core, recipe, step.rng, step.stop).labels
    return reinsert.reinsert(problem, rest.lift(labels), step.rng, step.stop)


def parametric(step: StepContext) -> Candidate:
    """Round one of MMWU's projections on the whole graph."""
    labels = step.round(step.problem, step.hint().score, step.pool[0].weight)
    if not step.preset.refining.band_levels:
        return Candidate.of(step.problem, labels)
    return step.refine(step.problem, labels)


def coarse_parametric(step: StepContext) -> Candidate:
    """Round a projection on a coarse graph, where flows cost next to nothing, and carry the cut down."""

    def rounded(coarse: Problem, group_of: Indices) -> Labels:
        score = np.bincount(group_of, step.hint().score) / np.bincount(group_of)
        weight = best_frontier(coarse, step.rng, step.stop).weight
        tries = (step.round(coarse, score, weight) for _ in range(tuning.COARSE_ROUNDINGS))
        return lightest(step.refine(coarse, labels) for labels in tries).labels

    recipe = step.fitted(step.preset.refining)
    return multilevel.cut_coarsely(
        step.problem, tuning.ROUNDED_VERTICES, rounded, recipe, step.rng, step.stop
    )


def oracle_cut(step: StepContext) -> Candidate:
    """Balance the cut of a flow that fell short. Where none did, the best of the pool stands."""
    cuts = [hint.cut for hint in step.hints if hint.cut is not None]
    if not cuts:
        return step.pool[0]
    labels = np.zeros(step.problem.n, np.int8)
    labels[cuts[step.turn % len(cuts)]] = SEPARATOR
    return step.refine(step.problem, reinsert.reinsert(step.problem, labels, step.rng, step.stop).labels)


def hubs(step: StepContext) -> Candidate:
    ranges = tuning.HUB_SHARES + (tuning.CHEAP_SHARES if step.is_weighted else ())
    shares = [log_uniform(step.rng, low, high) for low, high in ranges]
    return _shake(step, lightest(reinsert.from_hubs(step.problem, x, step.rng, step.stop) for x in shares))


def overshoot(step: StepContext) -> Candidate:
    """Put a lighter cut together from the pieces of the pool's separators and of some minimum cuts."""
    problem, start, mate, rng = step.problem, step.pick(), step.mate(), step.rng
    flows = round(step.mix.flows * min(step.scale, 1))
    if not flows:
        crossed = reinsert.reinsert(problem, np.maximum(start.labels, mate.labels), rng, step.stop)
        return _shake(step, lightest([crossed, start]))
    pulled = [start, mate] if rng.random() < tuning.PAIRED else [start]
    cuts = reinsert.pulled_cuts(problem, pulled, flows, rng, step.stop)
    cuts += [np.maximum(cut, start.labels) for cut in (*cuts, *(member.labels for member in step.pool))]
    drawn = reinsert.with_drawn(problem, start, log_uniform(rng, *tuning.KEPT), rng)
    quotient = Quotient.of(problem, np.maximum.reduce([drawn, *cuts]) == SEPARATOR, step.stop)
    starts = [quotient.project(labels) for labels in (start.labels, *cuts)]
    best = _recombine(replace(step, problem=quotient.problem, scale=1), starts)
    return local.fm_refine(problem, quotient.lift(best.labels), rng, step.stop)


def combine(step: StepContext) -> Candidate:
    recipe = step.fitted(step.preset.refining)
    return multilevel.combine(step.problem, step.pick(), step.mate(), recipe, step.rng, step.stop)


def band(step: StepContext) -> Candidate:
    """Wide bands, for as long as they gain."""
    start = step.pick()
    while True:
        best = step.band(step.problem, start, band_width=log_uniform(step.rng, *tuning.WIDE_BAND))
        if best.weight == start.weight:
            return best
        start = best


def anneal(step: StepContext) -> Candidate:
    start = step.pick()
    share = math.sqrt(tuning.FULLY_ANNEALED / max(start.count, tuning.FULLY_ANNEALED))
    work = start.count * max(share * step.preset.annealing, tuning.LEAST_ANNEALING)
    return step.band(step.problem, _anneal(step, start, work))


def restart(step: StepContext) -> Candidate:
    start = reinsert.from_hubs(step.problem, step.rng.uniform(0.1, 0.9), step.rng, step.stop)
    return _anneal(step, start, tuning.RESTART_WORK * step.problem.n)


def _anneal(step: StepContext, start: Candidate, work: float) -> Candidate:
    hot = log_uniform(step.rng, *tuning.HOT)
    return annealing.anneal(step.problem, start, int(work), hot, step.rng, step.stop)


def _recombine(step: StepContext, overshoots: Sequence[Labels]) -> Candidate:
    """Search a quotient, where flows and reinsertions cost little, from these separators."""
    problem, rng, stop = step.problem, step.rng, step.stop
    best = _shake(step, lightest(reinsert.reinsert(problem, labels, rng, stop) for labels in overshoots))
    for _ in range(tuning.QUOTIENT_ROUNDS):
        cuts = reinsert.pulled_cuts(problem, [best], step.mix.flows, rng, stop)
        best = _shake(step, lightest([reinsert.overshoot_by_cuts(problem, best, cuts, rng, stop), best]))
    return _anneal(step, best, min(tuning.QUOTIENT_WORK_EACH * best.count, tuning.QUOTIENT_WORK))


def _shake(step: StepContext, best: Candidate) -> Candidate:
    with suppress(Stopped):
        for _ in step.repeats(step.mix.overshoots):
            best = lightest([reinsert.overshoot_at_random(step.problem, best, step.rng, step.stop), best])
    return best


# The steps that round the hints from MMWU.
ROUNDINGS = {"parametric", "coarse_parametric", "oracle_cut"}
STEPS: dict[str, Callable[[StepContext], Candidate]] = {
    run.__name__: run
    for run in (
        sweep,
        edges,
        vertices,
        recut,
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
