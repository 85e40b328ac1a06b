from fractions import Fraction

import numpy as np
import pytest

from balsep_cli.proof.certificate import CertificateError
from balsep_cli.proof.trees import FOREST, MAX_VISITS, TreeLedger, check_trees
from tests.proof import reference
from tests.support import brute_force_optimum, problem_from_edges, random_problem

PATH = problem_from_edges(6, [(v, v + 1) for v in range(5)], costs=[9, 8, 7, 6, 8, 9])
FROM_LEFT = {v: v - 1 for v in range(1, 6)}


def arrays_of(problem, rows):
    return {
        "order": np.arange(problem.n, dtype=np.int32),
        "parents": np.array([reference.pack(problem, row[0]) for row in rows], np.uint32),
        "terms": np.array([row[1:] for row in rows], np.int64),
    }


def random_rows(ledger, rng):
    """A few trees and then a forest. Half of the time the trees pay for its cells exactly."""
    problem, exact = ledger.problem, rng.random() < 0.5
    roots = rng.permutation(problem.n)[: rng.integers(1, problem.n + 1)].tolist()
    forest = reference.random_forest(problem, roots, rng)
    cells, rows = reference.subtree_sizes(problem, forest), []
    bonus = ledger.max_bonus if exact else int(rng.integers(ledger.max_bonus + 1))
    for root in roots:
        tree = reference.random_forest(problem, [root], rng)
        if reference.subtree_sizes(problem, tree)[root] - problem.max_side + bonus > 0:
            rows.append((tree, root, cells[root] if exact else int(rng.integers(9)), bonus))
    return [*rows, (forest, FOREST, bonus if exact else int(rng.integers(4)), 0)]


def bound_of(problem, arrays):
    return check_trees(problem, arrays)[0](problem.max_side)


def test_any_rows_add_up_as_documented_and_hold_for_every_valid_partition():
    rng, tight = np.random.default_rng(0), 0
    for _ in range(300):
        problem = random_problem(rng, max_n=7)
        if problem.total_size == 0:
            continue
        separators = reference.valid_separators(problem)
        for rounds in (1, 1, 2):
            ledger = TreeLedger(problem, np.arange(problem.n, dtype=np.int32))
            rows = [row for _ in range(rounds) for row in random_rows(ledger, rng)]
            arrays = arrays_of(problem, rows)
            ledger.add(arrays["parents"], arrays["terms"])
            assert (ledger.load.tolist(), ledger.need) == reference.add_up(problem, rows)
            least = (separators @ ledger.load).min()
            assert least >= ledger.need
            tight += least == ledger.need > 0
    assert tight > 30


def test_leaving_vertices_out_and_scaling_sizes_down_never_raises_the_optimum():
    rng = np.random.default_rng(1)
    for _ in range(200):
        small = random_problem(rng)
        edges = [(u, v) for u, row in enumerate(reference.neighbours(small)) for v in row]
        sizes = rng.integers(1, 4, small.n) * 2**40 + rng.integers(-2, 3, small.n)
        problem = problem_from_edges(small.n, edges, small.costs, sizes, Fraction(1, rng.integers(2, 4)))
        order = rng.permutation(problem.n)[: max(1, problem.n - rng.integers(3))].astype(np.int32)
        piece = TreeLedger(problem, order).problem
        assert piece.total_size < 2**30
        assert brute_force_optimum(piece) <= brute_force_optimum(problem)


def test_a_forest_lifts_the_bound_of_the_same_trees():
    cycle = problem_from_edges(12, [(v, (v + 1) % 12) for v in range(12)], costs=[100] * 11 + [101])
    trees = [{(r + k) % 12: (r + k - np.sign(k)) % 12 for k in range(-5, 7) if k} for r in range(12)]
    plain = [(tree, root, 1, 0) for root, tree in enumerate(trees)]
    paired = [*((tree, root, 1, 4) for root, tree in enumerate(trees)), ({}, FOREST, 4, 0)]
    assert bound_of(cycle, arrays_of(cycle, plain)) == 134  # 48 / 36 * 100
    assert bound_of(cycle, arrays_of(cycle, paired)) == 146  # 64 / 44 * 100


def test_a_hub_whose_field_spans_two_words():
    star = problem_from_edges(1031, [(30, v) for v in range(1031) if v != 30])
    tree = {v: 30 for v in range(1030) if v != 30} | {30: 1030}
    arrays = arrays_of(star, [(tree, 1030, 1, 0)])
    assert bound_of(star, arrays) == 1


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ((FROM_LEFT, 1, 1, 0), "root has a parent"),
        (({1: 0, 2: 1}, 0, 1, 0), "too small"),
        (({1: 0, 2: 3, 3: 2}, FOREST, 1, 0), "cycle"),
        ((FROM_LEFT, 6, 1, 0), "out of range"),
        ((FROM_LEFT, -2, 1, 0), "out of range"),
        ((FROM_LEFT, 0, -1, 0), "out of range"),
        ((FROM_LEFT, 0, 1, 3), "out of range"),
        ((FROM_LEFT, 0, 1, -1), "out of range"),
        ((FROM_LEFT, 0, 2**62, 0), "too large"),
    ],
)
def test_bad_rows_are_refused(row, message):
    with pytest.raises(CertificateError, match=message):
        check_trees(PATH, arrays_of(PATH, [row]))


@pytest.mark.parametrize(
    ("name", "array", "message"),
    [
        ("order", np.array([0, 1, 2, 3, 4, 4], np.int32), "distinct"),
        ("order", np.array([0, 1, 2, 3, 4, 6], np.int32), "distinct"),
        ("order", np.array([-1, 1, 2, 3, 4, 0], np.int32), "distinct"),
        ("order", np.zeros(0, np.int32), "distinct"),
        ("order", np.arange(6.0), "arrays"),
        ("parents", np.array([[3 << 1]], np.uint32), "not a neighbour"),
        ("parents", np.zeros((1, 2), np.uint32), "shape"),
        ("terms", np.zeros((2, 3), np.int64), "shape"),
        ("terms", np.zeros((1, 2), np.int64), "shape"),
        ("bound", np.array([99]), "arrays"),
    ],
)
def test_bad_arrays_are_refused(name, array, message):
    arrays = arrays_of(PATH, [(FROM_LEFT, 0, 1, 0)])
    assert bound_of(PATH, arrays) == 6
    with pytest.raises(CertificateError, match=message):
        check_trees(PATH, arrays | {name: array})


def test_amounts_that_only_overflow_together_are_refused():
    assert bound_of(PATH, arrays_of(PATH, [(FROM_LEFT, 0, 2**60, 0)] * 2)) == 6
    with pytest.raises(CertificateError, match="too large"):
        check_trees(PATH, arrays_of(PATH, [(FROM_LEFT, 0, 2**60, 0)] * 3))


def test_rows_that_take_no_space_but_hours_to_check_are_refused():
    edgeless, rows = problem_from_edges(2**17, []), MAX_VISITS // 2**17 + 1
    ledger = TreeLedger(edgeless, np.arange(edgeless.n, dtype=np.int32))
    with pytest.raises(CertificateError, match="too large"):
        ledger.add(np.zeros((rows, 0), np.uint32), np.tile([FOREST, 0, 0], (rows, 1)))
