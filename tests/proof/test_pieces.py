"""The checker of minors and pieces, on groups and limits that no solver of ours would write."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

import numpy as np
import pytest

from balsep_cli.errors import InputError
from balsep_cli.proof.check import check_evidence
from balsep_cli.proof.evidence import Evidence
from balsep_cli.proof.minor import contract
from balsep_cli.proof.pieces import cheapest_losses, overflow, piece_problems
from balsep_cli.proof.sdp import check_sdp
from balsep_cli.proof.trees import check_trees
from balsep_cli.settings import Settings
from balsep_cli.solver.presets import PRESETS
from balsep_cli.solver.solve import solve_problem
from tests.support import brute_force_optimum, problem_from_edges, random_problem

# Three paths of four vertices, of which a side holds seven.
PATHS = problem_from_edges(12, [(v, v + 1) for v in range(12) if v % 4 < 3], c=Fraction(2, 5))


THREE = np.repeat(range(3), 4)


def evidence(piece_of, **more):
    return Evidence("trees", {"piece_of": np.array(piece_of, np.int8), **more})


def test_a_group_has_the_least_cost_and_the_total_size_of_its_members():
    edges = [(0, 1), (1, 2), (2, 3), (0, 3), (3, 4), (1, 5)]
    problem = problem_from_edges(6, edges, costs=[5, 3, 7, 9, 2, 1], sizes=[1, 2, 3, 4, 5, 6])
    minor = contract(problem, np.array([2, 2, 0, 0, 1, -1], np.int32))
    assert (minor.costs.tolist(), minor.sizes.tolist()) == ([7, 2, 3], [7, 5, 3])
    assert (minor.indptr.tolist(), minor.indices.tolist()) == ([0, 2, 3, 4], [1, 2, 0, 0])


def test_no_accepted_minor_has_a_higher_optimum_than_the_graph():
    rng, contracted = np.random.default_rng(0), 0
    for _ in range(1000):
        problem = random_problem(rng, 8)
        groups = np.where(rng.random(problem.n) < 0.1, -1, np.cumsum(rng.random(problem.n) < 0.7) - 1)
        try:
            minor = contract(problem, groups.astype(np.int32))
        except InputError:
            continue
        assert brute_force_optimum(minor) <= brute_force_optimum(problem)
        contracted += minor.n < (groups >= 0).sum()
    assert contracted > 100


@pytest.mark.parametrize(
    "groups", [[0, 1, 0, *range(2, 11)], [0, 2, 0, *range(3, 12)], [2**31 - 1, *range(11)]]
)
def test_a_group_that_is_empty_or_not_connected_is_refused(groups):
    with pytest.raises(InputError, match="empty or not connected"):
        contract(PATHS, np.array(groups, np.int32))


def test_the_true_prices_of_any_pieces_never_add_up_to_more_than_the_optimum():
    rng, positive = np.random.default_rng(0), 0
    for _ in range(300):
        problem = random_problem(rng, 9)
        piece_of = rng.permutation(problem.n) % rng.integers(1, 4) - (rng.random(problem.n) < 0.1)
        pieces, delta = piece_problems(problem, piece_of.astype(np.int8))
        curves = [(piece.total_size, cache(partial(optimum_at, piece))) for piece in pieces]
        bound = cheapest_losses(curves, delta) if pieces else 0
        assert bound <= brute_force_optimum(problem)
        positive += bound > 0 and len(pieces) > 1
    assert positive > 15


def optimum_at(problem, limit):
    return brute_force_optimum(replace(problem, max_side=limit)) if problem.n else 0


@pytest.mark.parametrize("scale", [1, 10**12])
def test_the_overflow_is_that_of_the_best_sharing_and_never_more(scale):
    rng = np.random.default_rng(1)
    for _ in range(60):
        sizes, max_side = (
            rng.integers(0, 9 * scale, rng.integers(1, 6)).tolist(),
            int(rng.integers(16 * scale)),
        )
        sums = {sum(side) for k in range(len(sizes) + 1) for side in itertools.combinations(sizes, k)}
        exact = max(min(max(one, sum(sizes) - one) for one in sums) - max_side, 0)
        assert exact - scale // 10**4 <= overflow(np.array(sizes), max_side) <= exact


def test_losses_may_be_spread_over_the_pieces_or_fall_on_the_cheapest():
    def convex(limit):
        return (100 - limit) ** 2

    def concave(limit):
        return math.isqrt(100 * (100 - limit))

    assert cheapest_losses([(100, convex)] * 2, 16) == 7**2 + 8**2
    assert cheapest_losses([(100, concave), (100, lambda limit: 2 * concave(limit))], 16) == math.isqrt(1500)


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_evidence_for_one_limit_proves_no_more_than_the_optimum_at_any_other(preset):
    rng, positive = np.random.default_rng(2), 0
    for _ in range(25):
        problem = random_problem(rng, 11)
        unbranched = replace(PRESETS[preset], branch_effort=0)
        found = solve_problem(problem, Settings(flow="native"), preset=unbranched).bound.evidence
        if found.kind == "trivial" or "piece_of" in found.arrays:
            continue
        curve, _ = (check_sdp if found.kind == "sdp" else check_trees)(problem, found.arrays)
        for limit in {int(limit) for limit in np.linspace(0, problem.total_size, 12)}:
            assert curve(limit) <= optimum_at(problem, limit)
            positive += limit > problem.max_side and curve(limit) > 0
    assert positive > 5


def test_pieces_without_evidence_have_the_trivial_bound():
    assert check_evidence(PATHS, evidence(THREE)).lower_bound == 1
    assert check_evidence(PATHS, evidence(np.where(THREE < 2, THREE, -1))).lower_bound == 0


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (evidence(THREE[1:]), "wrong type or shape"),
        (evidence(THREE * 8), "1 to 16 pieces"),
        (evidence(THREE * 0 - 1), "1 to 16 pieces"),
        (evidence(THREE, **{"3/order": np.zeros(1)}), "no piece"),
        (evidence(THREE, **{"0/piece_of": np.zeros(4, np.int8)}), "arrays of a tree packing"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_pieces_are_refused(bad, message):
    with pytest.raises(InputError, match=message):
        check_evidence(PATHS, bad)
