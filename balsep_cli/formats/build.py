"""From a list of arcs to a `Graph`: the one place that tidies loops, repeats and one-way edges."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.errors import InputError
from balsep_cli.formats.wording import counted
from balsep_cli.graph import MAX_EDGES, MAX_VERTICES, Graph

_LOW_HALF = 2**32 - 1


def from_edges(
    n: int, tails: ArrayLike, heads: ArrayLike, *, expect_both_ways: bool = False, **graph_fields: Any
) -> Graph:
    """The simple graph on vertices 0 to n - 1 with these edges. Weights default to 1.

    One warning counts what was tidied. Giving every edge once is ordinary, unless `expect_both_ways`
    is set, and so is giving every edge in both directions.
    """
    if n > MAX_VERTICES:
        raise InputError(f"the graph has {n:,} vertices, and the limit is {MAX_VERTICES:,}")
    keys, loops = _arc_keys(n, np.asarray(tails), np.asarray(heads))
    keys.sort()
    given = len(keys)
    keys = _distinct(keys)
    arcs = len(keys)
    keys >>= 1
    keys = _distinct(keys)
    if len(keys) > MAX_EDGES:
        raise InputError(f"the graph has {len(keys):,} edges, and the limit is {MAX_EDGES:,}")

    repeats, two_way = given - arcs, arcs - len(keys)
    one_way = len(keys) - two_way
    if not expect_both_ways and one_way > two_way:
        repeats, one_way = repeats + two_way, 0
    warnings = (*graph_fields.pop("warnings", ()), *_tidy_warning(loops, repeats, one_way))
    if graph_fields.get("weights") is None:
        graph_fields["weights"] = np.ones(n, np.int64)
    return Graph(*_rows(n, keys), warnings=warnings, **graph_fields)


def _arc_keys(n: int, tails: np.ndarray, heads: np.ndarray) -> tuple[Amounts, int]:
    """Packs each arc as (lower end, higher end, direction), and counts the loops that it leaves out."""
    low, high = np.minimum(tails, heads), np.maximum(tails, heads)
    if len(low) and (low.min() < 0 or high.max() >= n):
        raise InputError(f"an edge names a vertex outside 0 to {n - 1}")
    keys = low.astype(np.int64)
    keys <<= 32
    np.add(keys, high, out=keys, dtype=np.int64, casting="unsafe")
    keys <<= 1
    keys += tails > heads
    proper = low != high
    loops = len(keys) - int(np.count_nonzero(proper))
    return (keys[proper] if loops else keys), loops


def _distinct(ascending: Amounts) -> Amounts:
    first = np.ones(len(ascending), bool)
    np.not_equal(ascending[1:], ascending[:-1], out=first[1:])
    return ascending if first.all() else ascending[first]


def _rows(n: int, edge_keys: Amounts) -> tuple[Indices, Indices]:
    keys = np.concatenate([edge_keys, edge_keys])
    reverse = keys[len(edge_keys) :]
    reverse &= _LOW_HALF
    reverse <<= 32
    reverse |= edge_keys >> 32
    keys.sort()
    indptr = np.searchsorted(keys, np.arange(n + 1, dtype=np.int64) << 32)
    keys &= _LOW_HALF
    return indptr.astype(np.int32), keys.astype(np.int32)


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
    tails = np.repeat(np.arange(graph.vertices, dtype=np.int32), np.diff(graph.indptr))
    upward = tails < graph.indices
    return np.column_stack([tails[upward], graph.indices[upward]])
