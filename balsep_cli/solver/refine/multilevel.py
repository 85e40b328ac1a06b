"""Cut a coarse version of the graph, and carry the cut back down."""

from collections.abc import Callable

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.problem import Problem
from balsep_cli.solver.refine._edge_cut import EdgeCut, boundary_separator
from balsep_cli.solver.refine._moves import Mover
from balsep_cli.solver.refine.candidate import Candidate, kernel_seed
from balsep_cli.solver.refine.coarsen import Level, coarsen, restrict
from balsep_cli.solver.refine.sweep import first_partition
from balsep_cli.solver.runtime.stop import Stop

# Improves labels whose sides have no edge between them, and balances them.
Refiner = Callable[[Problem, Labels], Candidate]

# Vertices on the coarsest level, and sides grown there. More of either costs time on small graphs only.
COARSEST, TRIES = 100, 6
# Independent hierarchies branch off where the graph has shrunk by this factor, so that they cost little.
BRANCH_AT = 30
# Moves without a gain before a pass gives up, on the coarsest level and on the others.
GROWN_PATIENCE, EDGE_PATIENCE = 30, 100


def uncoarsen(levels: list[Level], labels: Labels, refine: Refiner, stop: Stop) -> Candidate:
    """Refine labels of the coarsest level on each level in turn."""
    for level in reversed(levels[1:]):
        labels = refine(level.problem, labels).labels.take(level.group_of)
        stop.check()
    return refine(levels[0].problem, labels)


def cut_vertices(
    finest: Level, by_perimeter: bool, refine: Refiner, rng: np.random.Generator, stop: Stop
) -> Candidate:
    """A separator on every level."""
    levels = coarsen(finest, COARSEST, rng, stop, by_perimeter, eager=bool(rng.integers(2)))
    labels = first_partition(levels[-1].problem)
    Mover(levels[-1].problem, labels, kernel_seed(rng), stop.flag).grow_best(TRIES, GROWN_PATIENCE)
    return uncoarsen(levels, labels, refine, stop)


def cut_edges(
    finest: Level, branches: int, refine: Refiner, rng: np.random.Generator, stop: Stop
) -> Candidate:
    """An edge cut on the coarse levels, which becomes a separator on the last two.

    A coarse edge cut weighs exactly what it does on the whole graph, so it tells a narrow pass, such as the
    bridges over a river, from a merely short cut. A coarse separator cannot.
    """
    trunk = coarsen(finest, max(finest.problem.n // BRANCH_AT, 4 * COARSEST), rng, stop)
    _, sides = min((_branch(trunk[-1], rng, stop) for _ in range(branches)), key=lambda cut: cut[0])
    last = trunk[:2]
    _, sides = _carry_edge_cut(trunk[len(last) - 1 :], sides, rng, stop)
    return uncoarsen(last, boundary_separator(last[-1].problem, sides, int(rng.integers(2))), refine, stop)


def combine(
    finest: Level, first: Candidate, second: Candidate, refine: Refiner, rng: np.random.Generator, stop: Stop
) -> Candidate:
    """Refine `first` on levels whose groups respect both partitions, so that it can borrow from `second`."""
    levels = coarsen(finest, COARSEST, rng, stop, blocks=3 * first.labels + second.labels)
    return uncoarsen(levels, restrict(levels[1:], first.labels), refine, stop)


def _branch(top: Level, rng: np.random.Generator, stop: Stop) -> tuple[float, Labels]:
    levels = coarsen(top, COARSEST, rng, stop)
    sides = np.zeros(levels[-1].problem.n, dtype=np.int8)
    EdgeCut(levels[-1].problem, levels[-1].ties, sides, kernel_seed(rng)).grow_best(TRIES, GROWN_PATIENCE)
    return _carry_edge_cut(levels, sides, rng, stop)


def _carry_edge_cut(
    levels: list[Level], sides: Labels, rng: np.random.Generator, stop: Stop
) -> tuple[float, Labels]:
    for level in reversed(levels):
        stop.check()
        cut = EdgeCut(level.problem, level.ties, sides, kernel_seed(rng))
        cut.descend(EDGE_PATIENCE)
        if level is not levels[0]:
            sides = sides.take(level.group_of)
    return cut.weight, sides
