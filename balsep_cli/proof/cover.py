"""The knapsack that turns "the separator's loads add up to `need`" into a weight."""

from fractions import Fraction

import numpy as np

from balsep_cli.arrays import Amounts, Reals

# Far wider than the rounding of one float64 division of two converted integers, which is under 2**-51.
RATIO_MARGIN = 1e-12


def cheapest_cover(loads: Amounts, costs: Amounts, need: int) -> Fraction:
    """No set of vertices whose loads add up to `need` costs less than this. Loads are non-negative.

    At any multiplier p >= 0 for a unit of load, such a set costs at least p * need less the sum of
    p * load - cost over the vertices where that is positive. Floats only choose p: the sum is exact.
    """
    if need <= 0:
        return Fraction(0)
    ratios = np.divide(loads, costs, out=np.full(len(loads), np.inf), where=costs > 0)
    last = _last_to_fit(ratios, loads, need)
    load, cost = int(loads[last]), int(costs[last])
    if load == 0 or cost == 0:
        return Fraction(0)
    rivals = (ratios >= ratios[last] * (1 - RATIO_MARGIN)) & ((loads != load) | (costs != cost))
    pairs = zip(loads[rivals].tolist(), costs[rivals].tolist(), strict=True)
    surplus = sum(max(0, other_load * cost - other_cost * load) for other_load, other_cost in pairs)
    return Fraction(max(0, need * cost - surplus), load)


def round_up(bound: Fraction, costs: Amounts) -> int:
    """Every separator's weight is a multiple of the costs' greatest common divisor."""
    if bound == 0:
        return 0
    unit = 1 if (costs == 1).any() else int(np.gcd.reduce(costs))
    return -(-bound // unit) * unit


def _last_to_fit(ratios: Reals, loads: Amounts, need: int) -> int:
    """The vertex at which the greedy cover reaches `need`. Separators are small, so sort only the top."""
    count = 256
    while True:
        top = np.argpartition(-ratios, count)[:count] if count < len(ratios) else np.arange(len(ratios))
        top = top[np.argsort(-ratios[top])]
        position = int(np.searchsorted(np.cumsum(loads[top], dtype=np.float64), float(need)))
        if position < len(top) or len(top) == len(ratios):
            return int(top[min(position, len(top) - 1)])
        count *= 16
