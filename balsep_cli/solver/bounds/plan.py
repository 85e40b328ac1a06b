"""The proof for one piece: MMWU rounds first, and then more rounds or trees, whichever promises more."""

from collections.abc import Iterator

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.problem import SEPARATOR
from balsep_cli.proof.minor import contract
from balsep_cli.solver.bounds import tuning
from balsep_cli.solver.bounds.budget import Budget
from balsep_cli.solver.bounds.pieces import Piece
from balsep_cli.solver.bounds.sdp import SdpBounds
from balsep_cli.solver.bounds.trees import TreeSearch
from balsep_cli.solver.mmwu.matching import MatchingOutcome
from balsep_cli.solver.mmwu.search import AlphaSearch
from balsep_cli.solver.runtime.events import Bound, BoundSource
from balsep_cli.solver.runtime.run import Run

TREE_STREAM, SDP_STREAM = 4001, 4002


class Plan:
    """`steps` does the work, pausing often, and raises `Stopped`. `spent` of `total` is done, in trees.

    `bounds` has the best that each method has proved on the piece. All of them came from the checker's code.
    """

    def __init__(self, piece: Piece, budget: Budget, run: Run, number: int) -> None:
        self._piece, self._budget, self._run, self._number = piece, budget, run, number
        self.bounds: dict[BoundSource, Bound] = {}
        self.outcomes: list[MatchingOutcome] = []
        self.spent, self.total = 0, budget.opening * tuning.ROUND_COST + tuning.READING_COST
        self._sdp: SdpBounds | None = None
        self._trees: TreeSearch | None = None
        self._guide: tuple[Labels, int, int]
        self.steps = self._steps()

    @property
    def best(self) -> Bound:
        return max(self.bounds.values(), key=lambda bound: bound.value, default=Bound())

    def aim(self) -> None:
        """Take the best partition so far as a guide."""
        labels = self._run.labels
        self._guide = (
            labels[self._piece.vertices],
            self._run.weight,
            int(np.count_nonzero(labels == SEPARATOR)),
        )
        if self._trees:
            self._trees.aim_at(*self._guide)

    def wind_up(self) -> None:
        """After a stop, keep what the unfinished work proves."""
        if self._trees:
            self._trees.packing.review()
            self._keep("trees", self._trees.packing.bound)
        if self._sdp and (bound := self._sdp.read_after_stop()):
            self._keep("sdp", bound)

    def _steps(self) -> Iterator[None]:
        """The likelier method gets its whole budget. The other follows only if it still promises more."""
        budget, run = self._budget, self._run
        contracted = contract(self._piece.problem, self._piece.groups, run.stop.check)
        # A tree is reduced to one vertex, which leaves no flow to run.
        search = AlphaSearch(contracted, run.rng(SDP_STREAM, self._number), run) if contracted.n > 1 else None
        if search is None or budget.trees >= tuning.ENOUGH_TREES * self._guide[2]:
            self.total += budget.trees
            if search:
                yield from self._rounds(search, budget.opening)
            yield from self._grow()
            if search and search.rounds < budget.rounds and self.best.value < tuning.SDP_SHARE * run.weight:
                yield from self._rounds(search, budget.rounds)
        else:
            yield from self._rounds(search, budget.rounds)
            _, weight, count = self._guide
            if tuning.TREE_SHARE * budget.trees * weight > self.best.value * count:
                self.total += budget.trees
                yield from self._grow()

    def _rounds(self, search: AlphaSearch, rounds: int) -> Iterator[None]:
        """Go on to this many rounds. The bound is read at the end, and for a stop's sake as they double."""
        self.total += (rounds - max(search.rounds, self._budget.opening)) * tuning.ROUND_COST
        sdp = self._sdp = self._sdp or SdpBounds(search, self._piece.groups, self._run)
        search.plan(rounds)
        while search.rounds < rounds:
            self.outcomes = [*self.outcomes, *search.step()][-tuning.KEPT_OUTCOMES :]
            self.spent += tuning.ROUND_COST
            doubled = max(2 * sdp.rounds_read, 2) <= search.rounds <= 0.7 * rounds
            if last := search.rounds == self._budget.rounds:
                search.finish()
            # One round proves too little to pay for a slow reading.
            if doubled or last or (search.rounds == rounds and (rounds > 1 or sdp.is_quick)):
                self._keep("sdp", sdp.read(tuning.FINAL if last else tuning.INTERIM))
                self.spent += tuning.READING_COST
            if search.rounds >= self._budget.opening:
                yield

    def _grow(self) -> Iterator[None]:
        """The trees are not reduced: they gain by leaving out the leaves of a hub that they pass through."""
        planned, run, before = self._budget.trees, self._run, self.spent
        if not planned or np.count_nonzero(self._piece.groups >= 0) < 2:
            return
        rng = run.rng(TREE_STREAM, self._number)
        trees = self._trees = TreeSearch(self._piece.problem, planned, rng, run.stop, run.threads)
        trees.aim_at(*self._guide)
        for _ in trees.batches():
            self.spent = before + trees.grown
            self._keep("trees", trees.packing.bound)
            yield

    def _keep(self, source: BoundSource, bound: Bound) -> None:
        if source not in self.bounds or bound.value > self.bounds[source].value:
            self.bounds[source] = bound
