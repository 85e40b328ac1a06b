"""The picture of `--plot`: the graph with its separator, beside the weight and the bound over time."""

import io
import math
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from scipy import sparse

from balsep_cli.api.result import Result
from balsep_cli.arrays import Indices, Reals
from balsep_cli.cli.layout import lay_out, view_of
from balsep_cli.cli.summary import FAST_ADVICE, NO_USEFUL_BOUND, proves_little, ratio
from balsep_cli.cli.terminal import printable
from balsep_cli.formats.build import edge_pairs
from balsep_cli.formats.wording import counted
from balsep_cli.graph import Graph
from balsep_cli.problem import REMOVED

# Distinct in grey and to colour-blind eyes.
SIDE_COLOURS, SEPARATOR_COLOUR = ("#4c9bd6", "#e9b039"), "#c4122f"
# Many parts share these, with no red among them. Parts that touch differ where they can.
PART_COLOURS = (
    *SIDE_COLOURS,
    "#5fb98a",
    "#9a86cf",
    "#8fd3e0",
    "#b9c45a",
    "#d8a5c6",
    "#8a9199",
    "#2f6f9f",
    "#b58a55",
)
# So many parts have their colours chosen, from a table of the square of this size.
MOST_COLOURED = 2048
# Beyond these counts a sample is drawn: more would only darken the picture. A small world's edges
# are long, and fill it sooner.
MOST_EDGES, MOST_SIDE_EDGES, MOST_SEPARATOR_EDGES = 600_000, 12_000, 1_200
# Beyond this many edges and vertices, SVG and PDF hold the graph as an image, to stay quick to open.
MOST_VECTOR_ITEMS = 30_000
# A separator of up to this many vertices has their ids beside them, cut to this length.
MOST_NAMED, LONGEST_NAME = 24, 20
# About the width and height of the graph's panel, and the ways in which a name may stand off from its vertex.
PANEL_POINTS = 520, 370
DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1), (-1, 1), (1, -1)])
STYLE: dict[str, Any] = {"text.parse_math": False, "agg.path.chunksize": 2_000, "font.size": 11}


@contextmanager
def picture_of(format: str) -> Iterator[tuple[Figure, io.BytesIO]]:
    """A figure to draw on, and the buffer that holds it once the block has ended."""
    with style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A name in a script that the font lacks.
        figure, picture = Figure(figsize=(12, 6.4), dpi=130, layout="constrained"), io.BytesIO()
        yield figure, picture
        figure.savefig(picture, format=format)


def draw(graph: Graph, result: Result, coords: Reals | None, format: str) -> bytes:
    """`coords` may be None, or leave a vertex without a place; a layout is computed then."""
    labels = plain_labels(result)
    # Coordinates that the user gave come before the mesh's own.
    if graph.mesh and coords is graph.coords and np.ptp(graph.mesh.points, axis=0).all():
        places, by_partition = view_of(graph.mesh.points, labels), False
    elif coords is not None and np.isfinite(coords).all():
        places, by_partition = coords, False
    else:
        places, by_partition = lay_out(graph, labels)
    with picture_of(format) as (figure, picture):
        left, right = figure.subplots(1, 2, width_ratios=(2, 1))
        _draw_graph(left, graph, _colouring(graph, labels), places, by_partition)
        _add_legend(left, result, labels)
        name = printable(os.path.basename(result.graph))[-50:]
        left.set_title(f"{name}: {graph.vertices:,} vertices, {graph.edges:,} edges")
        _draw_history(right, result)
    return picture.getvalue()


def plain_labels(result: Result) -> Indices:
    """With REMOVED for the separator, whatever the problem."""
    return np.where(result.in_separator, REMOVED, result.labels).astype(np.int32)


def _colouring(graph: Graph, labels: Indices) -> Indices:
    """Each vertex's place in PART_COLOURS, or REMOVED. Past MOST_COLOURED, parts just take turns."""
    count = len(PART_COLOURS)
    colours = np.append(np.arange(labels.max(initial=0) + 1) % count, REMOVED).astype(np.int32)
    tails, heads = np.repeat(np.arange(graph.vertices), np.diff(graph.indptr)), labels[graph.indices]
    touches = (labels[tails] == REMOVED) & (heads != REMOVED) & (heads < MOST_COLOURED)
    around = sparse.csr_array(
        (np.ones(touches.sum()), (tails[touches], heads[touches])), (graph.vertices, MOST_COLOURED)
    )
    shared = (around.T @ around).toarray()
    for part in range(count, min(len(colours) - 1, MOST_COLOURED)):
        clashes = np.bincount(colours[:part], shared[part, :part], count)
        colours[part] = (np.roll(clashes, -part).argmin() + part) % count
    return colours[labels]


def _add_legend(axes: Axes, result: Result, labels: Indices) -> None:
    if result.components_left is None:
        entries = [
            (f"side {'AB'[side]}: {np.count_nonzero(labels == side):,}", SIDE_COLOURS[side])
            for side in (0, 1)
        ]
    elif result.parts:
        entries = [
            (f"{result.parts:,} parts of {min(result.sides):,} to {max(result.sides):,}", PART_COLOURS[0])
        ]
    else:
        entries = [
            (f"{counted(result.components_left, 'component')} of up to {result.sides[0]:,}", PART_COLOURS[0])
        ]
    entries.append((f"separator: {result.size:,}", SEPARATOR_COLOUR))
    handles = [Line2D([], [], marker="o", ls="", color=colour, label=label) for label, colour in entries]
    axes.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)


