"""The picture of `order --plot`: the reordered matrix beside its factor, with the top separators marked."""

import os

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import EngFormatter, MaxNLocator
from numpy.typing import NDArray
from scipy import sparse

from balsep_cli.api.order_result import Ordering
from balsep_cli.cli.plot import picture_of
from balsep_cli.cli.summary import against
from balsep_cli.cli.terminal import printable
from balsep_cli.graph import Graph
from balsep_cli.ordering.expansion import TreeNode
from balsep_cli.ordering.symbolic import factor_pixels, positions_in

# Cells along a side. Each is at least two dots of the picture, so that a lone nonzero shows.
PIXELS = 320
# Separators are marked in the subtrees that hold more than this share of the rows, and in so many at most.
MARKED_SHARE, MOST_MARKED = 0.1, 7
PRODUCTS = {"ata": "AᵀA", "aat": "AAᵀ"}
MATRIX, FACTOR, MARK = "0.12", "#1b5e9e", "#f2a3ae"


def draw(graph: Graph, ordering: Ordering, coords: object, format: str) -> bytes:
    """Coordinates play no part in this picture."""
    n = graph.vertices
    pixels = max(1, min(n, PIXELS))
    matrix, factor = _matrix_pixels(graph, ordering, pixels), factor_pixels(graph, ordering.perm, pixels)
    marked = _top_separators(ordering)
    with picture_of(format) as (figure, picture):
        left, right = figure.subplots(1, 2)
        _draw_pattern(left, matrix, MATRIX, n, marked, symmetric=True)
        _draw_pattern(right, factor, FACTOR, n, marked, symmetric=False)
        entries = f"matrix: {n + 2 * graph.edges:,} nonzeros"
        left.set_title(f"the reordered {PRODUCTS.get(ordering.pattern, entries)}")
        rival = ordering.minimum_degree and against(ordering.nonzeros, ordering.minimum_degree["nonzeros"])
        right.set_title(f"its factor L: {ordering.nonzeros:,} nonzeros" + (f"\n{rival}" if rival else ""))
        figure.suptitle(f"{printable(os.path.basename(ordering.graph))[-50:]}: {n:,} rows")
        if marked:
            key = Patch(color=MARK, label="the top separators, each across the block that it splits")
            figure.legend(handles=[key], loc="outside lower center", frameon=False)
    return picture.getvalue()


def _matrix_pixels(graph: Graph, ordering: Ordering, pixels: int) -> NDArray[np.bool_]:
    cell = (positions_in(ordering.perm, graph.vertices) * np.int64(pixels) // max(graph.vertices, 1)).astype(
        np.int16
    )
    inked = np.eye(pixels, dtype=bool) & bool(graph.vertices)
    inked[np.repeat(cell, np.diff(graph.indptr)), cell[graph.indices]] = True
    if graph.cliques is not None:
        starts, members = graph.cliques
        inside = sparse.csr_array(
            (np.ones(len(members), bool), cell[members], starts.copy()), (len(starts) - 1, pixels)
        )
        inside.sum_duplicates()
        inked[(inside.T @ inside).nonzero()] = True
    return inked


def _top_separators(ordering: Ordering) -> list[TreeNode]:
    separators = [node for node in ordering.tree if node.first < node.start < node.stop]
    large = [node for node in separators if node.stop - node.first > MARKED_SHARE * ordering.vertices]
    return sorted(large, key=lambda node: node.first - node.stop)[:MOST_MARKED]


def _draw_pattern(
    axes: Axes, cells: NDArray[np.bool_], ink: str, n: int, marked: list[TreeNode], symmetric: bool
) -> None:
    side = max(n, 1)
    # The marks lie under the nonzeros, which they would otherwise hide.
    colours = ListedColormap(["none", ink])
    axes.imshow(cells, colours, vmin=0, vmax=1, extent=(0, side, side, 0), interpolation="nearest", zorder=3)
    for _, first, start, stop in marked:
        length, width = stop - first, stop - start
        strips = [((first, start), length, width), *[((start, first), width, length)] * symmetric]
        for strip in strips:
            axes.add_patch(Rectangle(*strip, color=MARK, lw=3.5, clip_on=False, zorder=2.6))
        if symmetric:
            axes.add_patch(Rectangle((first, first), length, length, fill=False, edgecolor=MARK, lw=0.8))
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(5, integer=True))
        axis.set_major_formatter(EngFormatter(sep=""))
    axes.spines[:].set_color("0.75")
