"""The fit of y and μ to a graph H, from a low-rank solution of min L(H)•X with unit, balanced vectors."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from balsep_cli.arrays import Reals
from balsep_cli.problem import Problem
from balsep_cli.solver.bounds import tuning
from balsep_cli.solver.bounds.kernels import RANK, sweep


class Fit:
    """Keeps its vectors and μ from one H to the next. Sizes are shares of 1, and H's amounts add up to n."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._total_size = problem.total_size
        self._sizes: Reals = problem.sizes / problem.total_size
        self._slack = max(2 * problem.max_side - problem.total_size, 0)
        self.vectors = rng.standard_normal((problem.n, RANK), dtype=np.float32)
        self.vectors /= np.sqrt(np.einsum("ij,ij->i", self.vectors, self.vectors))[:, None]
        self._centre: Reals = np.einsum("i,ij->j", self._sizes, self.vectors)
        self._mu = self._multiplier = 0.2 * problem.n
        self._unit = 1.0

    def aim_at(self, separator_size: float) -> None:
        """The size that the bound will buy, which adds to the imbalance. Call it before `improve`."""
        self._reach = max((self._slack + separator_size) / self._total_size, tuning.MIN_REACH)
        # Where one vertex can move the centre far, a stiff multiplier would swing and never settle.
        self._stiffness = min(tuning.STIFFNESS, self._reach / (2 * self._sizes.max()))

    def improve(self, graph: "csr_array[Any]", sweeps: int, poll: Callable[[], None]) -> None:
        self._unit = float(np.abs(graph.data).sum(dtype=np.float64)) / len(self._sizes) or 1.0
        amounts = self._amounts(graph)
        indptr = graph.indptr.astype(np.int32, copy=False)
        indices = graph.indices.astype(np.int32, copy=False)
        for left in range(sweeps, 0, -1):
            poll()
            momentum = tuning.MOMENTUM if left > sweeps * tuning.CALM_SHARE else 0.0
            pulls = self._sizes, self._mu, self._reach, self._stiffness, momentum
            self._multiplier = sweep(indptr, indices, amounts, *pulls, self.vectors, self._centre)
            self._mu += tuning.TRACKING * (self._multiplier - self._mu)

    def multipliers(self, graph: "csr_array[Any]") -> tuple[Reals, float]:
        """The y and μ at which the vectors are stationary. At the optimum their matrix is semidefinite."""
        multiplier = self._multiplier * self._unit
        along_centre = np.einsum("ij,j->i", self.vectors, self._centre)
        scaled = csr_array((self._amounts(graph), graph.indices, graph.indptr), shape=graph.shape)
        pulls = np.asarray(scaled @ self.vectors)
        agreement = np.einsum("ij,ij->i", pulls, self.vectors, dtype=np.float64) * self._unit
        y = graph.sum(axis=1) - agreement + multiplier * self._sizes * along_centre
        return y, multiplier / self._total_size**2

    def _amounts(self, graph: "csr_array[Any]") -> NDArray[np.float32]:
        amounts: NDArray[np.float32] = np.divide(graph.data, self._unit, dtype=np.float32)
        return amounts
