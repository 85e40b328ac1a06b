"""The lower bound of one solve, within a budget of work."""

import math
from collections.abc import Iterator

from balsep_cli.arrays import Labels, Reals
from balsep_cli.problem import Problem
from balsep_cli.proof.trivial import check_trivial
from balsep_cli.solver.bounds._layout import largest_piece
from balsep_cli.solver.bounds.trees import TreeSearch
from balsep_cli.solver.events import Bound
from balsep_cli.solver.run import Run
from balsep_cli.solver.stop import Stopped

TREE_STREAM = 4001


def trivial_bound(problem: Problem) -> Bound:
    """The bound from sizes, degrees and components. It needs no evidence: the checker works it out."""
    return Bound(check_trivial(problem))


class Prover:
    def __init__(self, run: Run, effort: float) -> None:
        self._run, self._bound, self._allowed = run, Bound(), 0.0
        size = run.problem.n + len(run.problem.indices) / 12
        self._budget = max(1, int(effort * 1500 / math.sqrt(1 + size / 8000)))
        self._trees: TreeSearch | None = None
        self._batches: Iterator[None] = iter(())

    def advance(self, share: float, labels: Labels, weight: int) -> Bound:
        run, problem = self._run, self._run.problem
        self._allowed += share * self._budget
        if self._trees is None:
            self._bound = trivial_bound(problem)
            order = largest_piece(problem.indptr, problem.indices, problem.costs, problem.sizes)
            if self._bound.value >= weight or len(order) < 2 or problem.sizes[order].sum() <= problem.max_side:
                return self._bound
            self._trees = TreeSearch(problem, order, self._budget, run.rng(TREE_STREAM), run.stop)
            self._batches = self._trees.batches()
        if weight:
            self._trees.aim_at(labels, weight)
        try:
            for _ in self._batches:
                if self.finish().value >= weight or self._allowed <= min(self._trees.grown, self._budget - 1):
                    break
        except Stopped:
            self._trees.packing.review()
        return self.finish()

    def take_hints(self) -> list[Reals]:
        return []

    def finish(self) -> Bound:
        if self._trees and self._trees.packing.bound.value > self._bound.value:
            self._bound = self._trees.packing.bound
        return self._bound
