"""How much each piece of feedback counts in the bound. The paper takes the plain average."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from balsep_cli.arrays import Reals
from balsep_cli.solver.bounds import tuning
from balsep_cli.solver.bounds.kernels import deal_pairs, stretch
from balsep_cli.solver.bounds.sdp_fit import Fit
from balsep_cli.solver.mmwu.dual import marginal_ratio
from balsep_cli.solver.mmwu.feedback import Pairs


@dataclass(frozen=True, eq=False)
class Term:
    """One piece's part of H, and the load that it puts on each vertex."""

    pairs: Pairs
    load: Reals


def best_mix(
    terms: Sequence[Term], weights: Reals, budget: float, fit: Fit, poll: Callable[[], None]
) -> Reals:
    """A factor for each term, by multiplicative steps toward those that stretch most for their load.

    `budget` is about the bound that is hoped for: only the loads that it buys count.
    """
    graph = _empty_rows(terms, len(weights))
    mix = best = np.ones(len(terms))
    best_ratio = 0.0
    for step in range(int(np.clip(tuning.MIX_WORK // (graph.nnz + 1), *tuning.MIX_STEPS)) + 1):
        cursors = graph.indptr.copy()
        for factor, term in zip(mix, terms, strict=True):
            deal_pairs(*term.pairs, factor, cursors, graph.indices, graph.data)
        fit.improve(graph, tuning.MIX_SWEEPS, poll)
        gains = np.array([stretch(*term.pairs, fit.vectors) for term in terms])
        load = sum((factor * term.load for factor, term in zip(mix, terms, strict=True)), 0 * weights)
        marginal, gain = marginal_ratio(load, weights, budget), (mix * gains).sum()
        if marginal <= 0 or gain <= 0:
            break
        bought = marginal * budget + np.maximum(load - marginal * weights, 0).sum()
        if gain / bought > best_ratio:
            best, best_ratio = mix, gain / bought
        relative = np.divide(load, marginal * weights, out=np.zeros_like(load), where=weights > 0)
        penalties = 1 / (1 + np.exp(tuning.PENALTY_SLOPE * (1 - relative)))
        costs = np.array([(penalties * term.load).sum() for term in terms])
        merit = (gains / gain) / np.maximum(costs / (mix * costs).sum(), 1e-12)
        mix = mix * np.clip(merit, 0.5, 2) ** (tuning.MIX_RATE / (1 + 0.3 * step))
    return best


def _empty_rows(terms: Sequence[Term], n: int) -> "csr_array[np.float32]":
    """A symmetric matrix with room for the pairs of all terms, whose repeated entries stay apart."""
    indptr = np.zeros(n + 1, np.int32)
    for term in terms:
        for ends in term.pairs[:2]:
            indptr[1:] += np.bincount(ends, minlength=n)
    np.cumsum(indptr, out=indptr)
    return csr_array((np.zeros(indptr[-1], np.float32), np.zeros(indptr[-1], np.int32), indptr), shape=(n, n))
