"""Places for the vertices of a graph that has none, in time about linear in its size.

Meshes and roads are drawn by pivot MDS (Brandes and Pich), which recovers a shape from a few
breadth-first searches. A small world has no shape to recover, so it is drawn by its partition.
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from balsep_cli.arrays import Indices, Reals
from balsep_cli.graph import Graph
from balsep_cli.problem import REMOVED, SIDE_A, SIDE_B

# Searches for each component: more give a truer shape, at a cost in proportion.
PIVOTS = 40
# Only this many components, the largest, get a shape. The others are specks at any size of picture.
SHAPED_COMPONENTS = 60
# Up to this size a component's picture is improved by stress majorisation, which takes n² a step.
STRESS_VERTICES, STRESS_STEPS = 600, 100
# A mesh is flat below this ratio of variances. A solid's depth is drawn at this slant, to the right and up.
FLAT_SPREAD, SLANT = 1e-6, 0.3
GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def lay_out(graph: Graph, labels: Indices) -> tuple[Reals, bool]:
    """The places, and whether they follow the partition instead of the graph's own shape.

    Here and below, the separator's label is REMOVED.
    """
    n = graph.vertices
    if n == 0:
        return np.zeros((0, 2)), False
    matrix = sparse.csr_array((np.ones(len(graph.indices)), graph.indices, graph.indptr), shape=(n, n))
    components = _components(matrix)
    if _is_small_world(_subgraph(matrix, components[0])):
        return (_by_sides if labels.max() <= SIDE_B else _by_parts)(matrix, labels), True
    return _pack(matrix, components), False


def view_of(points: Reals, labels: Indices) -> Reals:
    """A flat mesh as seen from above, and a solid so that neither side hides the other."""
    points = points / (abs(points).max() or 1)
    points = points - points.mean(axis=0)
    spreads, axes = np.linalg.eigh(points.T @ points)
    if spreads[0] <= FLAT_SPREAD * spreads[2]:
        return np.asarray(points @ axes[:, :0:-1])
    apart = axes[:, 2]
    if SIDE_A in labels and labels.max() == SIDE_B:
        apart = points[labels == SIDE_B].mean(axis=0) - points[labels == SIDE_A].mean(axis=0)
    # The sides lie left and right, and the shallower of the other two axes points into the page.
    across = int(abs(apart).argmax())
    depth, up = sorted({0, 1, 2} - {across}, key=lambda axis: np.ptp(points[:, axis]))
    return np.asarray(points[:, [across, up]] + SLANT * points[:, [depth]])


def _components(matrix: sparse.csr_array) -> list[np.ndarray]:
    """The vertices of each component, the largest first."""
    _, component = csgraph.connected_components(matrix, directed=False)
    members = np.split(np.argsort(component, kind="stable"), np.cumsum(np.bincount(component))[:-1])
    return sorted(members, key=len, reverse=True)


def _subgraph(matrix: sparse.csr_array, vertices: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array(matrix[vertices][:, vertices])


def _distances(matrix: sparse.csr_array, source: int) -> Reals:
    return csgraph.dijkstra(matrix, indices=[source], unweighted=True).ravel()


def _is_small_world(matrix: sparse.csr_array) -> bool:
    n = matrix.shape[0]
    typical = np.median([np.median(_distances(matrix, v)) for v in range(0, n, n // 5 + 1)])
    return bool(n > STRESS_VERTICES and typical < 0.7 * math.log2(n))


def _shape(matrix: sparse.csr_array) -> Reals:
    """A connected graph's picture, with its long axis level."""
    n = matrix.shape[0]
    if n <= 3:
        return _sunflower(n)
    squares = np.empty((n, min(n, PIVOTS)), np.float32)
    nearest = np.full(n, np.inf)
    for column in squares.T:
        distances = _distances(matrix, int(nearest.argmax()))
        np.minimum(nearest, distances, out=nearest)
        column[:] = distances**2
    squares -= squares.mean(axis=0, dtype=float)
    squares -= squares.mean(axis=1, keepdims=True)
    values, axes = np.linalg.eigh(squares.T @ squares)
    # A projection grows as the square of the graph's extent along its axis; the root undoes that.
    places = squares @ axes[:, :-3:-1] / np.maximum(values[:-3:-1], 1e-9) ** 0.25
    return _relax(matrix, places.astype(float)) if n <= STRESS_VERTICES else places.astype(float)


def _relax(matrix: sparse.csr_array, places: Reals) -> Reals:
    """Moves each vertex toward where the others would have it, the nearest counting most."""
    n = len(places)
    wanted = csgraph.shortest_path(matrix, unweighted=True)
    say = np.divide(1, wanted**2, out=np.zeros((n, n)), where=wanted > 0)
    # Twins start in one place, and would never part.
    places = places / np.ptp(places) * wanted.max() + 0.1 * _sunflower(n)
    points = places[:, 0] + 1j * places[:, 1]
    for _ in range(STRESS_STEPS):
        apart = points[:, None] - points
        points = (say * (points + wanted * apart / (abs(apart) + 1e-9))).sum(axis=1) / say.sum(axis=1)
    return np.column_stack([points.real, points.imag])


