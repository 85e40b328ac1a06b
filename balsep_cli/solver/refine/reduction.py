"""An exact data reduction that sets aside what can always be placed last.

A connected piece of size at most 2U - N + 1 (N the total size, U the limit) fits into one side or the
other however the rest is placed: call it filler. Small components are filler. So is a small hanging tree
once the vertex that carries it is in the separator, and if that vertex is no dearer than the tree's own,
cutting there is never worse. Such a tree then only adds its size to its carrier.

A free vertex, of cost 0, goes into the separator first. That only makes the sides smaller.
"""

from dataclasses import dataclass, field

import numpy as np

from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.core.traversal import peel_leaves
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B, Problem
from balsep_cli.proof.kernels import induced_rows
from balsep_cli.solver.refine.components import filler_size, share_filler
from balsep_cli.solver.refine.kernels import number_core


@dataclass(frozen=True, eq=False)
class Reduction:
    """`core` is numbered breadth first, for the cache. Its vertex i is the whole graph's `kept[i]`."""

    whole: Problem
    core: Problem
    kept: Indices
    # For each vertex: the core vertex that carries it, or -1; and the first vertex of its piece of filler.
    home: Indices
    piece: Indices
    piece_sizes: Amounts
    largest_component: int
    free: Indices = field(default_factory=lambda: np.zeros(0, np.int32))

    def lift(self, core_labels: Labels) -> Labels:
        """A valid partition of the whole graph, of the same weight."""
        if self.core.n == self.whole.n:
            return core_labels.take(self.home)
        labels = np.append(core_labels, np.int8(SEPARATOR)).take(self.home)
        loose = labels == SEPARATOR
        loose[self.kept[core_labels == SEPARATOR]] = loose[self.free] = False
        vertices = np.flatnonzero(loose)
        pieces = vertices[self.piece[vertices] == vertices]
        a, b = (self.core.side_size(core_labels, side) for side in (SIDE_A, SIDE_B))
        labels[pieces] = share_filler(self.piece_sizes[pieces], a, b, self.core.max_side)
        labels[vertices] = labels[self.piece[vertices]]
        return labels

    def project(self, labels: Labels) -> Labels:
        """A valid partition of the core that is no heavier."""
        core_labels = labels[self.kept]
        cut = self.home[labels == SEPARATOR]
        core_labels[cut[cut >= 0]] = SEPARATOR
        return core_labels


def unreduced(problem: Problem) -> Reduction:
    """The problem as its own core, in its own order."""
    same = np.arange(problem.n, dtype=np.int32)
    return Reduction(problem, problem, same, same, same, problem.sizes, problem.total_size)


def reduce_problem(problem: Problem, reduces: bool = True) -> Reduction:
    """Unless it `reduces`, only renumber."""
    if not reduces or problem.costs.all():
        return set_aside(problem, filler_size(problem) if reduces else -1)
    rest, free = (np.flatnonzero(mask).astype(np.int32) for mask in (problem.costs > 0, problem.costs == 0))
    number, home = np.full((2, problem.n), -1, np.int32)
    number[rest] = np.arange(len(rest))
    rows = induced_rows(problem.indptr, problem.indices, rest, number)
    inner = reduce_problem(Problem(*rows, problem.costs[rest], problem.sizes[rest], problem.max_side))
    piece, sizes = np.arange(problem.n, dtype=np.int32), problem.sizes.copy()
    home[rest], piece[rest], sizes[rest] = inner.home, rest[inner.piece], inner.piece_sizes
    return Reduction(problem, inner.core, rest[inner.kept], home, piece, sizes, inner.largest_component, free)


def set_aside(problem: Problem, filler: int) -> Reduction:
    """Fold the hanging trees and drop the components whose size is at most `filler`."""
    sizes = problem.sizes.copy()
    rows = problem.indptr, problem.indices
    _, roots, piece = peel_leaves(*rows, np.diff(problem.indptr), problem.costs, sizes, filler)
    indptr, indices, kept, home, largest = number_core(*rows, sizes, roots, piece, filler)
    core = Problem(indptr, indices, problem.costs.take(kept), sizes.take(kept), problem.max_side)
    return Reduction(problem, core, kept, home, piece, sizes, largest)
