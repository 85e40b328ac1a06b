"""How much work a proof gets, from the preset, ε and the graph's size. The clock plays no part."""

import math
from dataclasses import dataclass

from balsep_cli.problem import Problem
from balsep_cli.solver.bounds import tuning
from balsep_cli.solver.presets import Preset


@dataclass(frozen=True)
class Budget:
    """`rounds` includes the `opening`. The others are run only if they promise more than the trees."""

    opening: int
    rounds: int
    trees: int


def make_budget(problem: Problem, preset: Preset, eps: float) -> Budget:
    factor = eps_factor(problem, eps)
    size = problem.n + len(problem.indices)
    thinning = min(1, tuning.FULL_ROUNDS_SIZE / size) ** tuning.ROUND_THINNING
    usual = preset.rounds * thinning
    rounds = max(1, round(min(usual * factor, tuning.MAX_ROUNDS, max(usual, tuning.MAX_ROUND_WORK / size))))
    opening = min(max(1, round(tuning.OPENING_ROUNDS * thinning**2 * math.sqrt(factor))), rounds)
    return Budget(opening, rounds, _trees(problem, preset.tree_effort * factor))


def branching_work(problem: Problem, effort: float, eps: float) -> float:
    work = min(
        effort * tuning.BRANCH_WORK * math.sqrt(problem.n + len(problem.indices)), tuning.MAX_BRANCH_WORK
    )
    return work * eps_factor(problem, eps)


def eps_factor(problem: Problem, eps: float) -> float:
    return min(float(problem.n ** (tuning.EPS_POWER * (eps - tuning.USUAL_EPS))), tuning.MAX_EPS_FACTOR)


def _trees(problem: Problem, effort: float) -> int:
    size = problem.n + len(problem.indices) / tuning.ARCS_PER_VERTEX
    return int(
        effort
        * tuning.MOST_TREES
        * (1 + tuning.SMALL_SIZE / size) ** -0.5
        / (1 + size / tuning.LARGE_SIZE) ** tuning.TREE_THINNING
    )
