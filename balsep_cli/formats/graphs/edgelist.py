"""Edge lists: two ids a line. Ids are labels, and vertices are numbered by first appearance."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError, sentences
from balsep_cli.formats import limits
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.formats.options import ReadOptions, TableOptions
from balsep_cli.formats.tables.checks.columns import check_columns
from balsep_cli.formats.tables.checks.elements import ELEMENTS
from balsep_cli.formats.tables.checks.evidence import Extent, TableEvidence
from balsep_cli.formats.tables.checks.first_row import as_counts, check_first_row
from balsep_cli.formats.tables.checks.ids import id_doubts, refuse_second_table
from balsep_cli.formats.tables.checks.reading import check_reading, refuse_matrix
from balsep_cli.formats.tables.delimiter import choose_dialect
from balsep_cli.formats.tables.edge_layout import EdgeLayout, find_layout
from balsep_cli.formats.tables.matrix import matrix_layout
from balsep_cli.formats.tables.sample import Columns, Likelihood, Row, is_whole, skipped_warning
from balsep_cli.formats.text.kernels import NameTable
from balsep_cli.formats.text.packed_ids import PackedIds
from balsep_cli.formats.text.rows import Rows, joined, number_lines, read_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.spelling import id_texts
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import Graph

_TWO_NUMBERS = re.compile(r"\d+[\s,;]+\d+([\s,;]|$)")
_TOTALS = ("total", "totals", "sum", "grand total")
_KONECT = re.compile(rb"^%[ \t]*(bip|sym|asym)[ \t]+[a-z]+\s", re.IGNORECASE | re.MULTILINE)
_EDGE_COUNT = re.compile(
    rb"^# Nodes: \d+ Edges: (\d{1,18})\b|\A% (?:bip|a?sym) .*\n% (\d{1,18}) ", re.MULTILINE
)
_COMMENT_BYTES = 4096


class _Edges(NamedTuple):
    """`ends` holds both ends of each edge, and `lone` the vertices alone on a line."""

    ids: PackedIds
    ends: Indices
    lone: list[int]
    extent: Extent
    joined_marks: int


def read(source: Source, options: ReadOptions) -> Graph:
    """Proposes a reading, reads the file that way, and then checks that this accounts for all of it."""
    stated, konect = options.table, _KONECT.search(source.head, 0, _COMMENT_BYTES)
    if konect and not stated.columns:
        stated = replace(stated, columns=("1", "2"))
    dialect, rows = choose_dialect(source, stated)
    may_be_matrix = not (options.format or stated.columns or stated.header is False)
    if may_be_matrix and matrix_layout(rows, is_whole(source, rows)).likelihood() == Likelihood.LIKELY:
        from balsep_cli.formats.graphs import dense  # Late, for the start-up time.

        return dense.read(source, options)
    layout = _with_two_ends(find_layout(source, dialect, rows, stated))
    table = _read_table(source, layout)
    unheaded = layout.header is None and stated.header is None and not konect
    may_be_counts = unheaded and layout.columns == (0, 1) and len(layout.body) > 1
    if may_be_counts and as_counts(layout.body, table.ids, table.ends) == Likelihood.SURE:
        source.warnings.append(skipped_warning(layout.body[:1], dialect))
        layout = replace(layout, first_line=layout.body[0].next_line, body=layout.body[1:])
        table, unheaded = _without_first_edge(table), False
    if not stated.columns:
        check_reading(TableEvidence(source, layout, table.ends, table.extent), options.format is not None)
    if unheaded:
        check_first_row(layout.body, dialect, layout.columns, table.ids, table.ends, source.warnings)
    ids, ends, lone, _, joined_marks = _without_totals(table, source.warnings) if layout.header else table
    if len(ids) > 1 and not len(ends):
        source.warnings.append("no line holds two ids, so there are no edges")
    _warn_if_short(source, len(ends) // 2)
    if not stated.columns:
        refuse_second_table(ids, ends)
    source.warnings.extend(id_doubts(layout.dialect, source, ids, lone, joined_marks))
    if konect and konect[1].lower() == b"bip":
        return _two_sided(list(ids), ends, layout.reading)
    return from_edges(len(ids), ends[::2], ends[1::2], ids=ids, reading=layout.reading)


def end_columns(source: Source, stated: TableOptions) -> Columns:
    """Of a table that is known to list edges, and whose text is all in the head."""
    layout = _with_two_ends(find_layout(source, *choose_dialect(source, stated), stated))
    if not stated.columns:
        table = _read_table(source.sample(), layout)
        evidence = TableEvidence(source, layout, table.ends, table.extent)
        if not layout.named:
            refuse_matrix(evidence)
        check_columns(evidence)
    return layout.columns


def _with_two_ends(layout: EdgeLayout) -> EdgeLayout:
    if len(layout.columns) > 2:
        raise InputError("an edge has only two ends", sentences("Name two columns.", ELEMENTS))
    return layout


def _without_first_edge(table: _Edges) -> _Edges:
    """The vertices are numbered again, by their first appearance in the other rows."""
    names, text, offsets = NameTable(), bytearray(table.ids.text), np.asarray(table.ids.offsets, np.int32)
    ends = table.ends[2:]
    ends = names.number(text, offsets[:-1][ends], offsets[1:][ends] - 1)
    extent = table.extent._replace(rows=table.extent.rows - 1)
    return table._replace(ids=PackedIds(*names.packed()), ends=ends, lone=[], extent=extent)


def _without_totals(table: _Edges, warnings: list[str]) -> _Edges:
    ids, last = table.ids, len(table.ids) - 1
    if table.lone[-1:] != [last] or ids[last].lower() not in _TOTALS or last in table.ends:
        return table
    warnings.append(f"skipped the row {quoted(ids[last])} below the table")
    return table._replace(
        ids=PackedIds(ids.text[: ids.offsets[last]], ids.offsets[:-1]), lone=table.lone[:-1]
    )


def _warn_if_short(source: Source, edges: int) -> None:
    claim = _EDGE_COUNT.search(source.head, 0, _COMMENT_BYTES)
    if claim and edges < (due := int(claim[1] or claim[2])):
        source.warnings.append(
            f"a comment says {due:,} edges, but there are {edges:,}; is the file truncated?"
        )


def _two_sided(ids: list[str], ends: Indices, reading: str) -> Graph:
    """KONECT numbers each side of a bipartite graph from 1."""
    keys, vertices = np.unique(ends + np.tile([0, len(ids)], len(ends) // 2), return_inverse=True)
    sided = [f"{'LR'[key // len(ids)]}{ids[key % len(ids)]}" for key in keys.tolist()]
    reading += ", which number different vertices: L1, L2, ... and R1, R2, ..."
    return from_edges(len(sided), vertices[::2], vertices[1::2], ids=sided, reading=reading)


def _read_table(source: Source, layout: EdgeLayout) -> _Edges:
    # Direction plays no part, so vertices appear in the order of the text.
    columns = tuple(sorted(layout.columns))
    names, extent = NameTable(), Extent(0, 0, None)
    parts: list[Indices] = []
    lone: list[Indices] = []
    arcs = idless = wide = joined_marks = 0
    sampled_width = max((row.width for row in layout.body), default=0)
    headed_width = len(layout.headings) if layout.named and layout.dialect.delimiter == "," else 0
    for block in read_rows(source, layout.dialect, layout.first_line):
        joined_marks += block.joined_marks
        rows = _without_repeated_header(block if block.widths.all() else block[block.widths > 0], layout)
        extent = _extended(extent, rows, sampled_width)
        if headed_width and rows.widths.max(initial=0) > headed_width:
            wide += int(np.count_nonzero(rows.filled_from(headed_width)))
        ends = names.number(rows.text, *rows.spans(columns))
        if ends.min(initial=0) < 0:
            pairs = ends.reshape(-1, 2)
            given = np.add(*(pairs >= 0).T, dtype=np.int8)
            _refuse_other_separator(rows[(given == 1) & (rows.widths == 1)])
            idless += int(np.count_nonzero(rows[given == 0].filled_from(0)))
            lone.append(np.maximum(*pairs[given == 1].T))
            ends = pairs[given == 2].ravel()
        parts.append(ends)
        arcs += len(ends) // 2
        limits.check_counts(names.count, arcs, None)
    if wide:
        source.warnings.append(
            f"{counted(wide, 'row')} had more cells than the header; quote names with commas"
        )
    if idless:
        source.warnings.append(f"skipped {counted(idless, 'row')} with neither a source nor a target")
    alone = np.flatnonzero(np.bincount(joined(lone))).tolist()
    return _Edges(PackedIds(*names.packed()), joined(parts), alone, extent, joined_marks)


def _extended(extent: Extent, rows: Rows, sampled_width: int) -> Extent:
    width, wider = int(rows.widths.max(initial=0)), extent.wider
    if wider is None and width > sampled_width:
        at = int((rows.widths > sampled_width).argmax())
        wider = Row(int(rows.lines[at]), rows.cells(at), int(rows.widths[at]))
    return Extent(extent.rows + len(rows), max(extent.width, width), wider)


def _without_repeated_header(rows: Rows, layout: EdgeLayout) -> Rows:
    """Files that were joined repeat their header."""
    header = tuple(map(layout.heading, layout.columns))
    if layout.header is None or not all(heading and not heading.isdecimal() for heading in header):
        return rows
    initials = np.frombuffer(rows.text, np.uint8).take(rows.starts.take(rows.column(layout.columns[0])))
    repeats = initials == header[0].encode()[0]
    if not repeats.any() or header[0].encode() not in rows.text:
        return rows
    pairs = zip(*(rows.texts(rows.column(column)[repeats]) for column in layout.columns), strict=True)
    repeats[repeats] = [pair == header for pair in pairs]
    return rows[~repeats]


def _refuse_other_separator(lone: Rows) -> None:
    texts = lone.texts(lone.firsts)
    if text := next(filter(_TWO_NUMBERS.match, texts), None):
        cause, line = f"{quoted(text)} is not separated like the other lines", lone.lines[texts.index(text)]
        raise InputError(cause, "Use one separator throughout the file.", line=int(line))


def write(graph: Graph) -> bytes:
    """Numbered graphs as bare pairs, named ones as CSV."""
    isolated = np.flatnonzero(np.diff(graph.indptr) == 0)
    if graph.ids is None:
        comment = f"# {graph.vertices} vertices, {graph.edges} edges\n".encode()
        return comment + number_lines(edge_pairs(graph) + 1) + number_lines(isolated.reshape(-1, 1) + 1)
    cells = [_cell(text) for text in id_texts(graph)]
    lines = [f"{cells[u]},{cells[v]}\n" for u, v in edge_pairs(graph).tolist()]
    return "".join(["source,target\n", *lines, *(f"{cells[v]},\n" for v in isolated)]).encode()


def _cell(text: str) -> str:
    if not text:
        raise InputError(f"an edge list cannot hold the id {quoted(text)}", "Write another format.")
    return text if re.fullmatch(r"[\w.-]+", text) else '"' + text.replace('"', '""') + '"'
