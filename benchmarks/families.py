"""The proven ratio on generated problems, of the kinds on which a bound is hardest to prove."""

import math
import os
from fractions import Fraction
from pathlib import Path

import click
import numpy as np
from scipy.spatial import KDTree

from balsep_cli import generate
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.problem import Problem
from balsep_cli.settings import Settings
from balsep_cli.solver.solve import solve_problem
from benchmarks.common import OUTPUT, markdown_table, publish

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


def family(kind: str, variant: str, n: int, seed: int = 0) -> Problem:
    """Of about n vertices. Spread weights are log-normal, and 30% of the zero weights are 0."""
    rng = np.random.default_rng(seed)
    edges = KINDS[kind](n, rng).astype(np.int32)
    n = int(edges.max()) + 1
    if variant == "barely too large":
        n = int(1.5 * n / 1.02)  # Isolated vertices leave the component 2% above the limit.
    costs = np.ones(n, np.int64)
    if variant == "spread weights":
        costs = np.ceil(100 * rng.lognormal(0, 1.5, n)).astype(np.int64)
    elif variant == "zero weights":
        costs *= rng.random(n) >= 0.3
    graph, c = from_edges(n, *edges.T), Fraction(variant[4:] if variant.startswith("c =") else "1/3")
    return Problem(graph.indptr, graph.indices, costs, np.ones(n, np.int64), math.floor((1 - c) * n))


@click.command(context_settings={"show_default": True})
@click.option("--vertices", type=click.IntRange(100), default=30_000)
@click.option("--seed", type=click.IntRange(0), default=0)
@click.option("--out", type=Path, default=OUTPUT / "families.md")
def main(vertices: int, seed: int, out: Path) -> None:
    """Solve each kind of graph in each variant with `default`, and give its weight over its bound."""
    settings, rows = Settings(seed=seed, threads=os.cpu_count() or 1), []
    for kind in KINDS:
        outcomes = [solve_problem(family(kind, variant, vertices, seed), settings) for variant in VARIANTS]
        ratios = [each.weight / each.bound.value if each.weight else 1 for each in outcomes]
        rows.append([kind, *(f"{ratio:.2f}" for ratio in ratios)])
        print(*rows[-1], flush=True)
    publish(out, [markdown_table(["graph", *VARIANTS], rows)])


if __name__ == "__main__":
    main()
