"""The paper's promise, a ratio that is asked for, and the work past the budget."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import balsep_cli
from balsep_cli import generate
from balsep_cli.errors import InputError
from balsep_cli.settings import Settings
from balsep_cli.solver.branch.brancher import Brancher
from balsep_cli.solver.presets import PRESETS
from balsep_cli.solver.solve import solve_problem
from benchmarks.families import VARIANTS
from benchmarks.kinds import HARD_TO_PROVE, family
from tests.solver.mmwu.support import problem_of
from tests.solver.test_solve import solved
from tests.support import ROOT, brute_force_optimum, proven_bound, random_problem

CUBE = generate.grid(14, 14, 14)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("kind", HARD_TO_PROVE)
def test_every_family_is_within_four_and_a_half_of_its_bound(kind, variant):
    outcome = solved(family(kind, variant, 2000), threads=2, flow="native")
    assert outcome.weight <= 4.5 * outcome.bound.value


def test_the_record_sets_the_proven_ratio_beside_the_promise():
    result = balsep_cli.solve(CUBE, eps=0.1)
    assert result.target_ratio == pytest.approx(math.sqrt(math.log(14**3) / 0.1))
    assert (result.ratio, result.ratio_met) == (result.weight / result.lower_bound, True)
    assert balsep_cli.solve([(0, 1), (1, 2)], eps=1).target_ratio == 2
    quick = balsep_cli.solve(CUBE, preset="fast")
    assert (quick.target_ratio, quick.ratio, quick.ratio_met) == (None, quick.weight, None)
    assert balsep_cli.solve([(0, 1), (2, 3)]).ratio == 1
    stopped = balsep_cli.solve(CUBE, time_limit=0)
    assert (stopped.status, stopped.ratio_met) == ("time-limit", False)


def test_a_budget_that_is_too_small_for_the_promise_is_overrun():
    problem, settings = problem_of(CUBE), Settings(flow="native")
    stingy = replace(PRESETS["default"], rounds=1, tree_effort=0.005, branch_effort=0)
    within_budget = solve_problem(problem, settings, preset=replace(stingy, keeps_promise=False))
    promised, promise = solve_problem(problem, settings, preset=stingy), math.sqrt(math.log(14**3) / 0.2)
    assert (
        promised.weight / promised.bound.value <= promise < within_budget.weight / within_budget.bound.value
    )
    assert proven_bound(problem, promised.bound.evidence) == promised.bound.value


@pytest.mark.parametrize("goal", [{}, {"preset": "fast"}, {"parts": 6}, {"pin": {1: 0, 14**3: 1}}], ids=str)
def test_a_loose_ratio_ends_the_run_early(goal):
    usual = balsep_cli.solve(CUBE, **goal | {"preset": "default"})
    result = balsep_cli.solve(CUBE, ratio=5, **goal)
    assert (result.target_ratio, result.ratio_met, result.status) == (5, True, "finished")
    assert result.weight / 5 <= result.lower_bound < usual.lower_bound


@pytest.mark.parametrize("goal", [{}, {"parts": 6}], ids=str)
def test_a_tight_ratio_is_reached_past_the_budget_with_the_same_bytes_on_any_threads(goal, tmp_path):
    ratio = 0.96 * balsep_cli.solve(CUBE, eps=0.05, **goal).ratio
    for threads in 1, 3:
        result = balsep_cli.solve(CUBE, eps=0.05, ratio=ratio, threads=threads, **goal)
        result.write_certificate(proof := tmp_path / str(threads))
    assert result.ratio_met
    assert (tmp_path / "1").read_bytes() == proof.read_bytes()
    assert balsep_cli.verify(CUBE, result, certificate=proof, **goal).lower_bound == result.lower_bound


def test_a_ratio_out_of_reach_ends_by_itself():
    edges = np.random.default_rng(0).integers(600, size=(1800, 2))
    usual, result = balsep_cli.solve(edges), balsep_cli.solve(edges, ratio=1.1)
    assert (result.status, result.ratio_met) == ("finished", False)
    assert result.ratio < usual.ratio


def test_each_ratio_holds_against_the_optimum():
    rng = np.random.default_rng(0)
    for seed in range(60):
        problem, ratio = random_problem(rng, 11), Fraction(rng.choice(["1", "1.3", "2"]))
        outcome = solved(problem, ratio=ratio, preset=("fast", "default")[seed % 2], flow="native")
        assert outcome.bound.value <= brute_force_optimum(problem)
        assert outcome.weight <= ratio * outcome.bound.value


@pytest.mark.parametrize("ratio", [1, 1.05, 1.1, 1.15])
def test_a_ratio_holds_for_weights_that_had_to_be_rounded(ratio):
    weights = np.random.default_rng(0).random(100)
    assert balsep_cli.solve(generate.grid(10, 10), weights=weights, ratio=ratio).ratio_met


@pytest.mark.parametrize("ratio", [0.99, -1, math.nan, math.inf, "tight", True, "1e999999999"])
def test_a_bad_ratio_is_refused(ratio):
    with pytest.raises(InputError, match="the ratio is"):
        balsep_cli.solve(CUBE, ratio=ratio)


def test_a_ratio_and_exact_contradict_each_other():
    with pytest.raises(InputError, match="each say when to end"):
        balsep_cli.solve(CUBE, ratio=2, exact=True)


def test_an_exact_run_raises_its_bound_by_trees_where_branching_is_out_of_reach(monkeypatch):
    problem, turn = problem_of(CUBE), Brancher.turn

    def three_turns(brancher):
        if brancher._turns == 3:
            brancher._run.stop.request("time-limit")
        return turn(brancher)

    monkeypatch.setattr(Brancher, "turn", three_turns)
    usual, exact = (solved(problem, exact=exact, eps=0.05, threads=2) for exact in (False, True))
    assert exact.bounds["trees"] > 1.1 * usual.bound.value


def test_progress_has_the_alpha_under_test_and_the_oracles_verdict():
    states = []
    result = balsep_cli.solve(ROOT / "sample_graphs/grid.metis", preset="paper", progress=states.append)
    assert (result.stats["found_by"], result.bound_source) == ("mmwu", "sdp")
    assert (states[0].alpha, states[0].verdict) == (None, None)
    answers = list({state.rounds: state for state in reversed(states) if state.rounds}.values())[::-1]
    assert {state.verdict for state in answers} == {"cut", "feedback"}
    for state, following in pairwise(answers):
        assert (state.verdict == "cut") == (state.routed < 0.85) == (following.alpha < state.alpha)
        assert state.alpha_range[0] < state.alpha < state.alpha_range[1]


def test_free_vertices_cost_the_search_nothing():
    """With them in the graph, the search ended at 61."""
    assert solved(family("3D grid", "zero weights", 4000), flow="native").weight <= 22
