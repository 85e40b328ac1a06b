"""The one graph type: simple, undirected, in compressed sparse rows, with whole-number vertex weights."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from balsep_cli.arrays import Amounts, Indices, Reals

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

    import numpy as np
    from numpy.typing import NDArray

# Vertices and both directions of each edge are indexed in 32 bits, also in the split graph.
MAX_VERTICES = 500_000_000
MAX_EDGES = 500_000_000
# Every sum of weights is then exact in a float64 too.
MAX_TOTAL_WEIGHT = 2**53


class Mesh(NamedTuple):
    """Cell c has `nodes[starts[c]:starts[c + 1]]`, and VTK's type `shapes[c]`. `points` is n x 3."""

    points: Reals
    starts: Amounts
    nodes: Indices
    shapes: "NDArray[np.uint8]"


class Cliques(NamedTuple):
    """Non-empty sets of vertices that are all adjacent. Set c is `members[starts[c]:starts[c + 1]]`."""

    starts: Amounts
    members: Indices


@dataclass(frozen=True, eq=False)
class Graph:
    """Vertex v's neighbours are `indices[indptr[v]:indptr[v + 1]]`: ascending, without v or repeats.

    `weights[v] / weight_scale` is v's weight in the user's units. `ids` holds the vertices' names, and is
    None for numbered formats, whose ids are 1 to n. `coords` is n x 2 where the file places its vertices.
    `reading` says how a table, a mesh or an archive was read. Where the weights had to be rounded,
    `exact_weights` holds them as they were given. `mesh` is there if the file has points and cells.

    Only a matrix that is read to be ordered has `cliques`, which hold the edges of AᵀA or AAᵀ in the place of
    the rows. `lacks_diagonal` marks an unsymmetric square matrix with next to nothing on its diagonal.
    """

    indptr: Indices
    indices: Indices
    weights: Amounts
    weight_scale: int = 1
    ids: Sequence[Hashable] | None = None
    name: str = ""
    format: str = ""
    warnings: tuple[str, ...] = ()
    coords: Reals | None = None
    reading: str | None = None
    exact_weights: "Sequence[Decimal | Fraction] | None" = None
    mesh: Mesh | None = None
    cliques: Cliques | None = None
    lacks_diagonal: bool = False

    @property
    def vertices(self) -> int:
        return len(self.indptr) - 1

    @property
    def edges(self) -> int:
        return len(self.indices) // 2

    def id_of(self, vertex: int) -> Hashable:
        return int(vertex) + 1 if self.ids is None else self.ids[vertex]

    def in_user_units(self, amount: int) -> int | float:
        return unscaled(amount, self.weight_scale)


def unscaled(amount: int, scale: int) -> int | float:
    whole, rest = divmod(int(amount), scale)
    return int(amount) / scale if rest else whole
