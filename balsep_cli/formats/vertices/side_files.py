"""Weights and coordinates that come in a file of their own."""

import re
from contextlib import suppress

import numpy as np

from balsep_cli.arrays import Reals
from balsep_cli.errors import InputError
from balsep_cli.formats.text.source import PathLike, open_source
from balsep_cli.formats.vertices.vertex_table import VertexTable, read_vertex_table
from balsep_cli.formats.vertices.weights import scale_weights, with_weights
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph

_WEIGHT_COLUMNS = ("weight", "cost", "w", "value")
_COORD_COLUMNS = [("x", "lon", "lng", "longitude"), ("y", "lat", "latitude")]
# 1,5 is a decimal. 1,500 could be either that or thousands, so it stays, to be refused.
_DECIMAL_COMMA = re.compile(r"(?![1-9]\d{0,2},\d{3}$)-?\d+,\d+")
_THOUSANDS_POINT = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def with_weight_file(graph: Graph, path: PathLike, column: str | None) -> Graph:
    with open_source(path) as source:
        names = _WEIGHT_COLUMNS if column is None else (column,)
        table = read_vertex_table(source, graph, "weight", [names], must_be_named=column is not None)
        scaled = scale_weights(_with_points(table.columns[0], table), table.locate)
    return with_weights(graph, scaled, source.warnings)


def read_coords(path: PathLike, graph: Graph, warnings: list[str] | None = None) -> Reals:
    """`x y [z]` a line in vertex order, `id x y` a line in any order, or a DIMACS .co file."""
    with open_source(path, warnings) as source:
        table = read_vertex_table(source, graph, "position", _COORD_COLUMNS)
        coords = np.column_stack([_floats(_with_points(values, table)) for values in table.columns])
        if not np.isfinite(coords).all():
            vertex, axis = np.argwhere(~np.isfinite(coords))[0]
            name, line = table.locate(vertex)
            cause = (
                f"the coordinate {quoted(str(table.columns[axis][vertex]))} of vertex {name} is not a number"
            )
            raise InputError(cause, "Give each vertex a finite x and y.", line=line)
        return coords


def _with_points(values: np.ndarray, table: VertexTable) -> np.ndarray:
    """Decimal commas become points."""
    if values.dtype != object:
        return values
    texts = list(map(str, values))
    pointed = [t.replace(",", ".") if "," in t and _DECIMAL_COMMA.fullmatch(t) else t for t in texts]
    if pointed != texts and (text := next(filter(_THOUSANDS_POINT.fullmatch, texts), None)):
        name, line = table.locate(texts.index(text))
        cause = f"beside decimal commas, the point in {quoted(text)} of vertex {name} may mark thousands"
        raise InputError(cause, "Use one decimal mark, and no thousands separators.", line=line)
    return np.array(pointed, object)


def _floats(values: np.ndarray) -> Reals:
    """From the first value that is no number on, NaN."""
    floats = np.full(len(values), np.nan)
    with suppress(ValueError):
        for position, value in enumerate(values.tolist()):
            floats[position] = float(value)
    return floats
