"""The steps that the search is made of. Each turns the pool and a generator into one more candidate."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from balsep_cli.arrays import Indices, Labels, Reals
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.bisect.recipe import Recipe
from balsep_cli.solver.flow.native import NativeEngine
from balsep_cli.solver.presets import Mix, Preset
from balsep_cli.solver.refine import local, multilevel, reinsert
from balsep_cli.solver.refine.candidate import Candidate, lightest
from balsep_cli.solver.refine.hint import Hint
from balsep_cli.solver.refine.pressure import log_uniform, pressure_search
from balsep_cli.solver.refine.sweep import best_frontier, frontier
from balsep_cli.solver.runtime.stop import Stop, Stopped

# A partition this many times heavier than the best is not worth improving.
RIVAL = 1.5
# The range of widths for a `band` step. Wide bands straighten long detours, and cost more.
WIDE_BAND = (8, 120)
# How far past the balance limit a band reaches on a mesh. Piercing has to walk all of that way back.
MESH_REACH = (0.04, 0.15)
# The range of first temperatures. Surfaces anneal best from the low end, and networks from the high end.
HOT = (0.3, 1.0)
# Annealing is budgeted by the separator's vertices, up to these, or it would outlast all other steps.
ARCS_PER_ANNEALED, MAX_ANNEALED = 200, 4000
# Annealing steps for each vertex in a `restart`. On tiny graphs many short runs beat a few long ones.
RESTART_STEPS = 200
# Shares of the vertices that a `hubs` step starts from: too few leave a giant, too many lose the hubs.
HUB_SHARES = ((0.02, 0.06), (0.06, 0.15), (0.15, 0.4))
# An `overshoot` step repeats its flow only while each cuts the weight to this share.
FLOW_GAIN = 0.99
# The size of the coarse graph on which a projection is rounded, and the tries there.
ROUNDED_VERTICES, COARSE_ROUNDINGS = 600, 3


@dataclass(frozen=True, eq=False)
class Task:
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
        rivals = [each for each in self.pool if each.weight <= RIVAL * self.pool[0].weight]
        return rivals[rank % len(rivals)]

    def hint(self) -> Hint:
        return self.hints[self.turn % len(self.hints)]

    def mate(self) -> Candidate:
        """The runner-up on the first turn, and then any of the pool."""
        return self.pool[int(self.rng.integers(len(self.pool))) if self.turn else 1 % len(self.pool)]

    def fitted(self, recipe: Recipe, **changes: Any) -> Recipe:
        """The recipe, with bands that reach as far as suits this graph."""
        reach = 1.0 if self.is_network else log_uniform(self.rng, *MESH_REACH)
        return replace(recipe, band_reach=reach, **changes)

    def refine(self, problem: Problem, labels: Labels) -> Candidate:
        return self.band(problem, local.descend(problem, labels, self.rng, self.stop))

    def band(self, problem: Problem, start: Candidate, **changes: Any) -> Candidate:
        return local.recut_band(
            problem, start, self.fitted(self.preset.refining, **changes), self.rng, self.stop
        )

    def round(self, problem: Problem, score: Reals, weight: int) -> Labels:
        engine = NativeEngine(problem.indptr, problem.indices, self.stop)
        return pressure_search(problem, engine, score, weight, self.rng)


def sweep(task: Task) -> Candidate:
    if task.mix.refines_sweeps:
        return best_frontier(task.problem, task.rng, task.stop)
    # The graph is numbered breadth first, so its last vertex is on the rim.
    return Candidate.of(task.problem, frontier(task.problem, task.rng, task.stop, task.problem.n - 1))


def edges(task: Task) -> Candidate:
    return multilevel.cut(task.problem, task.fitted(task.mix.edges), task.rng, task.stop)


def vertices(task: Task) -> Candidate:
    recipes = task.mix.vertices
    return multilevel.cut(task.problem, task.fitted(recipes[task.turn % len(recipes)]), task.rng, task.stop)


def pressure(task: Task) -> Candidate:
    """Round one of MMWU's projections on the whole graph."""
    labels = task.round(task.problem, task.hint().score, task.pool[0].weight)
    if not task.preset.refining.band_levels:
        return Candidate.of(task.problem, labels)
    return task.refine(task.problem, labels)


