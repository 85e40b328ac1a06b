"""The graph of a square matrix A is the pattern of A + Aᵀ. For an order, any A may stand for AᵀA or AAᵀ.

Compiled loops, SciPy's too, trust a sparse matrix's index arrays. So they are checked and expanded here,
with NumPy alone, whether they come from a file or from a caller.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from balsep_cli.errors import InputError, NotSquareError
from balsep_cli.formats import limits
from balsep_cli.formats.build import from_edges, row_of_each
from balsep_cli.formats.text.rows import Positions
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import Cliques, Graph
from balsep_cli.settings import PatternName

# The row and the column of each entry, from 0.
Places = tuple[Positions, Positions]
Shape = tuple[int, int]
# A diagonal with less than this share of its entries is nearly empty.
_FEW_ON_DIAGONAL = 0.2


def checked_shape(shape: Sequence[int], pattern: PatternName, line: int | None = None) -> Shape:
    if len(shape) != 2 or (pattern == "sum" and shape[0] != shape[1]):
        raise (NotSquareError if len(shape) == 2 else InputError)(
            f"the matrix is {' x '.join(map(str, shape))}, and only a square one is a graph",
            "Give the square matrix that you mean: AᵀA joins the columns of A, and AAᵀ its rows.",
            line=line,
        )
    limits.check_counts(max(shape), 0, line)
    return int(shape[0]), int(shape[1])


def from_entries(
    shape: Shape, places: Places, pattern: PatternName, is_triangle: bool = False, **graph_fields: Any
) -> Graph:
    """A diagonal and an unsymmetric pattern are ordinary, so only an entry that repeats gets a warning.

    `is_triangle` says that the matrix is symmetric, and each entry stands for its mirror image too.
    """
    rows, columns = places
    if is_triangle and shape[0] != shape[1]:
        raise InputError("the header calls the matrix symmetric, but it is not square", "Correct the header.")
    if pattern == "sum":
        graph = from_edges(shape[0], rows, columns, of_matrix=True, **graph_fields)
        return replace(graph, lacks_diagonal=not is_triangle and _lacks_diagonal(graph, places))
    if is_triangle:
        rows, columns = np.concatenate([rows, columns]), np.concatenate([columns, rows])
    n, owners, members = (shape[1], rows, columns) if pattern == "ata" else (shape[0], columns, rows)
    keys = np.sort(owners.astype(np.int64) << 32 | members)
    keys = keys[np.diff(keys, prepend=-1) > 0]
    starts = np.append(np.flatnonzero(np.diff(keys >> 32, prepend=-1)), len(keys))
    ordered = "the columns of {}, for AᵀA" if pattern == "ata" else "the rows of {}, for AAᵀ"
    matrix = f"a {shape[0]:,} x {shape[1]:,} matrix with {counted(len(keys), 'entry', 'entries')}"
    reading = "; ".join(filter(None, [graph_fields.pop("reading", None), ordered.format(matrix)]))
    return from_edges(
        n, [], [], cliques=Cliques(starts, keys.astype(np.int32)), reading=reading, **graph_fields
    )


def _lacks_diagonal(graph: Graph, places: Places) -> bool:
    """A graph's matrix has no diagonal either, but is symmetric, or is given as one triangle."""
    rows, columns = places
    if (diagonal := np.count_nonzero(rows == columns)) >= _FEW_ON_DIAGONAL * graph.vertices:
        return False
    return bool(0 < np.count_nonzero(rows < columns) < len(rows) - diagonal < 1.5 * graph.edges)


def from_stored(shape: Shape, places: Places, pattern: PatternName, **graph_fields: Any) -> Graph:
    """For a binary file, whose word on the matrix's size must not decide how much memory is taken."""
    limits.check_counts(max(shape), len(places[0]), None)
    limits.check_mentioned(max(shape), 2 * len(places[0]), None)
    return from_entries(shape, places, pattern, **graph_fields)


def from_matrix(matrix: Any, pattern: PatternName = "sum", **graph_fields: Any) -> Graph:
    """From a NumPy or SciPy array. A zero that is stored in a sparse one counts, as in a factorisation."""
    shape = checked_shape(matrix.shape, pattern)
    ids = graph_fields.pop("ids", range(shape[1] if pattern == "ata" else shape[0]))
    if isinstance(matrix, np.ndarray):
        places = dense_pattern(matrix)
    elif matrix.format == "lil":
        lengths = np.array([0, *map(len, matrix.rows)])
        places = compressed_pattern(shape, lengths.cumsum(), np.array([*chain.from_iterable(matrix.rows)]))
    elif matrix.format == "dok":
        places = listed_pattern(shape, *np.array([*matrix.keys()]).reshape(-1, 2).T)
    else:
        places = sparse_pattern(matrix.format, shape, lambda name: np.asarray(getattr(matrix, name)))
    return from_entries(shape, places, pattern, ids=ids, **graph_fields)


