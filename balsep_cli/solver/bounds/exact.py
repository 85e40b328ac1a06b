"""`--exact`: ask HiGHS for a lighter separator, until it shows that there is none.

HiGHS works to tolerances, so it only ever sees small whole numbers. Large costs and sizes are divided and
rounded down, which admits every lighter separator and a few impostors. Each solution is then judged in
integers and ruled out, and HiGHS is asked again.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from balsep_cli.arrays import Amounts, Labels
from balsep_cli.partition import check_partition
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B, Problem
from balsep_cli.solver.bounds.highs import INFEASIBLE, LIMIT_REACHED, OPTIMAL, Answer, HighsFailed, highs
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.runtime.stop import Stopped

# The largest coefficient that HiGHS sees. Times its tolerance of 1e-6, that is still far below one.
RESOLUTION = 10**4
# Taken off HiGHS's dual bound before it is rounded up to a whole number.
DUAL_MARGIN = 0.25
# HiGHS gets this much less than the time left, to hand in its bound before it is killed.
HANDOVER_SECONDS = 1.0
PARTS = (SIDE_A, SIDE_B, SEPARATOR)


def prove_optimal(run: Run) -> None:
    """Offer lighter separators and higher bounds to the run until the two meet, or it is stopped."""
    if run.over:
        return
    model = _Model(run.problem)
    try:
        with highs(run.stop) as solve:
            while not run.over:
                _take(run, model, solve(model.lighter_than(run.weight, _seconds_left(run))))
    except Stopped:
        pass
    except HighsFailed:
        run.enter("HiGHS failed: keeping the bound so far")


def _seconds_left(run: Run) -> float:
    if run.settings.time_limit is None:
        return math.inf
    left = max(0.0, run.settings.time_limit - run.seconds)
    return max(left - HANDOVER_SECONDS, left / 2)


def _take(run: Run, model: "_Model", answer: Answer) -> None:
    if answer.status not in (OPTIMAL, LIMIT_REACHED, INFEASIBLE):
        raise HighsFailed
    if answer.solution is not None:
        labels = answer.solution.reshape(len(PARTS), -1).argmax(axis=0).astype(np.int8)
        if check_partition(run.problem, labels).valid:
            run.offer(labels, "exact")
            model.rule_out(labels, SEPARATOR)
        else:
            model.rule_out_large_side(labels)
    # The model holds every separator that is lighter than the best, and bounds only those.
    bound = run.weight if answer.status == INFEASIBLE else min(run.weight, model.bound(answer.dual_bound))
    if bound > run.bound.value:
        run.prove(replace(run.bound, value=bound, source="milp"))
    if answer.status == LIMIT_REACHED and not run.over:
        run.stop.request("time-limit")


class _Model:
    """Binary variable part * n + v says that vertex v is in that part."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._cost_unit = problem, 1
        # Each says that not all of these variables are 1.
        self._ruled_out: list[Amounts] = []

    def rule_out(self, labels: Labels, part: int) -> None:
        """Forbid these vertices to be together in the separator, or together on a side."""
        members = np.flatnonzero(labels == part)
        for forbidden in [SEPARATOR] if part == SEPARATOR else [SIDE_A, SIDE_B]:
            self._ruled_out.append(forbidden * self._problem.n + members)

    def rule_out_large_side(self, labels: Labels) -> None:
        problem = self._problem
        large = [side for side in (SIDE_A, SIDE_B) if problem.sizes[labels == side].sum() > problem.max_side]
        if not large:  # An edge joins the sides, which no tolerance explains.
            raise HighsFailed
        self.rule_out(labels, large[0])

    def bound(self, dual_bound: float | None) -> int:
        if dual_bound is None or not math.isfinite(dual_bound):
            return 0
        return math.ceil(dual_bound - DUAL_MARGIN) * self._cost_unit

    def lighter_than(self, weight: int, seconds: float) -> dict[str, Any]:
        """The arguments for `milp`."""
        from scipy import sparse

        problem, n = self._problem, self._problem.n
        self._cost_unit, costs, cutoff = _coarsened(problem.costs, weight - 1)
        _, sizes, max_side = _coarsened(problem.sizes, problem.max_side)
        vertices, degrees = np.arange(n), np.diff(problem.indptr)

        def sums(variables: Amounts, coefficients: Amounts | int = 1) -> "sparse.csr_array[np.float64]":
            """A constraint for each row of `variables`."""
            values = np.broadcast_to(coefficients, variables.shape).astype(np.float64).ravel()
            starts = np.arange(len(variables) + 1) * variables.shape[1]
            return sparse.csr_array((values, variables.ravel(), starts), (len(variables), len(PARTS) * n))

        in_a, in_b, in_c = (part * n + vertices for part in PARTS)
        constraints = [
            (sums(np.column_stack([in_a, in_b, in_c])), 1, 1),
            (sums(np.column_stack([in_a.repeat(degrees), in_b[problem.indices]])), 0, 1),
            (sums(np.stack([in_a, in_b]), sizes), 0, max_side),
            (sums(in_c[None], costs), 0, cutoff),
            *((sums(together[None]), 0, len(together) - 1) for together in self._ruled_out),
        ]
        fits = problem.sizes <= problem.max_side
        upper = np.concatenate([fits, fits, problem.costs < weight]).astype(np.float64)
        upper[in_b[degrees.argmax()]] = 0  # The two sides can swap names.
        return {
            "c": np.concatenate([np.zeros(2 * n), costs]),
            "integrality": 1,
            "bounds": (0, upper),
            "constraints": constraints,
            "options": {"mip_rel_gap": 0, "time_limit": seconds},
        }


def _coarsened(amounts: Amounts, limit: int) -> tuple[int, Amounts, int]:
    """A unit, and the amounts and limit in it, rounded down: a set that fitted the limit still does.

    An amount that does not fit even alone becomes 0, and is for the caller to exclude.
    """
    fitting = np.where(amounts <= limit, amounts, 0)
    unit = max(1, int(np.gcd.reduce(fitting)))
    unit *= max(1, -(-int(fitting.max()) // (unit * RESOLUTION)))
    return unit, fitting // unit, limit // unit