def _sunflower(n: int) -> Reals:
    """Points spread evenly over the unit disc, from the middle outward."""
    radius, angle = np.sqrt((np.arange(n) + 0.5) / max(n, 1)), GOLDEN_ANGLE * np.arange(n)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def _pack(matrix: sparse.csr_array, components: list[np.ndarray]) -> Reals:
    """The components in rows, each with room in proportion to its vertices."""
    places = np.empty((matrix.shape[0], 2))
    row_width = 1.4 * math.sqrt(len(places))
    x = y = row_height = 0.0
    for rank, vertices in enumerate(components):
        shape = _shape(_subgraph(matrix, vertices)) if rank < SHAPED_COMPONENTS else _sunflower(len(vertices))
        shape -= shape.min(axis=0)
        shape *= (math.sqrt(len(vertices)) - 1) / (shape.max() or 1)
        width, height = 1.05 * shape.max(axis=0) + 1
        if x and x + width > row_width:
            x, y, row_height = 0.0, y - row_height, 0.0
        places[vertices] = shape * (1, -1) + (x, y)
        x, row_height = x + width, max(row_height, height)
    return places


def _by_sides(matrix: sparse.csr_array, labels: Indices) -> Reals:
    """A disc for each side, with an area in proportion to its vertices, and the separator in between."""
    places = np.zeros((len(labels), 2))
    sides = [np.flatnonzero(labels == side) for side in (SIDE_A, SIDE_B)]
    for vertices, direction in zip(sides, (-1, 1), strict=True):
        radius = math.sqrt(len(vertices) / max(*map(len, sides), 1))
        places[vertices] = radius * _disc(_subgraph(matrix, vertices)) + (direction * (radius + 0.5), 0)
    separator = np.flatnonzero(labels == REMOVED)
    rows = matrix[separator]
    height = rows @ places[:, 1] / np.maximum(rows.sum(axis=1), 1)
    # One column where they fit, and more as they crowd.
    rank, columns = np.arange(len(separator)), min(12, len(separator) // 45 + 1)
    across = (rank % columns - (columns - 1) / 2) * min(0.08, 0.5 / columns)
    places[separator[np.argsort(height)]] = np.column_stack([across, (2 * rank + 1) / len(rank) - 1])
    return places * (1, 1.6)  # Stretched to fill the panel.


def _by_parts(matrix: sparse.csr_array, labels: Indices) -> Reals:
    """The separator as a disc, and around it rings with a disc for each part, the largest first."""
    order = np.argsort(labels, kind="stable")
    separator, *parts = np.split(order, np.searchsorted(labels[order], np.arange(labels.max() + 1)))
    places = np.empty((len(labels), 2))
    places[separator] = math.sqrt(len(separator)) * _sunflower(len(separator))
    inner, width, angle = 1.3 * math.sqrt(len(separator)) + 1, 0.0, math.tau
    for rank, vertices in enumerate(sorted(filter(len, parts), key=len, reverse=True)):
        radius = math.sqrt(len(vertices))
        room = 2.2 * radius + 0.5
        if angle + 2 * math.asin(room / (2 * inner + max(width, room))) > math.tau:
            inner, width, angle = inner + width, room, 0.0
        middle = inner + width / 2
        turn = 2 * math.asin(room / (2 * middle))
        disc = _disc(_subgraph(matrix, vertices)) if rank < SHAPED_COMPONENTS else _sunflower(len(vertices))
        places[vertices] = radius * disc + middle * np.array(
            [math.cos(angle + turn / 2), math.sin(angle + turn / 2)]
        )
        angle += turn
    return places


def _disc(matrix: sparse.csr_array) -> Reals:
    """One side in the unit disc: its largest component in the middle, and the smaller ones around it."""
    n = matrix.shape[0]
    if n == 0:
        return np.zeros((0, 2))
    core, *others = _components(matrix)
    shape = _shape(_subgraph(matrix, core))
    shape += 0.15 * shape.std() * np.random.default_rng(0).standard_normal(shape.shape)
    points = (shape - np.median(shape, axis=0)) @ (1, 1j)
    radius, angle = np.empty(n), np.empty(n)
    radius[core[np.argsort(abs(points))]] = np.sqrt((np.arange(len(core)) + 0.5) / n)
    angle[core] = np.angle(points)
    if others:
        ring = np.concatenate(others)
        turn = np.arange(len(ring))
        radius[ring] = np.sqrt((len(core) + len(ring) * (turn * GOLDEN_ANGLE / math.tau % 1)) / n)
        angle[ring] = math.tau * turn / len(ring)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
