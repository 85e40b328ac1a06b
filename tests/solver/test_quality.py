"""Graphs whose best separators are known: these fail when the search gets worse."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.formats import read_graph
from balsep_cli.formats.build import from_edges
from balsep_cli.settings import Settings
from balsep_cli.solver.presets import PRESETS
from balsep_cli.solver.solve import solve_problem
from tests.solver.refine.support import checked_weight, problem_of
from tests.support import shared_file


def found(problem, preset="default"):
    search_alone = replace(PRESETS[preset], tree_effort=0, rounds=min(PRESETS[preset].rounds, 2))
    return checked_weight(
        problem, solve_problem(problem, Settings(preset, threads=2), preset=search_alone).labels
    )


def shuffled(graph):
    number = np.random.default_rng(0).permutation(graph.vertices).astype(np.int32)
    return from_edges(graph.vertices, np.repeat(number, np.diff(graph.indptr)), number[graph.indices])


@pytest.mark.parametrize("preset", ["fast", "default"])
def test_a_grid_is_cut_across_a_corner(preset):
    assert found(problem_of(shuffled(generate.grid(100, 100))), preset) == 82


def test_a_cube_is_cut_across_its_diagonal():
    # The middle layer of x + y + z has 3/4 of a face's vertices.
    assert found(problem_of(shuffled(generate.grid(12, 12, 12)), "0.48")) <= 108


@pytest.mark.parametrize("preset", ["fast", "default"])
def test_a_planted_separator_is_found(preset):
    assert found(problem_of(generate.planted(3000, 25), "0.45"), preset) <= 25


def test_a_winding_valley_of_light_vertices_is_followed():
    rng = np.random.default_rng(0)
    costs = rng.integers(500, 10**6, (60, 60))
    costs[np.arange(60), 30 + np.cumsum(rng.integers(-1, 2, 60))] = 1
    assert found(replace(problem_of(generate.grid(60, 60)), costs=costs.ravel())) == 60


def test_hubs_that_hold_small_communities_together_are_found():
    """Twelve of the forty hubs carry half the graph, and moving one at a time gains nothing."""
    rng = np.random.default_rng(0)
    core = [(u, v) for u in range(1500) for v in (*rng.integers(0, 1500, 3), rng.integers(40))]
    triangles = [(1500 + 3 * k + i, 1500 + 3 * k + (i + 1) % 3) for k in range(500) for i in range(3)]
    spokes = [(v, rng.integers(12)) for v in range(1500, 3000)]
    ends = np.array(core + triangles + spokes, dtype=np.int32)
    problem = problem_of(from_edges(3000, ends[:, 0], ends[:, 1]), "0.45")
    assert found(problem, "fast") <= 12


def test_default_finds_the_proven_optima_of_tiny_graphs():
    table = shared_file("graphs/optima.tsv")
    for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
        problem = problem_of(read_graph(next(table.parent.glob(row["graph"] + ".*"))), row["c"])
        if row["weights"] == "mod":
            problem = replace(problem, costs=1 + 7919 * np.arange(problem.n) % 100)
        assert found(problem) == int(row["optimum"]), row
