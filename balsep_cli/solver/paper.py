"""The `paper` preset: the paper's algorithm on the whole graph, and only the rounding that balances it."""

import math
from functools import partial

import numpy as np

from balsep_cli.solver.bounds.sdp import sdp_bound
from balsep_cli.solver.flow.native import NativeEngine
from balsep_cli.solver.mmwu.search import AlphaSearch
from balsep_cli.solver.refine.pressure import pressure_search
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.runtime.stop import Stopped

SEARCH_STREAM, ROUNDING_STREAM = 2001, 2002
# Up to this many vertices plus edges a run gets the most rounds. Beyond, they fall with the square root.
FULL_SIZE = 25_000
# The fewest and the most rounds. Past a dozen, the bound gains little.
ROUNDS = (5, 12)
# Pressure searches on each round's projection. They differ a lot, so the best of several is far better.
ROUNDINGS = (2, 4)


def run_paper(run: Run) -> None:
    """Improve on the valid partition that `run` already holds, then prove a bound."""
    if run.over:
        return
    problem, settings, stop = run.problem, run.settings, run.stop
    effort = math.sqrt(FULL_SIZE / (problem.n + len(problem.indices) // 2))
    rounds = int(np.clip(effort * ROUNDS[1], *ROUNDS))
    roundings = int(np.clip(effort * ROUNDS[1], *ROUNDINGS))
    run.enter("mmwu")
    rng, tally = run.rng(SEARCH_STREAM), run.new_tally()
    search = AlphaSearch(problem, settings.eps, rounds, settings.flow, rng, stop, tally, run.report)
    engines = [NativeEngine(problem.indptr, problem.indices, stop) for _ in range(roundings)]
    for number in range(1 + rounds):
        try:
            # Rounding comes first too: it is an early answer, and a sensible ceiling for the first α.
            score = search.step(run.weight).score if number else search.projection()
        except Stopped:
            return
        tasks = [
            partial(pressure_search, problem, engine, score, run.weight, run.rng(ROUNDING_STREAM, number, k))
            for k, engine in enumerate(engines)
        ]
        for labels in run.gather(tasks):
            run.offer(labels, "mmwu")
        if run.over:
            return
    run.enter("bound")
    search.best_weight = run.weight
    run.prove(sdp_bound(search, stop))
