from fractions import Fraction

import numpy as np

from balsep_cli.proof.cover import cheapest_cover, round_up


def greedy(loads, costs, need):
    total = Fraction(0)
    for price, load in sorted((Fraction(c, x), x) for x, c in zip(loads, costs, strict=True) if x):
        total, need = total + price * min(load, need), need - min(load, need)
    return total


def test_it_is_the_fractional_knapsack():
    rng = np.random.default_rng(0)
    for n in [*range(1, 40), 300, 5000]:
        loads, costs = rng.integers(0, 50, n), rng.integers(0, 7, n)
        need = int(rng.integers(loads.sum() + 1))
        assert cheapest_cover(loads, costs, need) == greedy(loads.tolist(), costs.tolist(), need)


def test_ratios_that_floats_cannot_tell_apart_never_raise_it():
    rng = np.random.default_rng(1)
    for _ in range(200):
        loads, costs = 2**58 + rng.integers(0, 9, 8), 2**49 + rng.integers(0, 2, 8)
        need = int(loads[: rng.integers(1, 9)].sum())
        exact = greedy(loads.tolist(), costs.tolist(), need)
        assert exact - 1 < cheapest_cover(loads, costs, need) <= exact


def test_bounds_round_up_to_a_possible_weight():
    assert round_up(Fraction(21, 2), np.array([10, 0, 30])) == 20
    assert round_up(Fraction(20), np.array([10, 0, 30])) == 20
    assert round_up(Fraction(21, 2), np.array([2, 3])) == 11
    assert round_up(Fraction(0), np.array([0, 0])) == 0