def dense_pattern(values: np.ndarray) -> Places:
    if values.dtype.kind not in "biufc" or np.isnan(values).any():
        raise InputError("the matrix holds an entry that is not a number", "Write 0 where there is no edge.")
    rows, columns = np.nonzero(values)
    return rows, columns


def sparse_pattern(layout: str, shape: Shape, part: Callable[[str], np.ndarray]) -> Places:
    """Of a matrix in one of SciPy's layouts. `part` gives its arrays by SciPy's names for them."""
    values = part("data")
    if values.ndim != {"dia": 2, "bsr": 3}.get(layout, 1):
        raise damaged("its values have the wrong shape")
    if layout == "dia":
        return _diagonal_pattern(shape, part("offsets"), values)
    if layout == "bsr":
        return _block_pattern(shape, part("indptr"), part("indices"), values)
    if layout == "coo":
        places = listed_pattern(shape, part("row"), part("col"))
    elif layout == "csr":
        places = compressed_pattern(shape, part("indptr"), part("indices"))
    elif layout == "csc":
        places = compressed_pattern(shape[::-1], part("indptr"), part("indices"))[::-1]
    else:
        raise damaged(f"its layout {quoted(layout)} is unknown")
    require_values(len(values), len(places[0]))
    return places


def compressed_pattern(shape: Shape, starts: np.ndarray, indices: np.ndarray) -> Places:
    """Of compressed rows. `indices` may have spare room at its end."""
    n, width = shape
    if starts.shape != (n + 1,) or starts.dtype.kind not in "iu" or indices.ndim != 1:
        raise damaged(f"it does not have the {n + 1:,} starts of rows or columns that its size asks for")
    if starts[0] != 0 or starts[-1] > len(indices) or (starts[1:] < starts[:-1]).any():
        raise damaged("the starts of its rows or columns do not rise from its first entry to its last")
    limits.check_counts(n, int(starts[-1]), None)
    columns = _in_range(indices[: starts[-1]], width)
    return row_of_each(starts.astype(np.int32, copy=False)), columns


def listed_pattern(shape: Shape, rows: np.ndarray, columns: np.ndarray) -> Places:
    if rows.ndim != 1 or rows.shape != columns.shape:
        raise damaged("its entries do not each have a row and a column")
    return _in_range(rows, shape[0]), _in_range(columns, shape[1])


def require_values(values: int, entries: int) -> None:
    if values < entries:
        raise damaged("it has fewer values than entries")


def damaged(fault: str) -> InputError:
    return InputError(f"the sparse matrix is damaged: {fault}", "Make it again, or copy its file again.")


def _in_range(indices: np.ndarray, n: int) -> Positions:
    if not len(indices):
        return np.empty(0, np.int32)
    if indices.dtype.kind not in "iu" or indices.min() < 0 or indices.max() >= n:
        raise damaged("an entry's row or column is not one of the matrix's")
    limits.check_counts(n, 0, None)
    return np.require(indices, np.int32, "A")


def _diagonal_pattern(shape: Shape, offsets: np.ndarray, values: np.ndarray) -> Places:
    """A value stands at the place of its column. Zeros are padding, and so is what lies outside."""
    if offsets.shape != values.shape[:1] or offsets.dtype.kind != "i":
        raise damaged("its diagonals do not each have an offset")
    diagonals, columns = np.nonzero(values[:, : shape[1]])
    rows = columns - offsets[diagonals]
    inside = (rows >= 0) & (rows < shape[0])
    return rows[inside], columns[inside]


def _block_pattern(shape: Shape, starts: np.ndarray, indices: np.ndarray, blocks: np.ndarray) -> Places:
    """The zeros in a block are padding."""
    _, height, width = blocks.shape
    if not height or not width or shape[0] % height or shape[1] % width:
        raise damaged("its blocks do not divide it")
    tops, lefts = compressed_pattern((shape[0] // height, shape[1] // width), starts, indices)
    require_values(len(blocks), len(tops))
    block, down, across = np.nonzero(blocks[: len(tops)])
    return tops[block] * np.int64(height) + down, lefts[block] * np.int64(width) + across
