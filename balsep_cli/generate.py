"""Graphs of known kinds, for samples, tests and benchmarks. The same arguments give the same graph."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from balsep_cli.errors import InputError
from balsep_cli.formats.build import from_edges
from balsep_cli.graph import MAX_EDGES, MAX_TOTAL_WEIGHT, MAX_VERTICES, Graph

# The exponent of the degree distribution's tail; most measured networks lie between 2 and 3.
POWER_LAW_EXPONENT = 2.5


def grid(*shape: int) -> Graph:
    """The lattice with these side lengths, numbered row by row. A 2D grid has coordinates."""
    if not shape or min(shape) < 1:
        raise InputError("a grid needs side lengths of 1 or more")
    n = math.prod(shape)
    _check_size(n, 2 * sum(1 - 1 / side for side in shape))
    vertices = np.arange(n, dtype=np.int32)
    tails, heads, stride = [], [], n
    for side in shape:
        stride //= side
        inner = vertices[vertices // stride % side < side - 1]
        tails.append(inner)
        heads.append(inner + stride)
    coords = np.column_stack(np.divmod(vertices, shape[1])[::-1]).astype(float) if len(shape) == 2 else None
    name = "grid-" + "x".join(map(str, shape))
    return _graph(name, n, np.concatenate(tails), np.concatenate(heads), coords=coords)


def delaunay(n: int, seed: int = 0) -> Graph:
    """The Delaunay triangulation of n random points in the unit square."""
    from scipy.spatial import Delaunay

    _check_size(n, 6)
    points = _rng(seed).random((n, 2))
    if n < 3:
        tails, heads = np.array(np.triu_indices(n, 1), np.int32)
    else:
        triangles = Delaunay(points).simplices
        tails, heads = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    return _graph(f"delaunay-{n}", n, tails, heads, coords=points)


def geometric(n: int, degree: float = 10, seed: int = 0) -> Graph:
    """Random points in the unit square, joined within the distance that gives about this mean degree."""
    from scipy.spatial import KDTree

    _check_size(n, degree)
    points = _rng(seed).random((n, 2))
    pairs = KDTree(points).query_pairs(math.sqrt(degree / (math.pi * max(n, 1))), output_type="ndarray")
    return _graph(f"geometric-{n}", n, pairs[:, 0], pairs[:, 1], coords=points)


def power_law(n: int, degree: float = 6, seed: int = 0) -> Graph:
    """A connected network with hubs, of about this mean degree (at least 2). Low numbers are the hubs.

    Each vertex links to an earlier one. The other edges draw both ends as in the Chung-Lu model.
    """
    _check_size(n, degree)
    rng = _rng(seed)
    skew = (POWER_LAW_EXPONENT - 1) / (POWER_LAW_EXPONENT - 2)
    later = np.arange(1, max(n, 1), dtype=np.int32)
    extra = max(0, round(n * degree / 2) - len(later))
    tails = np.concatenate([later, (n * rng.random(extra) ** skew).astype(np.int32)])
    below = np.concatenate([later, np.full(extra, n, np.int32)])
    return _graph(f"power-law-{n}", n, tails, (below * rng.random(len(below)) ** skew).astype(np.int32))


def planted(n: int, separator: int, degree: float = 8, seed: int = 0) -> Graph:
    """Two random halves that touch only through `separator` vertices, all in shuffled order.

    The planted set is valid at every balance, so the optimum is at most `separator`.
    """
    _check_size(n, degree)
    if not 0 <= separator <= n - 2:
        raise InputError(f"a separator of {separator:,} does not leave two sides among {n:,} vertices")
    rng = _rng(seed)
    order = rng.permutation(n).astype(np.int32)
    tails, heads = [], []
    for half in np.array_split(order[separator:], 2):
        # A path keeps the half connected, and counts for 2 of the degree.
        inner = max(0, round(len(half) * (degree - 2) / 2))
        links = np.repeat(order[:separator], max(2, round(degree / 2)))
        tails += [half[:-1], rng.choice(half, inner), links]
        heads += [half[1:], rng.choice(half, inner), rng.choice(half, len(links))]
    return _graph(f"planted-{n}", n, np.concatenate(tails), np.concatenate(heads))


def with_random_weights(graph: Graph, max_weight: int, seed: int = 0) -> Graph:
    """The same graph, with whole weights drawn evenly from 1 to `max_weight`."""
    most = MAX_TOTAL_WEIGHT // max(graph.vertices, 1)
    if not 1 <= max_weight <= most:
        raise InputError(f"the largest weight must be from 1 to {most:,} for this many vertices")
    # A stream of its own, so that the weights do not follow the points drawn from the same seed.
    weights = _rng(seed).spawn(1)[0].integers(1, max_weight, graph.vertices, endpoint=True)
    return replace(graph, weights=weights, weight_scale=1)


def _rng(seed: int) -> np.random.Generator:
    if seed < 0:
        raise InputError(f"the seed {seed} is negative")
    return np.random.default_rng(seed)


def _check_size(n: int, degree: float) -> None:
    if not 0 <= n <= MAX_VERTICES:
        raise InputError(f"the number of vertices must be from 0 to {MAX_VERTICES:,}, not {n:,}")
    if not 0 <= degree < math.inf:
        raise InputError(f"the mean degree must be 0 or more, not {degree}")
    if n * degree / 2 > MAX_EDGES:
        raise InputError(
            f"the graph would have about {n * degree / 2:,.0f} edges; the limit is {MAX_EDGES:,}"
        )


def _graph(name: str, n: int, tails: np.ndarray, heads: np.ndarray, **fields: Any) -> Graph:
    """Random draws repeat some edges; that is no cause for a warning."""
    return replace(from_edges(n, tails, heads, name=name, **fields), warnings=())