def coarse_pressure(task: Task) -> Candidate:
    """Round a projection on a coarse graph, where flows cost next to nothing, and carry the cut down."""

    def rounded(coarse: Problem, group_of: Indices) -> Labels:
        score = np.bincount(group_of, task.hint().score) / np.bincount(group_of)
        weight = best_frontier(coarse, task.rng, task.stop).weight
        tries = (task.round(coarse, score, weight) for _ in range(COARSE_ROUNDINGS))
        return lightest(task.refine(coarse, labels) for labels in tries).labels

    recipe = task.fitted(task.preset.refining)
    return multilevel.cut_coarsely(task.problem, ROUNDED_VERTICES, rounded, recipe, task.rng, task.stop)


def oracle_cut(task: Task) -> Candidate:
    """Balance the cut of a flow that fell short. Where none did, the best of the pool stands."""
    cuts = [hint.cut for hint in task.hints if hint.cut is not None]
    if not cuts:
        return task.pool[0]
    labels = np.zeros(task.problem.n, np.int8)
    labels[cuts[task.turn % len(cuts)]] = SEPARATOR
    return task.refine(task.problem, reinsert.reinsert(task.problem, labels, task.rng, task.stop).labels)


def hubs(task: Task) -> Candidate:
    shares = [log_uniform(task.rng, low, high) for low, high in HUB_SHARES]
    return _shake(task, lightest(reinsert.from_hubs(task.problem, x, task.rng, task.stop) for x in shares))


def overshoot(task: Task) -> Candidate:
    problem, best = task.problem, task.pick()
    crossed = reinsert.reinsert(problem, np.maximum(best.labels, task.mate().labels), task.rng, task.stop)
    best = lightest([crossed, best])
    if not task.mix.flows:
        return _shake(task, best)
    engine = NativeEngine(problem.indptr, problem.indices, task.stop)
    # A flow that gains has moved the large side, so the next one has new hubs to hold.
    for _ in task.repeats(task.mix.flows):
        before = best.weight
        best = _shake(task, lightest([reinsert.overshoot_by_flow(problem, engine, best, task.rng), best]))
        if best.weight > FLOW_GAIN * before:
            break
    return best


def combine(task: Task) -> Candidate:
    recipe = task.fitted(task.preset.refining)
    return multilevel.combine(task.problem, task.pick(), task.mate(), recipe, task.rng, task.stop)


def band(task: Task) -> Candidate:
    """Wide bands, for as long as they gain."""
    start = task.pick()
    while True:
        best = task.band(task.problem, start, band_width=log_uniform(task.rng, *WIDE_BAND))
        if best.weight == start.weight:
            return best
        start = best


def anneal(task: Task) -> Candidate:
    start = task.pick()
    count = int(np.count_nonzero(start.labels == SEPARATOR))
    movable = min(count, len(task.problem.indices) // ARCS_PER_ANNEALED + 1, MAX_ANNEALED)
    hot = log_uniform(task.rng, *HOT)
    best = local.anneal(task.problem, start, task.preset.annealing * movable, hot, task.rng, task.stop)
    return task.band(task.problem, best)


def restart(task: Task) -> Candidate:
    start = reinsert.from_hubs(task.problem, task.rng.uniform(0.1, 0.9), task.rng, task.stop)
    hot = log_uniform(task.rng, *HOT)
    return local.anneal(task.problem, start, RESTART_STEPS * task.problem.n, hot, task.rng, task.stop)


def _shake(task: Task, best: Candidate) -> Candidate:
    with suppress(Stopped):
        for _ in task.repeats(task.mix.overshoots):
            best = lightest([reinsert.overshoot_at_random(task.problem, best, task.rng, task.stop), best])
    return best


# The steps that take nothing from the pool.
FRESH_STARTS = {"edges", "vertices", "hubs"}
# The steps that round the hints from MMWU.
ROUNDINGS = {"pressure", "coarse_pressure", "oracle_cut"}
STEPS: dict[str, Callable[[Task], Candidate]] = {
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
        pressure,
        coarse_pressure,
        oracle_cut,
    )
}
