"""The `paper` preset: the paper's algorithm on the whole graph, and only the rounding that balances it."""

from functools import partial

import numpy as np

from balsep_cli.problem import Problem
from balsep_cli.solver.bounds.sdp import sdp_bound
from balsep_cli.solver.flow.native import NativeEngine
from balsep_cli.solver.mmwu.search import AlphaSearch
from balsep_cli.solver.refine.pressure import pressure_search
from balsep_cli.solver.refine.sweep import first_partition
from balsep_cli.solver.run import Run
from balsep_cli.solver.stop import Stopped

SEARCH_STREAM, ROUNDING_STREAM = 2001, 2002
# A run has MAX_ROUNDS rounds up to FULL_SIZE vertices plus edges, and ever fewer on larger graphs.
MAX_ROUNDS, MIN_ROUNDS, FULL_SIZE = 16, 4, 40_000
# Pressure searches on each round's projection. They differ a lot, so the best of several is far better.
ROUNDINGS = 4


def run_paper(run: Run) -> None:
    problem, settings = run.problem, run.settings
    run.offer(first_partition(problem), "start")
    if run.over:
        return
    run.enter("mmwu")
    rng, tally = run.rng(SEARCH_STREAM), run.new_tally()
    search = AlphaSearch(
        problem, settings.eps, _rounds(problem), settings.flow, rng, run.stop, tally, run.report
    )
    engines = [NativeEngine(problem.indptr, problem.indices, run.stop) for _ in range(ROUNDINGS)]
    try:
        while not run.over:
            score = search.step(run.weight).score
            tasks = [
                partial(
                    pressure_search,
                    problem,
                    engine,
                    score,
                    run.weight,
                    run.rng(ROUNDING_STREAM, tally.rounds, k),
                )
                for k, engine in enumerate(engines)
            ]
            for labels in run.gather(tasks):
                run.offer(labels, "mmwu")
            if search.done:
                break
    except Stopped:
        return
    if not run.over:
        run.enter("bound")
        run.prove(sdp_bound(search, run.stop))


def _rounds(problem: Problem) -> int:
    size = problem.n + len(problem.indices) // 2
    return int(np.clip(MAX_ROUNDS * (FULL_SIZE / max(size, 1)) ** 0.4, MIN_ROUNDS, MAX_ROUNDS))
