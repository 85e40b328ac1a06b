"""How much work a proof gets, from the preset, ε and the graph's size. The clock plays no part."""

import math
from dataclasses import dataclass

from balsep_cli.problem import Problem
from balsep_cli.solver.presets import Preset

# The presets state their work at the usual ε. Like the paper's n^O(ε) flows, it grows as n^(EPS_POWER · ε).
USUAL_EPS, EPS_POWER = 0.2, 0.75
# The most that ε multiplies the work by. Past this the bounds hardly rise.
MAX_EPS_FACTOR = 40.0
# At effort 1 a graph between these sizes gets over half of MOST_TREES. A smaller one needs fewer; on a larger
# one they thin out by this power of its size, so ten times the graph takes about twice as long.
MOST_TREES, SMALL_SIZE, LARGE_SIZE, TREE_THINNING = 1500, 2500, 34_000, 0.8
# A tree takes as long over this many arcs as over one vertex.
ARCS_PER_VERTEX = 12
# A graph of more vertices and arcs than this gets fewer rounds, by this power of its size.
FULL_ROUNDS_SIZE, ROUND_THINNING = 400_000, 0.3
# Every flow is kept until the end, so rounds times vertices and arcs are limited, and rounds too.
MAX_ROUND_WORK, MAX_ROUNDS = 100_000_000, 64
# The rounds that come before any choice of method, at the usual ε.
OPENING_ROUNDS = 2
# At effort 1, branching may look at this many arcs times the root of the graph's size. That is about twice
# the rest of a solve on a few thousand vertices, and as much as the rest on a road map of a million.
# The most takes about half a minute.
BRANCH_WORK, MAX_BRANCH_WORK = 3e6, 1e10


@dataclass(frozen=True)
class Budget:
    """`rounds` includes the `opening`. The others are run only if they promise more than the trees."""

    opening: int
    rounds: int
    trees: int


def make_budget(problem: Problem, preset: Preset, eps: float) -> Budget:
    factor = _eps_factor(problem, eps)
    size = problem.n + len(problem.indices)
    thinning = min(1, FULL_ROUNDS_SIZE / size) ** ROUND_THINNING
    usual = preset.rounds * thinning
    rounds = max(1, round(min(usual * factor, MAX_ROUNDS, max(usual, MAX_ROUND_WORK / size))))
    opening = min(max(1, round(OPENING_ROUNDS * thinning**2 * math.sqrt(factor))), rounds)
    return Budget(opening, rounds, _trees(problem, preset.tree_effort * factor))


def branching_work(problem: Problem, effort: float, eps: float) -> float:
    work = min(effort * BRANCH_WORK * math.sqrt(problem.n + len(problem.indices)), MAX_BRANCH_WORK)
    return work * _eps_factor(problem, eps)


def _eps_factor(problem: Problem, eps: float) -> float:
    return min(float(problem.n ** (EPS_POWER * (eps - USUAL_EPS))), MAX_EPS_FACTOR)


def _trees(problem: Problem, effort: float) -> int:
    size = problem.n + len(problem.indices) / ARCS_PER_VERTEX
    return int(
        effort * MOST_TREES * (1 + SMALL_SIZE / size) ** -0.5 / (1 + size / LARGE_SIZE) ** TREE_THINNING
    )
