import itertools
from fractions import Fraction

import numpy as np
import pytest

from balsep_cli.proof.trivial import check_trivial
from tests.support import brute_force_optimum, problem_from_edges, random_problem


def paths(*lengths, **options):
    starts = set(itertools.accumulate(lengths))
    return problem_from_edges(
        sum(lengths), [(v - 1, v) for v in range(1, sum(lengths)) if v not in starts], **options
    )


def test_it_is_at_most_the_optimum_and_zero_only_when_that_is():
    rng = np.random.default_rng(0)
    for _ in range(600):
        problem = random_problem(rng)
        bound, optimum = check_trivial(problem), brute_force_optimum(problem)
        assert bound <= optimum
        assert bound > 0 or optimum == 0 or problem.max_side > 10**5


@pytest.mark.parametrize(
    ("problem", "bound"),
    [
        (problem_from_edges(0, []), 0),
        (problem_from_edges(1, [], costs=[5]), 5),
        (problem_from_edges(20, itertools.combinations(range(20), 2)), 7),
        (problem_from_edges(9, [(0, v) for v in range(1, 9)]), 1),
        (problem_from_edges(5, [], c=Fraction(1, 2)), 1),
        (paths(5, costs=[4, 4, 0, 4, 4]), 0),
        (paths(5, costs=[4, 4, 3, 4, 4]), 3),
        (paths(3, costs=[1, 7, 1], sizes=[1, 7, 1]), 7),
        (paths(10, 10, 10, c=Fraction(9, 20)), 1),
        (paths(3, 3, 2, 2, 2, c=Fraction(1, 2)), 0),
        (paths(2, 2, 2, 2, 2, c=Fraction(1, 2)), 1),
    ],
)
def test_known_values(problem, bound):
    assert check_trivial(problem) == bound
