"""Procedure Matching(u): one maximum flow between the two ends of a projection."""

import math
import zlib
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from balsep_cli.arrays import Amounts, Indices, Labels, Reals
from balsep_cli.problem import SEPARATOR, SIDE_B, Problem
from balsep_cli.proof.sdp_paths import MAX_FLOW_PATHS, MAX_FLOW_STEPS
from balsep_cli.solver.flow.contract import Engine, Flow
from balsep_cli.solver.flow.decompose import decompose
from balsep_cli.solver.mmwu import tuning
from balsep_cli.solver.mmwu.feedback import FlowFeedback, Vectors, squared_distances
from balsep_cli.solver.mmwu.landmarks import crossing_hops
from balsep_cli.solver.mmwu.tuning import Constants


@dataclass(frozen=True, eq=False)
class MatchingOutcome:
    """Where Matching(u) ended: "cut" at line 5, "flow" at line 7, or "matching" at line 9.

    `labels` has side A at the low end of `score`. `routed` is the share of the demand that got through,
    `stretch` is Σ d_xy ‖x - y‖², and `matched` has a row (x, y) for each directed edge of M.
    """

    kind: Literal["cut", "flow", "matching"]
    score: Reals
    labels: Labels
    routed: float
    stretch: float
    feedback: FlowFeedback
    matched: Indices
    max_flows: int


class Matching:
    """For one thread at a time."""

    def __init__(self, problem: Problem, constants: Constants, engine: Engine) -> None:
        self._problem, self._constants = problem, constants
        self.engine = engine
        self._max_steps = min(MAX_FLOW_STEPS, tuning.MAX_STEPS_PER_VERTEX * (problem.n + tuning.FEW_UNITS))
        # A guess, since a flow that turns out too long has to be run again.
        self._max_units = int(np.clip(self._max_steps / crossing_hops(problem), 1, MAX_FLOW_PATHS))

    def __call__(
        self, u: Reals, vectors: Vectors, sizes: Reals, weights: Reals, alpha: float
    ) -> MatchingOutcome:
        """`sizes` is 0 outside S. Vertex v carries at most `weights[v] / 2`.

        Skew symmetry: of u and -u only one is ever run, and the other gets its result reversed.
        """
        if tuple(u) < tuple(-u):
            mirror = self(-u, vectors, sizes, weights, alpha)
            labels = np.where(mirror.labels == SEPARATOR, SEPARATOR, SIDE_B - mirror.labels).astype(np.int8)
            return replace(mirror, score=-mirror.score, labels=labels, matched=mirror.matched[:, ::-1])
        constants = self._constants
        score = np.einsum("ij,j->i", vectors, u)
        demand = constants.demand * alpha
        flow, units, flows = self._route(score, sizes, weights, demand)
        # The direction is the seed, which keeps this procedure a function of u.
        paths = decompose(self._problem, flow.on_arcs, zlib.crc32(u.tobytes()))
        feedback = FlowFeedback(paths, demand / units)
        starts, ends, counts, _ = paths.walks
        lengths = squared_distances(vectors, starts, ends)
        stretch = float((lengths * counts).sum()) * feedback.unit
        unmatched = np.empty((0, 2), dtype=np.int32)
        outcome = MatchingOutcome(
            "cut", score, flow.labels, flow.value / units, stretch, feedback, unmatched, flows
        )
        if outcome.routed < constants.shortfall:
            return outcome
        if stretch >= constants.stretch * alpha:
            return replace(outcome, kind="flow")
        short = (score[ends] - score[starts] >= constants.sigma) & (lengths <= constants.delta)
        matched = maximal_matching(starts[short], ends[short])
        return replace(outcome, kind="matching", matched=matched)

    def _route(self, score: Reals, sizes: Reals, weights: Reals, demand: float) -> tuple[Flow, int, int]:
        """The maximum flow, the whole units that `demand` was divided into, and the flows that this took."""
        order = np.argsort(score, kind="stable")
        units, flows = self._units(int(np.count_nonzero(sizes)), weights, demand), 0
        while True:
            units = min(units, self._max_units)
            capacity = np.minimum(weights / 2 * (units / demand), units).astype(np.int64)
            ends = (self._terminals(end, sizes, units) for end in (order, order[::-1]))
            flow, flows = self.engine.max_flow(capacity, *ends), flows + 1
            steps = int(flow.on_arcs.sum())
            if steps <= self._max_steps or units == 1:
                return flow, units, flows
            self._max_units = max(1, 3 * units * self._max_steps // (4 * steps))

    def _units(self, candidates: int, weights: Reals, demand: float) -> int:
        """The same whole number for each terminal, so that with equal sizes each gets exactly β."""
        terminals = max(1, int(self._constants.terminal_share * candidates))
        positive = weights[weights > 0]
        light = np.partition(positive, len(positive) // 4)[len(positive) // 4] if len(positive) else demand
        wanted = min(
            tuning.UNITS_PER_VERTEX * demand / (light / 2), tuning.MAX_UNITS_PER_TERMINAL * terminals
        )
        return terminals * math.ceil(max(wanted, tuning.FEW_UNITS) / terminals)

    def _terminals(self, order: Amounts, sizes: Reals, units: int) -> Amounts:
        """`units`, shared by size among the vertices that make up the first 2c' of `order`."""
        reach = max(1, int(self._constants.terminal_share * sizes.sum()))
        served = (np.minimum(np.cumsum(sizes[order]), reach) * units / reach).astype(np.int64)
        amounts = np.empty(len(order), dtype=np.int64)
        amounts[order] = np.diff(served, prepend=0)
        return amounts


def maximal_matching(tails: Indices, heads: Indices) -> Indices:
    """Greedy, in a graph where no vertex is both a tail and a head."""
    taken: set[int] = set()
    matched = []
    for pair in zip(tails.tolist(), heads.tolist(), strict=True):
        if taken.isdisjoint(pair):
            taken.update(pair)
            matched.append(pair)
    return np.array(matched, dtype=np.int32).reshape(-1, 2)
