"""The sum of the feedback so far: the exponent of the next embedding, and the makings of the bound."""

from typing import cast

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from balsep_cli.arrays import Amounts, Reals
from balsep_cli.problem import Problem
from balsep_cli.solver.mmwu import tuning
from balsep_cli.solver.mmwu.feedback import ChainFeedback, Feedback, FlowFeedback, SpreadFeedback


class Dual:
    """Σ N is a multiple of I, which no embedding depends on, plus Σ z K_S - L(`graph()`)."""

    def __init__(self, problem: Problem) -> None:
        self.flows: list[FlowFeedback] = []
        self.chains: list[ChainFeedback] = []
        self.spreads: dict[bytes, SpreadFeedback] = {}
        self.load: Reals = np.zeros(problem.n)
        self.total, self.entries = 0.0, 0  # The sum of H, and at least the number of its entries.
        self._shape = problem.n, problem.n
        self._graph: csr_array[np.float32] | None = None
        self._pending: list[FlowFeedback | ChainFeedback] = []

    def add(self, feedback: Feedback) -> None:
        if isinstance(feedback, SpreadFeedback):
            key = feedback.members.tobytes()
            earlier = self.spreads[key].z if key in self.spreads else 0.0
            self.spreads[key] = SpreadFeedback(earlier + feedback.z, feedback.members)
            return
        self._pending.append(feedback)
        amounts = feedback.pairs()[2]
        self.total += 2 * float(amounts.sum())
        self.entries += 2 * len(amounts)
        if isinstance(feedback, FlowFeedback):
            self.flows.append(feedback)
            self.load = self.load + feedback.load
        else:
            self.chains.append(feedback)

    def graph(self) -> "csr_array[np.float32]":
        """H, symmetric. Chaining can make an entry negative."""
        if self._graph is None:
            self._graph = cast("csr_array[np.float32]", csr_array(self._shape, dtype=np.float32))
        if self._pending:
            pairs = (feedback.pairs() for feedback in self._pending)
            tails, heads, amounts = map(np.concatenate, zip(*pairs, strict=True))
            both_ways = np.append(tails, heads), np.append(heads, tails)
            entries: NDArray[np.float32] = np.tile(amounts.astype(np.float32), 2)
            self._graph = self._graph + csr_array((entries, both_ways), shape=self._shape)
            self._pending = []
        return self._graph

    def release(self) -> None:
        """Give up the memory of H, which `graph` can make again."""
        self._graph, self._pending = None, [*self.flows, *self.chains]


def edge_shares(problem: Problem, weights: Reals | Amounts) -> Reals:
    """w/deg. Giving each edge the smaller share of its two ends is a valid λ before any flow is known."""
    shares: Reals = weights / np.maximum(np.diff(problem.indptr), 1)
    return shares


def edge_graph(problem: Problem, shares: Reals) -> "csr_array[np.float32]":
    single = shares.astype(np.float32)
    amounts = np.minimum(np.repeat(single, np.diff(problem.indptr)), single[problem.indices])
    # Copies, because SciPy may sort a matrix's rows in place.
    return csr_array((amounts, problem.indices.copy(), problem.indptr.copy()), shape=(problem.n, problem.n))


def edge_factor(dual: Dual, edge_total: float) -> float:
    """How much the graph's own edges count beside the feedback, where `edge_total` is their sum at 1."""
    return min(1.0, tuning.EDGE_WEIGHT * dual.total / edge_total) if edge_total and dual.load.any() else 1.0


def marginal_ratio(load: Reals, weights: Reals, budget: float) -> float:
    """Load per weight at the last vertex that `budget` buys, when the most loaded are bought first."""
    loaded = np.flatnonzero((load > 0) & (weights > 0))
    if not len(loaded):
        return 0.0
    ratios = load[loaded] / weights[loaded]
    order = np.argsort(-ratios)
    last = int(np.searchsorted(np.cumsum(weights[loaded[order]]), budget))
    return float(ratios[order[min(last, len(order) - 1)]])
