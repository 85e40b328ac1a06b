"""The SDP bound of an MMWU run: mix its feedback, fit y and μ, and read the bound as the checker will."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from balsep_cli.proof import sdp_spectrum as spectrum
from balsep_cli.proof.evidence import Evidence
from balsep_cli.proof.sdp import MIN_STEPS, SECOND_RUN, dual_value, least_weight
from balsep_cli.proof.sdp_paths import demand_graph
from balsep_cli.solver.bounds.sdp_evidence import checkable_chains, checkable_flows, routing_arrays
from balsep_cli.solver.bounds.sdp_fit import Fit
from balsep_cli.solver.bounds.sdp_mix import Term, best_mix
from balsep_cli.solver.mmwu.dual import edge_graph, edge_shares
from balsep_cli.solver.mmwu.search import AlphaSearch
from balsep_cli.solver.runtime.events import Bound
from balsep_cli.solver.runtime.stop import Stop, Stopped

# The share of the best weight that a bound usually reaches, which tells which loads and sizes will count.
EXPECTED_SHARE = 0.6
# The certificate's amounts add up to about this: fine enough to round, and far below the checker's limit.
TOTAL_AMOUNT = 2**40
# A flow that counts less than this share of the median one is left out, which keeps the evidence small.
NEGLIGIBLE = 0.15
# Sweeps of the last fit: as many as cover this many entries of H, within these limits.
FIT_WORK, FIT_SWEEPS = 10_000_000, (32, 300)
# The share of the bound that the Lanczos margin may cost, and the most steps that are spent to get there.
MARGIN_COST, MOST_STEPS = 0.015, 600
# λ is rounded down to a multiple of this, so that LAPACK's last bits do not reach the certificate.
GRID = 2.0**-20


def sdp_bound(search: AlphaSearch, stop: Stop) -> Bound:
    """The bound from the rounds so far, which `check_sdp` confirms. After a stop it is the empty bound."""
    problem = search.problem
    if not search.dual.flows:
        return Bound()
    try:
        budget = EXPECTED_SHARE * max(search.best_weight, 1)
        share = budget / max(search.weights.sum(), budget)
        fit = Fit(problem, share * problem.total_size, search.rng, stop)
        arrays = _mixed_routing(search, budget, fit)
        graph, load = demand_graph(problem, arrays, stop.check)
        fit.descend(graph, int(np.clip(FIT_WORK // (graph.nnz + 1), *FIT_SWEEPS)))
        fitted, mu = fit.multipliers(graph)
        arrays["y"], arrays["mu"] = fitted.astype(np.float32), np.array([mu])
        y = arrays["y"].astype(np.float64)
        matrix = spectrum.ScaledMatrix(graph, problem.sizes, y, mu)
        slack = max(2 * problem.max_side - problem.total_size, 0)
        steps = _lanczos_steps(problem.n, (y.sum() - mu * slack**2) / matrix.scale.sum())
        eigenvalue = _safe_eigenvalue(matrix, steps, search.rng, stop)
    except Stopped:
        return Bound()
    arrays["eigenvalue"], arrays["lanczos_steps"] = np.array([eigenvalue]), np.array([steps])
    value = least_weight(problem, load, mu, dual_value(y, eigenvalue, matrix.scale))
    return Bound(value, "sdp", Evidence("sdp", arrays)) if value else Bound()


def _mixed_routing(search: AlphaSearch, budget: float, fit: Fit) -> dict[str, NDArray[Any]]:
    problem, weights = search.problem, search.weights
    flows, chains = checkable_flows(problem, search.dual.flows), checkable_chains(problem, search.dual.chains)
    shares = edge_shares(problem, weights)
    edges = edge_graph(problem, shares).tocoo()
    once = edges.row < edges.col
    terms = [Term((edges.row[once], edges.col[once], edges.data[once]), edges.sum(axis=1))]
    terms += [Term(flow.pairs(), flow.load) for flow in flows]
    terms += [Term(chain.pairs(), 0 * weights) for chain in chains]
    mix = best_mix(terms, weights, budget, fit)
    # Shares count too: a vertex's can be far above what its edges get.
    totals = [term.load.sum() + np.abs(term.pairs[2]).sum() for term in terms]
    mix = mix * TOTAL_AMOUNT / max((mix * totals).sum() + mix[0] * shares.max(), 1e-9)
    of_flows, of_chains = mix[1 : 1 + len(flows)], mix[1 + len(flows) :]
    least = NEGLIGIBLE * np.sort(of_flows)[len(flows) // 2] if flows else 0.0
    kept = [(flow, factor) for flow, factor in zip(flows, of_flows, strict=True) if factor >= least]
    return routing_arrays(mix[0] * shares, kept, list(zip(chains, of_chains, strict=True)))


def _lanczos_steps(n: int, value_per_trace: float) -> int:
    for steps in range(2 * MIN_STEPS, MOST_STEPS, 10):
        if -spectrum.less_margin(0, n, steps) <= MARGIN_COST * value_per_trace:
            return steps
    return MOST_STEPS


def _safe_eigenvalue(
    matrix: spectrum.ScaledMatrix, steps: int, rng: np.random.Generator, stop: Stop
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
        floor = spectrum.lanczos_floor(matrix, steps, rng, stop.check)
        for _ in range(2):
            floor = spectrum.less_margin(floor, n, SECOND_RUN * steps)
    return math.floor(floor / GRID) * GRID
