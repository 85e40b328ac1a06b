"""How much work a proof gets, from the preset, ε and the graph's size. The clock plays no part."""

import math
from dataclasses import dataclass

import numpy as np

from balsep_cli.problem import Problem
from balsep_cli.solver.bounds import tuning
from balsep_cli.solver.presets import Preset
from balsep_cli.solver.refine.kinds import is_uneven


@dataclass(frozen=True)
class Budget:
    """`rounds` includes the `opening`. The others are run only if they promise more than the trees."""

    opening: int
    rounds: int
    tree_effort: float


@dataclass(frozen=True)
class TreeBudget:
    """With none `per_skeleton`, the trees grow on the whole graph."""

    trees: int
    per_skeleton: int = 0

    @property
    def cost(self) -> float:
        """In trees on the whole graph."""
        return self.trees * (tuning.SKELETON_COST / self.per_skeleton if self.per_skeleton else 1)


def make_budget(problem: Problem, preset: Preset, eps: float) -> Budget:
    factor, size = eps_factor(problem, eps), problem.n + len(problem.indices)
    usual = preset.rounds * min(1, tuning.FULL_ROUNDS_SIZE / size) ** tuning.ROUND_THINNING
    rounds = max(1, round(min(usual * factor, tuning.MAX_ROUNDS, max(usual, most_rounds(problem)))))
    opening = tuning.OPENING_ROUNDS * math.sqrt(min(1, tuning.FULL_OPENING_SIZE / size) * factor)
    return Budget(min(max(1, round(opening)), rounds), rounds, preset.tree_effort * factor)


def most_rounds(problem: Problem) -> float:
    """As many as memory allows."""
    return min(tuning.MAX_ROUNDS, tuning.MAX_ROUND_WORK / (problem.n + len(problem.indices)))


def tree_budget(problem: Problem, effort: float, separator: int, excess: float) -> TreeBudget:
    """For a separator of this many vertices, in a component whose share `excess` is past the limit.

    Skeletons serve on a mesh where whole trees would be too few.
    """
    whole = effort * _whole_trees(problem)
    is_mesh = separator <= problem.n**tuning.MESH_POWER and not is_uneven(np.diff(problem.indptr))
    if not effort or not (is_mesh or whole >= tuning.ENOUGH_TREES * separator):
        return TreeBudget(int(whole))
    thickness = np.clip(
        (separator / tuning.USUAL_SEPARATOR) ** tuning.SEPARATOR_POWER, *tuning.SEPARATOR_FACTORS
    )
    # A high effort has those trees anyway.
    whole *= 1 + (thickness - 1) / max(effort, 1)
    plenty = np.interp(problem.n, tuning.PLENTY_AT, tuning.PLENTY_OF_TREES)
    wanted = separator * (tuning.ENOUGH_TREES if separator < tuning.USUAL_SEPARATOR else plenty)
    if not is_mesh or whole >= wanted or excess < tuning.LEAST_EXCESS:
        return TreeBudget(int(whole))
    thinning = (tuning.SKELETON_VERTICES / problem.n) ** tuning.SKELETON_THINNING
    cover = np.clip(math.sqrt(separator / tuning.COVERED_SEPARATOR), tuning.LEAST_COVER, 1)
    skeletons = math.ceil(tuning.SKELETONS * effort * cover * np.clip(thinning, *tuning.SKELETON_FACTORS))
    each = max(round(tuning.HUB_TREES * separator * math.sqrt(effort) / skeletons), tuning.LEAST_PER_SKELETON)
    return TreeBudget(skeletons * each, each)


def branching_work(problem: Problem, effort: float, eps: float) -> float:
    work = min(
        effort * tuning.BRANCH_WORK * math.sqrt(problem.n + len(problem.indices)), tuning.MAX_BRANCH_WORK
    )
    return work * eps_factor(problem, eps)


def eps_factor(problem: Problem, eps: float) -> float:
    return min(float(problem.n ** (tuning.EPS_POWER * (eps - tuning.USUAL_EPS))), tuning.MAX_EPS_FACTOR)


def _whole_trees(problem: Problem) -> float:
    size = problem.n + len(problem.indices) / tuning.ARCS_PER_VERTEX
    thinning: float = (1 + size / tuning.LARGE_SIZE) ** tuning.TREE_THINNING
    return tuning.MOST_TREES / math.sqrt(1 + tuning.SMALL_SIZE / size) / thinning
