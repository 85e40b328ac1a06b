import io
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.errors import InputError
from balsep_cli.partition import Balance, make_problem
from balsep_cli.proof.certificate import write_certificate
from balsep_cli.proof.check import check_evidence
from balsep_cli.proof.evidence import Evidence
from balsep_cli.proof.trees import FOREST
from balsep_cli.solver.bounds import packing, prover, trees
from balsep_cli.solver.bounds._layout import largest_piece
from balsep_cli.solver.bounds.prover import Prover
from balsep_cli.solver.refine.sweep import first_partition
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.runtime.settings import Settings
from tests.support import brute_force_optimum, problem_from_edges, random_problem

GRID = make_problem(generate.grid(30, 30), Balance.parse())
# The best cut of the grid is the diagonal of 24 vertices.
DIAGONAL = np.choose(np.sign(np.add.outer(range(30), range(30)).ravel() - 23) + 1, [1, 2, 0]).astype(np.int8)


def prove(problem, labels=None, effort=1.0, instalments=1):
    labels = first_partition(problem) if labels is None else labels
    worker = Prover(Run(problem, Settings()), effort)
    for _ in range(instalments):
        worker.advance(1 / instalments, labels, int(problem.costs[labels == 2].sum()))
    bound = worker.finish()
    assert check_evidence(problem, bound.evidence).lower_bound == bound.value
    return bound


def test_the_bound_is_at_most_the_optimum_and_usually_near_it():
    rng, ratios = np.random.default_rng(0), []
    for _ in range(200):
        problem = random_problem(rng, max_n=12)
        bound, optimum = prove(problem, effort=2), brute_force_optimum(problem)
        assert bound.value <= optimum
        ratios += [bound.value / optimum] if optimum else []
    assert np.mean(ratios) > 0.85


def test_huge_and_widely_spread_weights_as_costs_and_sizes():
    rng = np.random.default_rng(1)
    for _ in range(60):
        edges = np.argwhere(np.triu(rng.random((10, 10)) < 0.4, 1))
        weights = 2 ** rng.integers(rng.choice([0, 45]), 50, 10) - rng.integers(2, size=10)
        problem = problem_from_edges(10, edges, weights, weights if rng.random() < 0.5 else None)
        assert prove(problem, effort=2).value <= brute_force_optimum(problem)


def mutated(arrays, rng):
    order, parents, terms = (arrays[name].copy() for name in ("order", "parents", "terms"))
    row, some = rng.integers(len(terms)), rng.random(len(terms)) < rng.random()
    match rng.integers(8):
        case 0:
            order = rng.permutation(order)[: len(order) - rng.integers(2)]
        case 1:
            parents[row, rng.integers(parents.shape[1])] ^= 1 << int(rng.integers(32))
        case 2:
            parents, terms = parents[some], terms[some]
        case 3:
            terms[some, 1] = rng.integers(2 ** rng.integers(1, 63), size=some.sum())
        case 4:
            terms[some, 2] += rng.integers(-2, 3)
        case 5:
            terms[row, 0] = rng.integers(FOREST, len(order))
        case 6:
            terms[terms[:, 0] == FOREST, 1] *= rng.integers(5)
        case 7:
            rows = rng.integers(len(terms), size=2 * len(terms))
            parents, terms = parents[rows], terms[rows]
    return Evidence("trees", {"order": order, "parents": parents, "terms": terms})


def test_no_change_to_the_trees_gets_a_bound_above_the_optimum_accepted():
    rng, accepted, refused = np.random.default_rng(2), 0, 0
    for _ in range(80):
        problem = random_problem(rng, max_n=12)
        bound, optimum = prove(problem, effort=2), brute_force_optimum(problem)
        for _ in range(40 if bound.source == "trees" else 0):
            try:
                assert check_evidence(problem, mutated(bound.evidence.arrays, rng)).lower_bound <= optimum
                accepted += 1
            except InputError:
                refused += 1
    assert min(accepted, refused) > 200


def test_paired_trees_prove_most_of_a_grid_and_plain_ones_less(monkeypatch):
    assert prove(GRID, DIAGONAL).value >= 18
    monkeypatch.setattr(trees, "MAX_FOREST_LOSS", -1)
    assert 13 <= prove(GRID, DIAGONAL).value <= 15


