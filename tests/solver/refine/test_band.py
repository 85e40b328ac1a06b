from dataclasses import replace

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.solver.refine.band import BandLimits, recut_band
from balsep_cli.solver.refine.candidate import Candidate
from balsep_cli.solver.refine.sweep import best_frontier, first_partition
from balsep_cli.solver.runtime.stop import Stop
from tests.solver.refine.support import assert_valid, column_cut, problem_of, problems


def test_a_band_flow_is_valid_and_never_heavier():
    gains = 0
    for problem, rng in problems(400, 60):
        for start in (Candidate.of(problem, first_partition(problem)), best_frontier(problem, rng, Stop())):
            result = recut_band(
                problem, start, BandLimits(rng.uniform(0.5, 10), rng.random(), 100), rng, Stop()
            )
            assert_valid(problem, result)
            assert result.weight <= start.weight
            gains += result.weight < start.weight
    assert gains > 50


@pytest.mark.parametrize(("cheap_columns", "weight"), [({17: 3}, 90), ({6: 1, 14: 4}, 120)])
def test_it_finds_the_lightest_valley_that_is_balanced(cheap_columns, weight):
    costs = np.full((30, 30), 100)
    for column, cost in cheap_columns.items():
        costs[:, column] = cost
    problem = replace(problem_of(generate.grid(30, 30)), costs=costs.ravel())
    start = Candidate.of(problem, column_cut(30, 16))
    result = recut_band(problem, start, BandLimits(30, 1, 300), np.random.default_rng(0), Stop())
    assert_valid(problem, result)
    assert result.weight == weight
