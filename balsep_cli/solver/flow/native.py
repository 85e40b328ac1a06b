"""The compiled engine. Beyond the contract, it can go on from a preflow whose terminals have grown.

It keeps nothing between flows, so several threads can share one.
"""

from dataclasses import dataclass

import numpy as np

from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.core.csr import reverse_arcs
from balsep_cli.core.stop import Stop
from balsep_cli.solver.flow.contract import Flow
from balsep_cli.solver.flow.kernels import PushRelabel, return_excess

ENTRIES, EXITS = slice(0, None, 2), slice(1, None, 2)


@dataclass(frozen=True, eq=False)
class Preflow:
    """`inflow[e]`, for e in v's row, arrives at v's entry. `excess` and unmet `demand` are by node."""

    capacity: Amounts
    through: Amounts
    inflow: Amounts
    excess: Amounts
    demand: Amounts

    def copy(self) -> "Preflow":
        return Preflow(
            self.capacity, self.through.copy(), self.inflow.copy(), self.excess.copy(), self.demand.copy()
        )

    def add_supply(self, supply: Amounts) -> None:
        self.excess[ENTRIES] += supply

    def add_demand(self, demand: Amounts) -> None:
        self.demand[EXITS] += demand


class NativeEngine:
    name = "native"

    def __init__(self, indptr: Indices, indices: Indices, stop: Stop) -> None:
        self.stop, self._rows = stop, (indptr, indices)
        self._reverse = reverse_arcs(indptr, indices, stop)

    def start(self, capacity: Amounts, supply: Amounts, demand: Amounts) -> Preflow:
        n = len(capacity)
        arrays = (np.zeros(length, dtype=np.int64) for length in (n, len(self._reverse), 2 * n, 2 * n))
        preflow = Preflow(np.ascontiguousarray(capacity, dtype=np.int64), *arrays)
        preflow.add_supply(supply)
        preflow.add_demand(demand)
        return preflow

    def min_cut(self, preflow: Preflow) -> Labels:
        """Make `preflow` maximal, in place, and return the contract's cut."""
        kernel = PushRelabel(*self._rows, self._reverse, self.stop)
        kernel.maximise(preflow)
        self.stop.check()
        return kernel.cut()

    def max_flow(self, capacity: Amounts, supply: Amounts, demand: Amounts) -> Flow:
        preflow = self.start(capacity, supply, demand)
        labels = self.min_cut(preflow)
        absorbed = demand - preflow.demand[EXITS]
        supplied, stranded = supply.copy(), preflow.excess[ENTRIES] + preflow.excess[EXITS]
        if stranded.any():
            return_excess(*self._rows, preflow.inflow, stranded, supplied)
        return Flow(int(absorbed.sum()), supplied, absorbed, preflow.inflow[self._reverse], labels)
