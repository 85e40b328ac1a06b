"""What every preset promises, whatever the graph."""

import _thread
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.settings import Settings
from balsep_cli.solver.solve import solve_problem
from tests.cli.support import ctrl_c_enabled
from tests.solver.refine.support import checked_weight, problem_of, problems
from tests.support import brute_force_optimum, problem_from_edges, proven_bound

PRESETS = ["fast", "default", "strong", "paper"]
HALF = Fraction(1, 2)


def solved(problem, initial=None, listener=None, **settings):
    outcome = solve_problem(problem, Settings(**settings), initial, listener)
    assert checked_weight(problem, outcome.labels) == outcome.weight
    assert proven_bound(problem, outcome.bound.evidence) >= outcome.bound.value
    assert outcome.bound.value <= outcome.weight
    return outcome


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        pytest.param(problem_from_edges(0, []), 0, id="empty"),
        pytest.param(problem_from_edges(1, []), 1, id="one vertex"),
        pytest.param(problem_from_edges(2, []), 0, id="two vertices"),
        pytest.param(problem_from_edges(2, [(0, 1)]), 1, id="one edge"),
        pytest.param(problem_from_edges(9, []), 0, id="no edges"),
        pytest.param(problem_from_edges(9, [], c=HALF), 1, id="no edges, odd halves"),
        pytest.param(problem_from_edges(30, [(0, v) for v in range(1, 30)]), 1, id="star"),
        pytest.param(problem_from_edges(20, combinations(range(20), 2)), 7, id="clique"),
        pytest.param(problem_from_edges(8, combinations(range(8), 2), costs=[0] * 8), 0, id="zero weights"),
        pytest.param(problem_from_edges(12, [(v, (v + 1) % 12) for v in range(12)], c=HALF), 2, id="halves"),
    ],
)
def test_edge_cases(problem, optimum, preset):
    assert solved(problem, preset=preset).weight == optimum


@pytest.mark.parametrize(("preset", "count"), [("fast", 200), ("default", 60)])
def test_the_optimum_lies_between_bound_and_weight(preset, count):
    for problem, _ in problems(count, 12, seed=7):
        outcome, optimum = solved(problem, preset=preset), brute_force_optimum(problem)
        assert outcome.bound.value <= optimum <= outcome.weight
        assert preset == "fast" or outcome.weight == optimum


def test_free_vertices_are_not_cut_without_need():
    path = problem_from_edges(30, [(v, v + 1) for v in range(29)], costs=[0] * 30)
    assert np.count_nonzero(solved(path).labels == 2) == 1


@pytest.mark.parametrize("preset", ["fast", "default", "paper"])
@pytest.mark.parametrize("graph", [generate.delaunay(300), generate.power_law(300)], ids=["mesh", "network"])
def test_threads_change_nothing(graph, preset):
    one, three = (solved(problem_of(graph), preset=preset, seed=5, threads=threads) for threads in (1, 3))
    assert one.labels.tobytes() == three.labels.tobytes()
    assert (one.bound.value, one.found_by, one.tally) == (three.bound.value, three.found_by, three.tally)


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_the_answer_is_never_worse_than_the_initial_partition(preset):
    problem = problem_of(generate.power_law(250, 8))
    good = solved(problem)
    assert solved(problem, good.labels, preset=preset).weight <= good.weight
    assert solved(problem, good.labels, preset=preset, time_limit=0).weight <= good.weight


def test_the_search_ends_when_the_bound_meets_the_weight():
    phases = set()
    outcome = solved(
        problem_of(generate.grid(3, 400)), listener=lambda e: phases.add(e.phase), preset="strong"
    )
    assert outcome.bound.value == outcome.weight == 3
    assert "packing trees" not in phases


@pytest.mark.parametrize("preset", ["strong", "paper"])
def test_a_time_limit_gives_a_valid_answer(preset):
    assert (
        solved(problem_of(generate.grid(30, 30, 30)), preset=preset, time_limit=0.05).status == "time-limit"
    )


def test_an_interrupt_gives_the_best_so_far():
    weights = []

    def interrupt_once(event):
        if event.phase == "packing trees" and not weights:
            weights.append(event.weight)
            _thread.interrupt_main()

    with ctrl_c_enabled():
        outcome = solved(problem_of(generate.grid(20, 20, 20)), listener=interrupt_once, preset="strong")
    assert outcome.status == "interrupted"
    assert outcome.weight <= weights[0] <= 400


def test_an_error_in_the_listener_reaches_the_caller():
    def fail(event):
        if event.rounds:
            raise LookupError("from the listener")

    with pytest.raises(LookupError, match="from the listener"):
        solved(problem_of(generate.grid(8, 8, 8)), listener=fail, threads=2)
