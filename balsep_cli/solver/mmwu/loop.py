"""The MMWU loop, one round at a time: embed the feedback so far, and ask the oracle for more."""

from collections.abc import Callable

import numpy as np

from balsep_cli.arrays import Reals
from balsep_cli.problem import Problem
from balsep_cli.solver.flow.contract import Engine
from balsep_cli.solver.mmwu.constants import Constants
from balsep_cli.solver.mmwu.dual import Dual
from balsep_cli.solver.mmwu.embedding import AdaptiveEmbedding, literal_embedding
from balsep_cli.solver.mmwu.feedback import Vectors
from balsep_cli.solver.mmwu.matching import Matching
from balsep_cli.solver.mmwu.oracle import Answer, Oracle
from balsep_cli.solver.runtime.events import Tally
from balsep_cli.solver.runtime.stop import Stop


class Loop:
    def __init__(
        self,
        problem: Problem,
        constants: Constants,
        engine: Engine,
        rng: np.random.Generator,
        stop: Stop,
        tally: Tally,
        report: Callable[[], None],
    ) -> None:
        self._problem, self._constants, self._rng, self._tally = problem, constants, rng, tally
        self.dual = Dual(problem)
        self._adaptive = AdaptiveEmbedding(problem, stop)
        self._oracle = Oracle(problem, constants, Matching(problem, constants, engine, tally), rng, report)

    def embed(self, alpha: float, weights: Reals) -> Vectors:
        gaussian = self._rng.standard_normal((self._problem.n, self._constants.columns), dtype=np.float32)
        if self._constants.eta is None:
            return self._adaptive(self.dual, weights, gaussian)
        return literal_embedding(self.dual, self._constants.eta / alpha, gaussian)

    def round(self, alpha: float, weights: Reals) -> tuple[Vectors, Answer]:
        """One iteration of the paper's Algorithm 1, with `weights` as the vertices' weights."""
        vectors = self.embed(alpha, weights)
        answer = self._oracle(vectors, alpha, weights, self.dual.load)
        for feedback in answer.feedback:
            self.dual.add(feedback)
            self._tally.feedback[feedback.kind] += 1
        self._tally.rounds += 1
        return vectors, answer
