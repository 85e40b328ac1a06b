"""What the search on α promises under `default`: MMWU on the whole graph, and a bound that ε raises."""

from dataclasses import astuple, replace
from fractions import Fraction

import numpy as np
import pytest

import balsep_cli
from balsep_cli import generate
from balsep_cli.partition import check_partition
from balsep_cli.proof.check import check_evidence
from balsep_cli.settings import Settings
from balsep_cli.solver.bounds import tuning
from balsep_cli.solver.bounds.budget import make_budget
from balsep_cli.solver.presets import PRESETS, Mix
from balsep_cli.solver.refine.reduction import reduce_problem
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.solve import solve_problem
from tests.solver.mmwu.support import problem_of
from tests.solver.test_solve import solved
from tests.support import ROOT, brute_force_optimum, problem_from_edges

KINDS = {"mesh": generate.grid(13, 13, 13), "network": generate.power_law(2000, 6)}


@pytest.mark.parametrize("kind", KINDS)
def test_mmwu_runs_on_the_whole_graph_and_eps_raises_the_bound(kind):
    problem = problem_of(KINDS[kind])
    low, usual, high = (solved(problem, eps=eps, threads=2, flow="native") for eps in (0.05, 0.2, 0.5))
    assert usual.tally.vertices == reduce_problem(problem).core.n > 1500
    assert usual.bounds["sdp"] > 0.15 * usual.weight
    budgets = np.array([astuple(make_budget(problem, PRESETS["default"], eps)) for eps in (0.05, 0.2, 0.5)])
    assert (np.diff(budgets, axis=0) > 0).all()
    assert low.bound.value < usual.bound.value < high.bound.value


@pytest.mark.parametrize("name", ["grid.metis", "mesh.graphml", "network.txt", "weighted.metis"])
def test_igraph_runs_the_oracle_on_the_samples_and_the_interval_closes_in(name):
    states = []
    result = balsep_cli.solve(ROOT / "sample_graphs" / name, progress=states.append)
    assert result.stats["max_flows"]["igraph"] > result.stats["max_flows"]["native"] == 0
    assert max(result.stats["bounds"].values()) == result.lower_bound
    lows, highs = np.array([state.alpha_interval for state in states if state.alpha_interval]).T
    assert (np.diff(lows) >= 0).all()
    assert (np.diff(highs) <= 0).all()
    assert lows[0] < lows[-1] == result.lower_bound
    assert highs[-1] == result.weight
    assert all(state.rounds <= state.planned_rounds for state in states)


@pytest.mark.parametrize("step", ["parametric", "coarse_parametric", "oracle_cut"])
def test_each_rounding_of_the_oracles_work_finds_a_planted_separator_by_itself(step):
    idle = Mix(({},) * 3)
    preset = replace(
        PRESETS["default"], meshes=idle, networks=idle, roundings={step: 1}, tree_effort=0, rounds=2
    )
    outcome = solve_problem(problem_of(generate.planted(2000, 12), "0.45"), Settings(), preset=preset)
    assert (outcome.weight, outcome.found_by) == (12, "mmwu")


@pytest.mark.parametrize(("rounds", "grace"), [(1, True), (3, True), (5, False)])
def test_a_stop_keeps_the_sdp_bound_of_the_rounds_so_far(rounds, grace, monkeypatch):
    """A graph that is too large to be read after the stop has the bound that was read before it."""
    monkeypatch.setattr(tuning, "GRACE_ENTRIES", tuning.GRACE_ENTRIES * grace)
    monkeypatch.setattr(
        Run, "report", lambda run: run.tally.rounds < rounds or run.stop.request("time-limit")
    )
    halves = np.repeat(np.int8([0, 2, 1]), [800, 40, 760])
    outcome = solved(problem_of(generate.grid(40, 40)), halves, preset="paper", flow="native")
    assert (outcome.status, outcome.tally.rounds, outcome.bound.source) == ("time-limit", rounds, "sdp")
    assert outcome.bound.value >= 3 + rounds


def side_by_side(graphs, c):
    firsts = np.cumsum([0, *(graph.vertices for graph in graphs)])
    edges = [
        first + np.column_stack([np.repeat(np.arange(graph.vertices), np.diff(graph.indptr)), graph.indices])
        for first, graph in zip(firsts, graphs, strict=False)
    ]
    return problem_from_edges(int(firsts[-1]), np.concatenate(edges), c=c)


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_components_that_fit_a_side_but_do_not_pack_get_a_real_bound(preset):
    problem = side_by_side([generate.grid(30, 30)] * 3, Fraction(2, 5))
    unbranched = replace(PRESETS[preset], branch_effort=0)
    outcome = solve_problem(problem, Settings(threads=2, flow="native"), preset=unbranched)
    assert check_partition(problem, outcome.labels).valid
    assert outcome.weight <= 20
    assert outcome.bound.value >= (0.5 if preset == "default" else 0.25) * outcome.weight
    assert "3 components" in check_evidence(problem, outcome.bound.evidence).method


def test_the_bound_on_several_components_is_never_above_the_optimum():
    rng, by_pieces = np.random.default_rng(0), 0
    for _ in range(25):
        lengths = rng.choice([[4, 4, 4], [5, 4, 4], [3, 5, 5]])
        piece = np.repeat(range(3), lengths)
        edges = np.argwhere(np.triu(piece[:, None] == piece, 1) & (rng.random((len(piece),) * 2) < 0.9))
        costs = rng.integers(rng.integers(2), 20, len(piece))
        problem = problem_from_edges(len(piece), edges, costs, [None, costs][rng.integers(2)], Fraction(1, 2))
        outcome = solved(problem, flow="native")
        assert outcome.bound.value <= brute_force_optimum(problem)
        by_pieces += "piece_of" in outcome.bound.evidence.arrays
    assert by_pieces >= 5
