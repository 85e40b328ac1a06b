import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.core.stop import Stop, Stopped
from balsep_cli.solver.refine.annealing import anneal
from balsep_cli.solver.refine.candidate import Candidate
from balsep_cli.solver.refine.local import fm_refine
from balsep_cli.solver.refine.sweep import best_frontier, first_partition
from tests.solver.refine.support import assert_valid, checked_weight, column_cut, problem_of, problems


def test_the_first_partition_and_the_frontier_are_valid():
    for problem, rng in problems(300, 30):
        checked_weight(problem, first_partition(problem))
        assert_valid(problem, best_frontier(problem, rng, Stop()))


def test_a_stopped_descent_gives_no_unbalanced_answer():
    stop = Stop()
    stop.request("time-limit")
    with pytest.raises(Stopped):
        fm_refine(
            problem_of(generate.grid(5, 5)), np.zeros(25, dtype=np.int8), np.random.default_rng(0), stop
        )


def test_descent_restores_the_balance():
    for problem, rng in problems(300, 30):
        everything_on_one_side = np.full(problem.n, rng.integers(2), dtype=np.int8)
        assert_valid(problem, fm_refine(problem, everything_on_one_side, rng, Stop()))


def test_descent_and_annealing_never_lose_and_leave_their_input_alone():
    for problem, rng in problems(300, 30):
        start = Candidate.of(problem, first_partition(problem))
        for result in (
            fm_refine(problem, start.labels, rng, Stop()),
            anneal(problem, start, 2000, 1, rng, Stop()),
        ):
            assert_valid(problem, result)
            assert result.weight <= start.weight
        assert (start.labels == first_partition(problem)).all()


def test_annealing_tilts_a_straight_cut_into_the_diagonal():
    problem = problem_of(generate.grid(18, 18))
    start = Candidate.of(problem, column_cut(18, 9))
    assert anneal(problem, start, 2_000_000, 0.6, np.random.default_rng(0), Stop()).weight == 15
