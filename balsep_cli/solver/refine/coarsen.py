"""Coarser and coarser versions of a problem."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.problem import Problem
from balsep_cli.solver.refine._coarsen import contract, group
from balsep_cli.solver.refine.candidate import kernel_seed
from balsep_cli.solver.runtime.stop import Stop

# No group outgrows this share of the graph, so that the coarsest level can still be balanced.
MAX_GROUP_SHARE = 0.03
# Coarsening ends when a level keeps more than this share of its vertices.
STALL = 0.9


@dataclass(frozen=True, eq=False)
class Level:
    """`ties` add up the edges between two groups, each as dear as its cheaper end; `bulk` adds up vertices.

    `group_of` maps the next finer level's vertices to this one's.
    """

    problem: Problem
    ties: NDArray[np.float32]
    bulk: NDArray[np.float32]
    group_of: Indices


def finest_level(problem: Problem) -> Level:
    costs = problem.costs.astype(np.float32)
    if costs.min() == costs.max():
        ties = np.ones(len(problem.indices), dtype=np.float32)
    else:
        costs = costs / costs.mean() + np.float32(1e-3)
        ties = np.minimum(np.repeat(costs, np.diff(problem.indptr)), costs.take(problem.indices))
    bulk = problem.sizes.astype(np.float32) * np.float32(problem.n / max(problem.total_size, 1)) + 1
    return Level(problem, ties, bulk, np.empty(0, dtype=np.int32))


def coarsen(
    level: Level,
    vertices: int,
    rng: np.random.Generator,
    stop: Stop,
    by_perimeter: bool = False,
    eager: bool = True,
    blocks: Labels | None = None,
) -> list[Level]:
    """`level` and coarser ones, down to about `vertices`. No group holds two values of `blocks`.

    A group's cost is its members' total, or `by_perimeter` its ties to other groups: a guess at the cost of
    cutting through it, which sees a bottleneck in a large group. `eager` lets a vertex join a group as
    readily as pair up, for fewer levels.
    """
    levels = [level]
    if blocks is None:
        blocks = np.zeros(level.problem.n, dtype=np.int8)
    max_bulk = MAX_GROUP_SHARE * float(level.bulk.sum())
    while (fine := level.problem).n > vertices:
        stop.check()
        group_of, bulk = group(
            fine.indptr, fine.indices, level.ties, level.bulk, blocks, max_bulk, eager, kernel_seed(rng)
        )
        if len(bulk) > STALL * fine.n:
            break
        indptr, indices, ties, perimeter = contract(
            fine.indptr, fine.indices, level.ties, group_of, len(bulk)
        )
        costs = np.ceil(16 * perimeter).astype(np.int64) if by_perimeter else _totals(group_of, fine.costs)
        level = Level(
            Problem(indptr, indices, costs, _totals(group_of, fine.sizes), fine.max_side),
            ties,
            bulk,
            group_of,
        )
        blocks = restrict([level], blocks)
        levels.append(level)
    return levels


def restrict(levels: list[Level], labels: Labels) -> Labels:
    """Carry labels that are constant on each group up through these levels."""
    for level in levels:
        fine_labels, labels = labels, np.empty(level.problem.n, dtype=np.int8)
        labels[level.group_of] = fine_labels
    return labels


def _totals(group_of: Indices, amounts: Amounts) -> Amounts:
    return np.bincount(group_of, amounts).astype(np.int64)
