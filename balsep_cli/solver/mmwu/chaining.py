"""Chaining: compose the matchings of correlated directions, and keep the paths that violate a triangle."""

import math

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Indices, Reals
from balsep_cli.solver.mmwu.feedback import ChainFeedback, Vectors, squared_distances
from balsep_cli.solver.mmwu.tuning import Constants


class Chaining:
    """Chain after chain of Matching(u_1) ∘ ... ∘ Matching(u_K), on one embedding.

    Take `next_direction`, and give its matching to `extend`. `violating` is the largest set P that one
    chain has found, in arrays with a row for each path of one length.
    """

    def __init__(self, vectors: Vectors, constants: Constants, rng: np.random.Generator) -> None:
        self._vectors, self._constants, self._rng = vectors, constants, rng
        self.violating: list[Indices] = []
        self._found: list[Indices] = []
        self._open: Indices = np.empty((0, 1), dtype=np.int32)
        self._direction: Reals = np.zeros(vectors.shape[1])

    @property
    def enough(self) -> bool:
        return _count(self.violating) >= self._constants.enough_paths

    def next_direction(self) -> Reals:
        """A Gaussian vector: correlated with the last one while a chain goes on, else independent."""
        correlation = 1 - 1 / self._constants.chain_length if len(self._open) else 0.0
        fresh = self._rng.standard_normal(len(self._direction))
        self._direction = correlation * self._direction + math.sqrt(1 - correlation**2) * fresh
        return self._direction

    def extend(self, matched: Indices) -> None:
        if not len(self._open):
            self._open, self._found = matched, []
            return
        successor = np.full(len(self._vectors), -1, dtype=np.int32)
        successor[matched[:, 0]] = matched[:, 1]
        paths = np.column_stack([self._open, successor[self._open[:, -1]]])
        paths = paths[paths[:, -1] >= 0]
        # Where a path only contains a violating one, that subpath is the feedback.
        for start in reversed(range(paths.shape[1] - 2)):
            violates = self._violates(paths[:, start:])
            self._found.append(paths[violates, start:])
            paths = paths[~violates]
        self._open = paths if paths.shape[1] <= self._constants.chain_length else paths[:0]
        self.violating = max(self.violating, list(self._found), key=_count)

    def feedback(self, alpha: float) -> ChainFeedback | None:
        """f_p = 2α / (|P| Δ). Too few paths get what enough would, so that the width stays bounded."""
        if not _count(self.violating):
            return None
        amount = (
            2 * alpha / (max(_count(self.violating), self._constants.enough_paths) * self._constants.delta)
        )
        fans = [paths[:, [0, k, k + 1]] for paths in self.violating for k in range(1, paths.shape[1] - 1)]
        return ChainFeedback(np.concatenate(fans), amount)

    def _violates(self, paths: Indices) -> NDArray[np.bool_]:
        hops = [squared_distances(self._vectors, *paths.T[k : k + 2]) for k in range(paths.shape[1] - 1)]
        direct = squared_distances(self._vectors, paths[:, 0], paths[:, -1])
        violates: NDArray[np.bool_] = np.sum(hops, axis=0) <= direct - self._constants.delta
        return violates


def _count(path_sets: list[Indices]) -> int:
    return sum(map(len, path_sets))
