"""The SDP bound of an MMWU run: mix its feedback, fit y and μ, and read the bound as the checker will."""

import math
from collections.abc import Callable
from itertools import count

import numpy as np

from balsep_cli.arrays import Indices, Reals
from balsep_cli.problem import Problem
from balsep_cli.proof import sdp_spectrum as spectrum
from balsep_cli.proof.evidence import Evidence
from balsep_cli.proof.sdp import MIN_STEPS, SECOND_RUN, dual_value, sdp_curve
from balsep_cli.proof.sdp_paths import demand_graph
from balsep_cli.solver.bounds import tuning
from balsep_cli.solver.bounds.sdp_evidence import checkable_chains, checkable_flows, routing_arrays
from balsep_cli.solver.bounds.sdp_fit import Fit
from balsep_cli.solver.bounds.sdp_mix import Term, best_mix
from balsep_cli.solver.mmwu.dual import edge_factor, edge_graph, edge_shares
from balsep_cli.solver.mmwu.search import AlphaSearch
from balsep_cli.solver.runtime import phases
from balsep_cli.solver.runtime.events import Bound
from balsep_cli.solver.runtime.run import Run

# The certificate's amounts add up to about this: fine enough to round, and far below the checker's limit.
TOTAL_AMOUNT = 2**40
# λ is rounded down to a multiple of this, so that LAPACK's last bits do not reach the certificate.
GRID = 2.0**-20
# Lanczos steps between two reports. They are most of a long reading.
SHOWN_STEPS = 20


class SdpBounds:
    """Reads bounds from one MMWU run as it goes on. Each fit starts from the last."""

    def __init__(self, search: AlphaSearch, groups: Indices, run: Run) -> None:
        """`groups` made the search's problem from the one that the bound is for."""
        self._search, self._groups, self._run = search, groups, run
        self._fit: Fit | None = None
        self.rounds_read = 0

    def read(self, care: tuning.Care) -> Bound:
        """The bound of the rounds so far, from the checker's own steps. Raises `Stopped`."""
        return self._read(care, self._run.stop.check)

    def read_after_stop(self) -> Bound | None:
        """The bound of rounds that have not been read yet, where that is quick."""
        search = self._search
        entries = len(search.problem.indices) + search.dual.entries
        is_due = self.rounds_read < search.rounds and entries <= tuning.GRACE_ENTRIES
        return self._read(tuning.INTERIM, lambda: None) if is_due else None

    def _read(self, care: tuning.Care, poll: Callable[[], None]) -> Bound:
        search, problem, threads = self._search, self._search.problem, self._run.threads
        budget = tuning.EXPECTED_SHARE * self._run.weight
        fit = self._fit = self._fit or Fit(problem, search.rng)
        fit.aim_at(_size_bought(problem, budget))
        flows = checkable_flows(problem, search.dual.flows)
        chains = checkable_chains(problem, search.dual.chains)

        shares = edge_shares(problem, search.weights)
        shares *= edge_factor(search.dual, float(edge_graph(problem, shares).data.sum()))
        terms = [_edge_term(problem, shares), *(Term(flow.pairs(), flow.load) for flow in flows)]
        terms += [Term(chain.pairs(), 0 * shares) for chain in chains]
        mix = np.ones(len(terms))
        if care.mixed:
            mix = best_mix(terms, search.weights, budget, fit, poll)
        # Shares count too: a vertex's can be far above what its edges get.
        totals = [term.load.sum() + np.abs(term.pairs[2]).sum() for term in terms]
        mix = mix * TOTAL_AMOUNT / max((mix * totals).sum() + mix[0] * shares.max(), 1e-9)
        del terms
        of_flows = zip(flows, mix[1:], strict=False)
        of_chains = zip(chains, mix[1 + len(flows) :], strict=True)
        arrays = routing_arrays(mix[0] * shares, list(of_flows), list(of_chains))
        poll()

        graph, load = demand_graph(problem, arrays, [flow.paths.walks for flow in flows])
        fit.improve(graph, int(np.clip(tuning.FIT_WORK // (graph.nnz + 1), *care.sweeps)), poll)
        fitted, mu = fit.multipliers(graph)
        arrays["y"], arrays["mu"] = fitted.astype(np.float32), np.array([mu])
        y = arrays["y"].astype(np.float64)
        poll()
        matrix = spectrum.ScaledMatrix(graph, problem.sizes, y, mu, threads)
        del graph
        slack = max(2 * problem.max_side - problem.total_size, 0)
        steps = _lanczos_steps(
            problem.n, care.margin * (y.sum() - mu * slack**2) / matrix.scale.sum(), care.most_steps
        )
        taken = count(1)

        def on_step() -> None:
            poll()
            if (step := next(taken)) % SHOWN_STEPS == 0:
                self._run.enter(phases.READING, step / steps)

        eigenvalue = _safe_eigenvalue(matrix, steps, search.rng, on_step)
        arrays["eigenvalue"], arrays["lanczos_steps"] = np.array([eigenvalue]), np.array([steps])
        curve = sdp_curve(problem, load, mu, dual_value(y, eigenvalue, matrix.scale))
        self.rounds_read = search.rounds
        return Bound(
            curve(problem.max_side), "sdp", Evidence("sdp", arrays | {"groups": self._groups}), curve
        )


def _edge_term(problem: Problem, shares: Reals) -> Term:
    edges = edge_graph(problem, shares).tocoo()
    once = edges.row < edges.col
    return Term(
        (edges.row[once], edges.col[once], edges.data[once].astype(np.float64)),
        edges.sum(axis=1).astype(np.float64),
    )


def _size_bought(problem: Problem, budget: float) -> float:
    """The most size that a separator of this weight can hold, if vertices may be taken in part."""
    order = np.argsort(-problem.sizes / np.maximum(problem.costs, 1e-9), kind="stable")
    spent, bought = (np.append(0, np.cumsum(each[order])) for each in (problem.costs, problem.sizes))
    return float(np.interp(budget, spent, bought))


def _lanczos_steps(n: int, margin: float, most: int) -> int:
    enough = (steps for steps in range(MIN_STEPS, most, 10) if -spectrum.less_margin(0, n, steps) <= margin)
    return next(enough, most)


def _safe_eigenvalue(
    matrix: spectrum.ScaledMatrix, steps: int, rng: np.random.Generator, poll: Callable[[], None]
) -> float:
    """A λ that the checker confirms from any start vector.

    This run proves a floor under the spectrum. No Ritz value of the checker's lies below that floor, so
    the margin of its second run, taken off once more, is enough. A second margin on top of that lets its
    first run pass nearly always.
    """
    n = len(matrix.scale)
    if n <= spectrum.DENSE_VERTICES:
        floor = float(np.linalg.eigvalsh(matrix.dense())[0]) - 2 * spectrum.ROUNDING
    else:
        floor = spectrum.lanczos_floor(matrix, steps, rng, poll)
        for _ in range(2):
            floor = spectrum.less_margin(floor, n, SECOND_RUN * steps)
    return math.floor(floor / GRID) * GRID
