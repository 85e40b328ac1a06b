"""The binary search on α, which drives the MMWU loop and carries its flows from step to step."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from balsep_cli.arrays import Reals
from balsep_cli.problem import Problem
from balsep_cli.solver.flow.choice import choose_engine
from balsep_cli.solver.mmwu.dual import Dual
from balsep_cli.solver.mmwu.loop import Loop
from balsep_cli.solver.mmwu.matching import MatchingOutcome
from balsep_cli.solver.mmwu.oracle import Answer
from balsep_cli.solver.mmwu.tuning import FLOWS_PER_ROUND, LEAST_SHARE, Constants, practical_constants
from balsep_cli.solver.runtime import phases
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
        self.rounds = self.planned = self._first = self._rounds_at_alpha = 0
        self._loop = self.loop_type(problem, self.weights, self.constants, rng, run)
        run.tally.vertices = max(run.tally.vertices, problem.n)

    @property
    def dual(self) -> Dual:
        return self._loop.dual

    def plan(self, rounds: int, is_lean: bool = False) -> None:
        """Announce this many rounds in all, and choose the engine for the rest. A lean round has one flow."""
        run, problem = self._run, self.problem
        run.tally.planned_rounds += rounds - self.planned
        self._first, self.planned = self.rounds, rounds
        # A first round is likely to be followed by another.
        flows = FLOWS_PER_ROUND * max(run.tally.planned_rounds, 2)
        self._engine = choose_engine(run.settings.flow, problem.indptr, problem.indices, flows)
        self._is_lean = is_lean

    def step(self, beside: Callable[[], None] | None = None) -> list[MatchingOutcome]:
        """One round, and where each of its flows ended. This thread runs `beside`. Raises `Stopped`."""
        run, tally = self._run, self._run.tally
        if not self._rounds_at_alpha:
            tally.alpha_steps += 1
            if not self.constants.keep_flows:
                self._loop.dual = Dual(self.problem)
        tally.alpha_range, alpha = self.bracket, sum(self.bracket) / 2
        run.enter(phases.ORACLE, (self.rounds - self._first) / max(self.planned - self._first, 1))

        def run_round() -> Answer:
            self._loop.oracle.use(self._engine, self._is_lean)
            answer = self._loop.round(alpha)
            if self.rounds + 1 == self.planned:
                self._loop.release()
            self._count(answer)
            return answer

        answer = run.threads.both(beside, run_round)[1] if beside else run_round()
        self.rounds += 1
        self._rounds_at_alpha += 1
        if not answer.met or self._rounds_at_alpha == self.constants.rounds_per_alpha:
            self._bisect(alpha, answer.met, answer.outcomes)
        run.report()
        return answer.outcomes

    def _count(self, answer: Answer) -> None:
        """Another thread may report meanwhile, so `max_flows` is replaced whole, and `rounds` comes last."""
        tally = self._run.tally
        flows = Counter({self._engine: sum(outcome.max_flows for outcome in answer.outcomes)})
        tally.max_flows = tally.max_flows + flows
        tally.feedback.update(feedback.kind for feedback in answer.feedback)
        tally.verdict = "feedback" if answer.met else "cut"
        tally.routed = float(np.mean([each.routed for each in answer.outcomes])) if answer.outcomes else None
        tally.rounds += 1

    def _bisect(self, alpha: float, met: bool, outcomes: list[MatchingOutcome]) -> None:
        """A round is weak evidence and capacities change, so the far end gives way to a new verdict."""
        self._rounds_at_alpha = 0
        (low, high), constants = self.bracket, self.constants
        if met:
            self.bracket = alpha, max(high, alpha * constants.reopening)
        elif constants.keep_flows:
            # The next α is the one at which these flows would only just have counted as routed.
            share = float(np.mean([outcome.routed for outcome in outcomes])) / constants.shortfall
            share = max(share, LEAST_SHARE)
            self.bracket = alpha * max(2 * share - 1, 0), alpha * min(2 * share, 1)
        else:
            self.bracket = low, alpha