def _draw_graph(axes: Axes, graph: Graph, labels: Indices, places: Reals, by_partition: bool) -> None:
    """Here and below, a label is a colour."""
    spacing = 400 / math.sqrt(max(graph.vertices, 1))  # Points between neighbours, were they spread evenly.
    ends = edge_pairs(graph)
    if by_partition:
        at_separator = (labels[ends] == REMOVED).any(axis=1)
        _draw_edges(axes, ends[~at_separator], labels, places, MOST_SIDE_EDGES, lw=0.25, alpha=0.12)
        _draw_edges(axes, ends[at_separator], labels, places, MOST_SEPARATOR_EDGES, lw=0.35, alpha=0.4)
    else:
        _draw_edges(axes, ends, labels, places, MOST_EDGES, lw=np.clip(spacing / 14, 0.25, 1), alpha=0.7)
    _draw_vertices(axes, labels, places, spacing)
    _name_separator(axes, graph, labels, places)
    if graph.vertices + graph.edges > MOST_VECTOR_ITEMS:
        axes.set_rasterization_zorder(3)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.03)
    axes.set_axis_off()


def _draw_vertices(axes: Axes, labels: Indices, places: Reals, spacing: float) -> None:
    for part, colour in enumerate(PART_COLOURS):
        axes.plot(
            *places[labels == part].T, "o", color=colour, markersize=np.clip(spacing / 3.5, 0.8, 8), mew=0
        )
    points = places[labels == REMOVED]
    # Larger than the other vertices, unless there are so many that they would hide the graph.
    size = min(np.clip(spacing / 2, 6.5, 11), max(2.5, 120 / math.sqrt(len(points) or 1)))
    axes.plot(*points.T, "o", color=SEPARATOR_COLOUR, markersize=size, mec="white", mew=size / 12, zorder=4)


def _name_separator(axes: Axes, graph: Graph, labels: Indices, places: Reals) -> None:
    """Each name takes the nearest spot that is clear of the separator and of the names before it."""
    vertices = np.flatnonzero(labels == REMOVED)
    if not 0 < len(vertices) <= MOST_NAMED:
        return
    points = places[vertices] / (np.max(np.ptp(places, axis=0) / PANEL_POINTS) or 1)
    # The middle, and half of the width and the height, of all that is in the way.
    taken = np.column_stack([points, np.full_like(points, 4)])
    for vertex, point in zip(vertices.tolist(), points, strict=True):
        name = printable(str(graph.id_of(vertex)))
        name = name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"
        half = np.array([3 * len(name) + 2, 6])
        offsets = np.concatenate([DIRECTIONS * (half + gap) for gap in (5, 16, 28)])
        overlaps = (np.abs(point + offsets[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2)
        offset = offsets[overlaps.sum(axis=1).argmin()]
        taken = np.vstack([taken, [*(point + offset), *half]])
        axes.annotate(
            name,
            tuple(places[vertex]),
            tuple(offset),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=9,
            bbox={"boxstyle": "round,pad=0.12", "color": "white", "alpha": 0.9},
            arrowprops={"arrowstyle": "-", "color": "0.2", "lw": 0.6, "shrinkA": 0},
            zorder=5,
        )


def _draw_edges(axes: Axes, ends: np.ndarray, labels: Indices, places: Reals, most: int, **line: Any) -> None:
    if len(ends) > most:
        ends = np.random.default_rng(0).choice(ends, most, replace=False)
    # An edge at the separator takes the colour of its other end.
    parts = labels[ends].max(axis=1)
    for part, colour in [*enumerate(PART_COLOURS), (REMOVED, SEPARATOR_COLOUR)]:
        # One broken line draws far faster than a line for each edge.
        strokes = np.full((np.count_nonzero(parts == part), 3, 2), np.nan)
        strokes[:, :2] = places[ends[parts == part]]
        axes.plot(*strokes.reshape(-1, 2).T, color=colour, **line)


def _draw_history(axes: Axes, result: Result) -> None:
    seconds, weights, bounds = np.array(result.history, float).T
    axes.fill_between(seconds, bounds, weights, step="post", color="0.93", label="where the optimum lies")
    for values, colour, label in (
        (weights, SEPARATOR_COLOUR, f"best separator: {result.weight:,}"),
        (bounds, "0.2", f"proven bound: {result.lower_bound:,}"),
    ):
        axes.step(seconds, values, "o-", where="post", markevery=[-1], color=colour, lw=2, label=label)
    # The first answers can be far heavier than the last, and would flatten the rest.
    top = min(1.25 * weights.max(), 2.5 * result.weight) or 1
    axes.set(xlabel="seconds", ylabel="weight", xlim=(0, None), ylim=(-0.02 * top, top))
    axes.set_title(_verdict(result))
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.yaxis.set_major_locator(MaxNLocator(steps=[1, 2, 5, 10], integer=isinstance(result.weight, int)))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), frameon=False)


def _verdict(result: Result) -> str:
    if proves_little(result):
        return f"{NO_USEFUL_BOUND}:\n{FAST_ADVICE}" if result.preset == "fast" else NO_USEFUL_BOUND
    return "optimal" if result.optimal else ratio(result.weight, result.lower_bound)
