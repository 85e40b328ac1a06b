import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.core.stop import Stop, Stopped
from balsep_cli.solver.flow.native import NativeEngine
from balsep_cli.solver.mmwu.matching import Matching
from balsep_cli.solver.mmwu.search import AlphaSearch
from balsep_cli.solver.mmwu.tuning import (
    FEW_UNITS,
    FLOWS_PER_ROUND,
    MAX_STEPS_PER_VERTEX,
    practical_constants,
    xi,
)
from tests.solver.mmwu.reference import LiteralLoop, LiteralSearch, literal_constants
from tests.solver.mmwu.support import feedback_matrix, finished_search, problem_of, run_at
from tests.support import problem_from_edges


def test_with_the_papers_eta_and_t_the_averaged_dual_is_feasible():
    """The regret theorem. T grows as 1/Δ², so Δ is large here, which leaves chaining nothing to find.

    In its place, a flow is feedback from a stretch of 1.1α, not 2α. N•X <= 0 needs only α.
    """
    n, alpha, delta = 4, 1.0, 3.0
    problem = problem_from_edges(n, [(0, 1), (1, 2), (2, 3), (3, 0)], [40] * n, c=Fraction(1, 2))
    rho = 2 * (6 * alpha / (0.25 * n * delta)) - alpha / n
    constants = replace(literal_constants(problem, delta**2 * math.log(n), 0.25, rho), stretch=1.1)
    rounds = constants.rounds_per_alpha
    assert rounds == math.ceil(4 * n**2 * rho**2 * math.log(n) / (alpha / 2) ** 2)
    assert constants.eta == pytest.approx((alpha / 2) / (2 * n * rho**2))

    run, weights = run_at(problem, 80), problem.costs.astype(float)
    loop = LiteralLoop(problem, weights, constants, np.random.default_rng(0), run)
    loop.oracle.use("native")
    matrices, spreads = [], 0
    for _ in range(rounds):
        (feedback,) = loop.round(alpha).feedback
        matrices.append(feedback_matrix(feedback, alpha, n))
        spreads += feedback.kind == "spread"
    assert np.abs(np.linalg.eigvalsh(matrices)).max() <= rho * (1 + 1e-9)

    average = np.mean(matrices, axis=0) - (alpha / 2) / n * np.eye(n)
    assert np.linalg.eigvalsh(average).max() <= 0
    assert (loop.dual.load / rounds <= weights).all()
    assert 0 < spreads < rounds
    y_sum = alpha * (rounds - 2 * spreads) / rounds - alpha / 2
    z_sum = sum(spread.z for spread in loop.dual.spreads.values()) / rounds
    assert y_sum + xi(problem) * n**2 * z_sum == pytest.approx(alpha / 2)


def started(problem, best_weight, rounds, constants=None):
    run = run_at(problem, best_weight)
    search = (LiteralSearch if constants else AlphaSearch)(problem, np.random.default_rng(0), run, constants)
    search.plan(rounds)
    return search, run


def test_the_literal_search_halves_its_interval_until_it_closes():
    problem = replace(problem_of(generate.grid(6, 6)), costs=np.full(36, 1000))
    constants = replace(literal_constants(problem, 0.2, 0.1, rho=1.0), rounds_per_alpha=3)
    (search, run), intervals = started(problem, 5000, 1, constants), []
    while search.bracket[1] > 1.25 * search.bracket[0]:
        intervals.append(search.bracket)
        search.step()
        assert len(search.dual.flows) <= 3
    widths = [high - low for low, high in dict.fromkeys(intervals)]
    assert widths == [20_000 / 2**step for step in range(run.tally.alpha_steps)]
    assert 0 < intervals[-1][0] < intervals[-1][1] < 5000


def test_the_practical_search_keeps_every_flow_within_the_weights():
    problem = problem_of(generate.with_random_weights(generate.grid(20, 20), 50, 0))
    search, run = started(problem, 300, 6)
    for _ in range(6):
        assert [outcome.score.shape for outcome in search.step()] == [(problem.n,)] * FLOWS_PER_ROUND
        assert 0 <= search.bracket[0] < search.bracket[1]
    tally = run.tally
    assert tally.rounds == tally.alpha_steps == tally.planned_rounds == 6
    assert len(search.dual.flows) == tally.feedback["flow"] == tally.max_flows["native"]
    assert all((flow.load <= problem.costs * (1 + 1e-12)).all() for flow in search.dual.flows)


@pytest.mark.parametrize("believed", [2, 400])
def test_alpha_finds_the_level_at_which_flows_just_get_through(believed):
    search, _ = started(problem_of(generate.grid(30, 30)), believed, 16)
    routed = [outcome.routed for _ in range(16) for outcome in search.step()]
    assert 6 < sum(search.bracket) / 2 < 60
    assert 0.7 < np.mean(routed[-8:]) < 1


@pytest.mark.parametrize("graph", [generate.delaunay(900), generate.power_law(900)], ids=["mesh", "network"])
def test_real_flows_stretch_enough_so_chaining_and_spreading_are_idle(graph):
    search, run = started(problem_of(graph), 40, 8)
    assert "matching" not in {outcome.kind for _ in range(8) for outcome in search.step()}
    assert run.tally.feedback == {"flow": 8 * FLOWS_PER_ROUND}


def test_chaining_follows_flows_that_do_not_stretch():
    search = finished_search(problem_of(generate.grid(12, 12)), 2, rounds=1, stretch=100)
    assert len(search.dual.flows) == search.constants.directions > FLOWS_PER_ROUND


@pytest.mark.parametrize("guessed", [True, False])
def test_a_long_thin_graph_gets_fewer_units(guessed, monkeypatch):
    if not guessed:
        monkeypatch.setattr("balsep_cli.solver.mmwu.matching.crossing_hops", lambda problem: 1)
    problem = problem_of(generate.grid(2, 2000))
    matching = Matching(
        problem, practical_constants(problem, 0.2), NativeEngine(problem.indptr, problem.indices, Stop())
    )
    along, ones = (np.arange(problem.n, dtype=np.float32) % 2000)[:, None], np.ones(problem.n)
    outcome = matching(np.ones(1), along, ones, ones, alpha=2.0)
    assert outcome.routed > 0.99
    assert 0.4 < outcome.feedback.paths.units.sum() / (MAX_STEPS_PER_VERTEX * (problem.n + FEW_UNITS)) <= 1
    assert outcome.max_flows == (1 if guessed else 2)


def test_a_stop_ends_a_round():
    search, run = started(problem_of(generate.grid(5, 5)), 5, 3)
    run.stop.request("interrupted")
    with pytest.raises(Stopped):
        search.step()
