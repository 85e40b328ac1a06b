import math

import numpy as np
from scipy import sparse
from scipy.optimize import milp

from balsep_cli.partition import check_partition
from balsep_cli.settings import Settings
from balsep_cli.solver.branch.brancher import Brancher
from balsep_cli.solver.refine.reduction import reduce_problem
from balsep_cli.solver.runtime.run import Run


def branched(problem, budget=1e6, reduce=True, start=None, listener=None, **settings):
    """Branching alone, by default from the separator that holds every vertex."""
    run = Run(problem, Settings(**{"exact": True} | settings), listener)
    reduction = reduce_problem(problem, reduce)
    if start is not None:
        run.offer(start, "start")
    Brancher(run, reduction if reduction.core.n else reduce_problem(problem, False), budget).finish()
    run.threads.close()
    check = check_partition(problem, run.labels)
    assert check.valid
    assert check.weight == run.weight
    return run


def milp_optimum(problem):
    """By HiGHS, which shares nothing with branching. For small weights only."""

    n, arcs = problem.n, np.arange(len(problem.indices))
    tails = np.repeat(np.arange(n), np.diff(problem.indptr))
    ends = np.tile(arcs, 2), np.concatenate([tails, n + problem.indices])
    rows = [
        (sparse.hstack([sparse.eye_array(n)] * 2), 0, 1),
        (sparse.csr_array((np.ones(2 * len(arcs)), ends), (len(arcs), 2 * n)), 0, 1),
        (np.kron(np.eye(2), problem.sizes), 0, problem.max_side),
    ]
    kept = milp(
        -np.tile(problem.costs, 2), integrality=1, bounds=(0, 1), constraints=rows, options={"mip_rel_gap": 0}
    )
    return int(problem.costs.sum()) + math.floor(kept.fun + 0.5)
