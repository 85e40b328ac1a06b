import itertools
from fractions import Fraction

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.formats import read_graph
from balsep_cli.partition import check_partition
from balsep_cli.proof.check import check_evidence
from balsep_cli.settings import Settings
from balsep_cli.solver.solve import solve_problem
from tests.solver.mmwu.support import problem_of
from tests.support import brute_force_optimum, problem_from_edges, random_problem, shared_file


def solved(problem, **options):
    outcome = solve_problem(problem, Settings(preset="paper", **options))
    check = check_partition(problem, outcome.labels)
    assert check.valid
    assert check.weight == outcome.weight
    assert check_evidence(problem, outcome.bound.evidence).lower_bound == outcome.bound.value
    return outcome


def test_the_optimum_lies_between_bound_and_result():
    rng = np.random.default_rng(0)
    for seed in range(20):
        problem = random_problem(rng, 10)
        outcome = solved(problem, seed=seed, flow=("igraph", "native")[seed % 2])
        assert outcome.bound.value <= brute_force_optimum(problem) <= outcome.weight


STAR = [(0, leaf) for leaf in range(1, 9)]
PATH = list(itertools.pairwise(range(9)))


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (problem_from_edges(0, []), 0),
        (problem_from_edges(1, []), 1),
        (problem_from_edges(2, []), 0),
        (problem_from_edges(2, [(0, 1)]), 1),
        (problem_from_edges(7, [], c=Fraction(1, 2)), 1),
        (problem_from_edges(9, STAR), 1),
        (problem_from_edges(9, STAR, costs=[100] + [1] * 8), 3),
        (problem_from_edges(20, itertools.combinations(range(20), 2)), 7),
        (problem_from_edges(9, PATH, costs=[0] * 9), 0),
        (problem_from_edges(9, PATH, costs=[5, 5, 5, 0, 5, 5, 5, 5, 5]), 0),
        (problem_from_edges(9, PATH, c=Fraction(1, 2)), 1),
        (problem_of(generate.grid(6, 6), Fraction(1, 2)), 6),
    ],
)
def test_extreme_graphs(problem, optimum):
    assert solved(problem).weight == optimum


def test_threads_change_nothing_and_eps_changes_the_flows():
    problem = problem_of(generate.delaunay(150, 0))
    one, two, keen = solved(problem), solved(problem, threads=2), solved(problem, eps=0.4)
    assert np.array_equal(one.labels, two.labels)
    assert one.bound.source == "sdp"
    for name, array in one.bound.evidence.arrays.items():
        assert np.array_equal(array, two.bound.evidence.arrays[name])
    assert keen.tally.max_flows["igraph"] >= 2 * one.tally.max_flows["igraph"] > 0


@pytest.mark.parametrize("engine", ["native", "igraph"])
def test_3elt(engine):
    outcome = solved(problem_of(read_graph(shared_file("graphs/3elt.graph"))), flow=engine)
    assert outcome.weight <= 46
    assert outcome.bound.value >= 17
    assert set(outcome.tally.max_flows) == {engine}
