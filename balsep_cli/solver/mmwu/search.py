"""The binary search on α, which drives the MMWU loop and carries its flows from step to step."""

import numpy as np

from balsep_cli.arrays import Reals
from balsep_cli.problem import Problem
from balsep_cli.solver.flow.choice import choose_engine
from balsep_cli.solver.mmwu.dual import Dual
from balsep_cli.solver.mmwu.loop import Loop
from balsep_cli.solver.mmwu.matching import MatchingOutcome
from balsep_cli.solver.mmwu.tuning import FLOWS_PER_ROUND, Constants, practical_constants
from balsep_cli.solver.runtime.run import Run


class AlphaSearch:
    """MMWU rounds on a connected problem that is too large for a side, one for each call of `step`.

    `bracket` holds the next α. It follows the oracle's verdicts, which steer the flows and prove nothing.
    """

    loop_type = Loop

    def __init__(
        self, problem: Problem, rng: np.random.Generator, run: Run, constants: Constants | None = None
    ) -> None:
        self.problem, self.rng, self._run = problem, rng, run
        self.constants = constants or practical_constants(problem, run.settings.eps)
        # A vertex dearer than the best separator is in no better one.
        self.weights: Reals = np.minimum(problem.costs, run.weight).astype(np.float64)
        self.bracket = 0.0, self.constants.alpha_ceiling * run.weight
        self.rounds = self.planned = self._rounds_at_alpha = 0
        self._loop = self.loop_type(problem, self.weights, self.constants, rng, run)
        run.tally.vertices = max(run.tally.vertices, problem.n)

    @property
    def dual(self) -> Dual:
        return self._loop.dual

    def plan(self, rounds: int) -> None:
        """Announce this many rounds in all, and choose the engine for those that are still to come."""
        run, problem = self._run, self.problem
        run.tally.planned_rounds += rounds - self.planned
        self.planned = rounds
        flows = FLOWS_PER_ROUND * run.tally.planned_rounds
        self._loop.oracle.use(choose_engine(run.settings.flow, problem.indptr, problem.indices, flows))
        run.report()

    def step(self) -> list[MatchingOutcome]:
        """One round, and where each of its flows ended. Raises `Stopped`."""
        if not self._rounds_at_alpha:
            self._run.tally.alpha_steps += 1
            if not self.constants.keep_flows:
                self._loop.dual = Dual(self.problem)
        alpha = sum(self.bracket) / 2
        answer = self._loop.round(alpha)
        self.rounds += 1
        self._rounds_at_alpha += 1
        if not answer.met or self._rounds_at_alpha == self.constants.rounds_per_alpha:
            self._bisect(alpha, answer.met, answer.outcomes)
        self._run.report()
        return answer.outcomes

    def finish(self) -> None:
        """After the last round, free the memory of the engines and the embedding for reading the bound."""
        self._loop.release()

    def _bisect(self, alpha: float, met: bool, outcomes: list[MatchingOutcome]) -> None:
        """A round is weak evidence and capacities change, so the far end gives way to a new verdict."""
        self._rounds_at_alpha = 0
        (low, high), constants = self.bracket, self.constants
        if met:
            self.bracket = alpha, max(high, alpha * constants.reopening)
        elif constants.keep_flows:
            # The next α is the one at which these flows would only just have counted as routed.
            share = float(np.mean([outcome.routed for outcome in outcomes])) / constants.shortfall
            self.bracket = alpha * max(2 * share - 1, 0), alpha
        else:
            self.bracket = low, alpha
