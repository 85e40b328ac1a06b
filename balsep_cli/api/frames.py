"""A pandas DataFrame as a graph: a row for each edge, or an adjacency matrix. pandas is never imported."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from balsep_cli.errors import InputError
from balsep_cli.formats.build import from_edges
from balsep_cli.formats.graphs import edgelist
from balsep_cli.formats.graphs.matrices import from_matrix
from balsep_cli.formats.options import TableOptions
from balsep_cli.formats.text.source import Source
from balsep_cli.graph import Graph

# The columns are chosen as in a file, from this many rows.
_JUDGED_ROWS = 20_000
# Up to this size, a table of edges with the default labels is often square by chance.
_FEW_ROWS = 4


def from_frame(frame: Any, columns: tuple[str, str] | None) -> Graph:
    if columns is None and _is_matrix(matrix := _labelled_alike(frame)):
        values = np.asarray(matrix[matrix.index].to_numpy().tolist()).reshape(matrix.shape)
        return replace(from_matrix(values, ids=tuple(matrix.index.tolist()), format="pandas"), warnings=())
    if frame.shape[1] < 2:
        raise InputError(
            "the DataFrame has fewer than two columns", "Give a row for each edge, with its two ends."
        )
    labels, warnings = list(map(str, frame.columns)), list[str]()
    if columns is not None and set(columns) <= set(labels):
        places = labels.index(columns[0]), labels.index(columns[1])
    elif columns is None and len(labels) == 2:
        places = 0, 1
    else:
        text = frame.head(_JUDGED_ROWS).to_csv(index=False, lineterminator="\n").encode(errors="replace")
        places = edgelist.end_columns(Source([text], warnings), TableOptions(columns, True, ","))
    numbers: dict[Hashable, int] = {}
    ends = np.full((len(frame), 2), -1)
    cells = frame.iloc[:, list(places)].astype(object)
    given = cells.notna().to_numpy()
    ends[given] = [numbers.setdefault(cell, len(numbers)) for cell in cells.to_numpy()[given].tolist()]
    reading = "edges from columns " + " and ".join(f"{k + 1} ({labels[k]})" for k in places)
    tails, heads = ends[given.all(axis=1)].T
    return from_edges(
        len(numbers), tails, heads, ids=tuple(numbers), format="pandas", reading=reading, warnings=warnings
    )


def _labelled_alike(frame: Any) -> Any:
    """`read_csv` leaves a matrix's names in its first column or only in its header, and makes those text."""
    n = len(frame)
    if frame.shape[1] == n + 1 > 2 and set(map(str, frame.iloc[:, 0])) == set(map(str, frame.columns[1:])):
        frame = frame.set_index(frame.columns[0])
    if frame.shape[1] != n or set(frame.index) == set(frame.columns):
        return frame
    if (by_text := {str(label): label for label in frame.index}).keys() == set(frame.columns):
        return frame.rename(columns=by_text)
    if n > _FEW_ROWS and all(kind.kind in "biuf" for kind in frame.dtypes):
        values, numbers = frame.to_numpy(), list(range(n))
        if not values.diagonal().any() or (values == values.T).all():
            if list(frame.index) == numbers:
                return frame.set_axis(frame.columns, axis=0)
            if list(frame.columns) == numbers:
                return frame.set_axis(frame.index, axis=1)
    return frame


def _is_matrix(frame: Any) -> bool:
    """Whether the rows have the labels of the columns."""
    n = len(frame)
    if frame.shape != (n, n) or not frame.index.is_unique or set(frame.index) != set(frame.columns):
        return False
    if n > _FEW_ROWS or list(frame.columns) != list(range(n)):
        return True
    values = frame.to_numpy()
    return values.dtype != object and bool(
        (n > 2 and (values == values.T).all()) or not values.diagonal().any()
    )
