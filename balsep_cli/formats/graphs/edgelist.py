"""Edge lists: two ids a line. Ids are labels, and vertices are numbered by first appearance."""

import re
import string

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.formats.tables.edge_doubts import name_doubts, row_doubts
from balsep_cli.formats.tables.edge_layout import EdgeLayout, find_layout
from balsep_cli.formats.text._names import NameTable
from balsep_cli.formats.text.packed_ids import PackedIds
from balsep_cli.formats.text.rows import Rows, joined, number_lines, read_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.spelling import id_texts
from balsep_cli.formats.vertices.weights import WeightChoice
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import Graph

_TWO_NUMBERS = re.compile(r"\d+[\s,;]+\d+([\s,;]|$)")
_TOTALS = ("total", "totals", "sum", "grand total")


def read(source: Source, choice: WeightChoice) -> Graph:
    choice.refuse_attribute("an edge list")
    layout = find_layout(source)
    table = NameTable()
    ends, lone, joined_marks = _read_ends(source, layout, table)
    ids = PackedIds(*table.packed())
    last = len(ids) - 1
    if layout.header and lone[-1:] == [last] and ids[last].lower() in _TOTALS and last not in ends:
        source.warnings.append(f"skipped the row {quoted(ids[last])} below the table")
        ids, lone = PackedIds(ids.text[: ids.offsets[last]], ids.offsets[:-1]), lone[:-1]
    source.warnings.extend(row_doubts(layout, source.head, ids, ends))
    if ids.text.translate(None, b"\0" + string.digits.encode()):
        source.warnings.extend(name_doubts(layout, source, list(ids), lone, joined_marks))
    return from_edges(len(ids), ends[::2], ends[1::2], ids=ids)


def _read_ends(source: Source, layout: EdgeLayout, table: NameTable) -> tuple[Indices, list[int], int]:
    """Both ends of each edge, the vertices alone on a line, and the count of `#word` lines."""
    # Direction plays no part, so vertices appear in the order of the text.
    columns = tuple(sorted(layout.columns))
    parts: list[Indices] = []
    lone: list[Indices] = []
    arcs = joined_marks = idless = wide = 0
    for block in read_rows(source, layout.dialect, layout.first_line):
        joined_marks += block.joined_marks
        rows = _without_repeated_header(block if block.widths.all() else block[block.widths > 0], layout)
        if layout.width and rows.widths.max(initial=0) > layout.width:
            wide += int(np.count_nonzero(rows.filled_from(layout.width)))
        ends = table.number(rows.text, *rows.spans(columns))
        if ends.min(initial=0) < 0:
            pairs = ends.reshape(-1, 2)
            given = np.add(*(pairs >= 0).T, dtype=np.int8)
            _refuse_other_separator(rows[(given == 1) & (rows.widths == 1)])
            idless += int(np.count_nonzero(rows[given == 0].filled_from(0)))
            lone.append(np.maximum(*pairs[given == 1].T))
            ends = pairs[given == 2].ravel()
        parts.append(ends)
        arcs += len(ends) // 2
        limits.check_counts(table.count, arcs, None)
    if wide:
        source.warnings.append(
            f"{counted(wide, 'row')} had more cells than the header; quote names with commas"
        )
    if idless:
        source.warnings.append(f"skipped {counted(idless, 'row')} with neither a source nor a target")
    return joined(parts), np.flatnonzero(np.bincount(joined(lone))).tolist(), joined_marks


def _without_repeated_header(rows: Rows, layout: EdgeLayout) -> Rows:
    """Files that were joined repeat their header."""
    if layout.header is None or not all(heading.encode() in rows.text for heading in layout.header):
        return rows
    pairs = zip(*(rows.texts(rows.column(column)) for column in layout.columns), strict=True)
    return rows[np.array([pair != layout.header for pair in pairs], bool)]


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
    if not text or "\r" in text:
        raise InputError(f"an edge list cannot hold the id {quoted(text)}", "Write another format.")
    return text if re.fullmatch(r"[\w.-]+", text) else '"' + text.replace('"', '""') + '"'
