import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csgraph, csr_array

from balsep_cli.core.traversal import count_components
from balsep_cli.errors import InputError
from balsep_cli.formats.build import from_edges
from balsep_cli.partition import Balance, check_partition, make_problem
from tests.support import brute_force_optimum, problem_from_edges, random_problem


@pytest.mark.parametrize(
    ("options", "total", "max_side"),
    [
        ({}, 20, 13),
        ({"balance": "1/3"}, 3, 2),
        ({"balance": 1 / 3}, 3 * 10**15, 2 * 10**15),
        ({"balance": 0.45}, 20, 11),
        ({"balance": "45%"}, 20, 11),
        ({"balance": Fraction(1, 2)}, 7, 3),
        ({"imbalance": "3%"}, 199, 103),
        ({"imbalance": 0.03}, 200, 103),
        ({"imbalance": "0"}, 7, 4),
    ],
)
def test_the_limit_is_exact(options, total, max_side):
    assert Balance.parse(**options).max_side(total) == max_side


@pytest.mark.parametrize(
    "options",
    [
        *({"balance": c} for c in ["0", "0.51", "-1/3", "1/0", "nan", "", "1e-999999999", "a third"]),
        {"imbalance": "3"},
        {"imbalance": "-1%"},
        {"balance": "1/3", "imbalance": "3%"},
        {"balance_by": "volume"},
    ],
)
def test_bad_balances_are_refused(options):
    with pytest.raises(InputError):
        Balance.parse(**options)


def test_sizes_follow_balance_by():
    graph = from_edges(3, [0], [1], weights=np.array([9, 0, 3]))
    assert make_problem(graph, Balance()).max_side == 2
    problem = make_problem(graph, Balance.parse(balance_by="weight"))
    assert (problem.sizes.tolist(), problem.max_side) == ([9, 0, 3], 8)


def test_the_check_names_what_is_wrong():
    problem = problem_from_edges(5, [(1, 2), (2, 3), (3, 4)], costs=[1, 1, 7, 1, 1])
    good = check_partition(problem, np.array([0, 0, 2, 1, 1]))
    assert (good.valid, good.weight, good.size, good.sides) == (True, 7, 1, (2, 2))
    crossed = check_partition(problem, np.array([0, 1, 1, 0, 0]))
    assert (crossed.valid, crossed.crossing_edge, crossed.large_side) == (False, (3, 2), None)
    heavy = check_partition(problem, np.array([0, 1, 1, 1, 1]))
    assert (heavy.valid, heavy.crossing_edge, heavy.large_side) == (False, None, 1)
    for labels in ([0, 0, 2, 1], [0, 0, 3, 1, 1]):
        with pytest.raises(InputError):
            check_partition(problem, np.array(labels))


def test_the_check_and_the_brute_force_agree():
    rng = np.random.default_rng(0)
    for _ in range(25):
        problem = random_problem(rng, max_n=5)
        checks = (
            check_partition(problem, np.array(each)) for each in itertools.product(range(3), repeat=problem.n)
        )
        assert min(check.weight for check in checks if check.valid) == brute_force_optimum(problem)


def test_components_agree_with_scipy():
    rng = np.random.default_rng(0)
    assert count_components(from_edges(0, [], [])) == 0
    for n in rng.integers(1, 300, 50):
        graph = from_edges(n, *rng.integers(n, size=(2, rng.integers(2 * n))))
        matrix = csr_array((np.ones(len(graph.indices)), graph.indices, graph.indptr), shape=(n, n))
        assert count_components(graph) == csgraph.connected_components(matrix)[0]