def test_small_components_beside_the_large_one_take_nothing_from_pairing():
    edges = np.column_stack([np.repeat(range(900), np.diff(GRID.indptr)), GRID.indices])
    padded = replace(problem_from_edges(1200, edges, c=Fraction(1, 2)), max_side=GRID.max_side)
    assert prove(padded, np.r_[DIAGONAL, np.ones(300, np.int8)]).value >= 18


def test_weights_are_priced():
    costs = np.where(DIAGONAL == 2, 3, np.random.default_rng(3).integers(50, 100, 900))
    assert prove(replace(GRID, costs=costs), DIAGONAL).value >= 0.95 * 3 * 24


def test_it_stops_when_the_bound_meets_the_weight():
    strip = make_problem(generate.grid(100, 3), Balance.parse("0.45"))
    bound = prove(strip, np.repeat(np.int8([0, 2, 1]), [150, 3, 147]), effort=10)
    assert bound.value == 3
    assert len(bound.evidence.arrays["terms"]) < 100


def test_instalments_give_the_same_bytes_as_one_payment():
    streams = {1: io.BytesIO(), 7: io.BytesIO()}
    for instalments, stream in streams.items():
        write_certificate(stream, GRID, prove(GRID, DIAGONAL, 0.3, instalments).evidence)
    assert streams[1].getvalue() == streams[7].getvalue()


@pytest.mark.parametrize("share", [0, 0.02, 0.3])
def test_a_stop_keeps_a_checkable_bound_and_ends_the_work(share, monkeypatch):
    monkeypatch.setattr(trees, "BATCH_SIZE", 2**15)  # So that it comes in the middle of a pass.
    run = Run(GRID, Settings())
    worker = Prover(run, 1000)
    before = worker.advance(share / 1000, DIAGONAL, 24).value
    run.stop.request("interrupted")
    assert before <= worker.advance(1, DIAGONAL, 24).value <= before + 2
    bound = worker.finish()
    assert check_evidence(GRID, bound.evidence).lower_bound >= bound.value >= 30 * share


def test_the_evidence_stays_within_its_limit(monkeypatch):
    monkeypatch.setattr(packing, "MAX_BYTES", 50_000)
    bound = prove(GRID, DIAGONAL)
    assert bound.value >= 10
    assert sum(bound.evidence.arrays[name].nbytes for name in ("parents", "terms")) <= 50_000


def test_the_sdp_takes_over_where_the_separator_is_too_large_for_the_trees(monkeypatch):
    monkeypatch.setattr(prover, "ROUND_COST", 10)
    monkeypatch.setattr(prover, "FIT_COST", 50)
    rng = np.random.default_rng(4)
    expander = problem_from_edges(2000, rng.integers(2000, size=(8000, 2)))
    labels, worker = first_partition(expander), Prover(Run(expander, Settings(flow="native")), 0.1)
    bound = worker.advance(1, labels, int((labels == 2).sum()))
    assert bound.source == "sdp"
    assert (
        check_evidence(expander, bound.evidence).lower_bound
        == bound.value
        > prover.tree_budget(expander, 0.1)
    )
    assert len(worker.take_hints()) >= prover.MIN_ROUNDS
    assert worker.take_hints() == []


def test_the_sdp_is_left_alone_where_the_trees_do_well():
    run = Run(GRID, Settings())
    Prover(run, 2).advance(1, DIAGONAL, 24)
    assert run.outcome().tally.rounds == 0


def test_the_largest_piece_goes_by_size_and_ends_at_free_vertices():
    edges = [(v, v + 1) for v in range(7)]
    path = problem_from_edges(8, edges, costs=[1, 1, 1, 1, 0, 1, 1, 1], sizes=[1, 1, 1, 1, 9, 2, 2, 1])
    assert largest_piece(path.indptr, path.indices, path.costs, path.sizes).tolist() == [5, 6, 7]
    assert sorted(largest_piece(GRID.indptr, GRID.indices, GRID.costs, GRID.sizes)) == list(range(900))
