"""The trees grown so far, and the best bound that the checker grants to a run of them."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.core.threads import Threads
from balsep_cli.problem import Problem
from balsep_cli.proof.cover import cheapest_cover, round_up
from balsep_cli.proof.evidence import Evidence
from balsep_cli.proof.limits import (
    MAX_HUB_TREES,
    MAX_LOCAL_BYTES,
    MAX_LOCAL_TREES,
    MAX_ROWS,
    max_evidence_bytes,
)
from balsep_cli.proof.local_trees import LocalLedger
from balsep_cli.proof.trees import (
    MAX_VISITS,
    MAX_VOLUME,
    Ledger,
    Skeleton,
    SkeletonSum,
    TreeLedger,
    WholeRows,
)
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


class _ReviewedRows(ABC):
    """Every row goes through the independent checker's ledger before it counts: no other code sums loads.

    So `bound` is confirmed at all times, and a run that is cut short has little left to check.
    """

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._count, self._checked = ledger, 0, 0
        self._starts = [_Start(0, ledger.load.copy(), 0, 0)]
        self.value, self.bound = Fraction(0), Bound()

    def check_new_rows(self) -> None:
        """Any thread may do this, while no row is being added."""
        self._check(self._checked, self._count)
        self._checked = self._count

    def review(self, threads: Threads) -> None:
        """Raise `bound` if a suffix of the rows proves more. Early trees, grown blind, are best left out.

        No tree may be waiting for its forest, unless no more rows will come.
        """
        self.check_new_rows()
        ledger, costs = self._ledger, self._ledger.problem.costs

        def totals(start: _Start) -> tuple[Amounts, int, int]:
            return ledger.load - start.load, ledger.need - start.need, ledger.amount - start.amount

        def value_from(start: _Start) -> Fraction:
            load, need, amount = totals(start)
            return cheapest_cover(load, costs, ledger.binding_need(load, need, amount))

        values = threads.map([partial(value_from, start) for start in self._starts])
        best = values.index(max(values))
        if values[best] > self.value:
            self.value = values[best]
            if (value := round_up(self.value, costs)) > self.bound.value:  # Else keep the shorter proof.
                start = self._starts[best]
                evidence = Evidence("trees", self._arrays(start.row))
                self.bound = Bound(value, "trees", evidence, ledger.curve(*totals(start)))
        if len(self._starts) == tuning.MAX_STARTS:
            del self._starts[0 if best > 0 else 1]
        self._starts.append(_Start(self._count, ledger.load.copy(), ledger.need, ledger.amount))

    @abstractmethod
    def _check(self, first_row: int, end: int) -> None: ...

    @abstractmethod
    def _arrays(self, first_row: int) -> Mapping[str, NDArray[Any]]: ...


class Packing(_ReviewedRows):
    """Trees and forests that span much of the graph. Its rows are counted in batches."""

    def __init__(self, problem: Problem, order: Indices) -> None:
        self.ledger, self._order = TreeLedger(problem, order), order
        super().__init__(self.ledger)
        self._spare_bytes = min(MAX_BYTES, max_evidence_bytes(problem) - order.nbytes)
        self._batches: list[WholeRows | Skeleton] = []
        self._bytes = self._rows = self._hub_trees = self.skeletons = 0

    @property
    def fullness(self) -> float:
        """The share of the tightest limit that is used, of those on memory and on the checker's work."""
        return max(
            self._bytes / self._spare_bytes,
            (self._rows + self.skeletons) / MAX_ROWS,
            self._hub_trees / MAX_HUB_TREES,
            self.ledger.visits / MAX_VISITS,
            1 - self.ledger.room / MAX_VOLUME,
        )

    def add(self, rows: WholeRows) -> None:
        self._keep(rows)
        self._rows += len(rows.terms)

    def add_sum(self, total: SkeletonSum, skeletons: Sequence[Skeleton]) -> None:
        """`total` is their sum."""
        self.check_new_rows()
        self.ledger.add_sum(total)
        for skeleton in skeletons:
            self._keep(skeleton)
            self._hub_trees += len(skeleton.terms)
        self._checked, self.skeletons = self._count, self.skeletons + len(skeletons)

    def _keep(self, batch: WholeRows | Skeleton) -> None:
        self._batches.append(batch)
        self._count += 1
        self._bytes += sum(array.nbytes for array in vars(batch).values())

    def _check(self, first_row: int, end: int) -> None:
        for rows in self._batches[first_row:end]:
            self.ledger.add(rows.parents, rows.terms)

    def _arrays(self, first_row: int) -> Mapping[str, NDArray[Any]]:
        return _Joined(self._order, self.ledger.row_words, self._batches[first_row:])


