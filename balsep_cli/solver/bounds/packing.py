"""The trees grown so far, and the best bound that the checker grants to a run of them."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.problem import Problem
from balsep_cli.proof.cover import cheapest_cover, round_up
from balsep_cli.proof.evidence import Evidence
from balsep_cli.proof.limits import MAX_ROWS, max_evidence_bytes
from balsep_cli.proof.trees import MAX_VISITS, TreeLedger
from balsep_cli.solver.bounds import tuning
from balsep_cli.solver.runtime.events import Bound

# The bytes that the rows take: a larger certificate would be a burden to keep.
MAX_BYTES = 2**29


@dataclass(frozen=True, eq=False)
class _Start:
    """The ledger's totals before this row."""

    row: int
    load: Amounts
    need: int
    amount: int


class Packing:
    """Every row goes through the independent checker's ledger before it counts: no other code sums loads.

    So `bound` is confirmed at all times, and a run that is cut short has little left to check.
    """

    def __init__(self, problem: Problem, order: Indices, wanted_rows: int) -> None:
        self.ledger, self._order = TreeLedger(problem, order), order
        spare_bytes = min(MAX_BYTES, max_evidence_bytes(problem) - order.nbytes)
        row_bytes = 4 * self.ledger.row_words + 3 * 8
        capacity = min(wanted_rows, MAX_ROWS, MAX_VISITS // len(order), spare_bytes // row_bytes)
        # Pages that are never written take no memory.
        self._parents = np.zeros((capacity, self.ledger.row_words), np.uint32)
        self._terms = np.zeros((capacity, 3), np.int64)
        self._count = self._checked = 0
        self._starts = [_Start(0, self.ledger.load.copy(), 0, 0)]
        self.value, self.bound = Fraction(0), Bound()

    @property
    def free_rows(self) -> int:
        return len(self._terms) - self._count

    def add(self, parents: NDArray[np.uint32], terms: Amounts) -> None:
        rows = slice(self._count, self._count + len(terms))
        self._parents[rows], self._terms[rows], self._count = parents, terms, rows.stop

    def check_new_rows(self) -> None:
        """Any thread may do this, while no row is being added."""
        rows = slice(self._checked, self._count)
        self.ledger.add(self._parents[rows], self._terms[rows])
        self._checked = rows.stop

    def review(self) -> None:
        """Raise `bound` if a suffix of the rows proves more. Early trees, grown blind, are best left out.

        No tree may be waiting for its forest, unless no more rows will come.
        """
        self.check_new_rows()
        ledger, costs = self.ledger, self.ledger.problem.costs
        values = [cheapest_cover(ledger.load - s.load, costs, ledger.need - s.need) for s in self._starts]
        best = values.index(max(values))
        if values[best] > self.value:
            self.value = values[best]
            if (value := round_up(self.value, costs)) > self.bound.value:  # Else keep the shorter proof.
                start = self._starts[best]
                curve = ledger.curve(
                    ledger.load - start.load, ledger.need - start.need, ledger.amount - start.amount
                )
                self.bound = Bound(value, "trees", self._evidence(start.row), curve)
        if len(self._starts) == tuning.MAX_STARTS:
            del self._starts[0 if best > 0 else 1]
        self._starts.append(_Start(self._count, ledger.load.copy(), ledger.need, ledger.amount))

    def _evidence(self, first_row: int) -> Evidence:
        parents, terms = self._parents[first_row : self._count], self._terms[first_row : self._count]
        return Evidence("trees", {"order": self._order, "parents": parents, "terms": terms})
