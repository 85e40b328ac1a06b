"""A minor of the problem: connected groups of vertices, each contracted to one vertex.

A valid partition gives one of the minor that is no heavier and has no larger side. A group goes into the
separator if a member is there, and otherwise lies within one side, since it is connected.
"""

from collections.abc import Callable

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError
from balsep_cli.problem import Problem
from balsep_cli.proof.kernels import component_sizes

_BAD_GROUP = "the certificate has a group of vertices that is empty or not connected"


def contract(problem: Problem, groups: Indices, poll: Callable[[], None] = lambda: None) -> Problem:
    """`groups[v]` is v's vertex of the minor, or -1 to leave v out. Each row of the minor is ascending.

    A group has its members' total size, and the cost of the cheapest. `poll` is called between the passes
    over the edges, and may raise to end the work.
    """
    count, kept = int(groups.max(initial=-1)) + 1, groups >= 0
    if count > problem.n or not np.bincount(groups[kept]).all():
        raise InputError(_BAD_GROUP)
    tails, heads = np.repeat(groups, np.diff(problem.indptr)), groups[problem.indices]
    poll()
    # No edge leaves a group here, so there are as many components as groups only if each is connected.
    inside = tails == heads
    inner_indptr = np.append(0, np.cumsum(inside, dtype=np.int32))[problem.indptr].astype(np.int32)
    parts = component_sizes(
        inner_indptr, problem.indices[inside], kept.astype(np.int64), problem.sizes, 2**62
    )
    poll()
    if parts is None or len(parts) != count:
        raise InputError(_BAD_GROUP)
    costs, sizes = np.full(count, problem.costs.max(initial=0)), np.zeros(count, np.int64)
    np.minimum.at(costs, groups[kept], problem.costs[kept])
    np.add.at(sizes, groups[kept], problem.sizes[kept])

    between = (tails >= 0) & (heads >= 0) & ~inside
    arcs = tails[between].astype(np.int64) << 32 | heads[between]
    poll()
    arcs.sort()
    poll()
    arcs = arcs[np.diff(arcs, prepend=-1) > 0]
    poll()
    indptr = np.searchsorted(arcs, np.arange(count + 1, dtype=np.int64) << 32).astype(np.int32)
    return Problem(indptr, (arcs & 0xFFFFFFFF).astype(np.int32), costs, sizes, problem.max_side)
