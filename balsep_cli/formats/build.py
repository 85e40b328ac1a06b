"""From a list of arcs to a `Graph`: the one place that tidies loops, repeats and one-way edges."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError
from balsep_cli.formats import kernels
from balsep_cli.formats.wording import counted
from balsep_cli.graph import MAX_EDGES, MAX_VERTICES, Graph


def from_edges(
    n: int,
    tails: ArrayLike,
    heads: ArrayLike,
    *,
    expect_both_ways: bool = False,
    of_matrix: bool = False,
    **graph_fields: Any,
) -> Graph:
    """The simple graph on vertices 0 to n - 1 with these edges. Weights default to 1.

    One warning counts what was tidied. Giving every edge once is ordinary, unless `expect_both_ways`
    is set, and so is giving every edge in both directions. In a matrix, so are loops and any mix of the two.
    """
    if n > MAX_VERTICES:
        raise InputError(f"the graph has {n:,} vertices, and the limit is {MAX_VERTICES:,}")
    tails, heads = _vertex_array(tails, n), _vertex_array(heads, n)
    if len(tails) != len(heads):
        raise InputError(f"{len(tails):,} edges have a first end, but {len(heads):,} a second")
    keys = np.empty(len(tails), np.int64)
    count = kernels.pack_arcs(n, tails, heads, keys)
    if count < 0:
        raise InputError(f"an edge names a vertex outside 0 to {n - 1}")
    keys = keys[:count]
    keys.sort()
    arcs, edges = kernels.merge_arcs(keys)
    if edges > MAX_EDGES:
        raise InputError(f"the graph has {edges:,} edges, and the limit is {MAX_EDGES:,}")
    indptr, indices = np.zeros(n + 1, np.int32), np.empty(2 * edges, np.int32)
    kernels.fill_rows(keys[:edges], indptr, indices)

    loops, repeats, two_way = len(tails) - len(keys), len(keys) - arcs, arcs - edges
    one_way = edges - two_way
    if of_matrix:
        loops = one_way = 0
    elif not expect_both_ways and one_way > two_way:
        repeats, one_way = repeats + two_way, 0
    warnings = (*graph_fields.pop("warnings", ()), *_tidy_warning(loops, repeats, one_way))
    if graph_fields.get("weights") is None:
        graph_fields["weights"] = np.ones(n, np.int64)
    return Graph(indptr, indices, warnings=warnings, **graph_fields)


def from_rows(indptr: Indices, indices: Indices, **graph_fields: Any) -> Graph:
    """As `from_edges`, for rows of valid vertices that should list each other. Sorts them in place."""
    n = len(indptr) - 1
    kernels.sort_rows(indptr, indices)
    if not kernels.is_simple(indptr, indices, indptr.copy()):
        return from_edges(n, row_of_each(indptr), indices, expect_both_ways=True, **graph_fields)
    return Graph(indptr, indices, **{"weights": np.ones(n, np.int64), **graph_fields})


def row_of_each(indptr: Indices) -> Indices:
    return np.repeat(np.arange(len(indptr) - 1, dtype=np.int32), np.diff(indptr))


def _vertex_array(vertices: ArrayLike, n: int) -> Indices:
    array = np.asarray(vertices)
    # Narrowing must not wrap a vertex into the range that the kernel checks.
    return array if array.dtype == np.int32 else array.astype(np.int64).clip(-1, n).astype(np.int32)


def _tidy_warning(loops: int, repeats: int, one_way: int) -> list[str]:
    steps = [
        (loops, f"dropped {counted(loops, 'self-loop')}"),
        (repeats, f"merged {counted(repeats, 'repeated edge')}"),
        (one_way, f"made {counted(one_way, 'one-way edge')} two-way"),
    ]
    done = [step for count, step in steps if count]
    return [", ".join(done)] if done else []


def edge_pairs(graph: Graph) -> Indices:
    """Each edge once, as a row (lower end, higher end)."""
    tails = row_of_each(graph.indptr)
    upward = tails < graph.indices
    return np.column_stack([tails[upward], graph.indices[upward]])
