"""Files with a row for each vertex: bare values in vertex order, or an id and its values in any order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from statistics import mode

import numpy as np

from balsep_cli.arrays import Amounts
from balsep_cli.errors import InputError
from balsep_cli.formats.rows import Dialect, read_rows
from balsep_cli.formats.source import Source
from balsep_cli.formats.spelling import vertex_by_id
from balsep_cli.formats.tables import DELIMITERS, MAX_PREAMBLE_ROWS, Row, is_number, plain_name, sample_rows
from balsep_cli.formats.weights import field_values
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import Graph

# For each value, the headings that it may stand under.
Headings = Sequence[Sequence[str]]

_ID_HEADINGS = ("id", "node", "vertex", "nodeid", "vertexid", "name", "label")
# A file for another graph is read this many rows too far, so that the error can give its length.
_SURPLUS_COUNTED = 1_000_000
_DIMACS_COORDS = re.compile(rb"^p aux sp co\b", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class VertexTable:
    """In vertex order. A column holds whole numbers, or else objects whose `str` is the value as typed."""

    graph: Graph
    columns: list[np.ndarray]
    lines: Amounts

    def locate(self, vertex: int) -> tuple[str, int]:
        return _name(self.graph, vertex), int(self.lines[vertex])


@dataclass(frozen=True)
class _Layout:
    """`width` is the most cells that a row may fill."""

    dialect: Dialect
    first_line: int
    id_column: int | None
    value_columns: Sequence[int]
    width: int


def read_vertex_table(
    source: Source, graph: Graph, noun: str, headings: Headings, must_be_named: bool = False
) -> VertexTable:
    finder = _LayoutFinder(source, graph, noun, headings)
    layout = finder.layout(must_be_named)
    ids, lines, columns = _read_cells(source, layout, graph.vertices)
    if layout.id_column is not None:
        order = _rows_by_vertex(ids, lines, finder.vertices(), graph, noun)
        return VertexTable(graph, [column[order] for column in columns], lines[order])
    if len(lines) != graph.vertices:
        found = ("at least " if len(lines) > graph.vertices + _SURPLUS_COUNTED else "") + counted(
            len(lines), noun
        )
        raise InputError(
            f"the file has {found}, but the graph has {counted(graph.vertices, 'vertex', 'vertices')}",
            f"Give one {noun} a line for each vertex, and check that the file is for this graph.",
            line=int(lines[min(len(lines) - 1, graph.vertices)]) if len(lines) else None,
        )
    if graph.format == "edgelist" and not _in_numeric_order(graph):
        source.warnings.append(
            f"the {noun}s have no ids, so they go to the vertices in order of first appearance"
        )
    return VertexTable(graph, columns, lines)


class _LayoutFinder:
    def __init__(self, source: Source, graph: Graph, noun: str, headings: Headings) -> None:
        self.source, self.graph, self.noun, self.headings = source, graph, noun, headings
        # Files without ids, the common large case, never need this.
        self.vertices = cache(lambda: vertex_by_id(graph))

    def layout(self, must_be_named: bool) -> _Layout:
        count = len(self.headings)
        if count == 2 and _DIMACS_COORDS.search(self.source.head):
            return _Layout(Dialect(marks=b"cp"), 1, 1, (2, 3), 4)
        marked_ids = any(str(name).startswith(("#", "%")) for name in self.graph.ids or ())
        dialects = [Dialect(mark, quotes=True, marks_start_names=marked_ids) for mark in DELIMITERS]
        dialect, rows = max(((each, sample_rows(self.source, each)) for each in dialects), key=self._fitness)
        start = next(
            (k for k, row in enumerate(rows[:MAX_PREAMBLE_ROWS]) if self._is_data(row, rows[-1])), None
        )
        above, body = (rows[:start], rows[start:]) if start is not None else ([], rows)
        width = mode(len(row.cells) for row in body) if body else count
        first_line = body[0].line if body else 1
        for row in above:
            if named := self._named_columns(row, body):
                return _Layout(dialect, first_line, *named, len(row.cells))
        if must_be_named:
            cause = f"no header row has a column {quoted(self.headings[0][0])}"
            raise InputError(cause, "Name one of the file's columns with --weight-attr, or leave it out.")
        # Three coordinates are x, y and z, unless the first column lists vertices.
        keyed = width > count and (count == 1 or self._known(body, 0) == len(body))
        if count == 1 and width > 2:
            cause = f"the line has {width} columns, and no header says which is the {self.noun}"
            raise InputError(cause, f"Keep two, or head them 'id' and '{self.noun}'.", line=first_line)
        return _Layout(
            dialect, first_line, 0 if keyed else None, range(keyed, keyed + count), max(width, count)
        )

    def _fitness(self, reading: tuple[Dialect, list[Row]]) -> tuple[int, int]:
        """The right delimiter sets the most numbers apart, and failing that the most ids."""
        rows = [row for row in reading[1] if len(row.cells) > 1]
        with_ids = sum(any(cell in self.vertices() for cell in row.cells) for row in rows)
        with_numbers = sum(any(map(is_number, row.cells)) for row in rows)
        return with_numbers, with_ids

    def _is_data(self, row: Row, last: Row) -> bool:
        if len(row.cells) == 1 < len(last.cells):
            return False
        if len(last.cells) == 1:
            return len(row.cells) == 1 and (is_number(row.cells[0]) or row.cells[0].lower() in ("nan", "inf"))
        numbers = sum(map(is_number, row.cells))
        has_id = any(cell in self.vertices() for cell in row.cells)
        is_heading = any(plain_name(cell) in names for cell in row.cells for names in self.headings)
        return numbers == len(row.cells) or (has_id and (numbers > 0 or not is_heading))

    def _named_columns(self, header: Row, body: list[Row]) -> tuple[int | None, list[int]] | None:
        names = [plain_name(cell) for cell in header.cells]
        found = [[names.index(h) for h in map(plain_name, each) if h in names] for each in self.headings]
        if not all(found) or len(names) != max(len(row.cells) for row in body):
            return None
        values = [columns[0] for columns in found]
        others = [column for column in range(len(names)) if column not in values and names[column] != "z"]
        ranked = sorted(others, key=lambda k: (names[k] not in _ID_HEADINGS, -self._known(body, k)))
        complete = [column for column in ranked if self._known(body, column) == len(body)]
        return next(iter(complete + ranked), None), values

    def _known(self, rows: list[Row], column: int) -> int:
        return len({row.cell(column) for row in rows} & self.vertices().keys())


def _read_cells(source: Source, layout: _Layout, n: int) -> tuple[list[str], Amounts, list[np.ndarray]]:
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


def _rows_by_vertex(
    ids: list[str], lines: Amounts, vertices: dict[str, int], graph: Graph, noun: str
) -> Amounts:
    rows = [-1] * graph.vertices
    for row, text in enumerate(ids):
        vertex = vertices.get(text)
        if vertex is None:
            mend = "Check that the file is for this graph."
            mend += f" Its vertices are 1 to {graph.vertices}." if graph.ids is None else ""
            raise InputError(f"the graph has no vertex {quoted(text)}", mend, line=int(lines[row]))
        if rows[vertex] >= 0:
            cause = f"vertex {_name(graph, vertex)} already has a {noun}, on line {lines[rows[vertex]]}"
            raise InputError(cause, "Keep one of the two lines.", line=int(lines[row]))
        rows[vertex] = row
    if len(ids) < graph.vertices:
        raise InputError(
            f"the {noun} is missing for {graph.vertices - len(ids):,} of the graph's {graph.vertices:,} "
            f"vertices, such as {_name(graph, rows.index(-1))}",
            "Add a line for each, and check that the file is for this graph.",
        )
    return np.array(rows, np.int64)


def _in_numeric_order(graph: Graph) -> bool:
    ids = list(map(str, graph.ids or ()))
    return any(ids == list(map(str, range(base, base + len(ids)))) for base in (0, 1))


def _name(graph: Graph, vertex: int) -> str:
    return str(vertex + 1) if graph.ids is None else quoted(str(graph.ids[vertex]))
