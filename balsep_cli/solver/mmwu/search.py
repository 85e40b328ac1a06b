"""The binary search on α, which drives the MMWU loop and carries its flows from step to step."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from balsep_cli.arrays import Labels, Reals
from balsep_cli.problem import SEPARATOR, SIDE_A, Problem
from balsep_cli.solver.flow.choice import make_engine
from balsep_cli.solver.mmwu.constants import Constants, practical_constants
from balsep_cli.solver.mmwu.dual import Dual
from balsep_cli.solver.mmwu.loop import Loop
from balsep_cli.solver.refine._components import Components
from balsep_cli.solver.runtime.events import Tally
from balsep_cli.solver.runtime.settings import EngineName
from balsep_cli.solver.runtime.stop import Stop

# The search ends when the interval's ends are this close. Reopening keeps a real run's further apart.
CLOSED = 1.25


@dataclass(frozen=True, eq=False)
class Round:
    """`score` is the projection whose flow met the tightest cut. The `cuts` need not be balanced."""

    score: Reals
    cuts: list[Labels]


class AlphaSearch:
    """Up to `rounds` MMWU rounds, one for each call of `step`. `report` is called after each flow."""

    def __init__(
        self,
        problem: Problem,
        eps: float,
        rounds: int,
        engine_name: EngineName,
        rng: np.random.Generator,
        stop: Stop,
        tally: Tally,
        report: Callable[[], None],
        constants: Constants | None = None,
    ) -> None:
        self.problem, self.rng = problem, rng
        self.constants = constants or practical_constants(problem, eps, rounds)
        self.best_weight = int(problem.costs.sum())
        self._tally = tally
        tally.vertices, tally.planned_rounds = problem.n, rounds
        self._needs_cut = len(problem.indices) > 0 and problem.total_size > problem.max_side
        self._rounds_left = rounds
        self._rounds_at_alpha = 0
        self._low, self._high = 0.0, self.constants.alpha_ceiling * max(self.best_weight, 1)
        engine = make_engine(engine_name, problem.indptr, problem.indices, stop)
        self._loop = Loop(
            _without_small_components(problem), self.constants, engine, rng, stop, tally, report
        )

    @property
    def dual(self) -> Dual:
        return self._loop.dual

    @property
    def weights(self) -> Reals:
        """The costs, capped: a vertex dearer than the best separator is in no better one."""
        return np.minimum(self.problem.costs, max(self.best_weight, 1)).astype(np.float64)

    @property
    def done(self) -> bool:
        closed = self._high <= max(CLOSED * self._low, 0 if self.constants.keep_flows else 1)
        return self._rounds_left <= 0 or closed or not self._needs_cut

    def projection(self) -> Reals:
        """A projection of the present vectors, which costs no flow. Raises `Stopped`."""
        if not self._needs_cut:
            return np.arange(self.problem.n, dtype=np.float64)
        return self._loop.embed(self._high, self.weights)[:, 0].astype(np.float64)

    def step(self, best_weight: int) -> Round:
        """One round. `best_weight` is the lightest valid separator known. Raises `Stopped`."""
        if not self._needs_cut:
            return Round(self.projection(), [])
        self.best_weight = best_weight
        self._lower_ceiling(self.constants.alpha_ceiling * max(best_weight, 1))
        if not self._rounds_at_alpha:
            self._tally.alpha_steps += 1
            if not self.constants.keep_flows:
                self._loop.dual = Dual(self.problem)
        self._tally.alpha_interval = (self._low, self._high)
        alpha = (self._low + self._high) / 2
        vectors, answer = self._loop.round(alpha, self.weights)
        self._rounds_left -= 1
        self._rounds_at_alpha += 1
        if not answer.met or self._rounds_at_alpha == self.constants.rounds_per_alpha:
            self._bisect(alpha, answer.met)
        tightest = min(answer.outcomes, key=lambda outcome: outcome.routed, default=None)
        score = tightest.score if tightest else vectors[:, 0].astype(np.float64)
        return Round(score, [outcome.labels for outcome in answer.outcomes])

    def _bisect(self, alpha: float, met: bool) -> None:
        """A few rounds are weak evidence, so the far end of the interval gives way to a new verdict."""
        self._rounds_at_alpha = 0
        if met:
            self._low, self._high = alpha, max(self._high, alpha * self.constants.reopening)
        else:
            self._lower_ceiling(alpha)

    def _lower_ceiling(self, ceiling: float) -> None:
        self._high = min(self._high, ceiling)
        self._low = min(self._low, self._high / self.constants.reopening)


def _without_small_components(problem: Problem) -> Problem:
    """Where one piece is too large for a side, the rest gets size 0: no flow can cross a free vertex."""
    free = np.where(problem.costs == 0, SEPARATOR, SIDE_A).astype(np.int8)
    piece_of, totals = Components(problem, free).pieces()
    if totals.max(initial=0) <= problem.max_side:
        return problem
    return replace(problem, sizes=problem.sizes * (piece_of == totals.argmax()))
