"""Round an ordering to a balanced separator by parametric max-flow, with soft terminals at its ends."""

import math

import numpy as np

from balsep_cli.arrays import Amounts, Labels, Reals
from balsep_cli.problem import SIDE_A, SIDE_B, Problem
from balsep_cli.solver.flow.native import NativeEngine, Preflow
from balsep_cli.solver.refine import tuning
from balsep_cli.solver.refine.candidate import lightest
from balsep_cli.solver.refine.local import fm_refine

# Flow units in the best separator's weight: fine enough to share among 10^8 vertices.
RESOLUTION = 2**32


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def flow_capacities(problem: Problem, best_weight: int) -> Amounts:
    """The costs in flow units. A vertex far dearer than the best separator is never cut, so it is capped."""
    return (np.minimum(problem.costs / max(best_weight, 1), 64.0) * RESOLUTION).astype(np.int64)


def share_out(shares: Reals | Amounts, strength: float) -> Amounts:
    """`strength` best weights, in flow units, divided in proportion to `shares`."""
    total = float(shares.sum())
    return (shares * (strength * RESOLUTION / total if total > 0 else 0.0)).astype(np.int64)


def parametric_cut(
    problem: Problem, engine: NativeEngine, score: Reals, best_weight: int, rng: np.random.Generator
) -> Labels:
    """A valid partition that leans to side A where `score` is low. Each call draws its own terminals."""
    order = np.argsort(score, kind="stable")
    position = np.empty(problem.n)
    position[order] = (np.cumsum(problem.sizes[order]) - problem.sizes[order] / 2) / max(
        problem.total_size, 1
    )
    largest = min(problem.max_side / max(problem.total_size, 1), 1.0)
    middle = rng.choice([1 - largest, 0.5, largest])
    gap = rng.uniform(0, tuning.MAX_GAP)
    shares = problem.sizes * np.diff(problem.indptr) ** rng.choice([0.0, 1.0])
    strength = log_uniform(rng, *tuning.STRENGTH)
    supply = share_out(shares * (position < middle * (1 - gap)), strength)
    demand = share_out(shares * (1 - position < (1 - middle) * (1 - gap)), strength)
    preflow = engine.start(flow_capacities(problem, best_weight), supply, demand)
    cuts = cuts_around_balance(problem, engine, preflow, strength / 4, tuning.ROUNDING_FLOWS)
    # No patience: the moves only close the last gap to the limit, and drop vertices that separate nothing.
    return lightest(fm_refine(problem, cut, rng, engine.stop, patience=1) for cut in cuts).labels


def cuts_around_balance(
    problem: Problem, engine: NativeEngine, preflow: Preflow, step: float, flows: int
) -> list[Labels]:
    """Bisect on a uniform pull away from the heavy side, and return the cuts on either side of its limit.

    The first pull is `step` best weights. The cuts are nested in the pull, so each flow goes on from the
    last one that pulled too little.
    """
    too_heavy = engine.min_cut(preflow)
    overloaded = [side for side in (SIDE_A, SIDE_B) if _exceeds(problem, too_heavy, side)]
    if not overloaded:
        return [too_heavy]
    fitting: list[Labels] = []
    for _ in range(flows):
        trial = preflow.copy()
        pull = trial.add_demand if overloaded[0] == SIDE_A else trial.add_supply
        pull(share_out(problem.sizes, step))
        cut = engine.min_cut(trial)
        if _exceeds(problem, cut, overloaded[0]):
            preflow, too_heavy = trial, cut
        else:
            fitting = [cut]
        step *= 0.5 if fitting else 2
    return [*fitting, too_heavy]


def _exceeds(problem: Problem, labels: Labels, side: int) -> bool:
    return problem.side_size(labels, side) > problem.max_side
