import io
from dataclasses import replace

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.core.stop import Stop, Stopped
from balsep_cli.core.threads import Threads
from balsep_cli.core.traversal import components
from balsep_cli.partition import Balance, make_problem
from balsep_cli.proof.certificate import write_certificate
from balsep_cli.proof.check import check_evidence
from balsep_cli.solver.bounds import packing, tuning
from balsep_cli.solver.bounds.budget import TreeBudget, tree_budget
from balsep_cli.solver.bounds.trees import TreeSearch
from balsep_cli.solver.refine.sweep import first_partition
from tests.solver.bounds.test_prover import DIAGONAL, GRID
from tests.solver.test_solve import solved
from tests.support import brute_force_optimum, random_problem


def search_for(problem, labels, threads=1, stop=None):
    trees = TreeSearch(problem, np.random.default_rng(0), stop or Stop(), Threads(threads))
    trees.aim_at(labels, int(problem.costs @ (labels == 2)), np.count_nonzero(labels == 2))
    return trees


def confirmed(problem, trees):
    bound = trees.packing.bound
    assert not bound.value or check_evidence(problem, bound.evidence).lower_bound == bound.value
    return bound


def packed(problem, labels, *budgets, threads=1):
    trees = search_for(problem, labels, threads)
    for budget in budgets:
        list(trees.batches(budget))
    return confirmed(problem, trees)


def test_the_bound_is_at_most_the_optimum():
    rng, ratios = np.random.default_rng(0), []
    for _ in range(150):
        problem = random_problem(rng, max_n=12)
        _, _, ends, sizes = components(problem, problem.sizes, problem.costs == 0)
        if sizes.max(initial=0) > problem.max_side and np.diff(ends)[sizes.argmax()] > 1:
            bound = packed(problem, first_partition(problem), TreeBudget(40, int(rng.integers(1, 4))))
            ratios.append(bound.value / brute_force_optimum(problem))
    assert max(ratios) == 1
    assert np.mean(ratios) > 0.7


def test_skeletons_prove_most_of_a_grid_and_whole_trees_can_follow():
    on_skeletons = packed(GRID, DIAGONAL, TreeBudget(1200, 6))
    assert on_skeletons.value >= 15
    assert "skeletons" in on_skeletons.evidence.arrays
    assert packed(GRID, DIAGONAL, TreeBudget(1200, 6), TreeBudget(3000)).value >= 18


def test_weights_are_priced():
    costs = np.where(DIAGONAL == 2, 3, np.random.default_rng(3).integers(50, 100, 900))
    assert packed(replace(GRID, costs=costs), DIAGONAL, TreeBudget(1200, 6)).value >= 0.8 * 3 * 24


def test_weights_that_span_fourteen_digits_leave_every_length_finite():
    for seed in range(10):
        costs, sizes = 2 ** np.random.default_rng(seed).integers(0, 45, (2, 900))
        problem = replace(GRID, costs=costs, sizes=sizes, max_side=int(sizes.sum()) * 2 // 3)
        labels = first_partition(problem)
        assert (
            0
            < packed(problem, labels, TreeBudget(800, 3), TreeBudget(800, 200)).value
            <= costs @ (labels == 2)
        )


def test_wide_waves_give_the_same_bytes_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(tuning, "VERTICES_PER_LANE", 1)
    streams = {1: io.BytesIO(), 5: io.BytesIO()}
    for threads, stream in streams.items():
        write_certificate(stream, GRID, packed(GRID, DIAGONAL, TreeBudget(600, 6), threads=threads).evidence)
    assert streams[1].getvalue() == streams[5].getvalue()


def test_a_stop_within_a_pass_keeps_a_checkable_bound():
    trees = search_for(GRID, DIAGONAL, 2, stop := Stop())
    batches = trees.batches(TreeBudget(1200, 6))
    assert any(done > 0.5 for done in batches)
    stop.request("interrupted")
    with pytest.raises(Stopped):
        list(batches)
    trees.packing.review(Threads(1))
    assert confirmed(GRID, trees).value >= 12


@pytest.mark.parametrize("per_skeleton", [0, 6])
def test_the_packing_stays_within_its_bytes_however_often_it_goes_on(per_skeleton, monkeypatch):
    monkeypatch.setattr(packing, "MAX_BYTES", 200_000)
    arrays = packed(GRID, DIAGONAL, *[TreeBudget(10**5, per_skeleton)] * 9).evidence.arrays
    assert 50_000 < sum(array.nbytes for array in arrays.values()) <= 200_000


def test_they_serve_a_thick_mesh_but_no_network_and_no_small_excess():
    cube, network = (
        make_problem(g, Balance()) for g in (generate.grid(30, 30, 30), generate.power_law(27_000))
    )
    assert tree_budget(cube, 1, 2000, excess=1 / 3).per_skeleton
    assert not tree_budget(cube, 1, 50, excess=1 / 3).per_skeleton
    assert not tree_budget(cube, 1, 2000, excess=1e-4).per_skeleton
    assert not tree_budget(network, 1, 2000, excess=1 / 3).per_skeleton


def test_a_solve_grows_them_beside_one_flow_on_the_whole_graph(monkeypatch):
    monkeypatch.setattr(tuning, "PLENTY_OF_TREES", (99, 99))
    problem = make_problem(generate.grid(20, 20, 20), Balance())
    one, two = solved(problem), solved(problem, threads=2)
    assert (one.tally.vertices, one.tally.rounds, one.tally.max_flows.total()) == (8000, 1, 1)
    assert one.bound.value > 0.4 * one.weight
    assert np.array_equal(one.bound.evidence.arrays["hub_words"], two.bound.evidence.arrays["hub_words"])
