"""The numerical half of the SDP checker: a floor under the smallest eigenvalue, with stated margins."""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from balsep_cli.arrays import Amounts, Reals

# Up to this many vertices a dense Cholesky factorisation decides, and nothing is left to chance.
DENSE_VERTICES = 800
# Covers all floating-point error on a matrix of norm 2; Cholesky's own is below 1e-9 at that size.
ROUNDING = 1e-6
# The chance that one Lanczos run gives a floor that is too high. A check makes at most two runs.
FAILURE = 5e-10


class ScaledMatrix:
    """D^-1/2 M D^-1/2 for M = L(H) - diag(y) + μ s sᵀ.

    D is at least half of the absolute sum of each row of M, so all eigenvalues lie in [-2, 2].
    """

    def __init__(self, graph: "csr_array[np.int64]", sizes: Amounts, y: Reals, mu: float) -> None:
        self.scale: Reals = 1 + abs(graph).sum(axis=1) + (np.abs(y) + mu * sizes * float(sizes.sum())) / 2
        root = np.sqrt(self.scale)
        self._diagonal = (graph.sum(axis=1) - y) / self.scale
        self._balance = math.sqrt(mu) * sizes / root
        amounts = graph.data / (np.repeat(root, np.diff(graph.indptr)) * root[graph.indices])
        self._graph = csr_array((amounts, graph.indices, graph.indptr), shape=graph.shape)

    def times(self, x: Reals) -> Reals:
        return self._diagonal * x - self._graph @ x + self._balance * _dot(self._balance, x)

    def dense(self) -> Reals:
        return np.diag(self._diagonal) - self._graph.toarray() + np.outer(self._balance, self._balance)


def factorises_above(matrix: ScaledMatrix, floor: float) -> bool:
    try:
        np.linalg.cholesky(matrix.dense() - (floor + ROUNDING) * np.eye(len(matrix.scale)))
    except np.linalg.LinAlgError:
        return False
    return True


def lanczos_margin(n: int, steps: int) -> float:
    """How far below the smallest Ritz value the smallest eigenvalue can be, but for a chance of FAILURE.

    Kuczyński and Woźniakowski: on the positive semidefinite 2I - A, a relative error above e has
    probability at most 1.648 sqrt(n) exp(-sqrt(e) (2 steps - 1)). The caller scales this by 2 - Ritz value.
    """
    error = (math.log(1.648 * math.sqrt(n) / FAILURE) / (2 * steps - 1)) ** 2
    return error / (1 - error)


def lanczos_floor(ritz: float, n: int, steps: int) -> float:
    return ritz - (2 - ritz) * lanczos_margin(n, steps) - ROUNDING


def smallest_ritz_value(times: Callable[[Reals], Reals], start: Reals, steps: int) -> float:
    """After `steps` steps of Lanczos. It is never below the smallest eigenvalue, so alone it proves nothing."""
    from scipy.linalg import eigvalsh_tridiagonal  # Imported late: small graphs do without it.

    previous, current, length = np.zeros_like(start), start / math.sqrt(_dot(start, start)), 0.0
    diagonal, beside = [], []
    for _ in range(steps):
        residual = times(current) - length * previous
        diagonal.append(_dot(residual, current))
        residual -= diagonal[-1] * current
        length = math.sqrt(_dot(residual, residual))
        if length < 1e-100:
            break
        beside.append(length)
        previous, current = current, residual / length
    return float(eigvalsh_tridiagonal(diagonal, beside[: len(diagonal) - 1]).min())


def _dot(a: Reals, b: Reals) -> float:
    """Not BLAS, whose rounding depends on its number of threads."""
    return float(np.einsum("i,i->", a, b))
