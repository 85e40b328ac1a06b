"""The numerical half of the SDP checker: a floor under the smallest eigenvalue, with stated margins."""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from balsep_cli.arrays import Amounts, Reals
from balsep_cli.core.threads import Threads
from balsep_cli.row_blocks import RowBlocks

# Up to this many vertices a dense Cholesky factorisation decides, and nothing is left to chance.
DENSE_VERTICES = 800
# Covers all floating-point error on a matrix of norm 2; Cholesky's own is below 1e-9 at that size.
ROUNDING = 1e-6
# The chance that one Lanczos run gives a floor that is too high. A check makes at most two runs.
FAILURE = 5e-10
# These halvings find a Ritz value to within 1e-11.
BISECTIONS = 40
SCALED_ROWS = 2**14


class ScaledMatrix:
    """D^-1/2 M D^-1/2 for M = L(H) - diag(y) + μ s sᵀ.

    D is at least half of the absolute sum of each row of M, so all eigenvalues lie in [-2, 2].
    """

    def __init__(
        self,
        graph: "csr_array[np.int64]",
        sizes: Amounts,
        y: Reals,
        mu: float,
        threads: Threads | None = None,
    ) -> None:
        amounts = np.abs(graph.data, dtype=np.float64)
        unsigned = csr_array((amounts, graph.indices, graph.indptr), shape=graph.shape)
        absolute: Reals = np.asarray(unsigned @ np.ones(len(y)))
        self.scale: Reals = 1 + absolute + (np.abs(y) + mu * sizes * float(sizes.sum())) / 2
        root = np.sqrt(self.scale)
        self._diagonal: Reals = (graph.sum(axis=1) - y) / self.scale
        self._balance: Reals = math.sqrt(mu) * sizes / root
        # A block of rows at a time, which spares two more copies of the entries.
        for first in range(0, len(y), SCALED_ROWS):
            ends = graph.indptr[first : first + SCALED_ROWS + 1]
            entries = slice(ends[0], ends[-1])
            np.divide(graph.data[entries], root[graph.indices[entries]], out=amounts[entries])
            amounts[entries] /= np.repeat(root[first : first + SCALED_ROWS], np.diff(ends))
        self._graph = RowBlocks(csr_array((amounts, graph.indices, graph.indptr), shape=graph.shape), threads)

    def times(self, x: Reals) -> Reals:
        product: Reals = self._diagonal * x
        product -= self._graph @ x
        product += self._balance * _dot(self._balance, x)
        return product

    def dense(self) -> Reals:
        between: Reals = self._graph @ np.eye(len(self.scale))
        return np.diag(self._diagonal) - between + np.outer(self._balance, self._balance)


def factorises_above(matrix: ScaledMatrix, floor: float) -> bool:
    try:
        np.linalg.cholesky(matrix.dense() - (floor + ROUNDING) * np.eye(len(matrix.scale)))
    except np.linalg.LinAlgError:
        return False
    return True


def lanczos_floor(
    matrix: ScaledMatrix, steps: int, rng: np.random.Generator, poll: Callable[[], None]
) -> float:
    """A number that the smallest eigenvalue is below with probability at most FAILURE."""
    n = len(matrix.scale)
    previous, current, length = np.zeros(n), rng.standard_normal(n), 0.0
    current /= math.sqrt(_dot(current, current))
    diagonal, beside = [], []
    for _ in range(steps):
        poll()
        residual = matrix.times(current)
        residual -= length * previous
        diagonal.append(_dot(residual, current))
        residual -= diagonal[-1] * current
        length = math.sqrt(_dot(residual, residual))
        if length < 1e-100:
            break
        beside.append(length)
        previous, current = current, residual / length
    return less_margin(_lowest_ritz_value(diagonal, beside[: len(diagonal) - 1]), n, steps)


def _lowest_ritz_value(diagonal: list[float], beside: list[float]) -> float:
    """By bisection, from below. LAPACK would start threads, which then spin on the solver's cores."""
    rows = list(zip(diagonal, [0.0, *(entry * entry for entry in beside)], strict=True))

    def is_below_all(value: float) -> bool:
        pivot = 1.0
        for entry, square in rows:
            pivot = entry - value - square / pivot
            if not pivot > 0:
                return False
        return True

    low, high = -4.0, 4.0
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if is_below_all(middle) else (low, middle)
    return low


def less_margin(ritz_value: float, n: int, steps: int) -> float:
    """A Ritz value is never below the smallest eigenvalue, so alone it proves nothing.

    Kuczyński and Woźniakowski: Lanczos misses the top of the positive semidefinite 2I - A by more than a
    fraction e with probability at most 1.648 sqrt(n) exp(-sqrt(e) (2 steps - 1)).
    """
    error = (math.log(1.648 * math.sqrt(n) / FAILURE) / (2 * steps - 1)) ** 2
    return 2 - (2 - ritz_value) / (1 - error) - ROUNDING


def _dot(a: Reals, b: Reals) -> float:
    """Not BLAS, whose rounding depends on its number of threads."""
    return float(np.einsum("i,i->", a, b))
