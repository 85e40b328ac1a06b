from fractions import Fraction
from itertools import combinations

import numpy as np

from balsep_cli import generate
from balsep_cli.core.stop import Stop
from balsep_cli.solver.refine.components import pack_without_separator
from balsep_cli.solver.refine.reinsert import (
    from_hubs,
    overshoot_at_random,
    overshoot_by_cuts,
    pulled_cuts,
    reinsert,
)
from tests.solver.refine.support import assert_valid, checked_weight, problem_of, problems
from tests.support import problem_from_edges


def by_flow(problem, start, rng):
    return overshoot_by_cuts(problem, start, pulled_cuts(problem, [start], 4, rng, Stop()), rng, Stop())


def test_components_are_packed_exactly_when_some_subset_fits():
    rng = np.random.default_rng(0)
    packed = 0
    for _ in range(300):
        sizes = rng.integers(0, rng.choice([4, 30, 1000]), rng.integers(1, 9)).tolist()
        problem = problem_from_edges(len(sizes), [], sizes=sizes, c=Fraction(rng.choice([45, 49, 50]), 100))
        sums = {sum(subset) for k in range(len(sizes) + 1) for subset in combinations(sizes, k)}
        possible = any(max(a, sum(sizes) - a) <= problem.max_side for a in sums)
        labels = pack_without_separator(problem)
        assert (labels is not None) == possible
        if possible:
            assert checked_weight(problem, labels) == 0
            packed += 1
    assert 50 < packed < 250


def test_many_equal_components_pack_at_perfect_balance():
    sizes = [3] * 5001 + [5] * 3001
    problem = problem_from_edges(len(sizes), [], sizes=sizes, c=Fraction(1, 2))
    assert checked_weight(problem, pack_without_separator(problem)) == 0


def test_every_overshoot_ends_valid():
    for problem, rng in problems(300, 40):
        start = from_hubs(problem, rng.random(), rng, Stop())
        assert_valid(problem, start)
        assert_valid(problem, overshoot_at_random(problem, start, rng, Stop()))
        assert_valid(problem, by_flow(problem, start, rng))


def test_reinsertion_keeps_only_the_hub_of_a_wheel_of_paths():
    spokes = [(0, v) for v in range(1, 61)] + [(v, v + 1) for v in range(1, 60) if v % 6]
    problem = problem_from_edges(61, spokes)
    result = reinsert(problem, np.full(61, 2, dtype=np.int8), np.random.default_rng(0), Stop())
    assert np.flatnonzero(result.labels == 2).tolist() == [0]


def test_flows_improve_on_the_hubs_of_a_power_law_graph():
    problem, rng = problem_of(generate.power_law(3000, 4)), np.random.default_rng(0)
    start = from_hubs(problem, 0.3, rng, Stop())
    assert min(by_flow(problem, start, rng).weight for _ in range(3)) < 0.95 * start.weight
