import numpy as np

from balsep_cli import generate
from balsep_cli.core.stop import Stop
from balsep_cli.solver.flow.native import NativeEngine
from balsep_cli.solver.refine.parametric import parametric_cut
from tests.solver.refine.support import checked_weight, problem_of, problems


def test_any_score_rounds_to_a_valid_partition():
    for problem, rng in problems(300, 30):
        engine = NativeEngine(problem.indptr, problem.indices, Stop())
        best_weight = int(rng.integers(problem.costs.sum() + 1))
        checked_weight(problem, parametric_cut(problem, engine, rng.normal(size=problem.n), best_weight, rng))


def test_a_noisy_ordering_rounds_to_the_straight_cut():
    problem, rng = problem_of(generate.grid(60, 12), "0.48"), np.random.default_rng(0)
    engine = NativeEngine(problem.indptr, problem.indices, Stop())
    score = np.arange(720) + rng.normal(scale=100, size=720)
    assert (
        min(checked_weight(problem, parametric_cut(problem, engine, score, 20, rng)) for _ in range(4)) == 12
    )


def test_a_warm_start_gives_the_cut_of_a_cold_one():
    for problem, rng in problems(200, 30):
        engine = NativeEngine(problem.indptr, problem.indices, Stop())
        capacity, supply, demand, more_supply, more_demand = rng.integers(0, 6, (5, problem.n)) ** 2
        preflow = engine.start(capacity, supply, demand)
        engine.min_cut(preflow)
        preflow.add_supply(more_supply)
        preflow.add_demand(more_demand)
        warm = engine.min_cut(preflow)
        assert (warm == engine.max_flow(capacity, supply + more_supply, demand + more_demand).labels).all()
