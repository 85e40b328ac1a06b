"""A problem in the units of a branching tree, as its kernels take it."""

from collections.abc import Callable

import numpy as np

from balsep_cli.arrays import Amounts
from balsep_cli.core.csr import reverse_arcs
from balsep_cli.core.stop import Stop
from balsep_cli.core.workspace import workspace
from balsep_cli.problem import Problem
from balsep_cli.proof.branch_tree import Claim, Rules
from balsep_cli.solver.branch import tuning
from balsep_cli.solver.branch.kernels import ClaimFlows

# All capacities come to about the first, and all supplies to at most the second. The rest of 64 bits is for
# flow that goes round in circles.
FLOW_TOTAL, SUPPLY_TOTAL = 2**52, 2**55
SHARE_BITS = 30


def rules_for(problem: Problem) -> Rules:
    scale = max(FLOW_TOTAL // max(int(problem.costs.sum()), 1), 1)
    return Rules(problem, scale, max(problem.total_size.bit_length() - SHARE_BITS, 0))


class Network:
    """`capacities` are the costs in units of flow, and `shares` the sizes with their low bits dropped.

    A side holds at most `max_size`, and so at most `max_shares`. In units of flow, every weight is a multiple
    of `step`, and a cheap but usual vertex costs `usual`.
    """

    def __init__(self, rules: Rules, stop: Stop, least_usual: int = 1) -> None:
        problem, self.rules = rules.problem, rules
        self.indptr, self.indices, self.sizes = problem.indptr, problem.indices, problem.sizes
        self.reverse = reverse_arcs(problem.indptr, problem.indices, stop)
        self.capacities, self.shares, self.max_shares = rules.capacities, rules.shares, rules.max_shares
        self.max_size = min(problem.max_side, problem.total_size)
        self.max_multiplier = SUPPLY_TOTAL // max(problem.total_size >> rules.shift, 1)
        costs = problem.costs[problem.costs > 0] if problem.costs.any() else np.ones(1, np.int64)
        self.step = int(np.gcd.reduce(costs)) * rules.scale
        rank = int(tuning.USUAL_QUANTILE * len(costs))
        self.usual = max(int(np.partition(costs, rank)[rank]), least_usual) * rules.scale


def find_flows(rules: Rules) -> Callable[[Claim], Amounts]:
    """Our max-flow engine, for one thread of the checker, which trusts none of its answers."""
    stop = Stop()
    return ClaimFlows(workspace(0, stop), Network(rules, stop))
