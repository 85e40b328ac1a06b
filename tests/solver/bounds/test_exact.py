import contextlib
import subprocess
import threading

import numpy as np
import pytest
from scipy.optimize import milp

from balsep_cli.partition import check_partition
from balsep_cli.proof.check import check_evidence
from balsep_cli.proof.trivial import check_trivial
from balsep_cli.solver.bounds import exact
from balsep_cli.solver.bounds.highs import Answer
from balsep_cli.solver.runtime.events import Bound
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.runtime.settings import Settings
from tests.support import brute_force_optimum, problem_from_edges, random_problem

# Far too hard for HiGHS to finish.
EXPANDER = problem_from_edges(300, np.random.default_rng(0).integers(300, size=(1200, 2)))
LADDER = problem_from_edges(12, [(v, v + k) for k in (1, 2) for v in range(12 - k)])


@pytest.fixture
def in_process(monkeypatch):
    """Spares each of many small problems the start of a child process."""

    def solve(arguments):
        result = milp(**arguments)
        return Answer(result.status, result.x, result.mip_dual_bound)

    monkeypatch.setattr(exact, "highs", lambda stop: contextlib.nullcontext(solve))


@pytest.fixture
def children(monkeypatch):
    started, start = [], subprocess.Popen

    def recording(*args, **options):
        started.append(start(*args, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", recording)
    return started


def solved(problem):
    run = Run(problem, Settings(exact=True))
    run.prove(Bound(check_trivial(problem)))
    exact.prove_optimal(run)
    assert check_partition(problem, run.labels).valid
    return run


@pytest.mark.usefixtures("in_process")
def test_it_finds_and_proves_the_optimum():
    rng = np.random.default_rng(0)
    for _ in range(40):
        problem = random_problem(rng, max_n=9)
        run = solved(problem)
        assert run.bound.value == run.weight == brute_force_optimum(problem)


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize("by_weight", [False, True])
def test_weights_that_differ_by_less_than_any_tolerance(by_weight):
    rng = np.random.default_rng(1)
    for _ in range(6):
        edges = np.argwhere(np.triu(rng.random((6, 6)) < 0.5, 1))
        weights = rng.choice([1, 10**15], 6, p=[0.1, 0.9]) + rng.integers(4, size=6)
        problem = problem_from_edges(6, edges, weights, weights if by_weight else None)
        run = solved(problem)
        assert run.bound.value == run.weight == brute_force_optimum(problem)


def test_the_child_process_answers_in_silence_and_the_evidence_is_left_as_it_was(capfd, children):
    run = solved(LADDER)
    assert (run.weight, run.bound.value, run.bound.source, run.found_by) == (2, 2, "milp", "exact")
    assert check_evidence(LADDER, run.bound.evidence).lower_bound == 1
    assert capfd.readouterr() == ("", "")
    assert children[0].poll() is not None


def test_an_interrupt_ends_the_child(children):
    run = Run(EXPANDER, Settings(exact=True))
    threading.Timer(0.3, run.stop.request, ["interrupted"]).start()
    exact.prove_optimal(run)
    assert children[0].poll() is not None
    assert run.bound.value < run.weight


@pytest.mark.usefixtures("in_process")
def test_highs_keeps_to_the_time_limit():
    run = Run(EXPANDER, Settings(exact=True, time_limit=0.4))
    exact.prove_optimal(run)
    assert run.stop.status == "time-limit"
    assert run.bound.value < run.weight
    assert check_partition(EXPANDER, run.labels).valid


def test_a_child_that_dies_costs_only_the_proof(children):
    def kill_child():
        while not children:
            threading.Event().wait(0.01)
        children[0].kill()

    threading.Thread(target=kill_child, daemon=True).start()
    run = solved(EXPANDER)
    assert "HiGHS failed" in run.phase
    assert (run.stop.status, run.bound.source) == ("finished", "trivial")
