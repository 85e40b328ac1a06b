"""Weights and coordinates that come in a file of their own."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from balsep_cli.arrays import Reals
from balsep_cli.errors import InputError
from balsep_cli.formats.text.source import PathLike, open_source
from balsep_cli.formats.vertices.vertex_table import read_vertex_table
from balsep_cli.formats.vertices.weights import scale_weights
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph

_WEIGHT_COLUMNS = ("weight", "cost", "w", "value")
_COORD_COLUMNS = [("x", "lon", "lng", "longitude"), ("y", "lat", "latitude")]
# 1,5 is a decimal. 1,500 could be either that or thousands, so it stays, to be refused.
_DECIMAL_COMMA = re.compile(r"(?![1-9]\d{0,2},\d{3}$)-?\d+,\d+")


def with_weight_file(graph: Graph, path: PathLike, column: str | None) -> Graph:
    with open_source(path) as source:
        names = _WEIGHT_COLUMNS if column is None else (column,)
        table = read_vertex_table(source, graph, "weight", [names], must_be_named=column is not None)
        weights, scale, rounding = scale_weights(_with_points(table.columns[0]), table.locate)
    warnings = (*graph.warnings, *source.warnings, *rounding)
    return replace(graph, weights=weights, weight_scale=scale, warnings=warnings)


def read_coords(path: PathLike, graph: Graph) -> Reals:
    """`x y [z]` a line in vertex order, `id x y` a line in any order, or a DIMACS .co file."""
    with open_source(path) as source:
        table = read_vertex_table(source, graph, "position", _COORD_COLUMNS)
        coords = np.column_stack([_floats(_with_points(values)) for values in table.columns])
        if not np.isfinite(coords).all():
            vertex, axis = np.argwhere(~np.isfinite(coords))[0]
            name, line = table.locate(vertex)
            cause = (
                f"the coordinate {quoted(str(table.columns[axis][vertex]))} of vertex {name} is not a number"
            )
            raise InputError(cause, "Give each vertex a finite x and y.", line=line)
        return coords


def _with_points(values: np.ndarray) -> np.ndarray:
    if values.dtype != object:
        return values
    texts = map(str, values)
    return np.array(
        [t.replace(",", ".") if "," in t and _DECIMAL_COMMA.fullmatch(t) else t for t in texts], object
    )


def _floats(values: np.ndarray) -> Reals:
    """From the first value that is no number on, NaN."""
    floats = np.full(len(values), np.nan)
    with suppress(ValueError):
        for position, value in enumerate(values.tolist()):
            floats[position] = float(value)
    return floats
