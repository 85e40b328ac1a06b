"""A table with the nodes of one mesh element on each line. Ids are labels, as in an edge list."""

from dataclasses import replace
from string import digits

import numpy as np

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.formats import limits
from balsep_cli.formats.meshes.cliques import from_elements
from balsep_cli.formats.options import ReadOptions, TableOptions
from balsep_cli.formats.tables.cells import are_column_numbers, column_kind, is_number, plain_name
from balsep_cli.formats.tables.checks.evidence import MAX_COLUMNS, TELLING_ROWS
from balsep_cli.formats.tables.checks.first_row import HEADER_OR_NOT, HeaderDoubt, check_first_row
from balsep_cli.formats.tables.checks.ids import id_doubts
from balsep_cli.formats.tables.delimiter import choose_dialect
from balsep_cli.formats.tables.edge_layout import EdgeLayout, find_layout, separated_by
from balsep_cli.formats.tables.headings import heads_values
from balsep_cli.formats.tables.sample import Row, ids_in, in_sequence
from balsep_cli.formats.text.kernels import NameTable
from balsep_cli.formats.text.packed_ids import PackedIds
from balsep_cli.formats.text.rows import Rows, joined, read_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.graph import Graph

_OTHER_HEADINGS = "material", "region", "tag", "part", "element"


def read(source: Source, options: ReadOptions) -> Graph:
    stated = options.table
    layout = layout_of(source, stated)
    first, columns = min(layout.columns), layout.columns if stated.columns else None
    names = NameTable()
    sizes: list[Indices] = []
    parts: list[Indices] = []
    joined_marks = mentions = 0
    for block in read_rows(source, layout.dialect, layout.first_line):
        rows = block[block.filled_from(0)]
        fields, owners = _node_fields(rows, first, columns)
        nodes = names.number(rows.text, rows.starts[fields], rows.ends[fields])
        parts.append(nodes[nodes >= 0])
        sizes.append(np.bincount(owners[nodes >= 0], minlength=len(rows)).astype(np.int32))
        joined_marks, mentions = joined_marks + block.joined_marks, mentions + len(nodes)
        limits.check_counts(names.count, mentions, None)
    ids, nodes, starts = PackedIds(*names.packed()), joined(parts), np.append(0, np.cumsum(joined(sizes)))
    if layout.header is None and stated.header is None and len(layout.body) > 1:
        _check_top(source, layout, ids, starts, nodes)
    source.warnings.extend(id_doubts(layout.dialect, source, ids, [], joined_marks))
    where = f"in {layout.describe(columns)}" if columns else f"from column {first + 1} on"
    reading = f"on each line an element's nodes, {where}, {separated_by(layout.dialect)}"
    return from_elements(len(ids), starts, nodes, ids=ids, reading=reading)


def layout_of(source: Source, stated: TableOptions) -> EdgeLayout:
    """Unless the columns are stated, the nodes start in the first of the layout's."""
    dialect, rows = choose_dialect(source, stated)
    if stated.header is None and len(rows) > 1 and _heads_nodes(rows):
        stated = replace(stated, header=True)
    layout = find_layout(source, dialect, rows, stated)
    if stated.columns:
        return layout
    # A header may mark the first column as the elements' numbers.
    is_numbered = min(layout.columns) == 1 and len(ids_in(layout.body, (0,))) == len(layout.body)
    layout = replace(layout, columns=(1, 2) if is_numbered else (0, 1))
    _check_nodes(layout)
    return layout


def _heads_nodes(rows: list[Row]) -> bool:
    """As `v1 v2 v3` or `id i j k` does, above ids that are unlike those."""
    names = list(map(plain_name, rows[0].cells[:MAX_COLUMNS]))
    runs = (names[k : k + 3] for k in range(len(names) - 2))
    is_series = any(
        "".join(run) in ("ijk", "abc") or (in_sequence(run) and run[0][:1].isalpha()) for run in runs
    )
    stems = {cell.rstrip(digits) for cell in rows[0].cells}
    return is_series and not any(cell.rstrip(digits) in stems for row in rows[1:] for cell in row.cells)


def _node_fields(rows: Rows, first: int, columns: tuple[int, ...] | None) -> tuple[np.ndarray, np.ndarray]:
    """The fields that hold nodes, and the row of each."""
    fields, owners = rows.all_fields(), np.repeat(np.arange(len(rows)), rows.widths)
    places = fields - rows.firsts[owners]
    wanted = places >= first if columns is None else np.isin(places, columns)
    return fields[wanted], owners[wanted]


def _check_top(source: Source, layout: EdgeLayout, ids: PackedIds, starts: Amounts, nodes: Indices) -> None:
    """The first row may hold headings or, as mesh files have it, the number of elements."""
    top, below = layout.body[:2]
    if len(top.cells) < len(below.cells) and str(len(starts) - 2) in top.cells:
        raise HeaderDoubt(f"{top.shown(layout.dialect)} may be counts", HEADER_OR_NOT, line=top.line)
    if are_column_numbers(top.cells, len(below.cells)):
        # As an element, the row would share a side with another.
        meeting = np.searchsorted(starts, np.flatnonzero(nodes < len(top.cells)), side="right")
        if np.count_nonzero(np.bincount(meeting) > 1) == 1:
            raise HeaderDoubt(f"{top.shown(layout.dialect)} may be a header", HEADER_OR_NOT, line=top.line)
    elif not is_number(top.cells[0]):
        pairs = nodes[: len(nodes) // 2 * 2]
        check_first_row(layout.body, layout.dialect, layout.columns, ids, pairs, source.warnings)


def _check_nodes(layout: EdgeLayout) -> None:
    """Asks where, beside three nodes or more, a column seems to hold something else."""
    width = max((len(row.cells) for row in layout.body), default=0)
    columns = {
        k: [row.cell(k) for row in layout.body if row.cell(k)]
        for k in range(min(layout.columns), min(width, MAX_COLUMNS))
    }
    for k, texts in columns.items() if len(columns) > 3 else ():
        others = [each for other, each in columns.items() if other != k]
        is_value = (
            heads_values(heading := layout.heading(k))
            or plain_name(heading) in _OTHER_HEADINGS
            or column_kind(texts) != column_kind(others[1])
        )
        is_numbering = k == 0 and len(texts) > 2 and in_sequence(texts) and not in_sequence(others[0])
        is_label = len(texts) >= TELLING_ROWS and 4 * len(set(texts)) <= min(len(texts), len(set(others[1])))
        if is_value or is_numbering or is_label:
            nodes = tuple(other + 1 for other in columns if other != k)
            cause = f"column {k + 1} seems to hold no nodes, but the elements' numbers, sizes or materials"
            raise InputError(
                cause, Message("Say which columns hold the nodes, as with {}.", Option("columns", nodes))
            )
