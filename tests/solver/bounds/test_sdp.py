import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.core.stop import Stopped
from balsep_cli.proof.sdp import dual_value
from balsep_cli.proof.sdp_spectrum import DENSE_VERTICES, ScaledMatrix
from balsep_cli.solver.bounds.sdp import SdpBounds
from balsep_cli.solver.bounds.sdp_evidence import routing_arrays
from balsep_cli.solver.bounds.tuning import FINAL
from balsep_cli.solver.mmwu.feedback import ChainFeedback
from tests.solver.mmwu.support import (
    checked,
    finished_search,
    has_flows,
    problem_of,
    read_graph_and_load,
    run_at,
    sdp_bound,
)
from tests.support import brute_force_optimum, problem_from_edges, random_problem


def test_the_bound_is_the_checkers_and_never_above_the_optimum():
    rng, positive, with_triangles = np.random.default_rng(0), 0, 0
    for seed in range(80):
        problem = random_problem(rng, 11)
        if not has_flows(problem):
            continue
        optimum = brute_force_optimum(problem)
        search = finished_search(problem, optimum + seed % 3, rounds=2, seed=seed)
        if seed % 2:
            search.dual.add(ChainFeedback(rng.integers(0, problem.n, (3, 3), dtype=np.int32), 0.01))
        bound = sdp_bound(search, optimum + seed % 3)
        assert bound.value <= optimum
        if bound.value:
            assert checked(problem, bound.evidence.arrays)[0] == bound.value
            positive += 1
            with_triangles += bound.evidence.arrays["triangle_amounts"].any()
    assert positive > 30
    assert with_triangles > 10


def grid_with(change):
    grid = problem_of(generate.grid(30, 30), Fraction(9, 20))
    ones, columns = np.ones(900, dtype=np.int64), np.arange(900) % 30
    if change == "heavy":
        return replace(grid, costs=ones * 10**12), 30 * 10**12
    if change == "zeros":
        return replace(grid, costs=ones * (columns % 6 > 0) + (np.arange(900) // 30 % 2)), 25
    if change == "sizes":
        return replace(grid, sizes=1 + columns % 3, max_side=990), 30
    if change == "islands":
        indptr = np.append(grid.indptr, np.full(50, grid.indptr[-1]))
        return replace(
            grid, indptr=indptr, costs=np.ones(950, int), sizes=np.ones(950, int), max_side=522
        ), 30
    return grid, 30


@pytest.mark.parametrize("change", ["plain", "heavy", "zeros", "sizes", "islands"])
def test_a_grids_bound_is_strong_and_the_same_from_every_random_start(change):
    problem, straight_cut = grid_with(change)
    assert problem.n > DENSE_VERTICES
    bound = sdp_bound(finished_search(problem, straight_cut, rounds=6), straight_cut)
    assert 0.35 * straight_cut <= bound.value <= straight_cut
    for _ in range(3):
        value, method = checked(problem, bound.evidence.arrays)
        assert value == bound.value
        assert "Lanczos" in method


def test_the_checker_reads_the_same_pairs_and_loads_from_a_flow_as_the_solver():
    problem = problem_of(generate.power_law(200, 4, 0))
    search = finished_search(problem, 20, rounds=1, side_by_side=1)
    (flow,) = search.dual.flows
    arrays = dict(sdp_bound(finished_search(problem, 20), 20).evidence.arrays)
    arrays |= routing_arrays(np.zeros(problem.n), [(flow, 1.5 / flow.unit)], [])
    graph, load = read_graph_and_load(problem, arrays)
    assert np.allclose(graph.toarray() * flow.unit, search.dual.graph().toarray())
    assert np.array_equal(load, flow.paths.walks.load)


def test_a_stop_ends_a_reading_but_the_rounds_so_far_are_still_read_once():
    problem = problem_of(generate.grid(12, 12))
    bounds = SdpBounds(
        finished_search(problem, 10), np.arange(144, dtype=np.int32), run := run_at(problem, 10)
    )
    run.stop.request("time-limit")
    with pytest.raises(Stopped):
        bounds.read(FINAL)
    bound = bounds.read_after_stop()
    assert checked(problem, bound.evidence.arrays)[0] == bound.value >= 3
    assert bounds.read_after_stop() is None


def relaxation_optimum(problem, imbalance):
    """The paper's program with every triangle inequality, and ‖Σ s v‖ <= imbalance to spread the vectors."""
    cvxpy = pytest.importorskip("cvxpy")
    n = problem.n
    gram, x = cvxpy.Variable((n, n), PSD=True), cvxpy.Variable(n, nonneg=True)
    tails, heads = np.repeat(np.arange(n), np.diff(problem.indptr)), problem.indices
    a, b, c = np.array(list(itertools.permutations(range(n), 3))).T
    a, b, c = a[a < c], b[a < c], c[a < c]
    constraints = [
        cvxpy.diag(gram) == 1,
        x[tails] + x[heads] >= 2 - 2 * gram[tails, heads],
        gram[a, b] + gram[b, c] - gram[a, c] <= 1,
        problem.sizes @ gram @ problem.sizes <= imbalance**2,
    ]
    return cvxpy.Problem(cvxpy.Minimize(problem.costs @ x), constraints).solve(
        "CLARABEL", tol_gap_abs=1e-6, tol_gap_rel=1e-6, tol_feas=1e-6
    )


def mmwu_dual_value(problem, arrays, imbalance):
    """The evidence's objective, scaled until the fullest vertex just keeps deg(G^λ) <= w."""
    graph, load = read_graph_and_load(problem, arrays)
    y, mu = arrays["y"].astype(float), arrays["mu"][0]
    value = dual_value(y, arrays["eigenvalue"][0], ScaledMatrix(graph, problem.sizes, y, mu).scale)
    return (float(value) - mu * imbalance**2) / (load / problem.costs).max()


TINY = {
    "cycle": problem_from_edges(12, [(v, (v + 1) % 12) for v in range(12)]),
    "grid": problem_of(generate.grid(4, 4), Fraction(9, 20)),
    "clique": problem_from_edges(9, itertools.combinations(range(9), 2)),
    "weighted": problem_of(generate.with_random_weights(generate.delaunay(14, 0), 9, 0)),
    "hubs": problem_of(generate.power_law(14, 4, 0)),
}


@pytest.mark.parametrize("name", TINY)
def test_the_dual_value_is_near_the_relaxations_optimum_and_never_above(name):
    problem = TINY[name]
    imbalance = 2 * problem.max_side - problem.total_size + 1
    best = brute_force_optimum(problem)
    bound = sdp_bound(finished_search(problem, best, rounds=16), best)
    share = mmwu_dual_value(problem, bound.evidence.arrays, imbalance) / relaxation_optimum(
        problem, imbalance
    )
    print(f"{name}: {share:.2f} of the relaxation")
    assert 0.5 <= share <= 1 + 1e-5
