"""Generated matrices of the shapes that optimisation, vision and circuits give, for benchmarks and tests."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from balsep_cli import generate
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.graph import Graph
from benchmarks import kinds
from benchmarks.kinds import Rng


def cameras(n: int, rng: Rng, dimensions: int = 1, points_each: int = 100) -> np.ndarray:
    """Bundle adjustment: each point is seen by four of the ten cameras that are nearest to it."""
    count = max(10, n // points_each)
    places, points = rng.random((count, dimensions)), rng.random((n, dimensions))
    seen = rng.permuted(KDTree(places).query(points, 10)[1], axis=1)[:, :4]
    return np.column_stack([np.repeat(range(n), 4), n + seen.ravel()])


def camera_blocks(n: int, rng: Rng) -> np.ndarray:
    """The same with three unknowns for each point and for each camera."""
    ends = cameras(n // 3, rng)
    return np.concatenate([_in_blocks(ends, 3), _in_blocks(np.unique(ends)[:, None].repeat(2, axis=1), 3)])


def bordered_band(n: int, rng: Rng) -> np.ndarray:
    """Sixty long rows, each with one entry in thirty."""
    band = np.concatenate([np.column_stack([range(n - k), range(k, n)]) for k in (1, 3)])
    return np.concatenate([band, _border(n, 60, 2 * n, rng)])


def bordered_mesh(n: int, rng: Rng) -> np.ndarray:
    """A few global constraints on a mesh."""
    return np.concatenate([kinds.triangles(n, rng), _border(n, 8, 2 * n, rng)])


def scenarios(n: int, rng: Rng) -> np.ndarray:
    """A stochastic program: small meshes that only the fifty variables of the first stage join."""
    block = edge_pairs(generate.grid(12, 12))
    blocks = np.concatenate([block + first for first in range(0, n, 144)])
    return np.concatenate([blocks, _border(blocks.max() + 1, 50, 2 * n // 3, rng)])


def patches(n: int, rng: Rng) -> np.ndarray:
    """A mesh with a constraint on each patch of about 300 points: long rows that are local."""
    mesh = generate.delaunay(n, int(rng.integers(1000)))
    assert mesh.coords is not None
    nearest = KDTree(mesh.coords[rng.choice(n, max(1, n // 300))]).query(mesh.coords)[1]
    return np.concatenate([edge_pairs(mesh), np.column_stack([range(n), n + nearest])])


def transport(n: int, _: Rng) -> np.ndarray:
    """The KKT matrix of a transport problem: a variable for each pair of a source and a sink."""
    side = math.isqrt(n)
    pairs = np.arange(side**2)
    return np.concatenate(
        [np.column_stack([pairs, side**2 + end]) for end in (pairs // side, side + pairs % side)]
    )


def control(n: int, rng: Rng) -> np.ndarray:
    """Optimal control: a chain of stages of thirty unknowns, each joined to some in its own and the next."""
    tails = np.repeat(range(n - 60), 6)
    return np.column_stack([tails, tails // 30 * 30 + rng.integers(60, size=len(tails))])


def saddle_point(n: int, _: Rng) -> np.ndarray:
    """A grid with an unknown on each edge, and one at each point that joins them."""
    ends = edge_pairs(generate.grid(*[math.isqrt(n // 3)] * 2))
    return np.column_stack([ends.ravel(), ends.max() + 1 + np.repeat(range(len(ends)), 2)])


def circuit(n: int, rng: Rng) -> np.ndarray:
    """Short wires, and nets for power and clocks that reach from a hundred places to a third of all."""
    wires = edge_pairs(generate.geometric(n, 4, int(rng.integers(1000))))
    nets = [
        np.column_stack([rng.integers(n, size=reach), np.full(reach, n + net)])
        for net, reach in enumerate(np.geomspace(100, max(100, n // 3), 12).astype(int))
    ]
    return np.concatenate([wires, *nets])


def _border(n: int, rows: int, entries: int, rng: Rng) -> np.ndarray:
    return np.column_stack([rng.integers(n, size=entries), n + rng.integers(rows, size=entries)])


def _in_blocks(ends: np.ndarray, size: int) -> np.ndarray:
    return np.concatenate([size * ends + [first, second] for first in range(size) for second in range(size)])


SHAPES: dict[str, Callable[[int, Rng], np.ndarray]] = {
    "cameras on a path": cameras,
    "cameras on a plane": partial(cameras, dimensions=2),
    "cameras in blocks": camera_blocks,
    "bordered band": bordered_band,
    "bordered mesh": bordered_mesh,
    "scenarios": scenarios,
    "patches": patches,
    "transport": transport,
    "control": control,
    "saddle point": saddle_point,
    "circuit": circuit,
    "near-tree": kinds.near_tree,
    "triangles": kinds.triangles,
    "cube": kinds.cube,
}


def shape(name: str, rows: int, seed: int = 0) -> Graph:
    """With about so many rows."""
    ends = SHAPES[name](rows, np.random.default_rng(seed))
    return from_edges(int(ends.max()) + 1, *ends.T, of_matrix=True, name=name)


def shuffled_grid(side: int, seed: int = 0) -> sparse.csc_array:
    """The five-point stencil with its rows shuffled, so that next to nothing is on the diagonal."""
    grid = generate.grid(side, side)
    adjacency = sparse.csr_array((np.ones(len(grid.indices)), grid.indices, grid.indptr))
    stencil = sparse.csr_array(5 * sparse.eye_array(side**2) - adjacency)
    return sparse.csc_array(stencil[np.random.default_rng(seed).permutation(side**2)])
