"""The contract that both max-flow engines keep.

The network is the paper's split graph G'. Vertex v is an arc from its entry to its exit with
`capacity[v]`; an edge is two unbounded arcs, each from one end's exit to the other's entry; the source
feeds v's entry with up to `supply[v]`, and v's exit sends up to `demand[v]` into the sink.
"""

from dataclasses import dataclass
from typing import Protocol

from balsep_cli.arrays import Amounts, Labels

# The supplies, the demands and the capacities each add up to less than this: igraph computes in float64.
MAX_TOTAL = 2**50


@dataclass(frozen=True, eq=False)
class Flow:
    """A maximum flow, which may hold cycles, and the minimum cut whose sink side is smallest.

    `on_arcs[e]`, for e in v's row of the adjacency, runs from v's exit to the entry of `indices[e]`.
    `labels` is SIDE_B where a vertex's entry is on the sink side, SEPARATOR where only its exit is, and
    SIDE_A elsewhere. No edge joins the sides, but they need not be balanced.
    """

    value: int
    supplied: Amounts
    absorbed: Amounts
    on_arcs: Amounts
    labels: Labels


class Engine(Protocol):
    """Built once for a graph, as `Engine(indptr, indices, stop)`, and used by one thread at a time."""

    name: str

    def max_flow(self, capacity: Amounts, supply: Amounts, demand: Amounts) -> Flow:
        """Raises `Stopped` when the run is asked to end."""
