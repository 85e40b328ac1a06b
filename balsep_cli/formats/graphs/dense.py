"""A dense adjacency matrix as text, with or without names along its top and side."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.graphs.matrices import checked_shape, from_entries
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.tables.cells import is_number
from balsep_cli.formats.tables.delimiter import choose_dialect
from balsep_cli.formats.tables.matrix import (
    EDGE,
    FEW_ROWS,
    NO_EDGE,
    MatrixLayout,
    is_value,
    matrix_layout,
    name_key,
)
from balsep_cli.formats.tables.sample import first_table_line, is_whole, skipped_warning
from balsep_cli.formats.text.rows import WORD, Rows, joined, read_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import Graph


def read(source: Source, options: ReadOptions) -> Graph:
    dialect, sample = choose_dialect(source, options.table)
    is_square = options.pattern == "sum"
    # Only in a square matrix does a row or a column too many show that it holds names.
    layout = matrix_layout(sample, is_square and is_whole(source, sample), options.table.header)
    names, named_rows = layout.names, layout.named_rows
    if layout.titles:
        source.warnings.append(skipped_warning(layout.titles, dialect))
    first_line = layout.body[0].line if layout.titles or names else first_table_line(source)
    matrix = _Nonzeros(named_rows, layout.size if sample else None)
    # With no names and no zeros, a row of empty cells is a vertex with no neighbours.
    has_zeros = any(cell and NO_EDGE.fullmatch(cell) for row in layout.body[:1] for cell in row.cells)
    empty_rows_count = not (names or named_rows or has_zeros)
    for block in read_rows(source, dialect, first_line):
        matrix.add(block[block.filled_from(0) | ((block.widths > 1) & empty_rows_count)])
    tails, heads, n = joined(matrix.tails), joined(matrix.heads), matrix.columns or 0
    shape = checked_shape([matrix.rows, n], options.pattern)
    if is_square:
        if n > FEW_ROWS and np.count_nonzero(tails != heads) >= n * (n - 1):
            _refuse_stand_in(layout)
        if ids := matrix.names or names:
            heads = rows_of(names or ids, ids)[heads]
    else:
        ids = names if options.pattern == "ata" else matrix.names
        require_distinct(ids)
    where = " and ".join(place for place, given in (("row", names), ("column", named_rows)) if given)
    reading = f"a {shape[0]:,} x {n:,} matrix with {f'names in the first {where}' if where else 'no names'}"
    return from_entries(
        shape, (tails, heads), options.pattern, ids=ids or None, format="matrix", reading=reading
    )


def _refuse_stand_in(layout: MatrixLayout) -> None:
    """Tables of distances write -1 or 9999 for no edge, which would join every pair."""
    values = Counter(cell for k, cells in enumerate(layout.corner()) for cell in cells[:k] if is_number(cell))
    if len(values) > 1:
        [(text, count)] = values.most_common(1)
        value, *others = (float(each.replace(",", ".")) for each in (text, *(values.keys() - {text})))
        if 3 * count > values.total() and (value < 0 < min(others) or value > 2 * max(others) > 0):
            cause = f"no value is 0, and {quoted(text)} seems to stand for no edge"
            raise InputError(cause, "Write 0 where there is no edge.")


class _Nonzeros:
    """The places of the nonzeros, and the rows' names."""

    def __init__(self, named_rows: bool, columns: int | None) -> None:
        self._lead, self.columns, self.rows = int(named_rows), columns, 0
        self.names: list[str] = []
        self.tails: list[Indices] = []
        self.heads: list[Indices] = []
        self._entries = 0

    def add(self, rows: Rows) -> None:
        if not len(rows):
            return
        if self.columns is None:
            self.columns = int(rows.widths[0]) - self._lead
        width = self._lead + self.columns
        if (uneven := (rows.widths < width) | rows.filled_from(width)).any():
            cause = (
                f"the row has {counted(rows.widths[uneven][0] - self._lead, 'value')}, not {self.columns:,}"
            )
            raise InputError(
                cause, "Give each row a value for every vertex.", line=int(rows.lines[uneven][0])
            )
        if self._lead:
            self.names += rows.texts(rows.firsts)
        tails, heads = np.nonzero(self._nonzero(rows, rows.firsts[:, None] + np.arange(self._lead, width)))
        self.tails.append((tails + self.rows).astype(np.int32))
        self.heads.append(heads.astype(np.int32))
        self.rows += len(rows)
        self._entries += len(tails)
        limits.check_counts(self.rows, self._entries, int(rows.lines[-1]))

    def _nonzero(self, rows: Rows, fields: Amounts) -> NDArray[np.bool_]:
        values = rows.numbers[fields]
        nonzero: NDArray[np.bool_] = (values != 0) & (rows.ends[fields] > rows.starts[fields])
        places = np.argwhere(nonzero & (values == WORD))
        for (row, column), text in zip(places.tolist(), rows.texts(fields[tuple(places.T)]), strict=True):
            nonzero[row, column] = not NO_EDGE.fullmatch(text) and bool(EDGE.fullmatch(text))
            # The diagonal plays no part, and is often NA or a dash.
            if not is_value(text) and column != self.rows + row:
                cause = f"the value {quoted(text)} is not a number"
                raise InputError(cause, "Write 0 where there is no edge.", line=int(rows.lines[row]))
        return nonzero


def rows_of(columns: Sequence[str], rows: Sequence[str]) -> Indices:
    """For each column, the row with its name."""
    require_distinct(rows)
    for key in str, name_key:
        by_name = {key(name): row for row, name in enumerate(rows)}
        if len(by_name) == len(rows) and by_name.keys() == set(map(key, columns)):
            return np.array([by_name[key(name)] for name in columns], np.int32)
    cause = "the rows and the columns have different names, so the matrix is not that of one set of vertices"
    raise InputError(cause, "Give both the same names, or write an edge list.")


def require_distinct(names: Sequence[str]) -> None:
    if len(set(names)) < len(names):
        raise InputError("two of the matrix's rows or columns have the same name", "Give each its own.")
