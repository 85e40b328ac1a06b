"""Generated problems of many kinds, for the benchmarks and the tests."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from balsep_cli import generate
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.problem import Problem

Rng = np.random.Generator


def expander(n: int, rng: Rng) -> np.ndarray:
    """Two random cycles."""
    cycles = [rng.permutation(n) for _ in range(2)]
    return np.concatenate([np.column_stack([cycle, np.roll(cycle, 1)]) for cycle in cycles])


def hypercube(n: int, _: Rng) -> np.ndarray:
    bits = round(np.log2(n))
    corners = np.arange(2**bits)
    return np.concatenate([np.column_stack([corners, corners ^ 1 << bit]) for bit in range(bits)])


def nearest_neighbours(n: int, rng: Rng) -> np.ndarray:
    """The six nearest, in eight dimensions."""
    points = rng.random((n, 8))
    return np.column_stack([np.repeat(range(n), 6), KDTree(points).query(points, 7)[1][:, 1:].ravel()])


def small_world(n: int, rng: Rng) -> np.ndarray:
    """A ring with three neighbours on each side, and one edge in twenty rewired."""
    edges = np.concatenate([np.column_stack([range(n), np.roll(range(n), k)]) for k in (1, 2, 3)])
    rewired = rng.random(len(edges)) < 0.05
    edges[rewired, 1] = rng.integers(n, size=rewired.sum())
    return edges


def near_tree(n: int, rng: Rng) -> np.ndarray:
    """A random tree, and one more edge for every twenty vertices."""
    tree = np.column_stack([range(1, n), rng.integers(np.arange(1, n))])
    return np.concatenate([tree, rng.integers(n, size=(n // 20, 2))])


def triangles(n: int, rng: Rng) -> np.ndarray:
    return edge_pairs(generate.delaunay(n, int(rng.integers(1000))))


def cube(n: int, _: Rng) -> np.ndarray:
    return edge_pairs(generate.grid(*[round(n ** (1 / 3))] * 3))


def power_law(n: int, rng: Rng) -> np.ndarray:
    return edge_pairs(generate.power_law(n, 6, int(rng.integers(1000))))


def cubic(n: int, rng: Rng) -> np.ndarray:
    """Three ends at each vertex, paired at random."""
    return rng.permutation(np.repeat(np.arange(n - n % 2), 3)).reshape(-1, 2)


def random_graph(n: int, rng: Rng, degree: int = 6) -> np.ndarray:
    return rng.integers(n, size=(n * degree // 2, 2))


def leafy_core(n: int, rng: Rng) -> np.ndarray:
    """A random graph on a third of the vertices, from which the others hang."""
    core = n // 3
    leaves = np.column_stack([range(core, n), rng.integers(core, size=n - core)])
    return np.concatenate([random_graph(core, rng, 8), leaves])


def communities(n: int, rng: Rng, count: int) -> np.ndarray:
    """Equal random graphs of degree 8, and a random graph of degree 1 across them."""
    size = n // count
    inner = random_graph(size * count, rng, 8)
    inner[:, 1] = inner[:, 0] // size * size + inner[:, 1] % size
    return rng.permutation(n)[np.concatenate([inner, random_graph(n, rng, 1)])]


def bipartite(n: int, rng: Rng) -> np.ndarray:
    """Each of three quarters of the vertices has three neighbours among the others, as clauses do."""
    clauses = np.repeat(range(n // 4, n), 3)
    return np.column_stack([clauses, rng.integers(n // 4, size=len(clauses))])


def square(n: int, _: Rng) -> np.ndarray:
    return edge_pairs(generate.grid(*[round(n ** (1 / 2))] * 2))


def geometric(n: int, rng: Rng) -> np.ndarray:
    return edge_pairs(generate.geometric(n, 10, int(rng.integers(1000))))


# The kinds on which a bound is hardest to prove.
HARD_TO_PROVE = {
    "expander": expander,
    "hypercube": hypercube,
    "nearest neighbours": nearest_neighbours,
    "small world": small_world,
    "near-tree": near_tree,
    "triangle mesh": triangles,
    "3D grid": cube,
    "power law": power_law,
}
KINDS = HARD_TO_PROVE | {
    "2D grid": square,
    "geometric": geometric,
    "random cubic": cubic,
    "random, degree 6": random_graph,
    "random, degree 20": partial(random_graph, degree=20),
    "random core with leaves": leafy_core,
    "20 communities": partial(communities, count=20),
    "100 communities": partial(communities, count=100),
    "bipartite": bipartite,
}


def family(kind: str, variant: str, n: int, seed: int = 0) -> Problem:
    """Of about n vertices. The variant is a balance such as "c = 0.1", or one of those below at c = 1/3."""
    rng = np.random.default_rng(seed)
    edges = KINDS[kind](n, rng).astype(np.int32)
    n = int(edges.max()) + 1
    if variant == "barely too large":
        n = int(1.5 * n / 1.02)  # Isolated vertices leave the component 2% above the limit.
    costs = np.ones(n, np.int64)
    if variant == "spread weights":
        costs = np.ceil(100 * rng.lognormal(0, 1.5, n)).astype(np.int64)
    elif variant == "uniform weights":
        costs = rng.integers(1, 101, n)
    elif variant == "tiny weights":
        costs = np.where(rng.random(n) < 0.3, 1, 1000)
    elif variant == "zero weights":
        costs *= rng.random(n) >= 0.3
    graph, c = from_edges(n, *edges.T), Fraction(variant[4:] if variant.startswith("c =") else "1/3")
    return Problem(graph.indptr, graph.indices, costs, np.ones(n, np.int64), math.floor((1 - c) * n))
