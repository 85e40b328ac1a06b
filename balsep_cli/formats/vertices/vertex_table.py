"""Files with a row for each vertex: bare values in vertex order, or an id and its values in any order."""

import re
from dataclasses import dataclass

import numpy as np

from balsep_cli.arrays import Amounts, AnyLabels, label_type
from balsep_cli.errors import InputError
from balsep_cli.formats.text.rows import read_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.layout import Headings, LayoutFinder, VertexLayout
from balsep_cli.formats.vertices.lookup import VertexIds
from balsep_cli.formats.vertices.weights import field_values
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import Graph

# A file for another graph is read this many rows too far, so that the error can give its length.
_SURPLUS_COUNTED = 1_000_000
_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,9})(\.0)?")


@dataclass(frozen=True, eq=False)
class VertexTable:
    """In vertex order. A column holds whole numbers, or else objects whose `str` is the value as typed."""

    graph: Graph
    columns: list[np.ndarray]
    lines: Amounts

    def locate(self, vertex: int) -> tuple[str, int]:
        return _name(self.graph, vertex), int(self.lines[vertex])

    def labels(self, allowed: range, noun: str, choices: str, mend: str) -> AnyLabels:
        """The one column, as whole numbers among the `allowed`. A spreadsheet may write 1 as 1.0."""
        labels = values = self.columns[0]
        if values.dtype == object:
            found = (_WHOLE.fullmatch(str(value)) for value in values)
            labels = np.array([int(match[1]) if match else allowed.stop for match in found])
        if (wrong := (labels < allowed.start) | (labels >= allowed.stop)).any():
            name, line = self.locate(vertex := int(wrong.argmax()))
            cause = f"the {noun} {quoted(str(values[vertex]))} of vertex {name} is not {choices}"
            raise InputError(cause, mend, line=line)
        return labels.astype(label_type(allowed))


def read_vertex_table(
    source: Source,
    graph: Graph,
    noun: str,
    headings: Headings,
    must_be_named: bool = False,
    absent: int | None = None,
) -> VertexTable:
    """With a value for the `absent`, a file that has ids need not list every vertex."""
    finder = LayoutFinder(source, graph, noun, headings, is_partial=absent is not None)
    layout = finder.layout(must_be_named)
    ids, lines, columns = _read_cells(source, layout, graph.vertices)
    if layout.id_column is not None or (absent is not None and not len(lines)):
        ways = finder.spellings
        vertices = max(ways, key=lambda way: len(way.by_text.keys() & ids)) if len(ways) > 1 else ways[0]
        order = _rows_by_vertex(ids, lines, vertices, graph, noun)
        if absent is not None:
            columns, lines = [np.append(column, absent) for column in columns], np.append(lines, 0)
        elif len(ids) < graph.vertices:
            raise InputError(
                f"the {noun} is missing for {graph.vertices - len(ids):,} of the graph's {graph.vertices:,} "
                f"vertices, such as {_name(graph, int(order.argmin()))}",
                "Add a line for each, and check that the file is for this graph.",
            )
        return VertexTable(graph, [column[order] for column in columns], lines[order])
    if len(lines) != graph.vertices:
        found = ("at least " if len(lines) > graph.vertices + _SURPLUS_COUNTED else "") + counted(
            len(lines), noun
        )
        raise InputError(
            f"the file has {found}, but the graph has {counted(graph.vertices, 'vertex', 'vertices')}",
            f"Give one {noun} a line for each vertex, and check that the file is for this graph."
            if absent is None
            else f"Give an id and its {noun} a line.",
            line=int(lines[min(len(lines) - 1, graph.vertices)]) if len(lines) else None,
        )
    if graph.format in ("edgelist", "adjlist", "sif", "elements") and not _in_numeric_order(graph):
        source.warnings.append(
            f"the {noun}s have no ids, so they go to the vertices in order of first appearance"
        )
    return VertexTable(graph, columns, lines)


def _read_cells(source: Source, layout: VertexLayout, n: int) -> tuple[list[str], Amounts, list[np.ndarray]]:
    """Stops early where there are far more rows than vertices."""
    ids: list[str] = []
    lines, count = [np.empty(0, np.int64)], 0
    columns: list[list[np.ndarray]] = [[np.empty(0, np.int64)] for _ in layout.value_columns]
    for block in read_rows(source, layout.dialect, layout.first_line):
        if (wide := block.filled_from(layout.width)).any():
            cause = f"{quoted(' '.join(block[wide].cells(0)))} has more columns than the other lines"
            mend = "Quote ids that hold the separator, and write decimals with a point."
            raise InputError(cause, mend, line=int(block.lines[wide.argmax()]))
        rows = block[block.filled_from(0)]
        if layout.id_column is not None:
            ids += rows.texts(rows.column(layout.id_column))
        for parts, column in zip(columns, layout.value_columns, strict=True):
            parts.append(field_values(rows, rows.column(column)))
        lines.append(rows.lines)
        count += len(rows)
        if count > n + _SURPLUS_COUNTED:
            break
    return ids, np.concatenate(lines), [np.concatenate(parts) for parts in columns]


def _rows_by_vertex(ids: list[str], lines: Amounts, vertices: VertexIds, graph: Graph, noun: str) -> Amounts:
    """-1 for a vertex that has no row."""
    rows = [-1] * graph.vertices
    for row, vertex in enumerate(vertices.find_all(ids)):
        if vertex is None:
            mend = "Check that the file is for this graph."
            mend += f" Its vertices are 1 to {graph.vertices}." if graph.ids is None else ""
            raise InputError(f"the graph has no vertex {quoted(ids[row])}", mend, line=int(lines[row]))
        if rows[vertex] >= 0:
            cause = f"vertex {_name(graph, vertex)} already has a {noun}, on line {lines[rows[vertex]]}"
            raise InputError(cause, "Keep one of the two lines.", line=int(lines[row]))
        rows[vertex] = row
    return np.array(rows, np.int64)


def _in_numeric_order(graph: Graph) -> bool:
    ids = list(map(str, graph.ids or ()))
    return any(ids == list(map(str, range(base, base + len(ids)))) for base in (0, 1))


def _name(graph: Graph, vertex: int) -> str:
    return str(vertex + 1) if graph.ids is None else quoted(str(graph.ids[vertex]))
