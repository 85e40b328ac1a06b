"""What the bounds work on: the components of which one must be cut."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices, Labels, Reals
from balsep_cli.core.traversal import clustered, components
from balsep_cli.problem import Problem
from balsep_cli.proof.evidence import Curve
from balsep_cli.proof.pieces import MAX_PIECES, cheapest_losses, join_pieces, overflow, piece_problems
from balsep_cli.proof.trivial import trivial_curve
from balsep_cli.solver.refine.reduction import Reduction
from balsep_cli.solver.runtime.events import Bound, BoundSource


@dataclass(frozen=True, eq=False)
class Piece:
    """A problem whose largest component, once free vertices are left out, is too large for a side.

    `groups` contracts that component as the reduction did, and group i is the reduced graph's `members[i]`.
    `vertices` picks the problem's vertices out of the whole graph's.
    """

    problem: Problem
    vertices: NDArray[np.bool_] | slice
    groups: Indices
    members: Indices

    @cached_property
    def excess(self) -> float:
        """The share of that component which is past the limit."""
        return 1 - self.problem.max_side / max(int(self.problem.sizes[self.groups >= 0].sum()), 1)

    @cached_property
    def trivial(self) -> Curve:
        return trivial_curve(self.problem)


@dataclass(frozen=True, eq=False)
class Pieces:
    """Nearly always the one piece is the whole problem. There is none if the large components fit the sides.

    `piece_of` has each vertex's piece, or -1, and `delta` is the size that several pieces must lose.
    `backdrop` deals the reduced graph's components, largest first, to the two ends of an ordering: 1 and -1.
    """

    each: Sequence[Piece]
    piece_of: Labels
    delta: int
    backdrop: Reals

    def bound(self, source: BoundSource, bounds: Sequence[Bound]) -> Bound:
        """The bound on the whole graph, from one method's on each piece. An empty one counts as trivial."""
        if len(bounds) == 1:
            return Bound(bounds[0].value, source, bounds[0].evidence)
        curves = [
            (piece.problem.total_size, bound.curve or piece.trivial)
            for piece, bound in zip(self.each, bounds, strict=True)
        ]
        evidence = join_pieces(
            "sdp" if source == "sdp" else "trees", self.piece_of, [bound.evidence for bound in bounds]
        )
        return Bound(cheapest_losses(curves, self.delta), source, evidence)


def find_pieces(reduction: Reduction) -> Pieces:
    whole, core = reduction.whole, reduction.core
    _, order, ends, sizes = components(core, core.sizes, core.costs == 0)
    ranking = np.argsort(-sizes, kind="stable")
    backdrop = np.zeros(core.n)
    backdrop[order] = np.repeat(1 - 2 * (np.argsort(ranking) % 2), np.diff(ends))
    largest = ranking[: _count(sizes[ranking], core.max_side)]
    members = [clustered(core, order[ends[k] : ends[k + 1]]) for k in largest]
    # The last entries are for the vertices that have no home.
    owners, places = np.full(core.n + 1, -1, np.int8), np.full(core.n + 1, -1, np.int32)
    for number, vertices in enumerate(members):
        owners[vertices], places[vertices] = number, np.arange(len(vertices))
    piece_of, groups = owners[reduction.home], places[reduction.home]
    if len(members) == 1:
        return Pieces([Piece(whole, slice(None), groups, members[0])], piece_of, 0, backdrop)
    problems, delta = piece_problems(whole, piece_of)
    insides = [piece_of == number for number in range(len(members))]
    pieces = [
        Piece(problem, inside, groups[inside], own)
        for problem, inside, own in zip(problems, insides, members, strict=True)
    ]
    return Pieces(pieces, piece_of, delta, backdrop)


def _count(sizes: Amounts, max_side: int) -> int:
    """How many of these descending sizes it takes to overfill a side as much as they can."""
    if sizes.max(initial=0) > max_side:
        return 1
    return int(np.argmax([overflow(sizes[:count], max_side) for count in range(MAX_PIECES + 1)]))
