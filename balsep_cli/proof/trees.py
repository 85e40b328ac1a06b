"""Check a packing of trees and forests, in integers. docs/tree-bound.md proves the inequalities."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.problem import Problem
from balsep_cli.proof.certificate import CertificateError
from balsep_cli.proof.cover import cheapest_cover, round_up
from balsep_cli.proof.evidence import Curve
from balsep_cli.proof.kernels import add_rows, induced_rows, new_scratch

FOREST = -1  # In place of a root.
SIZE_BITS = 30
# The rows' largest coefficients add up to at most this, so that no 64-bit sum overflows.
MAX_VOLUME = 2**62
# Rows times vertices: in all, which is a few minutes of checking, and between two chances for Ctrl-C.
MAX_VISITS, CHUNK_VISITS = 2**34, 2**24
LAYOUT = {"order": ("int32", 1), "parents": ("uint32", 2), "terms": ("int64", 2)}


class Ledger:
    """Adds up rows: the `load` of every valid separator's vertices comes to at least `need`.

    Rows are written for `self.problem`, the subgraph on the vertices of `order` with its sizes in 30 bits.
    """

    def __init__(self, problem: Problem, order: Indices) -> None:
        in_range = len(order) > 0 and order.min() >= 0 and order.max() < problem.n
        if not in_range or np.bincount(order).max() > 1:
            raise CertificateError("the certificate's order is not a list of distinct vertices")
        self.problem, self._shift = _subproblem(problem, order)
        self.load, self.need, self.amount = np.zeros(len(order), np.int64), 0, 0
        self._room = MAX_VOLUME

    def need_at(self, limit: int, need: int, amount: int) -> int:
        """Of rows with this need and this total amount. A limit higher by 1 lowers each row's need by 1."""
        return need - amount * max((limit >> self._shift) - self.problem.max_side, 0)

    def binding_need(self, load: Amounts, need: int, amount: int) -> int:
        """What rows with these totals need of every valid separator."""
        return need

    def weight_of(self, load: Amounts, need: int) -> int:
        return round_up(cheapest_cover(load, self.problem.costs, need), self.problem.costs)

    def curve(self, load: Amounts, need: int, amount: int) -> Curve:
        return cache(lambda limit: self.weight_of(load, self.need_at(limit, need, amount)))


class TreeLedger(Ledger):
    """Each row has a parent for every vertex."""

    def __init__(self, problem: Problem, order: Indices) -> None:
        super().__init__(problem, order)
        self.widths = np.frexp(np.diff(self.problem.indptr))[1].astype(np.uint8)  # Each degree's bit length.
        self.row_words = -(-int(self.widths.sum()) // 32)
        self.max_bonus = max(0, 2 * self.problem.max_side - self.problem.total_size)
        self._credit, self._work = np.zeros(len(order), np.int64), new_scratch(len(order))

    def add(self, parents: NDArray[np.uint32], terms: Amounts) -> None:
        """A row of `terms` is a root or FOREST, an amount and a bonus."""
        problem = self.problem
        if parents.shape != (len(terms), self.row_words) or terms.shape[1] != 3:
            raise CertificateError("the certificate's trees do not have this graph's shape")
        if len(terms) * problem.n > MAX_VISITS:
            raise CertificateError("the certificate is too large: it holds more trees than any run writes")
        if (terms < [FOREST, 0, 0]).any() or (terms > [problem.n - 1, MAX_VOLUME, self.max_bonus]).any():
            raise CertificateError("a root, amount or bonus in the certificate is out of range")
        graph = problem.indptr, problem.indices, problem.sizes, self.widths, problem.max_side
        chunk = max(1, CHUNK_VISITS // problem.n)
        for first in range(0, len(terms), chunk):
            rows = parents[first : first + chunk], terms[first : first + chunk]
            try:
                need, self._room = add_rows(*graph, *rows, self.load, self._credit, self._room, self._work)
            except ValueError as error:
                raise CertificateError(f"the certificate's trees are damaged: {error}") from None
            self.need += need
        self.amount += sum(terms[:, 1].tolist())


def check_trees(problem: Problem, arrays: Mapping[str, NDArray[Any]]) -> tuple[Curve, str]:
    if {name: (array.dtype.name, array.ndim) for name, array in arrays.items()} != LAYOUT:
        raise CertificateError("the certificate does not hold the arrays of a tree packing")
    ledger = TreeLedger(problem, arrays["order"])
    ledger.add(arrays["parents"], arrays["terms"])
    return ledger.curve(
        ledger.load, ledger.need, ledger.amount
    ), f"{len(arrays['terms']):,} trees and forests, in integers"


def _subproblem(problem: Problem, order: Indices) -> tuple[Problem, int]:
    """Vertex i is `order[i]`, with its remaining neighbours in their old sequence.

    A valid partition stays valid when vertices are left out, and when the sizes and the limit are divided
    by one power of two and rounded down. Its exponent is returned too.
    """
    number = np.full(problem.n, -1, np.int32)
    number[order] = np.arange(len(order), dtype=np.int32)
    indptr, indices = induced_rows(problem.indptr, problem.indices, order, number)
    sizes = problem.sizes[order]
    shift = max(0, int(sizes.sum()).bit_length() - SIZE_BITS)
    sizes >>= shift
    max_side = min(problem.max_side >> shift, int(sizes.sum()))
    return Problem(indptr, indices, problem.costs[order], sizes, max_side), shift
