import numpy as np

from balsep_cli.partition import Balance, check_partition, make_problem
from tests.support import random_problem


def problems(count, max_n=12, seed=0):
    """Random problems, each with a generator of its own."""
    for number in range(count):
        rng = np.random.default_rng([seed, number])
        yield random_problem(rng, max_n), rng


def problem_of(graph, balance="1/3", **options):
    return make_problem(graph, Balance.parse(balance, **options))


def checked_weight(problem, labels):
    check = check_partition(problem, labels)
    assert check.valid, check
    return check.weight


def assert_valid(problem, candidate):
    assert checked_weight(problem, candidate.labels) == candidate.weight


def column_cut(side, column):
    """The labels that cut a square grid along one column."""
    return np.tile(np.select([np.arange(side) < column, np.arange(side) > column], [0, 1], 2), side).astype(
        np.int8
    )
