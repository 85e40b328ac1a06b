from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.bisect.recipe import Recipe
from balsep_cli.core.stop import Stop
from balsep_cli.solver.refine.candidate import Candidate
from balsep_cli.solver.refine.local import recut_band
from balsep_cli.solver.refine.sweep import best_frontier, first_partition
from tests.solver.refine.support import assert_valid, column_cut, problem_of, problems


def test_a_band_flow_is_valid_and_never_heavier():
    gains = 0
    for problem, rng in problems(400, 60):
        for start in (Candidate.of(problem, first_partition(problem)), best_frontier(problem, rng, Stop())):
            result = recut_band(
                problem,
                start,
                Recipe(band_width=rng.uniform(0.5, 10), band_overreach=rng.random()),
                rng,
                Stop(),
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
    result = recut_band(
        problem, start, Recipe(band_width=30, band_patience=300), np.random.default_rng(0), Stop()
    )
    assert_valid(problem, result)
    assert result.weight == weight


@pytest.mark.parametrize("dearest", [1, 3, 10**6])
def test_the_flow_finds_the_minimum_cut_of_another_code(dearest):
    """Two vertices hold all the size, so they anchor the sides and every cut between them is balanced."""
    for seed in range(60):
        rng = np.random.default_rng(seed)
        problem = problem_of(generate.delaunay(80, seed))
        costs, sizes = rng.integers(1, dearest + 1, 80), np.zeros(80, np.int64)
        split = nx.DiGraph()
        for v in range(80):
            split.add_edge((v, "in"), (v, "out"), capacity=int(costs[v]))
            row = problem.indices[problem.indptr[v] : problem.indptr[v + 1]].tolist()
            split.add_edges_from(((v, "out"), (u, "in")) for u in row)
        sink = next(v for v in range(79, 0, -1) if not split.has_edge((0, "out"), (v, "in")))
        sizes[[0, sink]] = 1
        problem = replace(problem, costs=costs, sizes=sizes, max_side=1)
        labels = np.ones(80, np.int8)
        labels[0], labels[problem.indices[: problem.indptr[1]]] = 0, 2
        start = Candidate.of(problem, labels)
        result = recut_band(problem, start, Recipe(band_width=100, band_patience=1000), rng, Stop())
        assert_valid(problem, result)
        assert result.weight == nx.maximum_flow_value(split, (0, "out"), (sink, "in"))
