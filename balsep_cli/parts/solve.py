"""The outline for many parts: a first answer, the paper's first cut, and then the search beside the trees."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from balsep_cli.arrays import Indices, Labels
from balsep_cli.core.stop import Stop
from balsep_cli.core.supervise import supervise
from balsep_cli.graph import MAX_TOTAL_WEIGHT
from balsep_cli.parts import search, tuning
from balsep_cli.parts.islands import without_islands
from balsep_cli.parts.parting import Parting, best_of
from balsep_cli.parts.quota import Quota
from balsep_cli.parts.steps import Divider
from balsep_cli.parts.tuning import PRESETS
from balsep_cli.problem import REMOVED, SEPARATOR, SIDE_A, SIDE_B, Problem
from balsep_cli.proof.trivial import check_trivial
from balsep_cli.proof.two_sides import two_sided
from balsep_cli.ratio import target_ratio
from balsep_cli.settings import PresetName, Settings
from balsep_cli.solver import presets
from balsep_cli.solver.pursuit import Method, pursue
from balsep_cli.solver.refine.reduction import reduce_problem
from balsep_cli.solver.runtime import phases
from balsep_cli.solver.runtime.events import Bound, Outcome, Progress
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.solve import solve_problem

if TYPE_CHECKING:
    from balsep_cli.solver.bounds.local_trees import LocalTreeSearch

SEARCH_STREAM, TREE_STREAM = 5001, 5002


def solve_parts(
    quota: Quota,
    problem: Problem,
    settings: Settings,
    initial: Indices | None = None,
    listener: Callable[[Progress], object] | None = None,
    stop: Stop | None = None,
) -> Outcome:
    """`max_side` is the loosest limit on a part. `initial` must be valid. With pins the answer may not be."""
    run = Run(problem, settings, listener, stop)
    solver = _Solver(run, quota, settings.proving_preset if settings.ratio else settings.preset)
    supervise(run, partial(solver.solve, initial))
    return replace(run.outcome(), labels=solver.labels)


def _without_free_vertices(problem: Problem) -> Problem:
    """Each costs a trifle, or the search would remove them for nothing. All of them weigh less than 1."""
    is_free = problem.costs == 0
    scale = min(int(is_free.sum()) + 1, MAX_TOTAL_WEIGHT // max(int(problem.costs.sum()), 1))
    return replace(problem, costs=problem.costs * scale + is_free) if is_free.any() else problem


class _Solver:
    """Only the leading thread uses it."""

    best: Parting

    def __init__(self, run: Run, quota: Quota, preset: PresetName) -> None:
        self._run, self._name, self._preset = run, preset, PRESETS[preset]
        # The search works on the graph as numbered breadth first, for the cache.
        self._numbering = numbering = reduce_problem(run.problem, reduces=False)
        self._quota = replace(quota, pins=None if quota.pins is None else quota.pins[numbering.kept])
        self._divider = Divider(
            _without_free_vertices(numbering.core), self._quota, run.rng(SEARCH_STREAM), run.stop, run.threads
        )
        self._two_sided = two_sided(run.problem, quota.count)
        self._pool: list[Parting] = []
        self._packer: LocalTreeSearch | None = None
        # How many budgets the trees and the search have had.
        self._tree_effort = self._search_effort = 1

    def solve(self, initial: Indices | None) -> None:
        run = self._run
        run.enter("dividing")
        if initial is not None:
            self._offer(
                Parting.of(self._divider.problem, self._quota, initial[self._numbering.kept]), "initial"
            )
        self._offer(search.first_answer(self._divider), "recursion")
        run.prove(Bound(check_trivial(self._two_sided)))
        if self._preset.chains and not self._is_over:
            self._improve(self._first_cut())
        if self._quota.count and not run.over and not self._divider.is_scattered(self.best.labels):
            self._keep(without_islands(self._divider, self.best), run.found_by)
        if target := target_ratio(run.settings, run.problem.n):
            run.ratio = target
            pursue(run, [Method(self._more_trees, self._tree_value), Method(self._more_search, self._bound)])

    @property
    def labels(self) -> Indices:
        return self.best.labels[self._numbering.home]

    @property
    def _is_over(self) -> bool:
        return self._run.stop.requested or (self._run.over and self.best.is_even)

    def _offer(self, parting: Parting, found_by: str) -> None:
        self._pool.append(parting)
        if len(self._pool) == 1 or parting.rank < self.best.rank:
            self._keep(parting, found_by)

    def _keep(self, parting: Parting, found_by: str) -> None:
        self.best = parting
        self._run.note_answer(int(self._numbering.core.costs @ (parting.labels == REMOVED)), found_by)

    def _first_cut(self) -> Labels | None:
        """Any answer's parts group into two sides, so a solve for those gives a bound too."""
        run, preset = self._run, presets.PRESETS[self._name]
        if run.problem.total_size >= tuning.FEW_PARTS * run.problem.max_side:
            share = self._preset.first_search
            preset = replace(
                presets.PRESETS["default"],
                rounds=self._preset.rounds,
                tree_effort=0,
                branch_effort=0,
                max_scale=share,
                full_size=int(preset.full_size * share ** (1 / preset.thrift)),
            )
        run.enter("first cut")
        settings = replace(run.settings, time_limit=None, ratio=None)
        preset = replace(preset, keeps_promise=False)
        cut = solve_problem(self._two_sided, settings, None, run.relay, preset, run.stop)
        run.take_over(cut)
        if self._quota.pins is not None:
            return None
        a, b = (run.problem.side_size(cut.labels, side) for side in (SIDE_A, SIDE_B))
        names = np.array([SIDE_B, SIDE_A, SEPARATOR] if a > b else [SIDE_A, SIDE_B, SEPARATOR], np.int8)
        return names.take(cut.labels[self._numbering.kept])

    def _improve(self, first_cut: Labels | None) -> None:
        run, trees, total = self._run, self._trees(), self._passes(self._preset.search)
        stages = search.plan_stages(self._divider, self.best, self._preset.chains, total)
        shares = np.cumsum([passes / total for _, passes in stages])

        def grow_until(share: float, done: float) -> None:
            while not run.over and next(trees, 1) < share:
                pass
            run.enter(phases.SEARCH, done)

        for number, (chains, passes) in enumerate(stages):
            if self._is_over:
                break
            tasks = search.stage(self._divider, self._pool, chains, passes, first_cut)
            grow = partial(grow_until, shares[number], shares[number] - passes / total)
            found = run.threads.both(grow, partial(run.threads.map, tasks))[1]
            self._pool, first_cut = [self.best] if self.best.rank < best_of(*found).rank else [], None
            for parting in found:
                self._offer(parting, "annealing")
        # The search ends with a last reading of the bound, also after a stop.
        if run.stop.requested or not run.over:
            for _ in trees:
                pass

    def _more_trees(self) -> None:
        self._tree_effort *= 2
        for _ in self._trees():
            if self._run.over and not self._run.stop.requested:
                return

    def _more_search(self) -> None:
        """One chain from the best answer, with as much work as the search has had."""
        self._run.enter(phases.SEARCH)
        passes = self._search_effort * self._passes(self._preset.search)
        self._search_effort *= 2
        for task in search.stage(self._divider, [self.best], 1, passes, None):
            self._pool = [self.best]
            self._offer(task(), "annealing")

    def _tree_value(self) -> float:
        return float(self._packer.packing.value) if self._packer else 0

    def _bound(self) -> int:
        return self._run.bound.value

    def _trees(self) -> Iterator[float]:
        """Give the run each bound, and pause with the share of the work that is done."""
        from balsep_cli.solver.bounds.budget import eps_factor  # Late, because these load SciPy.
        from balsep_cli.solver.bounds.local_trees import LocalTreeSearch, oversized

        run, problem, preset = self._run, self._run.problem, self._preset
        if run.stop.requested or not run.weight or not len(order := oversized(problem)):
            return
        count = self.best.separator_count
        guide = run.weight, count, problem.total_size - self.best.rest
        trees = self._packer = self._packer or LocalTreeSearch(
            problem, self._quota.count, order, guide, run.rng(TREE_STREAM), run.stop, run.threads
        )
        factor = self._tree_effort * eps_factor(problem, run.settings.eps)
        work = self._passes(preset.trees) * tuning.TREE_WORK_PER_PASS * (problem.n + len(problem.indices))
        for done in trees.batches(factor * preset.trees_per_vertex * count, factor * work):
            run.prove(trees.packing.bound)
            run.enter(phases.TREES, done)
            yield done

    def _passes(self, for_each_level: float) -> float:
        problem = self._run.problem
        size = problem.n + len(problem.indices)
        thinning = tuning.thinning(problem)
        # Out of the cache, each unit of work takes longer.
        most = self._preset.most_work * math.sqrt(thinning) / size
        return min(for_each_level * self._quota.levels(problem) * thinning, most)
