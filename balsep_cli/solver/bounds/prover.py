"""The lower bound of one solve: trees first, and the SDP where they are falling short.

Work is counted in trees, each a few passes over the graph, so the bound never depends on the clock.
"""

from collections.abc import Generator, Iterator

from balsep_cli.arrays import Labels, Reals
from balsep_cli.problem import Problem
from balsep_cli.proof.check import check_evidence
from balsep_cli.proof.trivial import check_trivial
from balsep_cli.solver.bounds._layout import largest_piece
from balsep_cli.solver.bounds.trees import TreeSearch
from balsep_cli.solver.runtime.events import Bound
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.runtime.stop import Stopped

TREE_STREAM, SDP_STREAM = 4001, 4002
# At effort 1 a graph between these sizes gets over half of MOST_TREES. A smaller one needs fewer; on a larger
# one they thin out by this power of its size, so ten times the graph takes about twice as long.
MOST_TREES, SMALL_SIZE, LARGE_SIZE, THINNING = 1500, 2500, 34_000, 0.8
# A tree takes as long over this many arcs as over one vertex.
ARCS_PER_VERTEX = 12
# The trees get this share of the budget to show where they are heading.
TRIAL_SHARE = 0.25
# The SDP is tried when their forecast, which runs a little high, is below this share of the weight.
SDP_SHARE = 0.45
# In trees: the cost of an MMWU round, and of fitting and checking the dual. Later rounds add little.
ROUND_COST, FIT_COST, MIN_ROUNDS, MAX_ROUNDS = 200, 1500, 3, 8
# Where this many times the trees would prove this much more, the separator is too large for the budget to
# cover with trees, and the SDP may take that long instead.
OVERDRAFT, STARVED_GAIN = 3.2, 1.12


def trivial_bound(problem: Problem) -> Bound:
    """The bound from sizes, degrees and components. It needs no evidence: the checker works it out."""
    return Bound(check_trivial(problem))


def tree_budget(problem: Problem, effort: float) -> int:
    size = problem.n + len(problem.indices) / ARCS_PER_VERTEX
    return int(
        effort * MOST_TREES * (1 + SMALL_SIZE / max(size, 1)) ** -0.5 / (1 + size / LARGE_SIZE) ** THINNING
    )


class Prover:
    """Spends its budget in instalments. Every bound that it gives out is one that the checker confirmed."""

    def __init__(self, run: Run, effort: float) -> None:
        self._run, self._budget = run, tree_budget(run.problem, effort)
        self._labels, self._weight = run.labels, run.weight
        self._share_allowed, self._spent, self._planned = 0.0, 0, self._budget
        self._bound = Bound()
        self._hints: list[Reals] = []
        self._trees: TreeSearch | None = None
        self._work = self._plan()

    def advance(self, share: float, labels: Labels, weight: int) -> Bound:
        """Spend this share of the budget, or less if the bound meets the weight or the run is stopped."""
        self._share_allowed += share
        self._labels, self._weight = labels, weight
        if self._trees and weight:
            self._trees.aim_at(labels, weight)
        try:
            while self._bound.value < weight and self._may_go_on() and next(self._work, False):
                pass
        except Stopped:
            if self._trees:
                self._trees.packing.review()
                self._keep(self._trees.packing.bound)
        return self._bound

    def take_hints(self) -> list[Reals]:
        """The projections of the MMWU rounds since the last call."""
        hints, self._hints = self._hints, []
        return hints

    def finish(self) -> Bound:
        """The best confirmed bound. This frees the workspaces, and takes no time."""
        self._work.close()
        self._trees = None
        return self._bound

    def _may_go_on(self) -> bool:
        # The last instalment finishes whatever is under way.
        return self._share_allowed > 1 - 1e-9 or self._spent < self._share_allowed * self._planned

    def _keep(self, bound: Bound) -> None:
        if bound.value > self._bound.value:
            self._bound = bound

    def _plan(self) -> Generator[bool, None, None]:
        problem, stop = self._run.problem, self._run.stop
        stop.check()
        self._keep(trivial_bound(problem))
        yield True
        order = largest_piece(problem.indptr, problem.indices, problem.costs, problem.sizes)
        stop.check()
        # Both bounds need one piece that is too large for a side, and a path in it.
        if not self._budget or len(order) < 2 or problem.sizes[order].sum() <= problem.max_side:
            return
        trees = self._trees = TreeSearch(problem, order, self._budget, self._run.rng(TREE_STREAM), stop)
        trees.aim_at(self._labels, self._weight)
        batches = trees.batches()
        yield from self._grow(trees, batches, TRIAL_SHARE * self._budget)
        if rounds := self._sdp_rounds(trees):
            yield from self._solve_sdp(rounds)
            trees.planned -= rounds * ROUND_COST + FIT_COST
            if trees.planned <= trees.grown or trees.forecast(trees.planned) <= self._bound.value:
                return
        yield from self._grow(trees, batches, float("inf"))

    def _sdp_rounds(self, trees: TreeSearch) -> int:
        """The MMWU rounds worth running: none if the trees are doing well or the budget is too small."""
        expected = trees.forecast(self._budget)
        starved = trees.forecast(int(OVERDRAFT * self._budget)) > STARVED_GAIN * expected
        allowance = int(self._budget * (OVERDRAFT if starved else 1)) - self._spent
        rounds = min((allowance - FIT_COST) // ROUND_COST, MAX_ROUNDS)
        return rounds if rounds >= MIN_ROUNDS and expected < SDP_SHARE * self._weight else 0

    def _grow(self, trees: TreeSearch, batches: Iterator[None], until: float) -> Iterator[bool]:
        before = self._spent - trees.grown
        for _ in batches:
            self._spent = before + trees.grown
            self._keep(trees.packing.bound)
            yield True
            if trees.grown >= until:
                return

    def _solve_sdp(self, rounds: int) -> Iterator[bool]:
        # Imported late: these load SciPy, which most runs never need.
        from balsep_cli.solver.bounds.sdp import sdp_bound
        from balsep_cli.solver.mmwu.search import AlphaSearch

        run, settings = self._run, self._run.settings
        self._planned = max(self._planned, self._spent + rounds * ROUND_COST + FIT_COST)
        rng, tally = run.rng(SDP_STREAM), run.new_tally()
        search = AlphaSearch(
            run.problem, settings.eps, rounds, settings.flow, rng, run.stop, tally, run.report
        )
        while not search.done:
            self._hints.append(search.step(self._weight).score)
            self._spent += ROUND_COST
            yield True
        claim = sdp_bound(search, run.stop)
        if claim.value > self._bound.value:
            verdict = check_evidence(run.problem, claim.evidence, run.stop.check)
            self._keep(Bound(verdict.lower_bound, "sdp", claim.evidence))
        self._spent += FIT_COST
        yield True
