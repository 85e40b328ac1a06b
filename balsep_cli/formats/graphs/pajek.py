"""Pajek's .net and .paj: sections that start with a star. igraph's parser stops at the first blank line."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.formats import limits
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.formats.graphs.labels import choose_ids, escaped, unescaped
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.text.packed_ids import PackedIds
from balsep_cli.formats.text.rows import WORD, Dialect, Rows, joined, number_lines, read_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.attributes import VertexAttributes
from balsep_cli.formats.vertices.spelling import id_texts
from balsep_cli.formats.wording import MEND, counted, quoted
from balsep_cli.graph import Graph

# Infomap calls the edges links.
_PAIRS, _LISTS = ("*edges", "*arcs", "*links"), ("*edgeslist", "*arcslist")
_EDGE_SECTIONS = (*_PAIRS, *_LISTS, "*matrix")
# A project file's other objects. Each has a *Vertices line of its own.
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(source: Source, options: ReadOptions) -> Graph:
    network = _PajekNetwork(options)
    for heading, rows in _sections(source):
        if heading:
            network.begin(rows.cells(0), int(rows.lines[0]))
        else:
            network.add(rows)
    return network.graph(source.warnings)


def _sections(source: Source) -> Iterator[tuple[bool, Rows]]:
    """Each line that starts with a star, and the runs of lines between them."""
    for block in read_rows(source, Dialect(quotes=True)):
        rows = block[block.widths > 0]
        stars = np.frombuffer(rows.text, np.uint8)[rows.starts[rows.firsts]] == ord("*")
        start = 0
        for at in [*np.flatnonzero(stars).tolist(), len(rows)]:
            if start < at:
                yield False, rows[start:at]
            if at < len(rows):
                yield True, rows[at : at + 1]
            start = at + 1


class _PajekNetwork:
    """The file's first network. All its relations count."""

    def __init__(self, options: ReadOptions) -> None:
        self.attributes = VertexAttributes(options)
        self.section, self.line, self.unknown_section = "", 0, ""
        self.skipping = self.skipped = self.has_edges = False
        self.n: int | None = None
        self.first_mode = 0  # In a two-mode network, the matrix's rows are the first so many vertices.
        self.labels: dict[int, str] = {}
        self.tails: list[Indices] = []
        self.heads: list[Indices] = []
        self.matrix_values = self.stray_lines = 0

    def begin(self, cells: list[str], line: int) -> None:
        self.end_matrix()
        section = cells[0].lower().partition(":")[0]
        if section in _OTHER_OBJECTS or (section in ("*network", "*vertices") and self.n is not None):
            self.skipping = self.skipped = True
        elif section == "*network":
            self.skipping = False
        self.section, self.line = "" if self.skipping else section, line
        if self.section == "*vertices":
            counts = [int(cell) for cell in cells[1:3] if cell.isdecimal() and len(cell) < 100]
            if not counts or counts[-1] > counts[0]:
                raise InputError("this is not valid Pajek: *Vertices lacks a fitting count", MEND, line=line)
            limits.check_counts(counts[0], 0, line)
            self.n, self.first_mode = counts[0], sum(counts[1:]) % max(counts[0], 1)
        elif self.section in _EDGE_SECTIONS:
            self.has_edges = True

    def add(self, rows: Rows) -> None:
        if self.section not in ("*vertices", *_EDGE_SECTIONS):
            self.pass_over(rows)
            return
        if self.n is None:
            raise InputError("there is no *Vertices line before the edges", "Add it.", line=self.line)
        if self.section == "*vertices":
            self.add_vertices(rows, self.n)
        elif self.section == "*matrix":
            self.add_matrix(rows, self.n)
        elif self.section in _LISTS:
            fields = rows.all_fields()
            firsts = np.repeat(rows.firsts, rows.widths)
            # A minus sign marks a negative tie.
            rows.starts[fields] += np.frombuffer(rows.text, np.uint8)[rows.starts[fields]] == ord("-")
            self.tails.append(rows.vertices(firsts, self.n)[fields != firsts])
            self.heads.append(rows.vertices(fields[fields != firsts], self.n))
        else:
            # `2: 1 3` puts an edge into relation 2.
            firsts = rows.firsts + (
                np.frombuffer(rows.text, np.uint8)[rows.ends[rows.firsts] - 1] == ord(":")
            )
            short = firsts + 2 > rows.firsts + rows.widths
            rows.refuse(short, "the line does not have two vertex numbers", MEND)
            self.tails.append(rows.vertices(firsts, self.n))
            self.heads.append(rows.vertices(firsts + 1, self.n))

    def pass_over(self, rows: Rows) -> None:
        """Other programs add sections such as *Author. Under a misspelt heading, edges would be lost."""
        if self.skipping or self.section == "*description":
            return
        numbered = np.maximum(rows.numbers[rows.firsts], rows.numbers[rows.column(1)]) >= 0
        if self.n is not None and numbered.any():
            cause = f"the Pajek section {quoted(self.section)} is not supported, and may hold edges"
            mend = "Keep only *Vertices, *Edges, *Arcs, their lists and *Matrix."
            raise InputError(cause, mend, line=self.line)
        if self.section in ("", "*network"):
            self.stray_lines += len(rows)
        else:
            self.unknown_section = self.section

    def add_vertices(self, rows: Rows, n: int) -> None:
        vertices = rows.vertices(rows.firsts, n)
        known = len(self.labels)
        self.labels.update(zip(vertices.tolist(), map(unescaped, rows.texts(rows.column(1))), strict=True))
        if len(self.labels) < known + len(rows):
            mend = "If edges follow the vertices, put an *Edges line before them."
            raise InputError("this section lists a vertex twice", mend, line=self.line)
        placed = (rows.numbers[rows.column(2)] != WORD) & (rows.numbers[rows.column(3)] != WORD)
        for column, axis in enumerate("xy", 2):
            for vertex, text in zip(
                vertices[placed].tolist(), rows.texts(rows.column(column)[placed]), strict=True
            ):
                self.attributes.offer(axis, vertex, text)
        # After the place come pairs such as `ic Red`. NetworkX writes a node's attributes so.
        more = rows.widths > 3 + 2 * placed
        wide = rows[more]
        for row, vertex in enumerate(vertices[more].tolist()):
            cells = wide.cells(row)
            for name, value in pairwise(cells[2:]):
                if name[:1].isalpha() and self.attributes.wants(name):
                    self.attributes.offer(name, vertex, value, int(wide.lines[row]))

    def add_matrix(self, rows: Rows, n: int) -> None:
        fields = rows.all_fields()
        rows.refuse_words(fields, "value")
        places = np.flatnonzero(rows.numbers[fields]) + self.matrix_values
        tails, heads = np.divmod(places, max(n - self.first_mode, 1))
        self.tails.append(tails.astype(np.int32))
        self.heads.append((heads + self.first_mode).astype(np.int32))
        self.matrix_values += len(fields)

    def end_matrix(self) -> None:
        found, self.matrix_values = self.matrix_values, 0
        if self.section == "*matrix" and self.n is not None:
            due = (self.first_mode or self.n) * (self.n - self.first_mode)
            if found != due:
                raise InputError(f"the matrix has {found:,} values, not {due:,}", MEND, line=self.line)

    def graph(self, warnings: list[str]) -> Graph:
        self.end_matrix()
        if self.n is None:
            mend: str = Message("Add it, or name another {}.", Option("format"))
            raise InputError("there is no *Vertices line of a network", mend)
        if not self.has_edges:
            mend = "Copy the file again if it is truncated; else end it with an *Edges line."
            raise InputError("there is no *Edges, *Arcs or *Matrix line", mend)
        tails, heads = joined(self.tails), joined(self.heads)
        limits.check_mentioned(self.n, 2 * len(tails) + len(self.labels), None)
        if self.stray_lines:
            warnings.append(f"skipped {counted(self.stray_lines, 'line')} before *Vertices as a title")
        if self.unknown_section:
            warnings.append(f"skipped the lines of unknown sections, such as {quoted(self.unknown_section)}")
        if self.skipped:
            warnings.append("read only the project file's first network, without partitions or vectors")
        # A short file may claim millions of vertices. The first with no line says all that the others would.
        described = range(min(self.n, len(self.labels) + 1))
        labels = [self.labels[vertex] for vertex in sorted(self.labels)]
        ids = choose_ids(labels, _numbers_to(self.n), warnings)
        fields = self.attributes.graph_fields(described, ids, {}, warnings)
        return from_edges(self.n, tails, heads, ids=ids, **fields)


def _numbers_to(n: int) -> PackedIds:
    text = number_lines(np.arange(1, n + 1).reshape(-1, 1)).replace(b"\n", b"\0")
    return PackedIds(text, np.append(0, np.flatnonzero(np.frombuffer(text, np.uint8) == 0) + 1))


def write(graph: Graph) -> bytes:
    lines = [f"*Vertices {graph.vertices}"]
    for vertex, text in enumerate(id_texts(graph)):
        place = "" if graph.coords is None else " {} {}".format(*graph.coords[vertex])
        lines.append(f'{vertex + 1} "{escaped(text)}"{place}')
    return "\n".join([*lines, "*Edges", ""]).encode() + number_lines(edge_pairs(graph) + 1)
