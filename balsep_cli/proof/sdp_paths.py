"""The integer half of the SDP checker: from routed flows to the graph H and each vertex's load.

Nothing here trusts its input. Any amounts on any arcs describe some walks along the graph's edges, and H
and the loads are read off those walks. docs/sdp-bound.md describes the arrays.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from balsep_cli.arrays import Amounts
from balsep_cli.errors import InputError
from balsep_cli.problem import Problem

Arrays = Mapping[str, NDArray[Any]]

MAX_FLOWS = 1024
# A step is one unit of flow on one arc. The checker keeps a table entry for each step of a flow.
MAX_FLOW_STEPS = 2**25
# All amounts together stay below this, so that every sum of them is exact, in float64 too.
MAX_TOTAL = 2**50


def max_steps(problem: Problem) -> int:
    """Of all flows together. With `max_items` it keeps a small file from asking for much time or memory."""
    return 2**24 + 2**15 * problem.n


def max_items(problem: Problem) -> int:
    """Of paths in all flows, and of entries in one array."""
    return 2**20 + 2**9 * problem.n


def require(condition: object, fault: str) -> None:
    if not condition:
        raise InputError(f"the SDP evidence {fault}")


def integers(arrays: Arrays, name: str, shape: tuple[int, ...] | None, below: int) -> Amounts:
    """The named array, which must lie in [0, below). With no `shape`, it is a vector of any length."""
    array = arrays[name]
    require(array.dtype.kind in "iu", f"has {name} that are not integers")
    require(array.shape == ((array.size,) if shape is None else shape), f"has {name} of the wrong shape")
    require(not array.size or 0 <= int(array.min()) <= int(array.max()) < below, f"has {name} out of range")
    return array.astype(np.int64)


def demand_graph(
    problem: Problem, arrays: Arrays, poll: Callable[[], None]
) -> tuple["csr_array[np.int64]", Amounts]:
    """H, symmetric and with the triangle terms taken off, and the load of each vertex."""
    n = problem.n
    require(all(array.size <= max_items(problem) for array in arrays.values()), "is too large")
    tails = np.repeat(np.arange(n), np.diff(problem.indptr))
    heads = problem.indices.astype(np.int64)
    shares = integers(arrays, "edge_shares", (n,), MAX_TOTAL)
    on_edges = np.minimum(shares[tails], shares[heads])
    amounts = integers(arrays, "triangle_amounts", None, MAX_TOTAL)
    a, b, c = integers(arrays, "triangles", (len(amounts), 3), n).T
    total = on_edges.sum(dtype=float) + 3 * amounts.sum(dtype=float)
    require(total < MAX_TOTAL, "has amounts too large to add up exactly")
    load = np.bincount(tails, on_edges, n).astype(np.int64)
    once = tails < heads
    pairs = [(tails[once], heads[once], on_edges[once]), (a, c, amounts), (a, b, -amounts), (b, c, -amounts)]
    paths = 0
    for arcs, units, multiplier in _flows(problem, arrays):
        poll()
        total += multiplier * int(units.sum())
        require(total < MAX_TOTAL, "has amounts too large to add up exactly")
        starts, ends, on_vertices = _follow(n, tails[arcs], heads[arcs], units, max_items(problem) - paths)
        paths += len(starts)
        pairs.append((starts, ends, np.full(len(starts), multiplier)))
        load += multiplier * on_vertices
    starts, ends, weights = map(np.concatenate, zip(*pairs, strict=True))
    one_way = csr_array((weights, (starts.astype(np.int32), ends.astype(np.int32))), shape=(n, n))
    return one_way + one_way.T, load


def _flows(problem: Problem, arrays: Arrays) -> Iterator[tuple[Amounts, Amounts, int]]:
    """Each flow's slots of the adjacency, ascending, with the units on them and what one unit carries."""
    slots = len(problem.indices)
    lengths = integers(arrays, "flow_lengths", None, slots + 1)
    require(len(lengths) <= MAX_FLOWS, "has too many flows")
    multipliers = integers(arrays, "flow_multipliers", lengths.shape, MAX_TOTAL)
    gaps = integers(arrays, "arc_gaps", (int(lengths.sum()),), slots)
    units = integers(arrays, "arc_units", gaps.shape, MAX_FLOW_STEPS + 1)
    require(units.sum() <= max_steps(problem), "has flows too long to follow")
    for end, length, multiplier in zip(np.cumsum(lengths), lengths, multipliers.tolist(), strict=True):
        part = slice(end - length, end)
        arcs = np.cumsum(gaps[part] + 1) - 1
        require(not length or arcs[-1] < slots, "uses an arc that the graph does not have")
        require(units[part].sum() <= MAX_FLOW_STEPS, "has a flow too long to follow")
        yield arcs, units[part], multiplier


def _follow(n: int, tails: Amounts, heads: Amounts, units: Amounts, limit: int) -> tuple[Amounts, ...]:
    """Where each unit of a flow starts and ends, and the units on each vertex's edges.

    Each vertex has a queue with a place for every unit that visits it. Arrivals fill it from the front, in
    the order of their arcs, and the places behind them hold units that start there. The leaving arcs take
    units from the front, in order, and a unit that none takes has ended. So no two units share a step.
    """
    arriving, leaving = (np.bincount(ends, units, n).astype(np.int64) for ends in (heads, tails))
    back = np.cumsum(np.maximum(arriving, leaving))
    front = back - np.maximum(arriving, leaving)
    departure = front[tails] + _ahead(units, leaving, tails)
    by_head = np.argsort(heads, kind="stable")
    arrival = front[heads]
    arrival[by_head] += _ahead(units[by_head], arriving, heads[by_head])
    jump = np.zeros(back[-1] + 1, dtype=np.int32)  # From a place to the next one of the same unit.
    np.add.at(jump, departure, (arrival - departure).astype(np.int32))
    np.subtract.at(jump, departure + units, (arrival - departure).astype(np.int32))
    np.cumsum(jump, out=jump)

    fresh = np.maximum(leaving - arriving, 0)
    require(fresh.sum() <= limit, "has too many paths")
    starts = np.repeat(np.arange(n), fresh)
    places = (front + arriving)[starts] + _ahead(np.ones_like(starts), fresh, starts)
    moving, steps = np.arange(len(places)), 0
    while len(moving):
        require(steps <= 2 * len(units), "has a flow that goes round in circles")
        here, burst = places[moving], min(steps + 1, 32)
        for _ in range(burst):
            here += jump.take(here)
        places[moving] = here
        moving, steps = moving[jump.take(here) != 0], steps + burst
    return starts, np.searchsorted(back, places, side="right"), arriving + leaving


def _ahead(amounts: Amounts, totals: Amounts, vertices: Amounts) -> Amounts:
    """For items sorted by vertex: the amount that comes before each at its own vertex."""
    return np.cumsum(amounts) - amounts - (np.cumsum(totals) - totals)[vertices]
