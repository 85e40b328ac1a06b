"""The bounds that need no evidence: they follow from sizes, degrees and components."""

from dataclasses import replace
from functools import cache

import numpy as np

from balsep_cli.arrays import Amounts
from balsep_cli.problem import Problem
from balsep_cli.proof.cover import cheapest_cover, round_up
from balsep_cli.proof.evidence import Curve
from balsep_cli.proof.kernels import component_sizes

# The subset sum keeps a bit for each possible side size; past this many it is not tried.
MAX_SUBSET_SUM_BITS = 2**22


def check_trivial(problem: Problem) -> int:
    if problem.total_size <= problem.max_side:
        return 0
    return max(_overflow_bound(problem), _degree_bound(problem), _component_bound(problem))


def trivial_curve(problem: Problem) -> Curve:
    return cache(lambda limit: check_trivial(replace(problem, max_side=limit)))


def _cost_of_size(problem: Problem, size: int) -> int:
    return round_up(cheapest_cover(problem.sizes, problem.costs, size), problem.costs)


def _overflow_bound(problem: Problem) -> int:
    """The separator holds what two full sides cannot, and every vertex that is too large for a side."""
    too_large = int(problem.costs[problem.sizes > problem.max_side].sum())
    return max(too_large, _cost_of_size(problem, problem.total_size - 2 * problem.max_side))


def _degree_bound(problem: Problem) -> int:
    """Either one side is empty, or the separator holds all common neighbours of two opposite vertices."""
    common = 2 * int(np.diff(problem.indptr).min()) - (problem.n - 2)
    if common <= 0:
        return 0
    one_sided = _cost_of_size(problem, problem.total_size - problem.max_side)
    return min(one_sided, int(np.sort(problem.costs)[:common].sum()))


def _component_bound(problem: Problem) -> int:
    """If the pieces left by removing the free vertices do not fit in two sides, some other vertex goes."""
    pieces = component_sizes(problem.indptr, problem.indices, problem.costs, problem.sizes, problem.max_side)
    if pieces is not None and may_pack(pieces, problem.max_side):
        return 0
    return int(problem.costs.min(where=problem.costs > 0, initial=problem.costs.max()))


def may_pack(pieces: Amounts, max_side: int) -> bool:
    """Each piece fits a side. False only if no subset leaves both itself and the rest within one."""
    least, largest = int(pieces.sum()) - max_side, int(pieces.max(initial=0))
    if least > max_side:
        return False
    # Adding pieces one by one cannot jump over a window that is as wide as the largest.
    if largest <= max_side - least + 1 or largest >= least or max_side > MAX_SUBSET_SUM_BITS:
        return True
    reachable, within_limit = 1, (2 << max_side) - 1
    for size, count in zip(*(column.tolist() for column in np.unique_counts(pieces)), strict=True):
        batch = 1
        while count:  # Batches of 1, 2, 4... equal pieces make up every number of them.
            batch = min(batch, count)
            reachable = (reachable | reachable << (size * batch)) & within_limit
            count, batch = count - batch, 2 * batch
    return reachable >> least > 0
