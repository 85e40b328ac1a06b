"""The proof for one piece: MMWU rounds first, and then more rounds or trees, whichever promises more."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.problem import Problem
from balsep_cli.proof.minor import contract
from balsep_cli.solver.bounds import tuning
from balsep_cli.solver.bounds.budget import Budget, TreeBudget, most_rounds, tree_budget
from balsep_cli.solver.bounds.pieces import Piece
from balsep_cli.solver.bounds.sdp import SdpBounds
from balsep_cli.solver.bounds.trees import TreeSearch
from balsep_cli.solver.mmwu.matching import MatchingOutcome
from balsep_cli.solver.mmwu.search import AlphaSearch
from balsep_cli.solver.runtime import phases
from balsep_cli.solver.runtime.events import Bound, BoundSource
from balsep_cli.solver.runtime.run import Run

TREE_STREAM, SDP_STREAM = 4001, 4002


class Plan:
    """`steps` does the work, pausing often, and raises `Stopped`. `spent` of `total` is done, in trees.

    `bounds` has the best that each method has proved on the piece. All of them came from the checker's code.
    `publish` is called when one rises.
    """

    def __init__(
        self, piece: Piece, budget: Budget, run: Run, number: int, publish: Callable[[], None]
    ) -> None:
        self._piece, self._budget, self._run, self._number = piece, budget, run, number
        self._publish = publish
        self.bounds: dict[BoundSource, Bound] = {}
        self.outcomes: list[MatchingOutcome] = []
        self.spent, self.total = 0.0, float(budget.opening * tuning.ROUND_COST + tuning.READING_COST)
        self._minor: Problem | None = None
        self._sdp: SdpBounds | None = None
        self._trees: TreeSearch | None = None
        self._tree_effort = 0.0
        self._guide: tuple[Labels, int, int]
        self.steps = self._steps()

    @property
    def best(self) -> Bound:
        return max(self.bounds.values(), key=lambda bound: bound.value, default=Bound())

    @property
    def tree_value(self) -> float:
        """The trees' bound before it is rounded up, which shows a small gain too."""
        return float(self._trees.packing.value) if self._trees else 0.0

    def prepare(self) -> Problem:
        """The minor that MMWU works on."""
        self._minor = self._minor or contract(self._piece.problem, self._piece.groups, self._run.stop.check)
        return self._minor

    def aim(self) -> None:
        """Take the best partition so far as a guide."""
        self._guide = self._run.labels[self._piece.vertices], self._run.weight, self._run.separator_count
        if self._trees:
            self._trees.aim_at(*self._guide)

    def more_rounds(self) -> Iterator[None]:
        """The rest of the budget, and after that twice the rounds so far, as far as memory allows."""
        if search := self._search:
            doubled = min(2 * search.rounds, int(most_rounds(search.problem)))
            yield from self._rounds(search, max(doubled, self._budget.rounds))

    def more_trees(self) -> Iterator[None]:
        """The budget, and after that as much again as all the trees so far have had."""
        effort = self._tree_effort or self._budget.tree_effort
        self._tree_effort += effort
        yield from self._grow(self._tree_budget(effort))

    def wind_up(self) -> None:
        """After a stop, keep what the unfinished work proves."""
        if self._trees:
            self._trees.packing.review(self._run.threads)
            self._keep("trees", self._trees.packing.bound)
        if self._sdp and (bound := self._sdp.read_after_stop()):
            self._keep("sdp", bound)

    @cached_property
    def _search(self) -> AlphaSearch | None:
        """A tree is reduced to one vertex, which leaves no flow to run."""
        minor, run = self.prepare(), self._run
        return AlphaSearch(minor, run.rng(SDP_STREAM, self._number), run) if minor.n > 1 else None

    def _tree_budget(self, effort: float) -> TreeBudget:
        return tree_budget(self._piece.problem, effort, self._guide[2], self._piece.excess)

    def _steps(self) -> Iterator[None]:
        """The likelier method gets its whole budget. The other follows only if it still promises more."""
        budget, search = self._budget, self._search
        trees = self._tree_budget(budget.tree_effort)
        if search is None or trees.trees >= tuning.ENOUGH_TREES * self._guide[2]:
            self.total += trees.cost
            growing = self.more_trees()
            if search and budget.opening == 1 < budget.rounds:
                # Whole trees wait, since branching may make them needless.
                self._open_lean(
                    search, growing, tuning.BESIDE_OPENING * trees.cost * bool(trees.per_skeleton)
                )
                yield
            elif search:
                yield from self._rounds(search, budget.opening)
            yield from growing
            share = tuning.MESH_SDP_SHARE if trees.per_skeleton else tuning.SDP_SHARE
            if search and self.best.value < share * self._run.weight:
                yield from self._rounds(search, budget.rounds)
        else:
            yield from self._rounds(search, budget.rounds)
            _, weight, count = self._guide
            trees = self._tree_budget(budget.tree_effort)
            if tuning.TREE_SHARE * trees.trees * weight > self.best.value * count:
                self.total += trees.cost
                yield from self.more_trees()

    def _open_lean(self, search: AlphaSearch, growing: Iterator[None], work: float) -> None:
        """A single round proves too little to be read, and one flow gives the search its hints.

        That flow is long and has one thread, so the trees do this much work beside it.
        """

        def grow() -> None:
            while self.spent < work and not self._run.over and not next(growing, True):
                pass

        search.plan(1, is_lean=True)
        self._sdp = SdpBounds(search, self._piece.groups, self._run)
        self.outcomes = search.step(grow)
        self.spent += tuning.ROUND_COST + tuning.READING_COST

    def _rounds(self, search: AlphaSearch, rounds: int) -> Iterator[None]:
        """Go on to this many rounds. The bound is read at the end, and for a stop's sake as they double."""
        if rounds <= search.rounds:
            return
        self.total += (rounds - max(search.rounds, self._budget.opening)) * tuning.ROUND_COST
        sdp = self._sdp = self._sdp or SdpBounds(search, self._piece.groups, self._run)
        search.plan(rounds)
        while search.rounds < rounds:
            self.outcomes = [*self.outcomes, *search.step()][-tuning.KEPT_OUTCOMES :]
            self.spent += tuning.ROUND_COST
            doubled = max(2 * sdp.rounds_read, 2) <= search.rounds <= 0.7 * rounds
            if doubled or search.rounds == rounds:
                is_final = search.rounds == rounds >= self._budget.rounds
                self._run.enter(phases.READING)
                self._keep("sdp", sdp.read(tuning.FINAL if is_final else tuning.INTERIM))
                self.spent += tuning.READING_COST
            if search.rounds >= self._budget.opening:
                yield

    def _grow(self, budget: TreeBudget) -> Iterator[None]:
        """The trees are not reduced: they gain by leaving out the leaves of a hub that they pass through."""
        run, before = self._run, 0.0
        if not budget.trees or np.count_nonzero(self._piece.groups >= 0) < 2:
            return
        run.enter(phases.TREES, 0)
        if self._trees is None:
            trees = TreeSearch(self._piece.problem, run.rng(TREE_STREAM, self._number), run.stop, run.threads)
            trees.aim_at(*self._guide)
            self._trees = trees
        for done in self._trees.batches(budget):
            self.spent, before = self.spent + (done - before) * budget.cost, done
            self._keep("trees", self._trees.packing.bound)
            run.enter(phases.TREES, done)
            yield

    def _keep(self, source: BoundSource, bound: Bound) -> None:
        if source not in self.bounds or bound.value > self.bounds[source].value:
            self.bounds[source] = bound
            self._publish()
