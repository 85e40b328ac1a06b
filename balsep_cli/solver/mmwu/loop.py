"""The MMWU loop, one round at a time: embed the feedback so far, and ask the oracle for more."""

import numpy as np

from balsep_cli.arrays import Reals
from balsep_cli.problem import Problem
from balsep_cli.solver.mmwu.dual import Dual
from balsep_cli.solver.mmwu.embedding import AdaptiveEmbedding
from balsep_cli.solver.mmwu.feedback import Vectors
from balsep_cli.solver.mmwu.oracle import Answer, Oracle
from balsep_cli.solver.mmwu.tuning import Constants
from balsep_cli.solver.runtime.run import Run

# Rows of random numbers that are drawn between two looks at the stop.
DRAWN_ROWS = 50_000


class Loop:
    """`weights` are the vertices' weights, w in the paper."""

    def __init__(
        self, problem: Problem, weights: Reals, constants: Constants, rng: np.random.Generator, run: Run
    ) -> None:
        self._weights, self._constants, self._rng = weights, constants, rng
        self.dual, self.oracle = Dual(problem), Oracle(problem, constants, rng, run)
        self._stop = run.stop
        self._adaptive = AdaptiveEmbedding(problem, weights, rng, run)

    def round(self, alpha: float) -> Answer:
        """One iteration of the paper's Algorithm 1."""
        answer = self.oracle(self._embed(self._gaussian(), alpha), alpha, self._weights, self.dual.load)
        for feedback in answer.feedback:
            self.dual.add(feedback)
        return answer

    def release(self) -> None:
        """Give up the memory that can be made again. The oracle then needs an engine."""
        self.oracle.release()
        self.dual.release()

    def _gaussian(self) -> Vectors:
        gaussian = np.empty((len(self._weights), self._constants.columns), np.float32)
        for first in range(0, len(gaussian), DRAWN_ROWS):
            self._stop.check()
            self._rng.standard_normal(dtype=np.float32, out=gaussian[first : first + DRAWN_ROWS])
        return gaussian

    def _embed(self, gaussian: Vectors, alpha: float) -> Vectors:
        """The paper's step η goes by α. This embedding fits its own."""
        return self._adaptive(self.dual, gaussian)
