import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices, Labels

def first_crossing_edge(indptr: Indices, indices: Indices, labels: Labels) -> tuple[int, int] | None: ...
def label_pieces(
    indptr: Indices, indices: Indices, labels: Indices
) -> tuple[Indices, Indices, tuple[int, int] | None]:
    """The fields of `PartsCheck`. A negative label is the separator's."""

def component_sizes(
    indptr: Indices, indices: Indices, costs: Amounts, sizes: Amounts, limit: int
) -> Amounts | None: ...
def induced_rows(
    indptr: Indices, indices: Indices, order: Indices, number: Indices
) -> tuple[Indices, Indices]: ...
def new_scratch(n: int) -> tuple[Indices, Indices, Indices, Amounts]: ...
def add_local_trees(
    indptr: Indices,
    indices: Indices,
    sizes: Amounts,
    limit: int,
    arcs: NDArray[np.uint8],
    terms: Amounts,
    load: Amounts,
    room: int,
    scratch: object,
) -> tuple[int, int, int]: ...
def add_rows(
    indptr: Indices,
    indices: Indices,
    sizes: Amounts,
    widths: NDArray[np.uint8],
    max_side: int,
    parents: NDArray[np.uint32],
    terms: Amounts,
    load: Amounts,
    credit: Amounts,
    room: int,
    scratch: object,
) -> tuple[int, int]: ...
def skeleton_loads(
    indptr: Indices,
    indices: Indices,
    sizes: Amounts,
    widths: NDArray[np.uint8],
    max_side: int,
    forest: NDArray[np.uint32],
    bridges: Indices,
    parents: NDArray[np.uint32],
    terms: Amounts,
    most_visits: int,
) -> tuple[Amounts, int, int]: ...
def follow_units(
    first_arc: Amounts, heads: Indices, units: Amounts, arriving: Amounts, leaving: Amounts, seed: int
) -> Indices | None:
    """Three rows: where walks start, where they end, and how many units take each. None for a cycle.

    Vertex v's arcs are `first_arc[v]` up to `first_arc[v + 1]`. `arriving` and `leaving` are their totals.
    """

def spread_sides(indptr: Indices, indices: Indices, state: Labels) -> bool: ...
def part_totals(state: Labels, sizes: Amounts, capacities: Amounts) -> tuple[int, int]: ...
def value_of(
    indptr: Indices,
    indices: Indices,
    state: Labels,
    capacities: Amounts,
    shares: Amounts,
    side: int,
    multiplier: int,
    flow: Amounts,
) -> int: ...
