import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.solver.flow.native import NativeEngine
from balsep_cli.solver.mmwu.constants import literal_constants, practical_constants, xi
from balsep_cli.solver.mmwu.loop import Loop
from balsep_cli.solver.mmwu.matching import FEW_UNITS, MAX_STEPS_PER_VERTEX, Matching
from balsep_cli.solver.mmwu.search import AlphaSearch
from balsep_cli.solver.runtime.events import Tally
from balsep_cli.solver.runtime.stop import Stop, Stopped
from tests.solver.mmwu.support import feedback_matrix, problem_of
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

    stop, tally, weights = Stop(), Tally(), problem.costs.astype(float)
    engine = NativeEngine(problem.indptr, problem.indices, stop)
    loop = Loop(problem, constants, engine, np.random.default_rng(0), stop, tally, lambda: None)
    matrices = []
    for _ in range(rounds):
        (feedback,) = loop.round(alpha, weights)[1].feedback
        matrices.append(feedback_matrix(feedback, alpha, n))
    assert np.abs(np.linalg.eigvalsh(matrices)).max() <= rho * (1 + 1e-9)

    average = np.mean(matrices, axis=0) - (alpha / 2) / n * np.eye(n)
    assert np.linalg.eigvalsh(average).max() <= 0
    assert (loop.dual.load / rounds <= weights).all()
    spreads = tally.feedback["spread"]
    assert 0 < spreads < rounds
    y_sum = alpha * (rounds - 2 * spreads) / rounds - alpha / 2
    z_sum = sum(spread.z for spread in loop.dual.spreads.values()) / rounds
    assert y_sum + xi(problem) * n**2 * z_sum == pytest.approx(alpha / 2)


def started(problem, rounds, constants=None, stop=None):
    tally, rng = Tally(), np.random.default_rng(0)
    return AlphaSearch(
        problem, 0.2, rounds, "native", rng, stop or Stop(), tally, lambda: None, constants
    ), tally


def test_the_literal_search_halves_its_interval_until_it_closes():
    problem = replace(problem_of(generate.grid(6, 6)), costs=np.full(36, 1000))
    constants = replace(literal_constants(problem, 0.2, 0.1, rho=1.0), rounds_per_alpha=3)
    search, tally = started(problem, 10**6, constants)
    intervals = []
    while not search.done:
        search.step(5000)
        intervals.append(tally.alpha_interval)
        assert len(search.dual.flows) <= 3
    widths = [high - low for low, high in dict.fromkeys(intervals)]
    assert widths == [20_000 / 2**step for step in range(tally.alpha_steps)]
    assert 0 < intervals[-1][0] < intervals[-1][1] < 5000


def test_the_practical_search_keeps_every_flow_within_the_weights():
    problem = problem_of(generate.with_random_weights(generate.grid(20, 20), 50, 0))
    search, tally = started(problem, 6)
    while not search.done:
        result = search.step(300)
        assert result.score.shape == (problem.n,)
        assert len(result.cuts) == search.constants.directions
        assert 0 <= tally.alpha_interval[0] < tally.alpha_interval[1] <= 600
    assert tally.rounds == tally.alpha_steps == 6
    assert len(search.dual.flows) == tally.feedback["flow"] == tally.max_flows["native"]
    assert all((flow.load <= problem.costs * (1 + 1e-12)).all() for flow in search.dual.flows)


def test_a_long_thin_graph_gets_fewer_units():
    problem, tally = problem_of(generate.grid(2, 2000)), Tally()
    engine = NativeEngine(problem.indptr, problem.indices, Stop())
    matching = Matching(problem, practical_constants(problem, 0.2, 1), engine, tally)
    along, ones = (np.arange(problem.n, dtype=np.float32) % 2000)[:, None], np.ones(problem.n)
    outcome = matching(np.ones(1), along, ones, ones, alpha=2.0)
    assert outcome.routed == 1
    assert 0.4 < outcome.feedback.paths.units.sum() / (MAX_STEPS_PER_VERTEX * (problem.n + FEW_UNITS)) <= 1
    assert tally.max_flows["native"] == 2


def test_a_stop_ends_a_round():
    stop = Stop()
    search, _ = started(problem_of(generate.grid(5, 5)), 3, stop=stop)
    stop.request("interrupted")
    with pytest.raises(Stopped):
        search.step(5)
