"""The checker of the SDP bound. docs/sdp-bound.md proves the inequality that it rests on.

For a valid partition whose separator C has size S, and M = L(H) - diag(y) + μ s sᵀ ⪰ λ D:

    2 load(C) + μ ((2U - N + S)² + Σ_C s²)  >=  Σ y + λ Σ D
"""

import math
from bisect import bisect_left, bisect_right
from fractions import Fraction
from itertools import accumulate

import numpy as np

from balsep_cli.arrays import Amounts, Reals
from balsep_cli.problem import Problem
from balsep_cli.proof import sdp_spectrum as spectrum
from balsep_cli.proof.sdp_paths import Arrays, demand_graph, integers, require

NAMES = {
    *("edge_shares", "flow_lengths", "flow_multipliers", "arc_gaps", "arc_units"),
    *("triangles", "triangle_amounts", "y", "mu", "eigenvalue", "lanczos_steps"),
}
MIN_STEPS, MAX_STEPS = 50, 1000
# A Lanczos run that falls short is followed by one this many times longer, with a far smaller margin.
SECOND_RUN = 4


def check_sdp(problem: Problem, arrays: Arrays) -> tuple[int, str]:
    """The bound that the evidence proves, and how it was checked. Raises `InputError` for bad evidence."""
    require(arrays.keys() == NAMES, "does not hold the expected arrays")
    require(problem.n, "is for a graph without vertices")
    y = _reals(arrays, "y", problem.n, -1e30, 1e30)
    mu = float(_reals(arrays, "mu", 1, 0, 1e30)[0])
    eigenvalue = float(_reals(arrays, "eigenvalue", 1, -4, 2)[0])
    steps = int(integers(arrays, "lanczos_steps", (1,), MAX_STEPS + 1)[0])
    require(steps >= MIN_STEPS, "asks for too few Lanczos steps")
    graph, load = demand_graph(problem, arrays)
    matrix = spectrum.ScaledMatrix(graph, problem.sizes, y, mu)
    method = _confirm_floor(matrix, eigenvalue, steps)
    return least_weight(problem, load, mu, dual_value(y, eigenvalue, matrix.scale)), method


def dual_value(y: Reals, eigenvalue: float, scale: Reals) -> Fraction:
    """Σ y + λ Σ D, rounded down. `fsum` is exact up to one last rounding, and Σ |y| <= 2 Σ D."""
    trace = Fraction(math.fsum(scale.tolist()))
    return Fraction(math.fsum(y.tolist())) + (Fraction(eigenvalue) - Fraction(1, 2**40)) * trace


def least_weight(problem: Problem, load: Amounts, mu: float, value: Fraction) -> int:
    """The least weight of a separator for which the inequality can hold, in exact arithmetic."""
    most_load, most_size = _Knapsack(load, problem.costs), _Knapsack(problem.sizes, problem.costs)
    slack, largest = max(2 * int(problem.max_side) - problem.total_size, 0), int(problem.sizes.max())

    def can_hold(weight: int) -> bool:
        size = most_size(weight)
        imbalance = (slack + size) ** 2 + size * min(size, largest)
        return 2 * most_load(weight) + Fraction(mu) * imbalance >= value

    # Only a multiple of the costs' common divisor is a separator's weight, and all of V is a separator.
    weights = range(0, int(problem.costs.sum()) + 1, max(int(np.gcd.reduce(problem.costs)), 1))
    return weights[bisect_left(weights, True, hi=len(weights) - 1, key=can_hold)]


class _Knapsack:
    """The most gain that vertices of a given total cost can have, were fractions of them allowed."""

    def __init__(self, gains: Amounts, costs: Amounts) -> None:
        priced = (costs > 0) & (gains > 0)
        items = list(zip(gains[priced].tolist(), costs[priced].tolist(), strict=True))
        # Costs are below 2^64, so two different ratios differ by more than 2^-128.
        self._items = sorted(items, key=lambda item: -((item[0] << 128) // item[1]))
        self._gains = list(accumulate((gain for gain, _ in self._items), initial=int(gains[~priced].sum())))
        self._costs = list(accumulate((cost for _, cost in self._items), initial=0))

    def __call__(self, budget: int) -> int:
        whole = bisect_right(self._costs, budget) - 1
        gain, cost = self._items[whole] if whole < len(self._items) else (0, 1)
        return int(self._gains[whole] + gain * (budget - self._costs[whole]) // cost)


def _confirm_floor(matrix: spectrum.ScaledMatrix, eigenvalue: float, steps: int) -> str:
    """Test the claimed λ. The start vectors are fresh, so no evidence can be made to suit them."""
    n, too_high = len(matrix.scale), "claims an eigenvalue that its matrix does not have"
    if n <= spectrum.DENSE_VERTICES:
        require(spectrum.factorises_above(matrix, eigenvalue), too_high)
        return f"paths in integers, and the eigenvalue by Cholesky with a margin of {spectrum.ROUNDING:g}"
    ritz_values = (
        (spectrum.smallest_ritz_value(matrix.times, np.random.default_rng().standard_normal(n), run), run)
        for run in (steps, SECOND_RUN * steps)
    )
    require(any(spectrum.lanczos_floor(ritz, n, run) >= eigenvalue for ritz, run in ritz_values), too_high)
    return (
        "paths in integers, and the eigenvalue by Lanczos from a random start with the "
        f"Kuczyński-Woźniakowski margin (wrong with probability below {2 * spectrum.FAILURE:g})"
    )


def _reals(arrays: Arrays, name: str, length: int, lowest: float, highest: float) -> Reals:
    array = arrays[name]
    require(array.dtype.kind == "f" and array.shape == (length,), f"has {name} of the wrong type or shape")
    require(np.isfinite(array).all(), f"has {name} that is not finite")
    values = array.astype(np.float64)
    require(lowest <= values.min() <= values.max() <= highest, f"has {name} out of range")
    return values
