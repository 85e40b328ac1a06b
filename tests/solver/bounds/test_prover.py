import io
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.core.traversal import clustered, components
from balsep_cli.errors import InputError
from balsep_cli.partition import Balance, make_problem
from balsep_cli.proof.certificate import write_certificate
from balsep_cli.proof.check import check_evidence
from balsep_cli.proof.evidence import Evidence
from balsep_cli.proof.trees import FOREST
from balsep_cli.proof.trivial import check_trivial
from balsep_cli.settings import Settings
from balsep_cli.solver.bounds import packing, tuning
from balsep_cli.solver.bounds.budget import tree_budget
from balsep_cli.solver.bounds.prover import Prover
from balsep_cli.solver.presets import PRESETS
from balsep_cli.solver.refine.components import pack_without_separator
from balsep_cli.solver.refine.reduction import reduce_problem
from balsep_cli.solver.refine.sweep import first_partition
from balsep_cli.solver.runtime.events import Bound
from balsep_cli.solver.runtime.run import Run
from tests.support import brute_force_optimum, problem_from_edges, random_problem

GRID = make_problem(generate.grid(30, 30), Balance.parse())
# The best cut of the grid is the diagonal of 24 vertices.
DIAGONAL = np.choose(np.sign(np.add.outer(range(30), range(30)).ravel() - 23) + 1, [1, 2, 0]).astype(np.int8)


def run_from(problem, labels, **settings):
    run = Run(problem, Settings(**{"flow": "native"} | settings))
    run.offer(labels, "initial")
    run.prove(Bound(check_trivial(problem)))
    return run


def prover_for(run, effort=1.0, rounds=1):
    return Prover(
        run, replace(PRESETS["default"], tree_effort=effort, rounds=rounds), reduce_problem(run.problem)
    )


def prove(problem, labels=None, effort=1.0, instalments=1):
    run = run_from(problem, first_partition(problem) if labels is None else labels)
    if not run.over and pack_without_separator(problem) is None:
        worker = prover_for(run, effort)
        for _ in range(instalments):
            worker.advance(1 / instalments)
    assert check_evidence(problem, run.bound.evidence).lower_bound == run.bound.value
    return run.bound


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
        for _ in range(40 if "terms" in bound.evidence.arrays else 0):
            try:
                assert check_evidence(problem, mutated(bound.evidence.arrays, rng)).lower_bound <= optimum
                accepted += 1
            except InputError:
                refused += 1
    assert min(accepted, refused) > 200


def test_paired_trees_prove_most_of_a_grid_and_plain_ones_less(monkeypatch):
    assert prove(GRID, DIAGONAL).value >= 18
    monkeypatch.setattr(tuning, "MAX_FOREST_LOSS", -1)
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
    monkeypatch.setattr(tuning, "BATCH_SIZE", 2**15)  # So that it comes in the middle of a pass.
    run = run_from(GRID, DIAGONAL)
    worker = prover_for(run, 1000)
    worker.advance(share / 1000)
    before = run.bound.value
    run.stop.request("interrupted")
    worker.advance(1)
    worker.finish()
    assert before <= run.bound.value <= before + 2
    assert check_evidence(GRID, run.bound.evidence).lower_bound >= run.bound.value >= 30 * share


def test_the_evidence_stays_within_its_limit(monkeypatch):
    monkeypatch.setattr(packing, "MAX_BYTES", 50_000)
    bound = prove(GRID, DIAGONAL)
    assert bound.value >= 10
    assert sum(bound.evidence.arrays[name].nbytes for name in ("parents", "terms")) <= 50_000


def test_the_sdp_takes_over_where_the_separator_is_too_large_for_the_trees():
    rng = np.random.default_rng(4)
    expander = problem_from_edges(2000, rng.integers(2000, size=(8000, 2)))
    run = run_from(expander, first_partition(expander))
    worker = prover_for(run, 0.1, rounds=6)
    worker.advance(1)
    trees_at_most = tree_budget(expander, 0.1, run.weight, 1 / 3).trees
    assert (run.bound.source, run.tally.rounds) == ("sdp", 6)
    assert check_evidence(expander, run.bound.evidence).lower_bound == run.bound.value > trees_at_most
    assert worker.take_hints()
    assert worker.take_hints() == []


def test_only_the_opening_rounds_run_where_the_trees_do_well():
    run = run_from(GRID, DIAGONAL)
    prover_for(run, 2, rounds=12).advance(1)
    outcome = run.outcome()
    assert outcome.tally.rounds == outcome.tally.planned_rounds == 2
    assert outcome.bounds["trivial"] < outcome.bounds["sdp"] < outcome.bounds["trees"] == outcome.bound.value


def test_a_small_budget_of_trees_is_enough_for_a_small_separator():
    """As on a large road network. The rounds would take longer, and prove less."""
    strip = make_problem(generate.grid(300, 8), Balance.parse())
    run = run_from(strip, np.repeat([0, 2, 1], [1200, 8, 1192]).astype(np.int8))
    prover_for(run, 0.05, rounds=12).advance(1)
    assert (run.tally.rounds, run.bound.source) == (2, "trees")
    assert run.bound.value >= 5


def test_pieces_have_their_sizes_and_end_at_free_vertices():
    edges = [(v, v + 1) for v in range(7)]
    path = problem_from_edges(8, edges, costs=[1, 1, 1, 1, 0, 1, 1, 1], sizes=[1, 1, 1, 1, 9, 2, 2, 1])
    laid_out = components(path, path.sizes, path.costs == 0)[1:]
    assert [array.tolist() for array in laid_out] == [[0, 1, 2, 3, 5, 6, 7], [0, 4, 7], [4, 5]]
    assert sorted(clustered(GRID, components(GRID)[1])) == list(range(900))
