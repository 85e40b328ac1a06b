"""Generated problems of the kinds on which a bound is hardest to prove. Each has about n vertices."""

from fractions import Fraction

import numpy as np
from scipy.spatial import cKDTree

from balsep_cli import generate
from tests.support import problem_from_edges


def edges_of(graph):
    return np.column_stack([np.repeat(np.arange(graph.vertices), np.diff(graph.indptr)), graph.indices])


def expander(n, rng):
    """Two random cycles."""
    cycles = [rng.permutation(n) for _ in range(2)]
    return np.concatenate([np.column_stack([cycle, np.roll(cycle, 1)]) for cycle in cycles])


def hypercube(n, _):
    bits = round(np.log2(n))
    corners = np.arange(2**bits)
    return np.concatenate([np.column_stack([corners, corners ^ 1 << bit]) for bit in range(bits)])


def nearest_neighbours(n, rng):
    """The six nearest, in eight dimensions."""
    points = rng.random((n, 8))
    return np.column_stack([np.repeat(range(n), 6), cKDTree(points).query(points, 7)[1][:, 1:].ravel()])


def small_world(n, rng):
    """A ring with three neighbours on each side, and one edge in twenty rewired."""
    edges = np.concatenate([np.column_stack([range(n), np.roll(range(n), k)]) for k in (1, 2, 3)])
    rewired = rng.random(len(edges)) < 0.05
    edges[rewired, 1] = rng.integers(n, size=rewired.sum())
    return edges


def near_tree(n, rng):
    """A random tree, and one more edge for every twenty vertices."""
    tree = np.column_stack([range(1, n), rng.integers(np.arange(1, n))])
    return np.concatenate([tree, rng.integers(n, size=(n // 20, 2))])


def triangles(n, rng):
    return edges_of(generate.delaunay(n, int(rng.integers(1000))))


def cube(n, _):
    return edges_of(generate.grid(*[round(n ** (1 / 3))] * 3))


def power_law(n, rng):
    return edges_of(generate.power_law(n, 6, int(rng.integers(1000))))


KINDS = {
    "expander": expander,
    "hypercube": hypercube,
    "nearest neighbours": nearest_neighbours,
    "small world": small_world,
    "near-tree": near_tree,
    "triangle mesh": triangles,
    "3D grid": cube,
    "power law": power_law,
}
VARIANTS = "c = 0.1", "c = 1/3", "c = 1/2", "spread weights", "zero weights", "barely too large"


def family(kind, variant, n, seed=0):
    """Spread weights are log-normal, and 30% of zero weights are 0. The last variant is 2% over the limit."""
    rng = np.random.default_rng(seed)
    edges = KINDS[kind](n, rng)
    n, costs = int(edges.max()) + 1, None
    if variant == "spread weights":
        costs = np.ceil(100 * rng.lognormal(0, 1.5, n)).astype(np.int64)
    elif variant == "zero weights":
        costs = (rng.random(n) >= 0.3).astype(np.int64)
    elif variant == "barely too large":
        n = int(1.5 * n / 1.02)  # With isolated vertices.
    return problem_from_edges(n, edges, costs, c=Fraction(variant[4:] if variant[0] == "c" else "1/3"))