class _Joined(Mapping[str, NDArray[Any]]):
    """The certificate's arrays for some batches. Each is put together only when it is asked for."""

    def __init__(self, order: Indices, row_words: int, batches: Sequence[WholeRows | Skeleton]) -> None:
        parts: dict[str, list[NDArray[Any]]] = defaultdict(list, order=[order])
        parts["parents"], parts["terms"] = [np.zeros((0, row_words), np.uint32)], [np.zeros((0, 3), np.int64)]
        rows = 0
        for batch in batches:
            if isinstance(batch, WholeRows):
                parts["parents"].append(batch.parents)
                parts["terms"].append(batch.terms)
                rows += len(batch.terms)
            else:
                parts["skeletons"].append(
                    np.array([[rows, len(batch.bridges), *batch.parents.shape]], np.int64)
                )
                parts["hub_words"] += batch.forest, batch.bridges, batch.parents.ravel()
                parts["hub_terms"].append(batch.terms)
                rows = 0
        self._parts = dict(parts)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return np.concatenate(self._parts[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def __len__(self) -> int:
        return len(self._parts)


class LocalPacking(_ReviewedRows):
    """Local trees. The grower writes them straight into `free_arcs`."""

    def __init__(self, problem: Problem, order: Indices, limit: int, parts: int) -> None:
        self.ledger = LocalLedger(problem, order, limit, parts)
        super().__init__(self.ledger)
        self._head: dict[str, NDArray[Any]] = {"order": order, "limit": np.array([limit], np.int64)}
        self._roots = np.zeros((MAX_LOCAL_TREES, 2), np.int64)
        spare_bytes = max_evidence_bytes(problem) - order.nbytes - self._roots.nbytes - 8
        self._arcs = np.zeros(min(MAX_LOCAL_BYTES, spare_bytes), np.uint8)
        # A tree may have a bit for every arc, and the grower starts none that might not fit.
        self._usable = len(self._arcs) - len(problem.indices) // 8 - 2
        # Where the arcs go on after each batch of rows.
        self._offsets = {0: 0}

    @property
    def free_arcs(self) -> NDArray[np.uint8]:
        return self._arcs[self._offsets[self._count] :]

    @property
    def free_rows(self) -> int:
        return MAX_LOCAL_TREES - self._count

    @property
    def fullness(self) -> float:
        return max(
            self._offsets[self._count] / max(self._usable, 1), self._count / MAX_LOCAL_TREES, self._usable < 1
        )

    def add(self, used_bytes: int, roots: Amounts) -> None:
        first, self._count = self._count, self._count + len(roots)
        self._roots[first : self._count], self._offsets[self._count] = (
            roots,
            self._offsets[first] + used_bytes,
        )

    def _check(self, first_row: int, end: int) -> None:
        self.ledger.add(self._arcs[self._offsets[first_row] : self._offsets[end]], self._roots[first_row:end])

    def _arrays(self, first_row: int) -> dict[str, NDArray[Any]]:
        arcs = self._arcs[self._offsets[first_row] : self._offsets[self._count]]
        return self._head | {"roots": self._roots[first_row : self._count], "arcs": arcs}
