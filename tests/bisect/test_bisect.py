from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

from balsep_cli import generate
from balsep_cli.bisect.kernels import Hierarchy, bisect
from balsep_cli.bisect.recipe import Recipe
from balsep_cli.core.stop import Stop, Stopped
from balsep_cli.core.workspace import workspace
from tests.solver.refine.support import checked_weight, problem_of, problems
from tests.support import grid_problem, problem_from_edges


def cuts(problem, recipe, limits=None, seed=0, stop=None):
    limits = limits or [problem.max_side]
    with workspace(seed, stop or Stop()) as space:
        found = bisect(space, problem, recipe, limits)
    for limit, (labels, weight) in zip(limits, found, strict=True):
        assert checked_weight(replace(problem, max_side=limit), labels) == weight
    return found


def random_recipe(rng):
    starts = [(1, 0), (0, 1), (3, 2)][rng.integers(3)]
    flags = {name: rng.random() < 0.5 for name in ("by_perimeter", "eager", "by_degree")}
    levels, finalists = rng.integers(4), rng.integers(1, 3)
    return Recipe(
        *starts, tries=2, coarsest=rng.choice([4, 30]), band_levels=levels, finalists=finalists, **flags
    )


def matrix_of(problem, values=None):
    values = np.ones(len(problem.indices)) if values is None else values
    return sp.csr_array((values, problem.indices, problem.indptr), shape=(problem.n, problem.n))


@pytest.mark.parametrize(("count", "max_n"), [(400, 25), (40, 500)])
def test_every_cut_is_valid_at_its_own_limit(count, max_n):
    for problem, rng in problems(count, max_n):
        limits = [problem.max_side, *rng.integers(problem.total_size // 2, problem.total_size + 1, 2)]
        cuts(problem, random_recipe(rng), limits, rng.integers(99))


def test_each_balance_gets_its_own_best_cut():
    """A tube of 10 x 100 narrows to three rows after 15 columns, and to six after 30."""
    gone = {10 * 15 + row for row in range(7)} | {10 * 30 + row for row in range(4)}
    edges = np.transpose(sp.triu(matrix_of(problem_of(generate.grid(100, 10)))).nonzero())
    problem = problem_from_edges(1000, [edge for edge in edges if gone.isdisjoint(edge)])
    found = cuts(problem, Recipe(edge_starts=4), [900, 720, 520])
    assert [weight for _, weight in found] == [3, 6, 10]


def test_a_used_workspace_gives_the_bytes_of_a_fresh_one():
    problem, recipe = problem_of(generate.delaunay(3000)), Recipe(2, 2)
    [(first, _)] = cuts(problem, recipe, seed=5)
    cuts(problem_of(generate.power_law(5000)), recipe)
    assert cuts(problem, recipe, seed=5)[0][0].tobytes() == first.tobytes()
    assert cuts(problem, recipe, seed=6)[0][0].tobytes() != first.tobytes()


def test_a_stop_ends_the_call():
    stop = Stop()
    stop.request("time-limit")
    with pytest.raises(Stopped):
        cuts(problem_of(generate.grid(30, 30)), Recipe(), stop=stop)


@pytest.mark.parametrize("c", [Fraction(9, 20), Fraction(1, 2)])
def test_twins_are_cut_together_unless_the_balance_parts_them(c):
    points = matrix_of(problem_of(generate.grid(41, 9))) + sp.eye_array(369)
    edges = np.transpose(sp.triu(sp.kron(points, np.ones((3, 3))), 1).nonzero())
    assert cuts(problem_from_edges(1107, edges, c=c), Recipe(edge_starts=4))[0][1] == 27


def test_chains_are_cut_at_their_cheapest_vertices():
    """Two hubs are joined by twelve chains of fifty, each with one cheap vertex near its middle."""
    edges, costs = [], [10**4, 10**4] + [100] * 600
    for chain in range(12):
        first = 2 + 50 * chain
        edges += [(0, first), (first + 49, 1), *((v, v + 1) for v in range(first, first + 49))]
        costs[first + 20 + chain] = 1
    assert cuts(problem_from_edges(602, edges, costs), Recipe(2, 2))[0][1] == 12


@pytest.mark.parametrize("vertices", [400, 50])
def test_a_level_is_the_contraction_of_the_graph(vertices):
    problem = problem_of(generate.with_random_weights(generate.delaunay(600), 50))
    blocks = (np.arange(600) % 2).astype(np.int8)
    with workspace(0, Stop()) as space:
        fine_weights = Hierarchy(space, problem, 600).edge_weights()
        levels = Hierarchy(space, problem, vertices, blocks)
        coarse, weights, group_of = levels.coarsest(), levels.edge_weights(), levels.groups()
    assert len(set(zip(group_of, blocks, strict=True))) == coarse.n < 400
    members = np.eye(coarse.n, dtype=np.int64)[group_of]
    expected = members.T @ matrix_of(problem, fine_weights).toarray() @ members
    np.fill_diagonal(expected, 0)
    np.testing.assert_allclose(matrix_of(coarse, weights).toarray(), expected, rtol=1e-5)
    assert len(weights) == np.count_nonzero(expected)
    assert (coarse.costs == problem.costs @ members).all()
    assert (coarse.sizes == problem.sizes @ members).all()


@pytest.mark.parametrize("recipe", [Recipe(), Recipe(edge_starts=0, vertex_starts=2, sweeps=2)])
def test_a_ballast_leaves_side_a_that_much_less(recipe):
    problem = grid_problem(60, 10)
    with workspace(0, Stop()) as space:
        [(labels, weight)] = bisect(space, problem, recipe, [465], 300)
    assert weight == 10
    assert 125 <= np.count_nonzero(labels == 0) <= 165
