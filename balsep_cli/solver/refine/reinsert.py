"""Overshoot and reinsert: cut too much, then put vertices back while every component still fits a side.

This is what works on networks with hubs, where moving one hub would drag all its neighbours along.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Labels, Reals
from balsep_cli.core.csr import neighbour_sums
from balsep_cli.core.stop import Stop
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B, Problem
from balsep_cli.solver.flow.native import NativeEngine
from balsep_cli.solver.refine import tuning
from balsep_cli.solver.refine.candidate import Candidate, lightest, seeded_workspace
from balsep_cli.solver.refine.components import pack
from balsep_cli.solver.refine.kernels import reinsert_greedily
from balsep_cli.solver.refine.local import fm_refine
from balsep_cli.solver.refine.parametric import cuts_around_balance, flow_capacities, log_uniform, share_out

# Keeps the total pull within 64 bits where only a sliver has to be split off.
MAX_FAIR_PULL = 1e6


def reinsert(problem: Problem, labels: Labels, rng: np.random.Generator, stop: Stop) -> Candidate:
    """A valid partition from the vertices labelled SEPARATOR. The other labels play no part."""
    stop.check()
    with seeded_workspace(rng, stop) as space:
        components = reinsert_greedily(space, problem, labels, tuning.RANK_NOISE)
    return fm_refine(problem, pack(problem, *components), rng, stop, patience=20)


def from_hubs(problem: Problem, share: float, rng: np.random.Generator, stop: Stop) -> Candidate:
    """Overshoot by the `share` of the vertices with the most neighbours for their cost."""
    reach = _reach(problem)
    kept = int((1 - share) * (problem.n - 1))
    labels = np.zeros(problem.n, dtype=np.int8)
    labels[np.argpartition(reach + 1e-3 * rng.random(problem.n) * reach, kept)[kept:]] = SEPARATOR
    return reinsert(problem, labels, rng, stop)


def pulled_cuts(
    problem: Problem, starts: Sequence[Candidate], flows: int, rng: np.random.Generator, stop: Stop
) -> list[Labels]:
    """Minimum cuts that pull on every vertex, and hold by its inner hubs what the starts' large sides share.

    They take off those parts of the small sides that are largest for their cost, and need not be balanced.
    """
    held = np.logical_and.reduce([_large_side(problem, start.labels) for start in starts])
    inner_degree = neighbour_sums(problem, held.astype(np.float32)) * held
    fair = min(problem.total_size / max(problem.total_size - problem.max_side, 1), MAX_FAIR_PULL)
    supply = share_out(
        inner_degree.astype(np.float64) ** rng.uniform(*tuning.POWER), fair * log_uniform(rng, *tuning.HOLD)
    )
    demand = share_out(problem.sizes, fair * rng.uniform(*tuning.FIRST_PULL))
    engine = NativeEngine(problem.indptr, problem.indices, stop)
    preflow = engine.start(flow_capacities(problem, lightest(starts).weight), supply, demand)
    return cuts_around_balance(problem, engine, preflow, fair * tuning.MORE_PULL, flows)


def overshoot_by_cuts(
    problem: Problem, start: Candidate, cuts: Sequence[Labels], rng: np.random.Generator, stop: Stop
) -> Candidate:
    """Overshoot by each cut, with the start's separator and without."""
    overshoots = [labels for cut in cuts for labels in (cut, np.maximum(cut, start.labels))]
    return lightest(reinsert(problem, labels, rng, stop) for labels in overshoots)


def overshoot_at_random(
    problem: Problem, start: Candidate, rng: np.random.Generator, stop: Stop
) -> Candidate:
    return reinsert(problem, with_drawn(problem, start, log_uniform(rng, *tuning.DRAWN), rng), rng, stop)


def with_drawn(problem: Problem, start: Candidate, times: float, rng: np.random.Generator) -> Labels:
    """Add so many times the separator's vertices, drawn in proportion to their reach."""
    count = 1 + int(times * start.count)
    chance = np.cumsum(_reach(problem))
    labels = start.labels.copy()
    labels[np.searchsorted(chance, rng.random(count) * chance[-1])] = SEPARATOR
    return labels


def _reach(problem: Problem) -> Reals:
    """What a vertex touches for its cost: its neighbours, and what was folded into it."""
    folded = problem.sizes / max(int(problem.sizes.min()), 1)
    return (np.diff(problem.indptr) + folded) / (problem.costs + 1e-3)


def _large_side(problem: Problem, labels: Labels) -> NDArray[np.bool_]:
    large = max(SIDE_A, SIDE_B, key=lambda side: problem.side_size(labels, side))
    return np.equal(labels, large)
