"""The steps that the search is made of. Each turns the pool and a generator into one more candidate."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from balsep_cli.arrays import Labels, Reals
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.flow.native import NativeEngine
from balsep_cli.solver.presets import Preset
from balsep_cli.solver.refine import local, multilevel, reinsert
from balsep_cli.solver.refine.band import BandLimits, recut_band
from balsep_cli.solver.refine.candidate import Candidate, lightest
from balsep_cli.solver.refine.coarsen import Level, coarsen
from balsep_cli.solver.refine.hint import Hint
from balsep_cli.solver.refine.pressure import log_uniform, pressure_search
from balsep_cli.solver.refine.sweep import best_frontier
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
# An `overshoot` step repeats its flow this often at most, while each cuts the weight to this share.
MAX_FLOWS, FLOW_GAIN = 4, 0.99
# The size of the coarse graph on which a projection is rounded, and the tries there.
ROUNDED_VERTICES, COARSE_ROUNDINGS = 600, 3


@dataclass(frozen=True, eq=False)
class Task:
    """What one step may use. `turn` counts the steps of its kind, and `pool` is sorted by weight."""

    preset: Preset
    finest: Level
    pool: Sequence[Candidate]
    hints: Sequence[Hint]
    rng: np.random.Generator
    stop: Stop
    turn: int
    has_hubs: bool
    scale: float

    @property
    def problem(self) -> Problem:
        return self.finest.problem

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
        return self.pool[int(self.rng.integers(len(self.pool)))]

    def refine(self, problem: Problem, labels: Labels) -> Candidate:
        return self.band(problem, local.descend(problem, labels, self.rng, self.stop), self.preset.band_width)

    def band(self, problem: Problem, start: Candidate, width: float) -> Candidate:
        if not self.preset.band_width:
            return start
        reach = 1.0 if self.has_hubs else log_uniform(self.rng, *MESH_REACH)
        return recut_band(
            problem, start, BandLimits(width, reach, self.preset.band_patience), self.rng, self.stop
        )

    def round(self, problem: Problem, score: Reals, weight: int) -> Labels:
        engine = NativeEngine(problem.indptr, problem.indices, self.stop)
        return pressure_search(problem, engine, score, weight, self.rng)


def sweep(task: Task) -> Candidate:
    return best_frontier(task.problem, task.rng, task.stop)


def edges(task: Task) -> Candidate:
    return multilevel.cut_edges(task.finest, task.preset.branches, task.refine, task.rng, task.stop)


def vertices(task: Task) -> Candidate:
    return multilevel.cut_vertices(task.finest, task.turn % 2 == 1, task.refine, task.rng, task.stop)


def pressure(task: Task) -> Candidate:
    """Round one of MMWU's projections on the whole graph."""
    labels = task.round(task.problem, task.hint().score, task.pool[0].weight)
    return task.refine(task.problem, labels) if task.preset.band_width else Candidate.of(task.problem, labels)


def coarse_pressure(task: Task) -> Candidate:
    """Round a projection on a coarse graph, where flows cost next to nothing, and carry the cut down."""
    levels = coarsen(task.finest, ROUNDED_VERTICES, task.rng, task.stop)
    coarse, score = levels[-1].problem, task.hint().score
    for level in levels[1:]:
        score = np.bincount(level.group_of, score) / np.bincount(level.group_of)
    weight = best_frontier(coarse, task.rng, task.stop).weight
    rounded = lightest(
        task.refine(coarse, task.round(coarse, score, weight)) for _ in range(COARSE_ROUNDINGS)
    )
    return multilevel.uncoarsen(levels, rounded.labels, task.refine, task.stop)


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
    engine = NativeEngine(problem.indptr, problem.indices, task.stop)
    best = lightest([crossed, best])
    # A flow that gains has moved the large side, so the next one has new hubs to hold.
    for _ in task.repeats(MAX_FLOWS):
        before = best.weight
        best = _shake(task, lightest([reinsert.overshoot_by_flow(problem, engine, best, task.rng), best]))
        if best.weight > FLOW_GAIN * before:
            break
    return best


def combine(task: Task) -> Candidate:
    return multilevel.combine(task.finest, task.pick(), task.mate(), task.refine, task.rng, task.stop)


def band(task: Task) -> Candidate:
    """Wide bands, for as long as they gain."""
    start = task.pick()
    while (best := task.band(task.problem, start, log_uniform(task.rng, *WIDE_BAND))).weight < start.weight:
        start = best
    return best


def anneal(task: Task) -> Candidate:
    start = task.pick()
    count = int(np.count_nonzero(start.labels == SEPARATOR))
    movable = min(count, len(task.problem.indices) // ARCS_PER_ANNEALED + 1, MAX_ANNEALED)
    hot = log_uniform(task.rng, *HOT)
    best = local.anneal(task.problem, start, task.preset.annealing * movable, hot, task.rng, task.stop)
    return task.band(task.problem, best, task.preset.band_width)


def restart(task: Task) -> Candidate:
    start = reinsert.from_hubs(task.problem, task.rng.uniform(0.1, 0.9), task.rng, task.stop)
    hot = log_uniform(task.rng, *HOT)
    return local.anneal(task.problem, start, RESTART_STEPS * task.problem.n, hot, task.rng, task.stop)


def _shake(task: Task, best: Candidate) -> Candidate:
    with suppress(Stopped):
        for _ in task.repeats(task.preset.overshoots):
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
